/** The part of an event's report on t* and amplitude. */
import type { Arrival } from "../../measurement/table/arrivals.ts";
import type { View } from "../../measurement/view.ts";
import type { Style } from "../drawing.ts";
import { figureHtml, paragraph, type Section } from "../report/page.ts";
import { attenuationTable } from "../tables.ts";
import { FITS_ON_A_PAGE } from "./attenuation.ts";
import { byTstar } from "./attenuation-rows.ts";
import { figureOf } from "./kinds.ts";

/** None, unless attenuation was measured. */
export async function attenuationSections(
  view: View,
  arrivals: readonly Arrival[],
  style?: Partial<Style>,
): Promise<Section[]> {
  if (!view.attenuation) return [];
  const all = byTstar(view, view.attenuation);
  const count = Math.min(all.length, FITS_ON_A_PAGE);
  const indices = Array.from(
    { length: count },
    (_, n) => all[Math.round(n * (all.length - 1) / (count - 1))],
  );
  const hz = view.setup.decisions.get("referenceHz");
  const html = [
    paragraph(
      "Both t* and amplitude are relative to the mean of the array. The amplitude is that before " +
        `attenuation, and the elastic T3 is the time at ${hz} Hz. ` +
        "Focusing and sediments also change the width and size of a pulse.",
    ),
    await figureHtml(
      () => figureOf(view, "attenuation", { indices, style }),
      "Each trace over its fitted model",
      count < all.length ? `These are ${count} of ${all.length}, taken evenly in order of t*.` : "",
    ),
    await figureHtml(() => figureOf(view, "tstar-map"), "t* across the array"),
    await figureHtml(() => figureOf(view, "amplitude-map"), "Amplitude across the array"),
    attenuationTable(arrivals),
  ];
  return [["attenuation", "Attenuation", html.join("\n")]];
}

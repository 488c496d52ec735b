/** One page on a measured event. */
import { ARRIVAL_COLUMNS, formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import { formatRecipe } from "../../formats/archive/recipe-file.ts";
import { labelsOf } from "../../gather/trace.ts";
import { type Arrival, arrivalRows } from "../../measurement/table/arrivals.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Recipe, recipeOf } from "../../measurement/recipe/recipe.ts";
import {
  describeSetting,
  type SettingName,
  SETTINGS,
  STEPS,
} from "../../measurement/recipe/settings.ts";
import { summarise } from "../../measurement/quality/summary.ts";
import { attenuationOf } from "../../measurement/steps/attenuation.ts";
import { View } from "../../measurement/view.ts";
import { VERSION } from "../../version.ts";
import type { Style } from "../drawing.ts";
import { FITS_ON_A_PAGE } from "../event/attenuation.ts";
import { sortByTstar } from "../event/attenuation-rows.ts";
import { drawEvent, type Kind, type KindOptions } from "../event/kinds.ts";
import { aroundWindows } from "../event/trace-content.ts";
import type { Figure } from "../figure.ts";
import type { Html } from "../html.ts";
import { ARRIVAL_HEADINGS, filledColumns, formatCell, summaryTable } from "../tables.ts";
import {
  downloadLink,
  embedFigures,
  paragraph,
  renderPage,
  reportTable,
  type Section,
} from "./page.ts";
import { AUTHOR_WORDS } from "./words.ts";

const ATTENUATION_HEADINGS = {
  tstar_s: "t* (s)",
  tstar_uncertainty_s: "its uncertainty (s)",
  amplitude_ratio: "amplitude ratio",
  log_amplitude_uncertainty: "uncertainty of its logarithm",
  t3_elastic: "elastic T3 (s)",
  t3_elastic_uncertainty_s: "its uncertainty (s)",
  attenuation_reason: "why a value is missing",
};

type Draw = (kind: Kind, options?: KindOptions) => () => Figure;

export async function renderEventReport(
  measurement: Measurement,
  style?: Partial<Style>,
): Promise<string> {
  const view = new View(measurement.setup, measurement.results(), attenuationOf(measurement));
  const [summary, recipe] = [summarise(measurement), recipeOf(measurement)];
  const arrivals = arrivalRows(measurement);

  const draw: Draw = (kind, options) => () => drawEvent(view, kind, { ...options, style });
  const figures = await embedFigures([
    [draw("stack"), "The array stack"],
    [draw("alignment"), "The traces, aligned on each pick"],
    [draw("section", { range: aroundWindows(view, view.lastPick, 1) }), "Record section"],
    [draw("map"), "Residuals across the array"],
    [draw("quality"), "Quality factors"],
    [draw("matrix"), "The aligned traces as an image"],
  ]);
  const labels = labelsOf(arrivals);
  const rejected = arrivals.flatMap(({ selected, file, reason }, i) =>
    selected ? [] : [[labels[i], file, reason ?? ""]]
  );
  const rejectedTable = rejected.length > 0
    ? reportTable(["station", "file", "reason"], rejected)
    : paragraph("None.");
  const isInherited = STEPS.some((step) => measurement.plan[step]?.fromInput);
  const sections: (Section | false)[] = [
    ["settings", "Settings", [
      isInherited && paragraph(
        "Some picks were read from the input, which does not record every setting behind them. " +
          "For those steps, a default below may not be what was used.",
      ),
      settingsTable(recipe),
      downloadLink("recipe.json", "application/json", formatRecipe(recipe), "The whole recipe"),
    ]],
    ["figures", "Figures", figures],
    ["rejected", "Rejected traces", rejectedTable],
    ["arrivals", "Arrivals", [
      downloadLink("arrivals.csv", "text/csv", formatArrivals(arrivals), "Every column"),
      arrivalsTable(arrivals, ARRIVAL_HEADINGS),
    ]],
    !!view.attenuation &&
    ["attenuation", "Attenuation", await attenuationHtml(view, arrivals, draw)],
  ];
  return renderPage({
    title: summary.title,
    heading: "Arrival times",
    lead: summaryTable(summary),
    sections,
    footer: `AIMBAT ${VERSION}, recipe ${recipe.id}`,
  });
}

function settingsTable({ settings }: Recipe): Html {
  const rows = Object.entries(SETTINGS).map(([name, { label }]) => {
    const { value, resolved, by, why } = settings[name];
    const author = AUTHOR_WORDS[by] + (why ? `: ${why}` : "");
    return [label, describeSetting(name as SettingName, resolved ?? value), author];
  });
  return reportTable(["setting", "value", "decided by"], rows);
}

function arrivalsTable(
  arrivals: readonly Arrival[],
  headings: Partial<Record<keyof Arrival, string>>,
  isShown: (row: Arrival) => boolean = () => true,
): Html {
  const names = filledColumns(arrivals, Object.keys(headings) as (keyof Arrival)[]);
  const labels = labelsOf(arrivals);
  const rows = arrivals
    .map((row, i) => [labels[i], ...names.map((name) => formatCell(row, name, ARRIVAL_COLUMNS))])
    .filter((_, i) => isShown(arrivals[i]));
  return reportTable(["station", ...names.map((name) => headings[name]!)], rows);
}

async function attenuationHtml(
  view: View,
  arrivals: readonly Arrival[],
  draw: Draw,
): Promise<Html> {
  const all = sortByTstar(view, view.attenuation!);
  const count = Math.min(all.length, FITS_ON_A_PAGE);
  const indices = Array.from(
    { length: count },
    (_, n) => all[Math.round(n * (all.length - 1) / (count - 1))],
  );
  const some = count < all.length
    ? `These are ${count} of ${all.length}, taken evenly in order of t*.`
    : "";
  const hz = view.setup.decisions.get("referenceHz");
  return [
    paragraph(
      "Both t* and amplitude are relative to the mean of the array. The amplitude is that before " +
        `attenuation, and the elastic T3 is the time at ${hz} Hz. ` +
        "Focusing and sediments also change the width and size of a pulse.",
    ),
    await embedFigures([
      [draw("attenuation", { indices }), "Each trace over its fitted model", some],
      [draw("tstar-map"), "t* across the array"],
      [draw("amplitude-map"), "Amplitude across the array"],
    ]),
    arrivalsTable(arrivals, ATTENUATION_HEADINGS, ({ selected }) => selected),
  ];
}

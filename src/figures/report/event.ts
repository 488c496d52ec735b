/** One page on a measured event. */
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import { formatRecipe } from "../../formats/archive/recipe-file.ts";
import { labelsOf } from "../../gather/labels.ts";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { recipeOf } from "../../measurement/recipe/recipe.ts";
import { STEPS } from "../../measurement/recipe/settings.ts";
import { summaryOf } from "../../measurement/quality/summary.ts";
import { attenuationOf } from "../../measurement/steps/attenuation.ts";
import { View } from "../../measurement/view.ts";
import { VERSION } from "../../version.ts";
import type { Style } from "../drawing.ts";
import { figureOf, type Kind } from "../event/kinds.ts";
import { download, figureHtml, pageOf, type Section } from "./page.ts";
import { attenuationSections } from "../event/report-attenuation.ts";
import { settingRows } from "../event/report-settings.ts";
import { arrivalsTable, reportTable, summaryHtml } from "../tables.ts";
import { aroundWindows } from "../event/trace-content.ts";

const FIGURES: [Kind, caption: string][] = [
  ["stack", "The array stack"],
  ["alignment", "The traces, aligned on each pick"],
  ["section", "Record section"],
  ["map", "Residuals across the array"],
  ["quality", "Quality factors"],
  ["matrix", "The aligned traces as an image"],
];

export async function reportPage(
  measurement: Measurement,
  style?: Partial<Style>,
): Promise<string> {
  const view = new View(measurement.setup, measurement.results(), attenuationOf(measurement));
  const [summary, recipe] = [summaryOf(measurement), recipeOf(measurement)];
  const arrivals = arrivalsOf(measurement);

  const figures: string[] = [];
  for (const [kind, caption] of FIGURES) {
    const options = kind === "section" ? { range: aroundWindows(view, view.lastPick, 1) } : {};
    figures.push(await figureHtml(() => figureOf(view, kind, { ...options, style }), caption));
  }
  const labels = labelsOf(arrivals);
  const rejected = arrivals.flatMap(({ selected, file, reason }, i) =>
    selected ? [] : [[labels[i], file, reason ?? ""]]
  );
  const inherited = STEPS.some((step) => measurement.plan[step]?.fromInput)
    ? "<p>Some picks were read from the input, which does not record every setting behind them. " +
      "For those steps, a default below may not be what was used.</p>"
    : "";
  const sections: Section[] = [
    [
      "settings",
      "Settings",
      inherited + reportTable(["setting", "value", "decided by"], settingRows(recipe)) +
      download("recipe.json", "application/json", formatRecipe(recipe), "The whole recipe"),
    ],
    ["figures", "Figures", figures.join("\n")],
    [
      "rejected",
      "Rejected traces",
      rejected.length > 0 ? reportTable(["station", "file", "reason"], rejected) : "<p>None.</p>",
    ],
    [
      "arrivals",
      "Arrivals",
      download("arrivals.csv", "text/csv", formatArrivals(arrivals), "Every column") +
      arrivalsTable(arrivals),
    ],
    ...await attenuationSections(view, arrivals, style),
  ];
  return pageOf({
    title: summary.title,
    heading: "Arrival times",
    lead: summaryHtml(summary),
    sections,
    footer: `AIMBAT ${VERSION}, recipe ${recipe.id}`,
  });
}

/** One page on a measured event. It holds no script, and needs no other file. */
import { AimbatError } from "../../errors.ts";
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import { formatRecipe } from "../../formats/archive/recipe-file.ts";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { recipeOf } from "../../measurement/recipe/recipe.ts";
import { STEPS } from "../../measurement/recipe/settings.ts";
import { summaryOf } from "../../measurement/doubts/summary.ts";
import { View } from "../../measurement/view.ts";
import { VERSION } from "../../version.ts";
import type { Style } from "../drawing.ts";
import { figureOf, type Kind } from "./kinds.ts";
import { escaped } from "../markup.ts";
import { settingRows } from "./report-settings.ts";
import { arrivalsTable, escapeHtml, htmlTable, summaryHtml } from "../tables.ts";
import { aroundWindows } from "./trace-content.ts";

const FIGURES: [Kind, caption: string][] = [
  ["stack", "The array stack"],
  ["alignment", "The traces, aligned on each pick"],
  ["section", "Record section"],
  ["map", "Residuals across the array"],
  ["quality", "Quality factors"],
  ["matrix", "The aligned traces as an image"],
];

const CSS = `
body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #111; background: #fff;
  max-width: 58em; margin: 2em auto; padding: 0 1em; }
h2 { border-bottom: 1px solid #bbb; margin-top: 1.8em; break-after: avoid; }
nav a { margin-right: 1em; }
figure { margin: 1.5em 0; break-inside: avoid; }
figcaption { font-weight: bold; margin-bottom: 0.3em; }
img { width: 100%; }
section { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.6em; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid #555; }
tbody tr:nth-child(even) { background: #f3f3f3; }
#arrivals :is(th, td):not(:first-child) { text-align: right; }
.missing { border-left: 3px solid #d55e00; padding-left: 0.7em; }`;

export async function reportPage(
  measurement: Measurement,
  style?: Partial<Style>,
): Promise<string> {
  const view = new View(measurement.setup, measurement.results());
  const [summary, recipe] = [summaryOf(measurement), recipeOf(measurement)];
  const arrivals = arrivalsOf(measurement);

  const figures: string[] = [];
  for (const [kind, caption] of FIGURES) figures.push(await figureHtml(view, kind, caption, style));
  const rejected = view.traces.flatMap(({ name, file }, i) =>
    arrivals[i].selected ? [] : [[name, file, arrivals[i].reason ?? ""]]
  );
  const inherited = STEPS.some((step) => measurement.plan[step]?.fromInput)
    ? "<p>Some picks were read from the input, which does not record every setting behind them. " +
      "For those steps, a default below may not be what was used.</p>"
    : "";
  const sections: [id: string, heading: string, html: string][] = [
    [
      "settings",
      "Settings",
      inherited + htmlTable(["setting", "value", "decided by"], settingRows(recipe)) +
      download("recipe.json", "application/json", formatRecipe(recipe), "The whole recipe"),
    ],
    ["figures", "Figures", figures.join("\n")],
    [
      "rejected",
      "Rejected traces",
      rejected.length > 0 ? htmlTable(["station", "file", "reason"], rejected) : "<p>None.</p>",
    ],
    [
      "arrivals",
      "Arrivals",
      download("arrivals.csv", "text/csv", formatArrivals(arrivals), "Every column") +
      arrivalsTable(arrivals),
    ],
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(summary.title)}</title>
<style>${CSS}</style>
<h1>Arrival times</h1>
<nav>${sections.map(([id, heading]) => `<a href="#${id}">${heading}</a>`).join(" ")}</nav>
${summaryHtml(summary)}
${sections.map(([id, h, html]) => `<section id="${id}"><h2>${h}</h2>${html}</section>`).join("\n")}
<footer><p>AIMBAT ${VERSION}, recipe ${recipe.id}</p></footer>
</html>
`;
}

/** Each figure is an image of its own, because each embeds other letters of the same font. */
async function figureHtml(
  view: View,
  kind: Kind,
  caption: string,
  style?: Partial<Style>,
): Promise<string> {
  let body: string;
  try {
    const options = kind === "section" ? { range: aroundWindows(view, view.lastPick, 1) } : {};
    const svg = await figureOf(view, kind, { ...options, style }).svg();
    body = `<img alt="${caption}" src="${dataUrl("image/svg+xml", svg)}">`;
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    body = `<p class="missing">Not drawn: ${escapeHtml(error.message.replaceAll("\n", " "))}</p>`;
  }
  return `<figure><figcaption>${caption}</figcaption>${body}</figure>`;
}

function download(name: string, type: string, text: string, what: string): string {
  return `<p>${what}: <a download="${name}" href="${dataUrl(type, text)}">${name}</a></p>`;
}

function dataUrl(type: string, text: string): string {
  return `data:${type};base64,${new TextEncoder().encode(text).toBase64()}`;
}

/** Tables and summaries as HTML, for a cell or a page. It loads no plotting library. */
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { type Columns, namesOf } from "../formats/tables/columns.ts";
import { fixed } from "../formats/tables/csv.ts";
import { labelsOf } from "../gather/labels.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { Summary } from "../measurement/quality/summary.ts";
import { escaped } from "./markup.ts";

/** JupyterLab would typeset what lies between two dollar signs, unless they are in separate elements. */
export const escapeHtml = (text: string): string => escaped(text).replaceAll("$", "<span>$</span>");

type Cells = readonly string[];

/** `classes` has one for each column. */
export function htmlTable(headings: Cells, rows: readonly Cells[], classes?: Cells): string {
  const line = (tag: string, cells: Cells): string =>
    `<tr>${
      cells.map((cell, n) =>
        `<${tag}${classes ? ` class="${classes[n]}"` : ""}>${escapeHtml(cell)}</${tag}>`
      ).join("")
    }</tr>`;
  const body = rows.map((row) => line("td", row)).join("\n");
  return `<table><thead>${line("th", headings)}</thead><tbody>${body}</tbody></table>`;
}

/** Characters of the longest text that a report keeps on one line, such as a date and its hour. */
const SHORT = 16;

/** Each column's class tells the page how to align it, and whether it may be broken into lines. */
export function reportTable(headings: Cells, rows: readonly Cells[]): string {
  const classes = headings.map((_, n) => {
    if (rows.some((row) => row[n].length > SHORT)) return "long";
    return rows.every((row) => /^(-?[\d.,]+%?)?$/.test(row[n])) ? "number" : "short";
  });
  return htmlTable(headings, rows, classes);
}

const ROWS_IN_A_CELL = 12;

/** Seconds are shown to four places at most, and other numbers to two. */
function shownCell<Row>(row: Row, name: keyof Row & string, columns: Columns<Row>): string {
  const [value, { places }] = [row[name], columns[name]];
  if (typeof value !== "number" || places === undefined) return String(value ?? "");
  return fixed(value, Math.min(/^t\d|_s$/.test(name) ? 4 : 2, places));
}

/** The same array, which a notebook shows by its first rows, less the columns that are empty. */
export function shownAsTable<Row>(
  rows: Row[],
  columns: Columns<NoInfer<Row>>,
  shown: readonly (keyof Row & string)[] = namesOf(columns),
): Row[] {
  const display = (): Record<string, string> => {
    const names = rows.length === 0 ? shown : filled(rows, shown);
    const cells = rows.slice(0, ROWS_IN_A_CELL)
      .map((row) => names.map((name) => shownCell(row, name, columns)));
    const all = namesOf(columns).length;
    const size = `${cells.length} of ${rows.length} rows, and ${names.length} of ${all} columns.`;
    return {
      "text/html": `${htmlTable(names, cells)}<p>${size}</p>`,
      "text/plain": `${rows.length} rows of ${all} columns`,
    };
  };
  return Object.defineProperty(rows, Symbol.for("Jupyter.display"), {
    value: display,
    configurable: true,
  });
}

const filled = <Row, Name extends keyof Row>(
  rows: readonly Row[],
  names: readonly Name[],
): Name[] => names.filter((name) => rows.some((row) => (row[name] ?? "") !== ""));

/** The columns that a reader looks at first, with their headings in a report. */
const HEADINGS = {
  distance_deg: "distance (°)",
  t0: "T0 (s)",
  t3: "T3 (s)",
  relative_residual_s: "relative residual (s)",
  uncertainty_s: "uncertainty (s)",
  ccc: "CCC",
  snr: "SNR",
  polarity: "polarity",
  reason: "reason",
  flags: "flags",
};
const SHOWN = Object.keys(HEADINGS) as (keyof typeof HEADINGS)[];
const ATTENUATION_HEADINGS = {
  tstar_s: "t* (s)",
  tstar_uncertainty_s: "its uncertainty (s)",
  amplitude_ratio: "amplitude ratio",
  log_amplitude_uncertainty: "uncertainty of its logarithm",
  t3_elastic: "elastic T3 (s)",
  t3_elastic_uncertainty_s: "its uncertainty (s)",
  attenuation_reason: "why a value is missing",
};

/** A trace is known by its station. Where that is not enough, its other codes or its file show. */
export function shownAsArrivals(rows: Arrival[]): Arrival[] {
  const stations = [...Map.groupBy(rows, (row) => `${row.network}.${row.station}`).values()];
  const differ = (name: keyof Arrival): boolean =>
    stations.some((same) => same.some((row) => row[name] !== same[0][name]));
  const codes = (["location", "channel"] as const).filter(differ);
  const needsFile = rows.some((row) => !row.station) || codes.length === 0 && differ("file");
  const names = ["network", "station", ...codes, ...needsFile ? ["file"] as const : []] as const;
  return shownAsTable(rows, ARRIVAL_COLUMNS, [...names, ...SHOWN, "tstar_s", "amplitude_ratio"]);
}

export const arrivalsTable = (arrivals: readonly Arrival[]): string =>
  stationTable(arrivals, HEADINGS, () => true);

export const attenuationTable = (arrivals: readonly Arrival[]): string =>
  stationTable(arrivals, ATTENUATION_HEADINGS, ({ selected }) => selected);

function stationTable(
  arrivals: readonly Arrival[],
  headings: Partial<Record<keyof Arrival, string>>,
  isShown: (row: Arrival) => boolean,
): string {
  const names = filled(arrivals, Object.keys(headings) as (keyof Arrival)[]);
  const labels = labelsOf(arrivals);
  return reportTable(
    ["station", ...names.map((name) => headings[name]!)],
    arrivals.flatMap((row, i) =>
      isShown(row)
        ? [[labels[i], ...names.map((name) => shownCell(row, name, ARRIVAL_COLUMNS))]]
        : []
    ),
  );
}

export function summaryHtml({ title, lines, notes }: Summary): string {
  const left = 'style="text-align:left"';
  const rows = [...lines, ...notes.map((note) => ["Note", note])].map(([label, text]) =>
    `<tr><th ${left}>${escapeHtml(label)}</th><td ${left}>${escapeHtml(text)}</td></tr>`
  );
  return `<p><b>${escapeHtml(title)}</b></p><table><tbody>${rows.join("\n")}</tbody></table>`;
}

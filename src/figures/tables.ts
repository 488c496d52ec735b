/** Tables and summaries as HTML, for a cell or a page. It loads no plotting library. */
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { type Columns, namesOf } from "../formats/tables/columns.ts";
import { fixed } from "../formats/tables/csv.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { Summary } from "../measurement/doubts/summary.ts";
import { escaped } from "./markup.ts";

/** JupyterLab would typeset what lies between two dollar signs, unless they are in separate elements. */
export const escapeHtml = (text: string): string => escaped(text).replaceAll("$", "<span>$</span>");

export function htmlTable(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;
  const body = rows.map((row) => line("td", row)).join("\n");
  return `<table><thead>${line("th", headings)}</thead><tbody>${body}</tbody></table>`;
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

/** The columns that a reader looks at first. */
const SHOWN: (keyof Arrival)[] = [
  "distance_deg",
  "t0",
  "t3",
  "relative_residual_s",
  "uncertainty_s",
  "ccc",
  "snr",
  "polarity",
  "reason",
  "flags",
];

/** A trace without a station's code is known by its file. */
export function shownAsArrivals(rows: Arrival[]): Arrival[] {
  const file = rows.some((row) => !row.station) ? ["file"] as const : [];
  return shownAsTable(rows, ARRIVAL_COLUMNS, ["network", "station", ...file, ...SHOWN]);
}

export function arrivalsTable(arrivals: readonly Arrival[]): string {
  const names = filled(arrivals, SHOWN);
  return htmlTable(
    ["station", ...names],
    arrivals.map((row) => [
      row.station ? `${row.network}.${row.station}` : row.file,
      ...names.map((name) => shownCell(row, name, ARRIVAL_COLUMNS)),
    ]),
  );
}

export function summaryHtml({ title, lines, notes }: Summary): string {
  const left = 'style="text-align:left"';
  const rows = [...lines, ...notes.map((note) => ["Note", note])].map(([label, text]) =>
    `<tr><th ${left}>${escapeHtml(label)}</th><td ${left}>${escapeHtml(text)}</td></tr>`
  );
  return `<p><b>${escapeHtml(title)}</b></p><table><tbody>${rows.join("\n")}</tbody></table>`;
}

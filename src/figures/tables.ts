/** Tables and summaries as HTML, for a cell or a page. It loads no plotting library. */
import { decimalsOf } from "../formats/tables/arrivals-csv.ts";
import { type Cell, fixed } from "../formats/tables/csv.ts";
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

/** The columns that a reader looks at first, less those that are empty. */
export function arrivalsTable(arrivals: readonly Arrival[], mostRows = Infinity): string {
  const columns = SHOWN.filter((column) => arrivals.some((row) => row[column] !== null));
  const text = (value: Cell, column: string): string =>
    typeof value === "number"
      ? fixed(value, Math.min(/^t\d|_s$/.test(column) ? 4 : 2, decimalsOf(column) ?? 0))
      : String(value ?? "");
  const rows = arrivals.slice(0, mostRows).map((row) => [
    row.station ? `${row.network}.${row.station}` : row.file,
    ...columns.map((column) => text(row[column], column)),
  ]);
  const more = rows.length < arrivals.length
    ? `<p>${rows.length} of ${arrivals.length} rows, and ${columns.length + 1} of ` +
      `${Object.keys(arrivals[0]).length} columns.</p>`
    : "";
  return htmlTable(["station", ...columns], rows) + more;
}

export function summaryHtml({ title, lines, notes }: Summary): string {
  const left = 'style="text-align:left"';
  const rows = [...lines, ...notes.map((note) => ["Note", note])].map(([label, text]) =>
    `<tr><th ${left}>${escapeHtml(label)}</th><td ${left}>${escapeHtml(text)}</td></tr>`
  );
  return `<p><b>${escapeHtml(title)}</b></p><table><tbody>${rows.join("\n")}</tbody></table>`;
}

/** Tables and summaries as HTML, for a cell or a page. It loads no plotting library. */
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { columnNames, type Columns } from "../formats/tables/columns.ts";
import { fixed } from "../formats/tables/csv.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { Summary } from "../measurement/quality/summary.ts";
import { type Html, html, renderHtml } from "./html.ts";

/** JupyterLab would typeset what lies between two dollar signs, unless they are in separate elements. */
const withoutMath = (text: string): Html =>
  text.split(/(\$)/).map((part) => part === "$" ? html`<span>$</span>` : part);

export const escapeHtml = (text: string): string => renderHtml(html`${withoutMath(text)}`);

export type Cells = readonly string[];

/** `classes` has one for each column. */
export function table(headings: Cells, rows: readonly Cells[], classes: Cells = []): Html {
  const heading = (text: string, n: number): Html =>
    html`<th class=${classes[n]}>${withoutMath(text)}</th>`;
  const cell = (text: string, n: number): Html =>
    html`<td class=${classes[n]}>${withoutMath(text)}</td>`;
  return html`
    <table>
      <thead>
        <tr>${headings.map(heading)}</tr>
      </thead>
      <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
    </table>
  `;
}

const ROWS_IN_A_CELL = 12;

/** Seconds are shown to four places at most, and other numbers to two. */
export function formatCell<Row>(row: Row, name: keyof Row & string, columns: Columns<Row>): string {
  const [value, { places }] = [row[name], columns[name]];
  if (typeof value !== "number" || places === undefined) return String(value ?? "");
  return fixed(value, Math.min(/^t\d|_s$/.test(name) ? 4 : 2, places));
}

/** The same array, which a notebook shows by its first rows, less the columns that are empty. */
export function shownAsTable<Row>(
  rows: Row[],
  columns: Columns<NoInfer<Row>>,
  shown: readonly (keyof Row & string)[] = columnNames(columns),
): Row[] {
  const display = (): Record<string, string> => {
    const names = rows.length === 0 ? shown : filledColumns(rows, shown);
    const cells = rows.slice(0, ROWS_IN_A_CELL)
      .map((row) => names.map((name) => formatCell(row, name, columns)));
    const all = columnNames(columns).length;
    const size = `${cells.length} of ${rows.length} rows, and ${names.length} of ${all} columns.`;
    return {
      "text/html": renderHtml(html`${table(names, cells)}<p>${size}</p>`),
      "text/plain": `${rows.length} rows of ${all} columns`,
    };
  };
  return Object.defineProperty(rows, Symbol.for("Jupyter.display"), {
    value: display,
    configurable: true,
  });
}

export const filledColumns = <Row, Name extends keyof Row>(
  rows: readonly Row[],
  names: readonly Name[],
): Name[] => names.filter((name) => rows.some((row) => (row[name] ?? "") !== ""));

/** The columns that a reader looks at first, with their headings in a report. */
export const ARRIVAL_HEADINGS = {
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

/** A trace is known by its station. Where that is not enough, its other codes or its file show. */
export function shownAsArrivals(rows: Arrival[]): Arrival[] {
  const stations = [...Map.groupBy(rows, (row) => `${row.network}.${row.station}`).values()];
  const differ = (name: keyof Arrival): boolean =>
    stations.some((same) => same.some((row) => row[name] !== same[0][name]));
  const codes = (["location", "channel"] as const).filter(differ);
  const needsFile = rows.some((row) => !row.station) || codes.length === 0 && differ("file");
  const names = ["network", "station", ...codes, ...needsFile ? ["file"] as const : []] as const;
  const main = Object.keys(ARRIVAL_HEADINGS) as (keyof Arrival)[];
  return shownAsTable(rows, ARRIVAL_COLUMNS, [...names, ...main, "tstar_s", "amplitude_ratio"]);
}

export function summaryTable({ title, lines, notes }: Summary): Html {
  const rows = [...lines, ...notes.map((note) => ["Note", note])].map(([label, text]) =>
    html`
      <tr>
        <th style="text-align:left">${withoutMath(label)}</th>
        <td style="text-align:left">${withoutMath(text)}</td>
      </tr>
    `
  );
  return html`
    <p><b>${withoutMath(title)}</b></p>
    <table>
      <tbody>${rows}</tbody>
    </table>
  `;
}

export const summaryHtml = (summary: Summary): string => renderHtml(summaryTable(summary));

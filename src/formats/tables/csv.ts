export type Cell = string | number | boolean | null | undefined;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvText(text: string): string {
  const harmless = /^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(harmless) ? `"${harmless.replaceAll('"', '""')}"` : harmless;
}

/** A number with `decimals` places, and never "-0.000". */
export function fixed(value: number, decimals: number): string {
  const text = value.toFixed(decimals);
  return value < 0 && Number(text) === 0 ? text.slice(1) : text;
}

/** A number is written with its column's `decimals`, or in full where that is undefined. */
export function formatCsv<Row extends Partial<Record<keyof Row, Cell>>>(
  columns: readonly (keyof Row & string)[],
  rows: readonly Row[],
  decimals: (column: string) => number | undefined = () => undefined,
): string {
  const places = columns.map(decimals);
  const cell = (value: Cell, i: number): string => {
    if (typeof value === "string") return csvText(value);
    if (typeof value !== "number") return String(value ?? "");
    if (!Number.isFinite(value)) return "";
    return places[i] === undefined ? String(value) : fixed(value, places[i]);
  };
  const lines = rows.map((row) => columns.map((column, i) => cell(row[column], i)).join(","));
  return [columns.map(csvText).join(","), ...lines, ""].join("\n");
}

/** The lines of a table that `formatCsv` wrote, as the texts that it was given. */
export function csvLines(text: string): string[][] {
  const lines: string[][] = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/g)) {
    const cell = quoted?.replaceAll('""', '"') ?? plain;
    lines.at(-1)!.push(cell.replace(/^'(?=\s*[=+\-@]|[\t\r])/, ""));
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

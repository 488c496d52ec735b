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

/** For a table that is never read back, and whose numbers are written in full. */
export function formatCsv<Row extends Partial<Record<keyof Row, Cell>>>(
  columns: readonly (keyof Row & string)[],
  rows: readonly Row[],
): string {
  const cell = (value: Cell): string => {
    if (typeof value === "string") return csvText(value);
    return typeof value === "number" && !Number.isFinite(value) ? "" : String(value ?? "");
  };
  const lines = rows.map((row) => columns.map((column) => cell(row[column])).join(","));
  return [columns.map(csvText).join(","), ...lines, ""].join("\n");
}

/** What `csvText` was given. It is a copy: a slice would keep its whole table in memory. */
export const plainText = (cell: string): string =>
  ` ${cell}`.slice(/^'(\s*[=+\-@]|[\t\r])/.test(cell) ? 2 : 1);

/** The cells of each line, less their quotes. Lines may have any ending, and the last one none. */
export function* csvRows(text: string, separator = ","): Generator<string[]> {
  const plainLine = /([^"\r\n]*)(?:\r\n?|\n|$)/y;
  const cell = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|(.*?))(${separator}|\r\n?|\n|$)`, "ys");
  for (let at = text.startsWith("\uFEFF") ? 1 : 0; at < text.length;) {
    plainLine.lastIndex = cell.lastIndex = at;
    const cells = plainLine.exec(text)?.[1].split(separator) ?? [];
    for (let more = cells.length === 0; more;) {
      const [, quoted, plain, end] = cell.exec(text)!;
      cells.push(quoted?.replaceAll('""', '"') ?? plain);
      more = end === separator;
    }
    at = Math.max(plainLine.lastIndex, cell.lastIndex);
    yield cells;
  }
}

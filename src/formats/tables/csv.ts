import { AimbatError } from "../../errors.ts";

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

/** Whole numbers of up to so many digits are exact, so their quotient is rounded only once. */
const EXACT_DIGITS = 15;

/** The number that `fixed` wrote, as `Number` gives it but sooner. Undefined for any other text. */
export function parseFixed(text: string): number | undefined {
  const start = text[0] === "-" ? 1 : 0;
  let units = 0;
  // It stays 0 until the point.
  let scale = 0;
  for (let at = start; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      units = 10 * units + digit;
      scale *= 10;
    } else if (text[at] === "." && scale === 0) scale = 1;
    else return undefined;
  }
  return scale > 1 && text.length <= EXACT_DIGITS ? (start ? -units : units) / scale : undefined;
}

/** What `csvText` was given. It is a copy: a slice would keep its whole table in memory. */
export const plainText = (cell: string): string =>
  ` ${cell}`.slice(/^'(\s*[=+\-@]|[\t\r])/.test(cell) ? 2 : 1);

const LINE_END = "\r\n?|\n|$";

/**
 * For each row that has any value, its cells under the headings `names`, less their quotes. A cell
 * is undefined if there is no such heading. Lines may have any ending, and the last one none.
 */
export function* csvRows(
  text: string,
  separator: string,
  names: readonly string[],
  rowsBefore: number,
): Generator<(string | undefined)[]> {
  let at = text.startsWith("\uFEFF") ? 1 : 0;
  const anyCell = new RegExp(`(?:"([^"]*(?:""[^"]*)*)"|(.*?))(${separator}|${LINE_END})`, "ys");
  function readLine(): string[] {
    const cells: string[] = [];
    anyCell.lastIndex = at;
    for (let more = true; more; at = anyCell.lastIndex) {
      const [, quoted, plain, end] = anyCell.exec(text)!;
      cells.push(quoted?.replaceAll('""', '"') ?? plain);
      more = end === separator;
    }
    return cells;
  }

  const heading = readLine().map((name) => name.trim().toLowerCase());
  const places = names.map((name) => heading.indexOf(name.toLowerCase()));
  const { pattern, groups } = describePlainRow(heading.length, places, separator);
  for (let row = rowsBefore + 1; at < text.length;) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) {
      at = pattern.lastIndex;
      yield groups.map((group) => group > 0 ? match[group] : undefined);
    } else {
      const cells = readLine();
      if (!cells.some((cell) => cell.trim())) continue;
      if (cells.length !== heading.length) {
        throw new AimbatError(
          `row ${row} has ${cells.length} cells, not ${heading.length}.\nGive each column one cell.`,
        );
      }
      yield places.map((place) => cells[place]);
    }
    row++;
  }
}

/**
 * A pattern for a line of `width` cells that starts with a value and has no quotes, and the group
 * that holds each of `places`, or 0. It takes nearly every row in one step, and cuts out no cell
 * that is not wanted.
 */
function describePlainRow(
  width: number,
  places: readonly number[],
  separator: string,
): { pattern: RegExp; groups: number[] } {
  const cell = `[^"\r\n${separator}]*`;
  const skip = (count: number): string => count > 0 ? `(?:${cell}${separator}){${count}}` : "";
  const wanted = [...new Set([...places, width - 1])].filter((place) => place >= 0)
    .sort((a, b) => a - b);
  const parts = wanted.map((place, i) => `${skip(place - (wanted[i - 1] ?? -1) - 1)}(${cell})`);
  return {
    pattern: new RegExp(`(?![\\s${separator}])${parts.join(separator)}(?:${LINE_END})`, "y"),
    groups: places.map((place) => wanted.indexOf(place) + 1),
  };
}

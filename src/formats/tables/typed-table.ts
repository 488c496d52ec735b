/** A user's table, as typed or as a spreadsheet saves it: its cells by the names of its columns. */
import { badLine, decimal, splitLines } from "../typed-text.ts";

interface TypedTable<Column extends string> {
  /** The heading's names as written, and the place of each column that was found among them. */
  heading: string[];
  places: Partial<Record<Column, number>>;
  rows: { line: number; cells: string[] }[];
}

const SEPARATORS = [",", ";", "\t", "|", " "];

/**
 * The table under the line that names the `required` columns, or undefined. A name is matched by
 * its letters alone, in lower case; of several patterns, the first that matches counts. Titles,
 * blank lines, comments, rules, fences and repeats of the heading are passed over.
 */
export function parseTypedTable<Column extends string>(
  text: string,
  columns: Record<Column, RegExp | RegExp[]>,
  required: readonly NoInfer<Column>[],
): TypedTable<Column> | undefined {
  // Tabs at the ends of a line stand for empty cells, so they are kept from being trimmed.
  const lines = splitLines(text.replaceAll("\t", "\0")).map((line) => line.replaceAll("\0", "\t"));
  const found = (names: string[], column: Column): number[] =>
    [columns[column]].flat()
      .map((pattern) => [...names.keys()].filter((i) => pattern.test(lettersOf(names[i]))))
      .find((places) => places.length > 0) ?? [];
  const head = headingIn(lines, (names) => required.every((key) => found(names, key).length > 0));
  if (!head) return undefined;
  const { at, separator, heading } = head;
  const places: TypedTable<Column>["places"] = {};
  for (const column of Object.keys(columns) as Column[]) {
    const [place, second] = found(heading, column);
    if (second) throw badLine(at + 1, `there are two ${column} columns.\nKeep one.`);
    places[column] = place;
  }
  const rows = lines.map((row, i) => ({ line: i + 1, cells: cellsOf(row, separator) }))
    .filter(({ line, cells }) => line > at + 1 && isRow(cells) && !alike(cells, heading));
  const long = rows.find(({ cells }) => cells.slice(heading.length).some(Boolean));
  if (!long) return { heading, places, rows };
  throw badLine(
    long.line,
    `there are ${long.cells.length} cells, and ${heading.length} in the heading.\n` +
      "Write decimals with a point, and put a cell that holds the separator in quotes.",
  );
}

type Heading = { at: number; separator: string; heading: string[] };

/**
 * A title such as "Station terms" also names columns, so the last line that does so before the
 * first number counts. One behind a `#` does not replace one that stands bare.
 */
function headingIn(lines: string[], suffices: (names: string[]) => boolean): Heading | undefined {
  const isComment = (at: number): boolean => lines[at].trimStart().startsWith("#");
  let last: Heading | undefined;
  for (const [at, line] of lines.entries()) {
    const bare = line.replace(/^#+\s*/, "");
    const next = SEPARATORS.map((separator) => ({
      at,
      separator,
      heading: cellsOf(bare, separator),
    }))
      .find(({ heading }) => suffices(heading));
    if (!last) last = next;
    else if (!next) {
      const cells = cellsOf(line, last.separator);
      if (isRow(cells) && cells.some((cell) => typedNumber(cell) !== undefined)) break;
    } else if (`${next.heading}` !== `${last.heading}` && (isComment(last.at) || !isComment(at))) {
      last = next;
    }
  }
  return last;
}

const isRow = (cells: string[]): boolean => !/^([-=:+]*$|#|```|~~~)/.test(cells.join(""));
const alike = (a: string[], b: string[]): boolean =>
  `${a.map(lettersOf)}` === `${b.map(lettersOf)}`;

/** A number under 1000, so that a comma can only be its decimal mark. */
export const typedNumber = (cell: string): number | undefined => decimal(cell.replace(",", "."));

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

function cellsOf(line: string, separator: string): string[] {
  const between = separator === " " ? "\\s+" : `[${separator}]`;
  return (separator === " " ? line.trim() : line).split(
    new RegExp(line.includes('"') ? `${between}(?=(?:[^"]*"[^"]*")*[^"]*$)` : between),
  )
    .map((cell) => cell.trim().replace(/^(["'])(.*)\1$/, "$2").replaceAll('""', '"').trim());
}

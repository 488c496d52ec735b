/** A user's table, as typed or as a spreadsheet saves it: its cells by the names of its columns. */
import { badLine, decimal, linesOf } from "../typed-text.ts";

export interface TypedTable<Column extends string> {
  /** The heading's names as written, and the place of each column that was found among them. */
  heading: string[];
  places: Partial<Record<Column, number>>;
  rows: { line: number; cells: string[] }[];
}

const SEPARATORS = [",", ";", "\t", "|", " "];

/**
 * The table under the first line that names the `required` columns, or undefined. A name is
 * matched by its letters alone, in lower case. Blank lines, comments and rules are passed over.
 */
export function typedTable<Column extends string>(
  text: string,
  columns: Record<Column, RegExp>,
  required: readonly NoInfer<Column>[],
): TypedTable<Column> | undefined {
  // Tabs at the ends of a line stand for empty cells, so they are kept from being trimmed.
  const lines = linesOf(text.replaceAll("\t", "\0")).map((line) => line.replaceAll("\0", "\t"));
  for (const [at, line] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const heading = cellsOf(line.replace(/^#\s*/, ""), separator);
      const letters = heading.map(lettersOf);
      const found = (column: Column): number[] =>
        [...letters.keys()].filter((i) => columns[column].test(letters[i]));
      if (required.some((column) => found(column).length === 0)) continue;
      const places: TypedTable<Column>["places"] = {};
      for (const column of Object.keys(columns) as Column[]) {
        if (found(column).length > 1) {
          throw badLine(at + 1, `there are two ${column} columns.\nKeep one.`);
        }
        places[column] = found(column)[0];
      }
      const rows = lines.map((row, i) => ({ line: i + 1, cells: cellsOf(row, separator) }))
        .filter(({ line, cells }) =>
          line > at + 1 && !/^([-=:+]*$|#)/.test(cells.join("")) &&
          `${cells.map(lettersOf)}` !== `${letters}`
        );
      const long = rows.find(({ cells }) => cells.slice(heading.length).some(Boolean));
      if (!long) return { heading, places, rows };
      throw badLine(
        long.line,
        `there are ${long.cells.length} cells, and ${heading.length} in the heading.\n` +
          "Write decimals with a point, and put a cell that holds the separator in quotes.",
      );
    }
  }
}

/** A number under 1000, so that a comma can only be its decimal mark. */
export const typedNumber = (cell: string): number | undefined => decimal(cell.replace(",", "."));

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

function cellsOf(line: string, separator: string): string[] {
  const between = separator === " " ? "\\s+" : `[${separator}]`;
  return line.split(new RegExp(`${between}(?=(?:[^"]*"[^"]*")*[^"]*$)`))
    .map((cell) => cell.trim().replace(/^(["'])(.*)\1$/, "$2").replaceAll('""', '"').trim());
}

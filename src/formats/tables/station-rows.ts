/** What the typed tables with a row for each station share: their codes, numbers and errors. */
import { AimbatError } from "../../errors.ts";
import type { Codes } from "../../gather/trace.ts";
import { badLine, quoted } from "../typed-text.ts";
import { parseTypedTable, typedNumber } from "./typed-table.ts";

const CODE_COLUMNS = {
  network: /^(network|net|knetwk)(code)?$/,
  station: /^(station|sta|kstnm)(code)?$/,
  location: /^(location|loc|khole)(code)?$/,
  channel: /^(channel|cha|kcmpnm)(code)?$/,
};

/** Not so among the codes, where NA is a network. */
const UNKNOWN = /^(nan|na|#?n\/a|null|none)$/i;

export type Range = readonly [least: number, most: number, unit: string];

export interface TableForm<Column extends string> {
  /** All but those of the codes. */
  columns: Record<Column, RegExp | RegExp[]>;
  /** The heading must name one of these. */
  needed: readonly NoInfer<Column>[];
  /** For messages: what a row gives, such as "azimuth", and a heading with a row. */
  fact: string;
  example: [heading: string, row: string];
}

export interface StationRow<Column extends string> {
  /** From their own columns, or from a station written NET.STA or NET.STA.LOC.CHA. */
  codes(): Codes;
  /** Undefined if the table has no such column. */
  heading(column: Column | keyof Codes): string | undefined;
  /** Empty where it is left out, or says NaN or the like. */
  cell(column: Column | keyof Codes): string;
  /** The cell times `scale`, which must lie in the range. Undefined for an empty one. */
  number(column: Column, range: Range, scale?: number): number | undefined;
  cells: string[];
  badCell(column: Column | keyof Codes, remedy: string): AimbatError;
  badRow(cause: string, remedy: string): AimbatError;
}

/**
 * What `read` makes of each row, under the name that it gives. A name may repeat only with the same
 * value. `unread` has the headings of the other columns that hold numbers.
 */
export function parseStationRows<Column extends string, Value>(
  text: string,
  { columns, needed, fact, example }: TableForm<Column>,
  read: (row: StationRow<Column>) => [name: string, value: Value] | undefined,
): { byName: Map<string, Value>; unread: string[] } {
  const form = `Give a heading ${example[0]} and then lines such as ${example[1]}.`;
  const anyNeeded = needed.flatMap((column) => columns[column]);
  const table = parseTypedTable<Column | keyof Codes | "anyNeeded">(
    text,
    { ...CODE_COLUMNS, ...columns, anyNeeded },
    ["station", "anyNeeded"],
  );
  if (!table) throw new AimbatError(`no line names the columns station and ${fact}.\n${form}`);
  const { heading, places, rows } = table;
  const [byName, lines] = [new Map<string, Value>(), new Map<string, number>()];
  for (const { line, cells } of rows) {
    const found = read(stationRow(line, cells, heading, places));
    if (!found) continue;
    const [name, value] = found;
    if (JSON.stringify(byName.get(name) ?? value) !== JSON.stringify(value)) {
      throw badLine(
        line,
        `${name} has another ${fact} than in line ${lines.get(name)}.\nKeep one.`,
      );
    }
    byName.set(name, value);
    lines.set(name, line);
  }
  if (byName.size === 0) throw new AimbatError(`it holds no ${fact}.\n${form}`);
  const unread = heading.filter((name, i) =>
    name && !Object.values(places).includes(i) &&
    rows.some(({ cells }) => typedNumber(cells[i] ?? "") !== undefined)
  );
  return { byName, unread };
}

function stationRow<Column extends string>(
  line: number,
  cells: string[],
  heading: string[],
  places: Partial<Record<Column | keyof Codes, number>>,
): StationRow<Column> {
  const written = (column: Column | keyof Codes): string => cells[places[column] ?? -1] ?? "";
  const row: StationRow<Column> = {
    cells,
    heading: (column) => heading[places[column] ?? -1],
    cell: (column) =>
      column in CODE_COLUMNS ? written(column) : written(column).replace(UNKNOWN, ""),
    badRow: (cause, remedy) => badLine(line, `${cause}.\n${remedy}`),
    badCell: (column, remedy) =>
      row.badRow(`${row.heading(column)} is ${quoted(written(column))}`, remedy),
    number(column, [least, most, unit], scale = 1) {
      // Between blanks, an empty cell would move the others to the left.
      if (places[column]! >= cells.length) {
        const counts = `there are ${cells.length} cells, and ${heading.length} in the heading`;
        throw row.badRow(counts, "Write NaN where a value is unknown.");
      }
      if (!row.cell(column)) return undefined;
      const value = (typedNumber(written(column)) ?? NaN) * scale;
      if (value >= least && value <= most) return value;
      throw row.badCell(column, `Give ${least} to ${most}${unit}.`);
    },
    codes() {
      const code = (column: keyof Codes): string => written(column).normalize("NFKC").toUpperCase();
      const parts = code("station").split(".");
      const [network, station, location = code("location"), channel = code("channel")] =
        parts.length > 1 ? parts : [code("network"), parts[0]];
      if (!/^\S+$/.test(station)) throw row.badCell("station", "Give STA or NET.STA.");
      // A spreadsheet takes the locations 00 and 01 for numbers.
      const padded = location.replace(/^(--|__|NAN)$/, "").replace(/^\d$/, "0$&");
      return { network, station, location: padded, channel };
    },
  };
  return row;
}

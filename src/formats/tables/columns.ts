/** A table is described once, by its columns, and is written and read from that description. */
import { AimbatError } from "../../errors.ts";
import { decimal as numberIn, quoted } from "../typed-text.ts";
import { csvRows, csvText, fixed, parseFixed, plainText } from "./csv.ts";

export interface Column<Value> {
  write: (value: Value) => string;
  /** Undefined for a cell that is not what is `wanted`. */
  read: (cell: string) => Value | undefined;
  wanted: string;
  /** Matches the usual cells, and only such as come out the same when read and written again. */
  pattern: string;
  /** The decimal places of a number, where they are fixed. */
  places?: number;
}

/** An entry for each key of `Row`, in the order of the columns. */
export type Columns<Row> = { readonly [Name in keyof Row]-?: Column<Row[Name]> };

/** The same column, in which null is an empty cell. */
export function optional<Value>(column: Column<Value>): Column<Value | null> {
  return {
    ...column,
    pattern: `${column.pattern}|`,
    write: (value) => value === null || value === undefined ? "" : column.write(value),
    read: (cell) => cell === "" ? null : column.read(cell),
  };
}

const NO_FORMULA = String.raw`(?![\s'=+@-])`;

export const text: Column<string> = {
  write: csvText,
  read: plainText,
  wanted: "text",
  pattern: String.raw`${NO_FORMULA}[^",\r\n]*|"${NO_FORMULA}[^",]*,[^"]*"`,
};
export const optionalText: Column<string | null> = optional(text);

const UTC = /^([+-]?\d{4,}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d(?:\.\d+)?) ?(?:Z|\+00:?00)?$/;

/** It is read back with its T and Z, or it would be taken for a local time. */
export const utc: Column<string | null> = optional({
  write: csvText,
  read(cell) {
    const [, day, clock] = plainText(cell).trim().match(UTC) ?? [];
    return day && plainText(`${day}T${clock}Z`);
  },
  wanted: "a UTC time, such as 2011-09-15T19:31:04.080Z",
  pattern: String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+Z`,
});

/** No leading zeros, no minus before zero, and no more digits than a number keeps. */
function numberPattern(places?: number): string {
  const whole = String.raw`(?:-(?=[0.]*[1-9]))?(?:0|[1-9]\d{0,${14 - (places ?? 6)}})`;
  if (places === undefined) return String.raw`${whole}(?:\.\d{0,5}[1-9])?`;
  return places > 0 ? String.raw`${whole}\.\d{${places}}` : whole;
}

/** A number with so many decimal places, or in full. One that is not finite is written as null. */
export function decimal(places?: number): Column<number | null> {
  return optional({
    write: (value: number) =>
      !Number.isFinite(value) ? "" : places === undefined ? String(value) : fixed(value, places),
    read: (cell) => parseFixed(cell) ?? numberIn(cell.trim()),
    wanted: "a number",
    pattern: numberPattern(places),
    places,
  });
}

export const whole: Column<number> = {
  write: String,
  read: (cell) => /^\s*[+-]?\d+(\.0*)?\s*$/.test(cell) ? Number(cell) : undefined,
  wanted: "a whole number",
  pattern: numberPattern(0),
};

/** One of a few words or numbers, in capitals or not. */
export function oneOf<const Value extends string | number | boolean>(
  ...values: Value[]
): Column<Value> {
  const known = new Map(values.map((value) => [String(value).toLowerCase(), value]));
  return {
    write: String,
    read: (cell) => known.get(cell.trim().toLowerCase()),
    wanted: values.join(" or "),
    pattern: values.map((value) => RegExp.escape(String(value))).join("|"),
  };
}

export const yesOrNo: Column<boolean> = oneOf(true, false);

export const columnNames = <Row>(columns: Columns<Row>): (keyof Row & string)[] =>
  Object.keys(columns) as (keyof Row & string)[];

/** The first line, with its newline. */
export const formatHeading = <Row>(columns: Columns<Row>): string =>
  columnNames(columns).join(",") + "\n";

/** Most cells are like the one above, being of the event or empty, and are formatted only once. */
export function formatRows<Row>(columns: Columns<Row>, rows: readonly NoInfer<Row>[]): string {
  const fields = columnNames(columns).map((name) => ({ name, write: columns[name].write }));
  const [values, cells]: [unknown[], string[]] = [[], []];
  return rows.map((row, n) => {
    for (let i = 0; i < fields.length; i++) {
      const value = row[fields[i].name];
      if (n > 0 && value === values[i]) continue;
      values[i] = value;
      cells[i] = fields[i].write(value);
    }
    return cells.join(",") + "\n";
  }).join("");
}

export function formatTable<Row>(columns: Columns<Row>, rows: readonly NoInfer<Row>[]): string {
  return formatHeading(columns) + formatRows(columns, rows);
}

/**
 * The rows of a table as written here or saved by a spreadsheet, with all columns or `only` some.
 * Columns are found by their headings. One that may be empty may also be absent, as in a table
 * of an older release. Rows without any value are passed over. `rowsBefore` numbers the rows of a
 * table that is read in pieces.
 */
export function readTable<Row, Name extends keyof Row & string = keyof Row & string>(
  columns: Columns<Row>,
  table: string,
  only: readonly Name[] = columnNames(columns) as Name[],
  rowsBefore = 0,
): Pick<Row, Name>[] {
  const separator = table.match(/^[^\r\n,;\t]*([;\t])/)?.[1] ?? ",";
  const rows: Pick<Row, Name>[] = [];
  const fields = only.map((name) => ({ name, read: columns[name].read }));

  function readCell({ name, read }: typeof fields[number], cell?: string): Row[Name] {
    if (cell === undefined && read("") !== null) {
      throw new AimbatError(`it has no column ${name}.\nGive a table with all its columns.`);
    }
    cell ??= "";
    let value = read(cell);
    if (value === undefined) value = read(normalizeNumber(cell, separator));
    if (value !== undefined) return value;
    const where = `row ${rowsBefore + rows.length + 1}`;
    throw new AimbatError(`${name} is ${quoted(cell)} in ${where}.\nGive ${columns[name].wanted}.`);
  }

  // Most cells are like the one above, so a row starts as a copy and only the others are read.
  let row = Object.fromEntries(only.map((name) => [name, null])) as Pick<Row, Name>;
  let above: (string | undefined)[] | undefined;
  for (const cells of csvRows(table, separator, only, rowsBefore)) {
    row = { ...row };
    for (let i = 0; i < only.length; i++) {
      if (!above || cells[i] !== above[i]) row[only[i]] = readCell(fields[i], cells[i]);
    }
    above = cells;
    rows.push(row);
  }
  return rows;
}

/** A number as a spreadsheet may write it. Where commas do not separate cells, one is a decimal mark. */
function normalizeNumber(cell: string, separator: string): string {
  const plain = cell.trim().replace("\u2212", "-");
  return (separator === "," ? plain : plain.replace(",", ".")).replace(/^(-?\d+)\.0*$/, "$1");
}

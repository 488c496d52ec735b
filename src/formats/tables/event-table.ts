/** A catalogue as a table: USGS's CSV, FDSN's text, or one that was typed. */
import { AimbatError } from "../../errors.ts";
import { decimal, quoted } from "../typed-text.ts";
import {
  type Catalogue,
  checkHappened,
  checkHypocentre,
  type Origin,
  readUsable,
} from "../xml/quakeml.ts";
import { parseTime, required } from "../xml/xml.ts";
import { parseTypedTable, typedNumber } from "./typed-table.ts";

const COLUMNS = {
  time: [/^((origin|event|o)?(date)?time(stamp)?)(utc|gmt)?$/, /^(origin(utc)?|utc(time)?|ot)$/],
  date: /^(origin|event)?date(utc|gmt)?$/,
  year: /^(year|yr|yyyy)$/,
  month: /^(month|mon?)$/,
  day: /^(day|dy|dd)$/,
  hour: /^(hour|hr|hh)$/,
  minute: /^(minute|min?|mn)$/,
  second: /^(seconds?|sec|ss)$/,
  latitude: /^((ev(ent)?|origin)?lat(itude)?(deg(rees)?)?n?|evla)$/,
  longitude: /^((ev(ent)?|origin)?(lon(g|gitude)?|lng)(deg(rees)?)?e?|evlo)$/,
  depth: /^((ev(ent)?|origin)?dep(th)?|evdp)(in)?k?m?$/,
  magnitude: [/^(ev(ent)?)?mag(nitude)?(mw|mb|ms)?$/, /^mww?$/, /^mb$/, /^ms?$/],
  type: /^(event)?type$/,
};

type Column = keyof typeof COLUMNS;
/** A row's cell, or undefined if it is empty or the table has no such column. */
type Row = (column: Column) => string | undefined;

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const TIME_PARTS = ["year", "month", "day", "hour", "minute", "second"] as const;
/** The year comes first, as no other order can be told for sure. A time without seconds has lost them. */
const TYPED_TIME =
  /^(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)[T\s]+(\d\d?)[: ](\d\d?)[: ](\d\d?)([.,]\d*)?\s*(?:UTC|GMT|(Z|[+-][\d:]+))?$/i;

export function readEventTable(text: string): Catalogue {
  const table = parseTypedTable(text, COLUMNS, ["latitude", "longitude", "depth"]);
  if (!table || (table.places.time ?? table.places.date ?? table.places.second) === undefined) {
    throw new AimbatError(
      "it is neither XML nor a table with the headings time, latitude, longitude and depth.\n" +
        "Give QuakeML, SeisComP's XML, FDSN's text, or such a table.",
    );
  }
  const { heading, places, rows } = table;
  const isInMetres = /(?<!k)m\W*$/i.test(heading[places.depth!]);
  const { usable, warnings } = readUsable(
    rows.map(({ line, cells }) => [String(line), cells]),
    (cells) => readRow((column) => cells[places[column] ?? -1] || undefined, isInMetres),
    "line",
  );
  return { origins: usable, warnings };
}

function readRow(row: Row, isInMetres: boolean): Origin {
  checkHappened(row("type"));
  const time = timeOf(row);
  // A comma in a depth in metres may stand between thousands.
  const depth = row("depth")
    ? numberIn(row, "depth", isInMetres ? decimal : typedNumber)
    : undefined;
  const origin = {
    id: new Date(time).toISOString(),
    time,
    latitude: numberIn(row, "latitude", (cell) => degreesIn(cell, "N", "S")),
    longitude: numberIn(row, "longitude", (cell) => degreesIn(cell, "E", "W")),
    depthKm: depth && depth / (isInMetres ? 1000 : 1),
    magnitude: typedNumber(row("magnitude") ?? ""),
  };
  checkHypocentre(origin);
  return origin;
}

function numberIn(row: Row, column: Column, parse: (cell: string) => number | undefined): number {
  const cell = required(row(column), column);
  const value = parse(cell);
  if (value !== undefined) return value;
  throw new AimbatError(`its ${column} is ${quoted(cell)}, not a number such as 12.5`);
}

/** With a sign, or with the letter of a hemisphere. */
function degreesIn(cell: string, plus: string, minus: string): number | undefined {
  const [, digits, letter] = new RegExp(`^([\\d.,]+)[°\\s]*([${plus}${minus}])$`).exec(cell) ?? [];
  const value = typedNumber(digits ?? cell.replace(/°$/, ""));
  return value && (letter === minus ? -value : value);
}

/** A date with the month's name, such as 4 Mar 2019 or March 4, 2019, is clear in any order. */
function withYearFirst(time: string): string {
  return time.replace(
    /^(\d\d?[- ][a-z]+|[a-z]+ \d\d?,?)[- ](\d{4})/i,
    (date, start: string, year) => {
      const month = MONTHS.indexOf(start.match(/[a-z]{1,3}/i)![0].toLowerCase()) + 1;
      return month > 0 ? `${year}-${month}-${start.match(/\d+/)}` : date;
    },
  );
}

function timeOf(row: Row): number {
  const written = [["time"] as const, ["date", "time"] as const, TIME_PARTS]
    .map((columns) => columns.flatMap((column) => row(column) ?? []).join(" "));
  const parts = written.map((text) => TYPED_TIME.exec(withYearFirst(text))).find(Boolean);
  if (!parts) {
    throw new AimbatError(
      `its time is ${quoted(written[1] || written[2])}, not a UTC time with the year first and ` +
        "with seconds, such as 2012-01-31 05:27:55.98",
    );
  }
  const [year, month, day, hour, minute, second] = parts.slice(1, 7).map((n) => n.padStart(2, "0"));
  const [fraction = ".", zone = ""] = parts.slice(7);
  const clock = `${hour}:${minute}:${second}.${fraction.slice(1) || 0}${zone}`;
  return parseTime(`${year}-${month}-${day}T${clock}`, "time")!;
}

/** A study's `clocks.csv`, or a copy that a person has edited. */
import { AimbatError } from "../errors.ts";
import { readTable } from "../formats/tables/columns.ts";
import { quoted } from "../formats/typed-text.ts";
import { CLOCK_COLUMNS, type ClockPeriod } from "../study/model/clocks.ts";

const NEEDED = [
  "network",
  "station",
  "start_utc",
  "end_utc",
  "offset_s",
  "drift_s_per_year",
  "location",
] as const;
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?$/;

/** A day, a minute or a second in UTC is itself part of the period, at either end. */
function parseUtc(cell: string, isEnd: boolean): string | undefined {
  const rest = isEnd ? ["23:59", ":59", ".999"] : ["00:00", ":00", ".000"];
  const [, day, minute = rest[0], second = rest[1], part = rest[2], zone = "Z"] =
    cell.trim().match(TIME) ?? [];
  const inZone = (zone: string) => new Date(`${day}T${minute}${second}${part}${zone}`).toJSON();
  return inZone("Z")?.startsWith(day) ? inZone(zone) : undefined;
}

export function parseClocks(text: string): ClockPeriod[] {
  // A title may stand above the heading.
  const heading = text.search(/^.*\boffset_s\b/im);
  if (heading < 0) {
    throw new AimbatError("it has no column offset_s.\nGive a study's clocks.csv, or a copy.");
  }
  const periods: ClockPeriod[] = [];
  for (const row of readTable(CLOCK_COLUMNS, text.slice(heading), NEEDED)) {
    const refusal = (cause: string, remedy: string): AimbatError =>
      new AimbatError(`${cause} in row ${periods.length + 1}.\n${remedy}.`);
    const [start_utc, end_utc] = (["start_utc", "end_utc"] as const).map((column) => {
      const time = parseUtc(row[column], column === "end_utc");
      if (time) return time;
      throw refusal(`${column} is ${quoted(row[column])}`, "Write 2011-09-15 or 2011-09-15T19:31Z");
    });
    if (end_utc < start_utc) throw refusal("the period ends before it starts", "Swap its ends");
    if (row.offset_s === null) throw refusal("offset_s is empty", "Give it, or delete the row");
    const [network, station] = [row.network.trim(), row.station.trim()];
    const overlaps = periods.some((other) =>
      other.network === network && other.station === station && other.location === row.location &&
      other.start_utc <= end_utc && start_utc <= other.end_utc
    );
    if (overlaps) throw refusal(`two periods of ${network}.${station} overlap`, "Shorten one");
    periods.push({ ...row, network, station, start_utc, end_utc, events: 0 });
  }
  return periods;
}

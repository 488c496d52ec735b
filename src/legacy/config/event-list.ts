/** `event.list`: one line on the earthquake, in fields split by blanks. */
import { AimbatError } from "../../errors.ts";
import { nameAfter, type Quake } from "../../gather/quake.ts";
import { badLine, decimal, quoted, splitLines } from "../../formats/typed-text.ts";

/** `magnitude` is Mw. */
export type ListedQuake = Required<Quake> & { mb: number };

const DAY_MS = 86_400_000;

export function parseEventList(text: string): ListedQuake {
  const rows = splitLines(text)
    .map((content, i) => ({ line: i + 1, content: content.replace(/[#%].*/s, "").trim() }))
    .filter(({ content }) => content !== "");
  if (rows.length === 0) {
    throw new AimbatError("it holds no event.\nWrite one line, or remove the file.");
  }
  if (rows.length > 1) {
    throw badLine(
      rows[1].line,
      "there is a second line.\nKeep the event's, and start others with #.",
    );
  }
  const { line, content } = rows[0];
  const fields = content.split(/\s+/);
  if (fields.length < 15) {
    throw badLine(line, `there are ${fields.length} fields.\nGive 15, split by blanks.`);
  }
  const field = (n: number, name: string, least: number, most: number, whole = false): number => {
    const value = decimal(fields[n]);
    const isInRange = value !== undefined && value >= least && value <= most;
    if (isInRange && (!whole || Number.isInteger(value))) return value;
    const wanted = `a ${whole ? "whole " : ""}number from ${least} to ${most}`;
    throw badLine(line, `field ${n + 1}, the ${name}, is ${quoted(fields[n])}.\nGive ${wanted}.`);
  };
  const year = field(4, "year", 1900, 2999, true);
  const dayOfYear = field(5, "day of the year", 1, 366, true);
  const [month, day] = [field(13, "month", 1, 12, true), field(14, "day", 1, 31, true)];
  const midnight = Date.UTC(year, month - 1, day);
  if (midnight !== Date.UTC(year, 0, 1) + (dayOfYear - 1) * DAY_MS) {
    throw badLine(
      line,
      `day ${dayOfYear} of ${year} is not month ${month}, day ${day}.\nCorrect one of them.`,
    );
  }
  const minutes = 60 * field(6, "hour", 0, 23, true) + field(7, "minute", 0, 59, true);
  const origin = midnight + Math.round(1000 * (60 * minutes + field(8, "second", 0, 61)));
  return {
    name: nameAfter(origin),
    origin,
    latitude: field(0, "latitude", -90, 90),
    longitude: field(1, "longitude", -180, 360),
    depthKm: field(3, "depth in km", -10, 1000),
    mb: field(9, "magnitude mb", -10, 10),
    magnitude: field(10, "magnitude Mw", -10, 10),
  };
}

/** The origin time of files that have no O. */
import { AimbatError } from "../errors.ts";
import { type Headers, numberHeader, referenceTime } from "./headers.ts";
import { quakeOf } from "./quake.ts";
import type { Seismogram } from "./trace.ts";
import { byFrontEnd, message, option, withOption } from "../remedies.ts";

/** SAC's IZTYPE for a reference time that is the origin: IO. */
const ZERO_IS_ORIGIN = 11;

/** Two times within this are one: O has 32 bits, and catalogues round to 0.01 s. */
const SAME_MS = 10;

/** No body wave arrives later than this after its origin. */
const LATEST_MS = 3_600_000;

const UTC = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(\.\d+)?(?:Z|\+00:00)?$/i;

/** Milliseconds since 1970 of a UTC time such as 2011-09-15T19:31:04.08, if it is one. */
export function parseUtcTime(text: string): number | undefined {
  const [, day, clock, fraction = 0] = UTC.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock}Z`);
  // Date.parse takes 30 February for a day in March.
  return Number.isFinite(time) && inUtc(time).startsWith(day)
    ? time + Math.round(1000 * Number(fraction))
    : undefined;
}

const inUtc = (time: number): string => new Date(time).toISOString();

export const zeroIsOrigin = (headers: Headers): boolean => headers.iztype === ZERO_IS_ORIGIN;

/** The reference times of the files that have one, in rising order. */
function referencesOf(records: readonly Seismogram[]): number[] {
  return records.flatMap(({ headers }) => referenceTime(headers) ?? []).sort((a, b) => a - b);
}

/**
 * The origin that IZTYPE gives. Cutting a file often leaves a stale IZTYPE behind, so it counts only
 * where every file says so of the same time.
 */
export function markedOrigin(records: readonly Seismogram[]): number | undefined {
  if (!records.every(({ headers }) => zeroIsOrigin(headers))) return undefined;
  const references = referencesOf(records);
  return references.at(-1)! - references[0] <= SAME_MS ? references[0] : undefined;
}

/**
 * One event's records with O set by `origin`: a UTC time, or "reference". An O that they hold is
 * kept, unless `replace` is set.
 */
export function withOrigin<T extends Seismogram>(
  records: readonly T[],
  origin: string,
  replace = false,
): readonly T[] {
  const time = parseUtcTime(origin);
  const holder = replace
    ? undefined
    : records.find((r) => numberHeader(r.headers, "o") !== undefined);
  if (holder) {
    const held = quakeOf(holder.headers).origin;
    if (time === undefined || held !== undefined && Math.abs(held - time) <= SAME_MS) {
      return records;
    }
    const own = `${holder.file} has an origin time of its own (O)${held ? `, ${inUtc(held)}` : ""}`;
    const leave = message`Leave ${option("origin")} ${
      byFrontEnd({ command: "out", page: "empty" })
    }`;
    throw new AimbatError(
      message`${own}, and ${origin} was given.\n${leave}, or correct O in the files.`,
    );
  }
  if (time === undefined) requireOneReference(records);
  else requireRecordsOf(time, records);
  return records.map((record) => {
    const o = time === undefined ? 0 : (time - (referenceTime(record.headers) ?? NaN)) / 1000;
    return Number.isNaN(o) ? record : { ...record, headers: { ...record.headers, o } };
  });
}

function requireOneReference(records: readonly Seismogram[]): void {
  const references = referencesOf(records);
  if (references.at(-1)! - references[0] > SAME_MS) {
    const range = `from ${inUtc(references[0])} to ${inUtc(references.at(-1)!)}`;
    const problem = `the files' reference times run ${range}, so they are not the origin.`;
    throw new AimbatError(message`${problem}\nGive its UTC time ${withOption("origin")}.`);
  }
}

/** Fails unless a record can hold a wave that left at `origin`. */
function requireRecordsOf(origin: number, records: readonly Seismogram[]): void {
  const spans = records.flatMap(({ headers, samples }) => {
    const start = (referenceTime(headers) ?? NaN) + 1000 * (numberHeader(headers, "b") ?? 0);
    const end = start + 1000 * samples.length * (numberHeader(headers, "delta") ?? 0);
    return Number.isNaN(start) ? [] : [{ start, end }];
  });
  if (spans.length === 0) {
    const problem =
      "the files have no reference time (NZYEAR, NZJDAY), so a UTC origin cannot be placed in them.";
    const verb = byFrontEnd({ command: "give", page: "type" });
    throw new AimbatError(
      message`${problem}\nWhere their time 0 is the origin, ${verb} ${
        option("origin", "reference")
      }.`,
    );
  }
  if (spans.some(({ start, end }) => origin < end && start - origin < LATEST_MS)) return;
  const problem = `the origin ${inUtc(origin)} is not that of these records, which start at ` +
    `${inUtc(spans[0].start)}.`;
  const what = byFrontEnd({ command: option("origin"), page: "the origin time" });
  throw new AimbatError(
    message`${problem}\nGive ${what} in UTC, at most an hour before they start.`,
  );
}

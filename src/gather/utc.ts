/** Times on a trace's own clock as UTC, which stays the same when a file is cut or prepared anew. */
import { continuousToIso, utcToContinuous } from "../earth/leap-seconds.ts";
import { anchorTime, type Headers, referenceTime } from "./headers.ts";
import { parseUtcTime } from "./origin.ts";

/** Whole milliseconds since 1970 with the leap seconds counted, and the microseconds after them. */
type Instant = [milliseconds: number, microseconds: number];

function instantIn(utc: string): Instant | undefined {
  const [, minute, second, digits = ""] = utc.match(/^(.{17})(\d\d)(?:\.(\d+))?Z?$/) ?? [];
  const start = parseUtcTime(`${minute}00`);
  if (start === undefined || Number(second) > 60) return undefined;
  return [utcToContinuous(start) + 1000 * Number(second), Math.round(1e6 * Number(`0.${digits}0`))];
}

export const isUtc = (text: unknown): text is string =>
  typeof text === "string" && instantIn(text) !== undefined;

/** NaN unless both are UTC times. */
export function secondsBetween(earlier: string, later: string): number {
  const [from, to] = [earlier, later].map((utc) => instantIn(utc) ?? [NaN, NaN]);
  return (1000 * (to[0] - from[0]) + to[1] - from[1]) / 1e6;
}

/** Undefined for a trace without a reference time. */
export function utcOnTrace(headers: Headers, seconds: number): string | undefined {
  const [reference, anchor] = [referenceTime(headers), anchorTime(headers)];
  if (reference === undefined || anchor === undefined) return undefined;
  const whole = Math.floor(reference);
  const micro = Math.round(1e6 * seconds + 1000 * (reference - whole));
  const milli = Math.floor(micro / 1000);
  const digits = String(micro - 1000 * milli).padStart(3, "0").replace(/0+$/, "");
  return continuousToIso(whole + Math.round(utcToContinuous(anchor) - anchor) + milli).replace(
    "Z",
    `${digits}Z`,
  );
}

export function secondsOnTrace(headers: Headers, utc: string): number | undefined {
  const zero = utcOnTrace(headers, 0);
  return zero === undefined ? undefined : secondsBetween(zero, utc);
}

/** UTC ms. An open end is infinite. */
export interface TimeSpan {
  start: number;
  end: number;
}

export const overlap = (a: TimeSpan, b: TimeSpan): boolean => a.start < b.end && b.start < a.end;

/** As `overlap`, but sharing an end is enough. */
export const touch = (a: TimeSpan, b: TimeSpan): boolean => a.start <= b.end && b.start <= a.end;

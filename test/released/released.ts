/** The folders here stand for what users wrote and stored with each release. Never rewrite them. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const released = (name) => fileURLToPath(new URL(name, import.meta.url));

export const namesOf = (release) =>
  JSON.parse(Deno.readTextFileSync(released(`${release}/names.json`)));

export function copyOf(name, to) {
  cpSync(released(name), to, { recursive: true });
  return to;
}

/** What was measured and decided. Grades, flags and uncertainties may improve with a release. */
export const TIMES = [
  ...["event", "station", "band_low_hz", "band_high_hz", "selected", "reason", "polarity"],
  ...["t0", "t1", "t2", "t3", "arrival_utc", "travel_time_s", "relative_s"],
];

/** Compares two tables in these columns, whatever the order of their rows. */
export function assertSame(rows, expected, columns = TIMES) {
  const lines = (rows) => rows.map((row) => columns.map((name) => row[name]).join(" | ")).sort();
  assert.ok(expected.length > 0 && columns.every((name) => name in expected[0]));
  assert.deepEqual(lines(rows), lines(expected));
}

/** How much a file may hold or claim to hold. docs/reference/formats.md states these limits. */

import { AimbatError } from "../errors.ts";

export const LIMITS = {
  /** In one input. The largest arrays have a few thousand stations. */
  traces: 100_000,
  /** In one trace: eleven days at 100 Hz. */
  samples: 100_000_000,
  /** Of one file, after unpacking. Plain zip has 32-bit sizes. */
  bytes: 4_000_000_000,
  /** Of an alphanumeric SAC file, a manifest or XML. Parsed, it takes several times as much. */
  text: 200_000_000,
  /**
   * Of any other text file that a user gives, such as a recipe or station terms. It holds a recipe
   * for the most traces, or a million rows of `--table`.
   */
  typed: 30_000_000,
  /** In such a file. Each takes some hundred bytes when parsed, however short it is. */
  lines: 2_000_000,
  /** Of a table or log that this program wrote. A text in JavaScript cannot be much longer. */
  table: 530_000_000,
  /** Of lists and objects inside each other. */
  nesting: 100,
} as const;

export type Limit = keyof typeof LIMITS;

const UNITS = {
  traces: "traces",
  samples: "samples",
  bytes: "bytes",
  text: "bytes of text",
  typed: "bytes",
  lines: "lines",
  table: "bytes",
  nesting: "levels",
};

/** Refuses a count past its limit. Call it before allocating anything of that size. */
export function checkLimit(limit: Limit, count: number, file: string): void {
  if (count <= LIMITS[limit]) return;
  const [found, most] = [count, LIMITS[limit]].map((n) => n.toLocaleString("en-US"));
  throw new AimbatError(
    `${file} is too large or damaged: it has ${found} ${UNITS[limit]}, and the limit is ${most}`,
  );
}

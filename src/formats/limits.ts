/** How much a file may hold or claim to hold. docs/formats.md states these limits. */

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
  /** Of lists and objects inside each other. */
  nesting: 100,
} as const;

const UNITS = {
  traces: "traces",
  samples: "samples",
  bytes: "bytes",
  text: "bytes of text",
  nesting: "levels",
};

/** Refuses a count past its limit. Call it before allocating anything of that size. */
export function checkLimit(limit: keyof typeof LIMITS, count: number, file: string): void {
  if (count <= LIMITS[limit]) return;
  const [found, most] = [count, LIMITS[limit]].map((n) => n.toLocaleString("en-US"));
  throw new AimbatError(
    `${file} is too large or damaged: it has ${found} ${UNITS[limit]}, and the limit is ${most}`,
  );
}

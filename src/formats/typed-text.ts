/** What the small text files of a lab have in common. */
import { AimbatError } from "../errors.ts";
import { checkLimit, LIMITS } from "./limits.ts";

/** Nobody types such a line, and splitting it at its quotes would take minutes. */
const LONGEST_LINE = 20_000;

/** Lines with any ending, less the marks that editors and pasting leave. */
export function splitLines(text: string): string[] {
  const lines = text.replace(/[\uFEFF\u200B]/g, "").replace(/\u2212/g, "-").replace(
    /\p{Cc}\s*$/u,
    (end) => end.trim() === "\x1a" ? "" : end,
  ).split(/\r{0,2}\n|\r/, LIMITS.lines + 1);
  checkLimit("lines", lines.length, "it");
  const long = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) {
    throw badLine(
      long + 1,
      `it has over ${LONGEST_LINE} characters.\nCheck that this is the right file.`,
    );
  }
  return lines.map((line) => line.trim());
}

/** A decimal number, also with Fortran's D for the exponent. Anything else gives undefined. */
export function decimal(word: string | undefined): number | undefined {
  if (!word || !/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return undefined;
  const value = Number(word.replace(/d/i, "e"));
  return Number.isFinite(value) ? value : undefined;
}

export const quoted = (text: string): string =>
  `"${text.length > 60 ? text.slice(0, 60) + "…" : text}"`;

export function badLine(line: number, cause: string): AimbatError {
  return new AimbatError(`line ${line}: ${cause}`);
}

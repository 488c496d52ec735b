/** What the small text files of a lab have in common. */
import { AimbatError } from "../errors.ts";

/** Lines with any ending, less the marks that editors and pasting leave. */
export function linesOf(text: string): string[] {
  return text.replace(/[\uFEFF\u200B]/g, "").replace(/\u2212/g, "-").replace(
    /\p{Cc}\s*$/u,
    (end) => end.trim() === "\x1a" ? "" : end,
  ).split(/\r*\n|\r/).map((line) => line.trim());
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

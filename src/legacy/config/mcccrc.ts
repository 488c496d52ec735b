/** `.mcccrc`: three lines of comment, then MCCC's input pick, window length, inset and taper. */
import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { badLine, decimal, quoted, splitLines } from "../../formats/typed-text.ts";

export interface Mcccrc {
  /** The input pick's header, and the next one for the output. */
  picks: [string, string];
  /** In seconds around the input pick. */
  window: TimeWindow;
  /** The length of both ramps together, in seconds. */
  taper: number;
}

export function parseMcccrc(text: string): Mcccrc {
  const lines = splitLines(text)
    .map((content, i) => ({ line: i + 1, word: content.replace(/[%#!].*/s, "").trim() }))
    .filter(({ word }) => word !== "");
  // The values are found by the pick, so a comment more or less cannot shift them.
  const start = lines.findIndex(({ word }) => /^t\d$/i.test(word));
  if (start < 0) {
    throw new AimbatError("no line holds the input pick.\nPut one, such as t2, on line 4.");
  }
  const pick = Number(lines[start].word[1]);
  if (pick === 9) {
    throw badLine(lines[start].line, "no header follows t9 to take the output.\nGive t0 to t8.");
  }
  const seconds = (
    n: number,
    name: string,
    wanted: string,
    accepts: (value: number) => boolean,
  ): number => {
    if (!lines[start + n]) {
      throw badLine(lines.at(-1)!.line + 1, `the ${name} is missing.\nGive ${wanted}.`);
    }
    const { line, word } = lines[start + n];
    const value = decimal(word);
    if (value !== undefined && accepts(value)) return value;
    throw badLine(line, `the ${name} is ${quoted(word)}.\nGive ${wanted}.`);
  };
  const length = seconds(1, "window's length", "a positive number of seconds", (v) => v > 0);
  const inset = seconds(
    2,
    "inset",
    "the seconds from the window's start to the pick",
    (v) => -v < length - v,
  );
  const taper = seconds(
    3,
    "taper",
    "seconds, from 0 to under the window's length",
    (v) => v >= 0 && v < length,
  );
  return { picks: [`t${pick}`, `t${pick + 1}`], window: [0 - inset, length - inset], taper };
}

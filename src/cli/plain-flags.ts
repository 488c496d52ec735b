/** The usual call needs no parser, and the parser takes longer to load than a small event to align. */
import type { Command } from "./flags/flags.ts";

const isFlag = (word: string): boolean => word.startsWith("-") && !/^-(\d+|\d*\.\d+)$/.test(word);

/**
 * The values of a call with operands, and long flags that are each given once and in full. Undefined
 * for any other call, right or wrong: that is for the parser.
 */
export function plainValues(
  { flags, operands }: Command,
  argv: readonly string[],
): Record<string, unknown> | undefined {
  const values: Record<string, unknown> = {};
  const [loose, rest]: string[][] = [[], argv.toReversed()];
  const take = (most: number): string[] => {
    const words = [];
    while (words.length < most && rest.length > 0 && !isFlag(rest.at(-1)!)) words.push(rest.pop()!);
    return words;
  };
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    const key = word.slice(2);
    if (!isFlag(word)) loose.push(word);
    else if (!word.startsWith("--") || !Object.hasOwn(flags, key) || key in values) {
      return undefined;
    } else if (flags[key].takes === undefined) values[key] = true;
    else {
      const { takes, choices, numeric } = flags[key];
      const fewest = takes!.split(" ").length;
      const words = values[key] = take(takes!.endsWith("…") ? Infinity : fewest);
      const isWrong = (text: string): boolean =>
        choices?.includes(text) === false || numeric === true && !isNumber(text);
      if (words.length < fewest || words.some(isWrong)) return undefined;
    }
  }
  const lacking = Object.entries(flags).some(([key, { required }]) => required && !(key in values));
  return !lacking && loose.length > 0 && operands?.[0].endsWith("…")
    ? { ...values, operands: loose }
    : undefined;
}

export const isNumber = (text: string): boolean =>
  text.trim() !== "" && Number.isFinite(Number(text));

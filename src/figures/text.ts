/** The lettering of all figures. Sizes are in points. */

/** Arimo has the widths of Arial and Helvetica, which journals ask for. */
export const FONT = { family: "Arimo", size: 8, small: 7, letter: 10 };

/** A name from a file, on one line and without the characters that XML forbids. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, "\ufffd");
}

const EMS: [RegExp, number][] = [
  [/[ .,:;!/Iijlft()[\]r-]/, 0.33],
  [/[\d_a-ln-vx-z]/, 0.56],
  [/[A-LN-VX-Z]/, 0.74],
];

/** A slight overestimate, so that a layout needs no font file. */
export function textWidth(text: string, size: number = FONT.small): number {
  const emsOf = (character: string): number => EMS.find(([kind]) => kind.test(character))?.[1] ?? 1;
  return size * [...text].reduce((sum, character) => sum + emsOf(character), 0);
}

export const greatestWidth = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);

/** Cuts the middle out of a text that is wider than `width`: names differ at either end. */
export function shorten(text: string, width: number, size: number = FONT.small): string {
  const characters = [...printable(text)];
  let result = characters.join("");
  for (let keep = characters.length >> 1; keep > 0 && textWidth(result, size) > width; keep--) {
    result = [...characters.slice(0, keep), "…", ...characters.slice(-keep)].join("");
  }
  return result;
}

/** The text in lines of at most `width`, broken between words. */
export function wrapText(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(shorten(word, width));
  }
  return lines;
}

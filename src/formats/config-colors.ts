/** Matplotlib's ways to name a colour, as CSS colours. */
import { decimal } from "./config-text.ts";

const CSS_NAMES = `
`.trim().split(/\s/);

const LETTERS = new Map(Object.entries({
  b: "#0000ff",
  g: "#008000",
  r: "#ff0000",
  c: "#00bfbf",
  m: "#bf00bf",
  y: "#bfbf00",
  k: "#000000",
  w: "#ffffff",
}));

export function colorOf(text: string): string | undefined {
  if (/^#([\da-f]{3}|[\da-f]{6})$/.test(text) || CSS_NAMES.includes(text)) return text;
  const gray = decimal(text);
  if (gray === undefined || gray < 0 || gray > 1) return LETTERS.get(text);
  return "#" + Math.round(255 * gray).toString(16).padStart(2, "0").repeat(3);
}

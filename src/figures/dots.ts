/** A station as a symbol, in the figures that have one for each. */
import * as Plot from "./observable-plot.ts";
import type { Style } from "./drawing.ts";
import { LINE, MARGINS, note } from "./panel.ts";
import { FONT, textWidth } from "./text.ts";

export const DOT = { r: 2.2, stroke: "#000", strokeWidth: LINE.thin };

/** It differs by shape, so that it shows in black and white. */
export const DESELECTED = { symbol: "times", r: 2.4, stroke: "#000", strokeWidth: 0.8 } as const;

export function selectedDot({ selected }: Style): Plot.DotOptions {
  return { ...DOT, fill: selected, stroke: "#fff" };
}

export interface DotEntry {
  label: string;
  count?: number;
  /** For a heading. */
  bold?: boolean;
  looks?: Plot.DotOptions;
}

/** A legend of symbols above a frame that is `width` wide. Entries that count 0 are left out. */
export function dotLegend(
  entries: readonly DotEntry[],
  width: number,
): { marks: Plot.Markish; marginTop: number } {
  const ROW = 10;
  let [end, lastRow] = [0, 0];
  const placed = entries.filter(({ count }) => count !== 0).map(({ label, count, bold, looks }) => {
    const [text, indent] = [count ? `${label} (${count})` : label, looks ? 9 : 0];
    const length = indent + (bold ? 1.1 : 1) * textWidth(text);
    if (end > 0 && end + length > width) [end, lastRow] = [0, lastRow + 1];
    const dx = end;
    end += length + 6;
    return { text, bold, looks, dx, indent, row: lastRow };
  });
  const marks = placed.map(({ text, bold, looks, dx, indent, row }) => {
    const place = { frameAnchor: "top-left", dy: (row - lastRow) * ROW - 7 } as const;
    return [
      looks ? Plot.dot([0], { ...looks, ...place, dx: dx + 3 }) : null,
      note(text, {
        ...place,
        dx: dx + indent,
        lineAnchor: "middle",
        fontSize: FONT.small,
        ...bold && { fontWeight: "bold" },
      }),
    ];
  });
  return { marks, marginTop: MARGINS.marginTop + lastRow * ROW };
}

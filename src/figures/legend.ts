import * as Plot from "./observable-plot.ts";
import type { Style } from "./drawing.ts";
import { LINE, MARGINS, note } from "./panel.ts";
import { arc, type Point, rectangle, type Shape, shapeMark } from "./shapes.ts";
import { FONT, textWidth } from "./text.ts";

/** With `fill` it shows as a patch, and else as a line. */
export interface LegendEntry extends Omit<Shape, "lines"> {
  label: string;
  /** Shows as a dot of this radius. */
  r?: number;
}

const [SAMPLE, GAP, ROW] = [14, 8, 10];
const sampleOf = ({ r }: LegendEntry): number => r ? 2 * r : SAMPLE;

/** A legend above a frame that is `width` wide, after a heading, and the top margin that it needs. */
export function legend(
  entries: readonly LegendEntry[],
  width: number,
  heading?: string,
): { marks: Plot.Markish; marginTop: number } {
  let [end, lastRow] = [heading ? 1.1 * textWidth(heading, FONT.size) + GAP : 0, 0];
  const placed = entries.map((entry) => {
    const length = sampleOf(entry) + 3 + textWidth(entry.label);
    if (end > 0 && end + length > width) [end, lastRow] = [0, lastRow + 1];
    const dx = end;
    end += length + GAP;
    return { entry, dx, row: lastRow };
  }).map(({ row, ...item }) => ({ ...item, dy: (row - lastRow) * ROW - 7 }));

  const samples = shapeMark("legend", (_, frame) =>
    placed.map(({ entry, dx, dy }) => {
      const [x, y] = [frame.marginLeft + dx, frame.marginTop + dy];
      if (entry.r) return { ...entry, lines: [arc([x + entry.r, y], entry.r)] };
      const line: Point[] = [[x, y], [x + SAMPLE, y]];
      return { ...entry, lines: [entry.fill ? rectangle([x, y - 3], [x + SAMPLE, y + 3]) : line] };
    }), { clip: false });
  // A panel of several frames has one legend.
  const once = { facet: "super" } as const;
  const place = {
    ...once,
    frameAnchor: "top-left",
    lineAnchor: "middle",
    fontSize: FONT.small,
  } as const;
  const labels = placed.map(({ entry, dx, dy }) =>
    note(entry.label, { ...place, dx: dx + sampleOf(entry) + 3, dy })
  );
  const bold = { ...place, fontSize: FONT.size, fontWeight: "bold", dy: -lastRow * ROW - 7 };
  const title = heading ? note(heading, bold) : null;
  const marks = [title, Plot.frame({ ...once, render: samples }), labels];
  return { marks, marginTop: MARGINS.marginTop + lastRow * ROW };
}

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

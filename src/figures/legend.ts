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

/** In points. */
const [SAMPLE, GAP, ROW] = [14, 8, 10];

/** The marks above a frame, and the top margin that they need. */
export interface Legend {
  marks: Plot.Markish;
  marginTop: number;
}

/** Where items of these lengths start, in rows of `width` above the frame. `top` is the first row. */
function flow(lengths: number[], width: number, gap: number, start = 0) {
  let [end, lastRow] = [start, 0];
  const places = lengths.map((length) => {
    if (end > 0 && end + length > width) [end, lastRow] = [0, lastRow + 1];
    const dx = end;
    end += length + gap;
    return { dx, row: lastRow };
  }).map(({ dx, row }) => ({ dx, dy: (row - lastRow) * ROW - 7 }));
  return { places, top: -lastRow * ROW - 7, marginTop: MARGINS.marginTop + lastRow * ROW };
}

const sampleWidth = ({ r }: LegendEntry): number => r ? 2 * r : SAMPLE;

/** A legend of lines and patches above a frame that is `width` wide, after a heading. */
export function legend(entries: readonly LegendEntry[], width: number, heading?: string): Legend {
  const lengths = entries.map((entry) => sampleWidth(entry) + 3 + textWidth(entry.label));
  const start = heading ? 1.1 * textWidth(heading, FONT.size) + GAP : 0;
  const { places, top, marginTop } = flow(lengths, width, GAP, start);
  const samples = shapeMark("legend", (_, frame) =>
    entries.map((entry, n) => {
      const [x, y] = [frame.marginLeft + places[n].dx, frame.marginTop + places[n].dy];
      if (entry.r) return { ...entry, lines: [arc([x + entry.r, y], entry.r)] };
      const line: Point[] = [[x, y], [x + SAMPLE, y]];
      return { ...entry, lines: [entry.fill ? rectangle([x, y - 3], [x + SAMPLE, y + 3]) : line] };
    }), { clip: false });
  // A panel of several frames has one legend.
  const once = { facet: "super", lineAnchor: "middle" } as const;
  const labels = places.map(({ dx, dy }, n) =>
    note(entries[n].label, { ...once, dx: dx + sampleWidth(entries[n]) + 3, dy })
  );
  const bold = { ...once, fontSize: FONT.size, fontWeight: "bold", dy: top };
  const title = heading ? note(heading, bold) : null;
  return { marks: [title, Plot.frame({ facet: "super", render: samples }), labels], marginTop };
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

/** A legend of symbols, `lift` points higher than usual above a frame. Entries that count 0 are left out. */
export function dotLegend(entries: readonly DotEntry[], width: number, lift = 0): Legend {
  const shown = entries.filter(({ count }) => count !== 0).map(({ label, count, bold, looks }) => (
    { text: count ? `${label} (${count})` : label, indent: looks ? 9 : 0, bold, looks }
  ));
  const lengths = shown.map(({ text, indent, bold }) =>
    indent + (bold ? 1.1 : 1) * textWidth(text)
  );
  const { places, marginTop } = flow(lengths, width, 6);
  const marks = shown.map(({ text, indent, bold, looks }, n) => {
    const [dx, dy] = [places[n].dx, places[n].dy - lift];
    return [
      looks ? Plot.dot([0], { ...looks, frameAnchor: "top-left", dx: dx + 3, dy }) : null,
      note(text, { dx: dx + indent, dy, lineAnchor: "middle", ...bold && { fontWeight: "bold" } }),
    ];
  });
  return { marks, marginTop: marginTop + lift };
}

/** The rows of samples and words above a panel's frame. */
import { textAt } from "./marks.ts";
import * as Plot from "./observable-plot.ts";
import { type Box, type Looks, type Point, rectangle, type Shape, shapeMark } from "./shapes.ts";
import { FONT, textWidth } from "./text.ts";

export interface LegendEntry {
  label: string;
  /** Follows the label. An entry that counts 0 is left out. */
  count?: number;
  bold?: boolean;
  dot?: Plot.DotOptions;
  /** With `fill` it shows as a patch, and else as a line. */
  looks?: Looks;
}

export interface Legend {
  /** The sample starts `x` points right of the frame's left edge, and the text `indent` later. */
  items: (LegendEntry & { text: string; x: number; y: number; indent: number })[];
  /** Of the rows after the first. */
  moreHeight: number;
}

/** In points. The first row is level with the panel's letter. */
const [SAMPLE, DOT_ROOM, GAP, FIRST_ROW, ROW] = [14, 9, 7, 9, 10];
/** Bold letters are about so much wider. */
const BOLD = 1.1;

export function layOutLegend(entries: readonly LegendEntry[], width: number): Legend {
  let [end, moreHeight] = [0, 0];
  const items = entries.filter(({ count }) => count !== 0).map((entry) => {
    const text = entry.count ? `${entry.label} (${entry.count})` : entry.label;
    const indent = entry.dot ? DOT_ROOM : entry.looks ? SAMPLE + 3 : 0;
    const length = indent + (entry.bold ? BOLD * textWidth(text, FONT.size) : textWidth(text));
    if (end > 0 && end + length > width) [end, moreHeight] = [0, moreHeight + ROW];
    const x = end;
    end += length + GAP;
    return { ...entry, text, indent, x, y: FIRST_ROW + moreHeight };
  });
  return { items, moreHeight };
}

export function legendMarks({ items }: Legend, frame: Box): Plot.Markish {
  // A panel of several frames has one legend.
  const facet = "super";
  const samples = items.flatMap(({ looks, x, y }): Shape[] => {
    const [left, right] = [frame.left + x, frame.left + x + SAMPLE];
    const line: Point[] = looks?.fill
      ? rectangle([left, y - 3], [right, y + 3])
      : [[left, y], [right, y]];
    return looks ? [{ ...looks, lines: [line] }] : [];
  });
  return [
    Plot.frame({ facet, render: shapeMark("legend", () => samples, { clip: false }) }),
    items.map(({ text, bold, dot, x, y, indent }) => [
      dot && Plot.dot([0], { ...dot, frameAnchor: "top-left", dx: x + 3, dy: y - frame.top }),
      textAt(text, [frame.left + x + indent, y], frame, {
        facet,
        textAnchor: "start",
        ...bold && { fontSize: FONT.size, fontWeight: "bold" },
      }),
    ]),
  ];
}

import * as Plot from "./observable-plot.ts";
import { MARGINS, note } from "./panel.ts";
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

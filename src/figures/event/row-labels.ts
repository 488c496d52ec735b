/** Text beside traces that lie one below the other. Row n is at n on the y scale. */
import * as Plot from "../observable-plot.ts";
import { LINE, MARGINS, note } from "../panel.ts";
import { FONT, greatestWidth, shorten } from "../text.ts";
import type { Row, TraceOptions } from "./trace-content.ts";

/** The least distance between two labels, in points. */
const LABEL_PITCH = FONT.small;

/** The margin that labels need in a panel of `width`, and the labels cut to fit it. */
export function fitLabels(rows: readonly Row[], width: number): { texts: string[]; room: number } {
  const texts = rows.map(({ label }) => shorten(label, width / 4));
  return { texts, room: Math.max(MARGINS.marginLeft, greatestWidth(texts) + 7) };
}

/**
 * Labels on the left. Where rows are closer than a line of text, they take turns on the left and
 * the right; where that is not enough, only every so many rows have one, and the figure says so.
 */
export function rowLabels(
  rows: readonly Row[],
  width: number,
  pitch: number,
  notes: TraceOptions["notes"],
): { marks: Plot.Markish; marginRight: number } {
  const { texts, room } = fitLabels(rows, width);
  const bothSides = pitch < LABEL_PITCH && !notes;
  const step = Math.ceil(LABEL_PITCH / pitch / (bothSides ? 2 : 1));
  const labelled = [...rows.keys()].filter((n) => n % step === 0);
  const side = (anchor: "left" | "right", ticks: number[], text: string[]): Plot.Markish =>
    Plot.axisY(ticks, {
      anchor,
      label: null,
      text: (n: number) => text[n],
      fill: (n: number) => rows[n].selected ? "#000" : "#6b6b6b",
      stroke: "#000",
      fontSize: FONT.small,
      strokeWidth: LINE.plain,
      tickSize: 2,
      tickPadding: 2,
    });

  const thinned = step > 1 && note(`1 trace in ${step} is named`, {
        frameAnchor: "bottom-right",
        textAnchor: "end",
        dy: MARGINS.marginBottom - 4,
        fontSize: FONT.small,
      }) || null;

  if (bothSides) {
    const turn = (parity: number): number[] => labelled.filter((_, k) => k % 2 === parity);
    const marks = [side("left", turn(0), texts), side("right", turn(1), texts), thinned];
    return { marks, marginRight: room };
  }
  const left = [side("left", labelled, texts), thinned];
  if (!notes) return { marks: left, marginRight: MARGINS.marginRight };
  const values = rows.map(({ index }) => shorten(notes.of(index), width / 4));
  const above = { frameAnchor: "top-right", textAnchor: "start", dx: 4, dy: -8 } as const;
  const heading = note(notes.heading, { ...above, fontSize: FONT.small });
  return {
    marks: [left, side("right", labelled, values), heading],
    marginRight: greatestWidth([notes.heading, ...values]) + 7,
  };
}

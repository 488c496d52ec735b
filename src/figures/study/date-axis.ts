import * as Plot from "../observable-plot.ts";
import { MARGINS, xAxis } from "../panel.ts";
import { textWidth } from "../text.ts";

/** From the longest down, each with how many characters of an ISO date tell its ticks apart. */
const STEPS = ([
  [4, "20 years", "10 years", "5 years", "2 years", "year"],
  [7, "6 months", "3 months", "2 months", "month"],
  [10, "2 weeks", "week", "3 days", "day"],
  [16, "12 hours", "6 hours", "3 hours", "hour", "15 minutes", "5 minutes", "minute"],
] as const).flatMap(([length, ...steps]) => steps.map((step) => ({ step, length })));
/** Points between labels, at least. */
const GAP = 8;

/** The bottom axis of a panel that is `width` wide, with as many round dates as fit. */
export function dateAxis(label: string | null, [from, to]: Date[], width: number): Plot.Markish {
  const length = width - MARGINS.marginLeft - MARGINS.marginRight;
  const xOf = (date: Date): number => MARGINS.marginLeft + length * (+date - +from) / (+to - +from);
  let axis = xAxis(label, { ticks: [] });
  for (const { step, length } of STEPS) {
    const tickFormat = (date: Date): string =>
      date.toISOString().slice(0, length).replace("T", " ");
    const room = textWidth(tickFormat(from));
    const ticks = Plot.utcInterval(step).range(from, to).filter((date) =>
      xOf(date) + room / 2 < width
    );
    if (ticks.some((date, n) => n > 0 && xOf(date) - xOf(ticks[n - 1]) < room + GAP)) break;
    axis = xAxis(label, { ticks, tickFormat });
  }
  return axis;
}

/** Which traces of an event need a look, and what the study expected of each. */
import { findFlags } from "../measurement/quality/flags.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { describeReason, reasonHeading, type ReasonKind } from "../measurement/steps/reasons.ts";
import { View } from "../measurement/view.ts";
import { median } from "../signal/vectors.ts";
import type { TraceNote } from "./protocol.ts";

/** A doubtful time that is in the tables can do harm, so it comes before one that is left out. */
const RANK = { flagged: 0, reversed: 1, closeCall: 2, kept: 3, setAside: 4 };

/** Reasons to set aside a trace that has a signal. A person may well judge otherwise. */
const CLOSE_CALLS: readonly ReasonKind[] = [
  "ambiguous",
  "farOff",
  "looksReversed",
  "unsteady",
  "unlike",
  "overlapped",
  "atLimit",
];

export function traceNotes(measurement: Measurement): TraceNote[] {
  const view = new View(measurement.setup, measurement.shown);
  const flags = findFlags(measurement, view.results);
  const known = view.traces.map(({ id }) => measurement.context.expected[id] ?? {});
  // The usual delays hold up to a constant, which the kept traces of this event settle.
  const shift = median(
    view.selected.map((i) => (view.residual(i) ?? NaN) - (known[i].delay ?? NaN))
      .filter(Number.isFinite),
  );
  return known.map(({ delay = NaN, spread = 0, polarity }, i) => {
    const out = view.reason(i);
    // The picker marks every pick by hand itself.
    const reasons = out ? [out] : flags[i].filter(({ kind }) => kind !== "pickedByHand");
    const time = (view.pick(i, "t0") ?? NaN) + delay + shift;
    const kind = out
      ? CLOSE_CALLS.includes(out.kind) ? "closeCall" : "setAside"
      : reasons.length > 0
      ? "flagged"
      : view.polarity(i) !== (polarity?.sign ?? 1)
      ? "reversed"
      : "kept";
    return {
      rank: RANK[kind],
      doubt: reasons[0] &&
        { heading: reasonHeading(reasons[0]), words: reasons.map(describeReason).join("; ") },
      expected: Number.isFinite(time) ? { time, spread } : undefined,
      polarity: polarity?.sign,
    };
  });
}

/** An event's remarks with the weightiest first: why it has its grade, and last what is set aside. */
export function mainRemarks(remarks: readonly string[]): string[] {
  const ORDER = [
    /^Changed: /,
    /^Why /,
    undefined,
    /^Flagged: /,
    /^Reversed: /,
    /^Grade: /,
    /^Set aside: /,
  ];
  const rank = (remark: string): number => {
    const at = ORDER.findIndex((heading) => heading?.test(remark));
    return at < 0 ? ORDER.indexOf(undefined) : at;
  };
  return remarks.toSorted((a, b) => rank(a) - rank(b))
    .map((remark) => remark.replace(/^Why .: |^Grade: ., /, ""));
}

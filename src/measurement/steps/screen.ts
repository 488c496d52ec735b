/** Finds the traces that cannot be measured, and says why. */
import { FEWEST_TRACES } from "../../align/mccc.ts";
import { covers, describeWindow, type TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { channelId, endOf, type Trace } from "../../gather/trace.ts";
import { allFinite } from "../../signal/envelope.ts";
import { joinMessages } from "../../remedies.ts";
import { describeReason, type Reason, reason, reasonHeading, remedyFor } from "./reasons.ts";

const defects = new WeakMap<Float32Array, Reason | null>();

/** What is wrong with a trace's samples, whatever the window. */
export function findDefect({ samples }: Trace): Reason | null {
  if (!defects.has(samples)) defects.set(samples, scanSamples(samples));
  return defects.get(samples)!;
}

/** Gives `blank` the defect of the record that it stands for, whose samples are elsewhere. */
export function blankRecord(blank: Float32Array, defect: Reason | null): Float32Array {
  defects.set(blank, defect);
  return blank;
}

function scanSamples(samples: Float32Array): Reason | null {
  if (samples.length === 0) return reason("empty");
  if (!allFinite(samples)) return reason("notFinite");
  return isFlat(samples) ? reason("dead") : null;
}

function isFlat(samples: Float32Array): boolean {
  return samples.every((value) => value === samples[0]);
}

/** Why the window around `pick` cannot be cut from the trace. */
export function windowProblem(trace: Trace, pick: number, window: TimeWindow): Reason | null {
  if (!covers(trace, pick, window)) {
    const record = describeWindow([trace.begin - pick, endOf(trace) - pick]);
    const details = `it runs from ${record} around its pick, the window from ${
      describeWindow(window)
    }`;
    return reason("tooShort", { details });
  }
  const [first, last] = window.map((edge) => Math.round((pick + edge - trace.begin) / trace.delta));
  return isFlat(trace.samples.subarray(Math.max(0, first), last + 1)) ? reason("flatWindow") : null;
}

/** Of several usable records of one channel, the first is used. The others get a reason. */
export function setDuplicatesAside(traces: readonly Trace[], reasons: (Reason | null)[]): void {
  const used = new Map<string, Trace>();
  traces.forEach((trace, i) => {
    if (reasons[i] !== null || !trace.station) return;
    const first = used.get(channelId(trace));
    if (first) reasons[i] = reason("duplicate", { details: `${first.file} is used` });
    else used.set(channelId(trace), trace);
  });
}

/**
 * Fails, with the commonest reasons and their remedies, unless `fewest` traces are kept. An early
 * step may do with fewer than MCCC, but the message names what a whole measurement needs.
 */
export function requireTraces(reasons: readonly (Reason | null)[], fewest: number): void {
  const lost = reasons.filter((reason) => reason !== null);
  const kept = reasons.length - lost.length;
  if (kept >= fewest) return;
  const kinds = [...Map.groupBy(lost, reasonHeading)]
    .sort(([, a], [, b]) => b.length - a.length).slice(0, 4);
  const remedy = kinds[0] && remedyFor(kinds[0][1][0]);
  throw new AimbatError(joinMessages([
    `only ${kept} of ${reasons.length} traces can be used, and at least ${FEWEST_TRACES} are needed.`,
    ...kinds.map(([, alike]) => `  ${alike.length} × ${describeReason(alike[0])}`),
    remedy ?? "Add traces, or select more of them.",
  ], "\n"));
}

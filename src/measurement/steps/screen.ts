/** Finds the traces that cannot be measured, and says why. */
import { covers, describeWindow, type TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { channelId, endOf, type Trace } from "../../gather/trace.ts";
import { allFinite } from "../../signal/envelope.ts";

const FLAT_WINDOW = "dead: all samples in the window are equal";

const defects = new WeakMap<Float32Array, string | null>();

/** What is wrong with a trace's samples, whatever the window. */
export function defectOf({ samples }: Trace): string | null {
  if (!defects.has(samples)) defects.set(samples, findDefect(samples));
  return defects.get(samples)!;
}

function findDefect(samples: Float32Array): string | null {
  if (samples.length === 0) return "no samples";
  if (!allFinite(samples)) return "NaN or infinite samples";
  return isFlat(samples) ? "dead: all samples are equal" : null;
}

function isFlat(samples: Float32Array): boolean {
  return samples.every((value) => value === samples[0]);
}

/** Why the window around `pick` cannot be cut from the trace. */
export function windowProblem(trace: Trace, pick: number, window: TimeWindow): string | null {
  if (!covers(trace, pick, window)) {
    const record = describeWindow([trace.begin - pick, endOf(trace) - pick]);
    return `too short: it runs from ${record} around its pick, the window from ` +
      describeWindow(window);
  }
  const [first, last] = window.map((edge) => Math.round((pick + edge - trace.begin) / trace.delta));
  return isFlat(trace.samples.subarray(Math.max(0, first), last + 1)) ? FLAT_WINDOW : null;
}

/** Of several usable records of one channel, the first is used. The others get a reason. */
export function setDuplicatesAside(traces: readonly Trace[], reasons: (string | null)[]): void {
  const used = new Map<string, Trace>();
  traces.forEach((trace, i) => {
    if (reasons[i] !== null || !trace.station) return;
    const first = used.get(channelId(trace));
    if (first) reasons[i] = `duplicate: ${first.file} is used`;
    else used.set(channelId(trace), trace);
  });
}

/** Fails, with the commonest reasons and their remedies, unless `fewest` traces are kept. */
export function requireTraces(reasons: readonly (string | null)[], fewest: number): void {
  const lost = reasons.filter((reason) => reason !== null);
  const kept = reasons.length - lost.length;
  if (kept >= fewest) return;
  const kinds = [...Map.groupBy(lost, (reason) => reason.split(":")[0])]
    .sort(([, a], [, b]) => b.length - a.length).slice(0, 4);
  const commonest = kinds[0]?.[1][0] ?? "";
  const remedy = commonest.startsWith("too short")
    ? "Choose a window that the records cover."
    : commonest === FLAT_WINDOW
    ? "Choose a window that holds the arrival."
    : commonest.startsWith("no pick")
    ? "Name the header that holds the starting pick with --pick, or predict it with --phase."
    : commonest.startsWith("in the shadow")
    ? "Name a phase that arrives at these distances with --phase."
    : commonest.startsWith("cannot predict")
    ? "Supply what the prediction lacks, or name a header that holds a pick with --pick."
    : "Add traces, or select more of them.";
  throw new AimbatError([
    `only ${kept} of ${reasons.length} traces can be used, and at least ${fewest} are needed.`,
    ...kinds.map(([, alike]) => `  ${alike.length} × ${alike[0]}`),
    remedy,
  ].join("\n"));
}

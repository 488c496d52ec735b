/** Where a stack leaves its noise. */
import type { Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import { envelopeLevel } from "../signal/envelope.ts";
import { removeTrend } from "../signal/preprocess.ts";
import { addScaled, largestSize, mapSamples, mean, rms, thinned } from "../signal/vectors.ts";
import type { AlignedTraces } from "./uncertainty.ts";
import type { TimeWindow } from "./window.ts";

export interface Emergence {
  /** In the stack's time. */
  time: number;
  /** One standard deviation, in seconds: a slow rise or much noise hides the first motion. */
  spread: number;
}

/** The mean of the traces around their picks, each scaled by its peak there. */
export function plainStack(traces: readonly AlignedTraces[], [start, end]: TimeWindow): Waveform {
  const { delta } = traces[0].waveform;
  const total = new Float64Array(Math.round((end - start) / delta) + 1);
  const stretch = new Float32Array(total.length);
  for (const { waveform: { samples, begin }, pick, polarity } of traces) {
    const first = (pick + start - begin) / delta;
    const level = envelopeLevel(samples, [first, first + total.length]);
    interpolate(samples, first, total.length, stretch);
    // Where the record has ended, it adds nothing, and no step.
    const from = Math.max(0, Math.ceil(-first));
    const to = Math.min(total.length, samples.length - 1 - first);
    for (let i = from; i < to; i++) stretch[i] -= level.mean;
    if (level.peak > 0) addScaled(total, stretch, polarity / level.peak / traces.length);
  }
  return { samples: new Float32Array(total), begin: start, delta };
}

/** Shares of the first swing's height. */
const [FIRST_MOTION, RISEN] = [0.03, 0.25];

/**
 * The start of the first clear swing from `earliest` to `latest`. What lies before `earliest` is
 * taken for noise, and its trend for the baseline.
 */
export function measureEmergence(stack: Waveform, [earliest, latest]: TimeWindow): Emergence {
  const { samples, begin, delta } = stack;
  const [first, last] = [earliest, latest].map((time) =>
    Math.max(2, Math.min(samples.length - 1, Math.round((time - begin) / delta)))
  );
  const quiet = samples.subarray(0, first);
  const ripple = removeTrend(quiet);
  const slope = (quiet[first - 1] - ripple[first - 1] - quiet[0] + ripple[0]) / (first - 1);
  const level = mean(quiet);
  const rise = mapSamples(samples, (value, i) => value - level - slope * (i - (first - 1) / 2));
  const noise = rms(ripple);

  const peak = largestSize(rise.subarray(first, last + 1));
  const clear = Math.min(0.9 * peak, Math.max(0.2 * peak, 5 * noise));
  let top = first;
  while (top < last && Math.abs(rise[top]) < clear) top++;
  const sign = Math.sign(rise[top]);
  while (top < last && sign * rise[top + 1] > sign * rise[top]) top++;

  // The swing's foot: noise may hold the stack off the baseline, so the walk ends where it turns up.
  let foot = top;
  while (
    foot > first && sign * rise[foot] > 0 &&
    (sign * rise[foot - 1] < sign * rise[foot] || sign * rise[foot] > 0.5 * sign * rise[top])
  ) foot--;
  const floor = Math.max(0, sign * rise[foot]);
  const crossing = (share: number): number => {
    const height = floor + share * (sign * rise[top] - floor);
    let i = top;
    while (i > foot && sign * rise[i] > height) i--;
    const fraction = (height - sign * rise[i]) / (sign * (rise[i + 1] - rise[i]));
    return begin + (i + (fraction >= 0 && fraction <= 1 ? fraction : 0)) * delta;
  };
  const [moving, risen] = [crossing(FIRST_MOTION), crossing(RISEN)];
  // A straight ramp began 0.14 of this rise time earlier, and a parabola 0.53.
  const time = moving - (risen - moving) / 3;
  const hidden = Math.min(2, noise / (RISEN * sign * rise[top]) || 0);
  return { time, spread: Math.hypot((risen - moving) * (0.5 + hidden), delta / 2) };
}

/**
 * Of an onset picked at the traces' picks: its distance from the emergence, and the doubt about
 * that. `end` is that of the window in which the traces were timed.
 */
export function onsetError(traces: readonly AlignedTraces[], period: number, end: number): number {
  const stack = plainStack(thinned(traces, 200), [-1.4 * period, Math.max(period, end)]);
  const near = stack.samples.subarray(0, Math.round((period - stack.begin) / stack.delta) + 1);
  // Where nothing stirs within a period of the pick, the wave that was timed starts later.
  const isStill = largestSize(near) < FIRST_MOTION * largestSize(stack.samples);
  const { time, spread } = measureEmergence(stack, [-0.7 * period, isStill ? end : period]);
  return Math.hypot(time, spread);
}

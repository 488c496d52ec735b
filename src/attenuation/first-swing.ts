/**
 * The fit that needs no window. Later swings hold waves that were scattered near each station, so
 * they count only as far as noise can explain what they change.
 */
import type { AlignedTraces } from "../align/uncertainty.ts";
import type { TimeWindow } from "../align/window.ts";
import { interpolate } from "../signal/cut.ts";
import { addScaled, largestSize, mean } from "../signal/vectors.ts";
import {
  type AttenuationFit,
  type Estimate,
  fitAttenuation,
  type FitOptions,
} from "./attenuation.ts";
import { topOfBand } from "./common-band.ts";
import type { Path } from "./fit.ts";

/** In periods around the picks, which lie at the onset: where the swing is sought. */
const SOUGHT: TimeWindow = [-1, 1.5];
/** Of the largest swing. The precursor of a zero-phase filter, 0.15 at the Salton Trough, stays under it. */
const LEAST_HEIGHT = 0.4;

/** In the swing's widths, before its rise: the onset, and as much again of the level before it. */
const LEAD = 1.5;
/** In widths, after its fall. There a sine ends its first swing, and its first cycle but for 30°. */
const ENDS = [0.25, 1.5];
/** A truth that lies anywhere between two fits is off by this share of their squared difference. */
const BETWEEN = 1 / 3;

/** `topHz` is the most that is used. Each stretch has its own band within that. */
export function fitFirstSwing(
  traces: readonly AlignedTraces[],
  options: Omit<FitOptions, "window">,
): AttenuationFit {
  const [rise, fall] = halfHeights(traces, options.period);
  const [swing, cycle] = ENDS.map((end) => {
    const window: TimeWindow = [rise - LEAD * (fall - rise), fall + end * (fall - rise)];
    const topHz = Math.min(options.topHz, topOfBand(traces, window));
    return fitAttenuation(traces, { ...options, window, topHz });
  });
  // Each fit has its own common waveform, so a change that all traces share means nothing.
  const changesOf = (name: "tstar" | "delay" | "logAmplitude"): number[] => {
    const changes = swing.fits.map((fit, i) => cycle.fits[i][name].value - fit[name].value);
    const shared = mean(changes.filter(Number.isFinite));
    return changes.map((change) => change - shared);
  };
  const noise = usualSquare(swing.fits.map((fit) => fit.fromNoise.tstar));
  const share = Math.min(1, noise / usualSquare(changesOf("tstar"))) || 0;
  const noises = swing.fits.map(({ fromNoise }, i): Path => {
    const mixed = (part: keyof Path): number =>
      (1 - share) * fromNoise[part] + share * cycle.fits[i].fromNoise[part];
    return { size: mixed("size"), delay: mixed("delay"), tstar: mixed("tstar") };
  });
  const estimatesOf = (name: Parameters<typeof changesOf>[0], part: keyof Path): Estimate[] => {
    const changes = changesOf(name);
    const usual = usualSquare(changes);
    return changes.map((change, i) => ({
      value: swing.fits[i][name].value + share * change,
      // One trace's two fits may agree by luck, so the array's change counts as much as its own.
      error: Math.sqrt(noises[i][part] ** 2 + BETWEEN * (change ** 2 + usual) / 2),
    }));
  };
  const tstars = estimatesOf("tstar", "tstar");
  const delays = estimatesOf("delay", "delay");
  const sizes = estimatesOf("logAmplitude", "size");
  const fits = noises.map((fromNoise, i) => (
    { tstar: tstars[i], delay: delays[i], logAmplitude: sizes[i], fromNoise }
  ));
  return { ...share > 0.5 ? cycle : swing, fits };
}

/** The mean square, without the traces that could not be fitted. */
function usualSquare(values: number[]): number {
  return mean(values.filter(Number.isFinite).map((value) => value ** 2));
}

/** Seconds after the picks at which the stack's first swing passes half its height, up and down. */
function halfHeights(traces: readonly AlignedTraces[], period: number): TimeWindow {
  const { delta } = traces[0].waveform;
  const [start, end] = SOUGHT.map((periods) => periods * period);
  const stack = new Float64Array(Math.ceil((end - start) / delta) + 1);
  for (const { waveform: { samples, begin }, pick, polarity } of traces) {
    const cut = interpolate(samples, (pick + start - begin) / delta, stack.length);
    const level = mean(cut.subarray(0, Math.ceil(-start / delta)));
    const swings = cut.map((value) => value - level);
    addScaled(stack, swings, polarity / (largestSize(swings) || 1));
  }
  const least = LEAST_HEIGHT * largestSize(new Float32Array(stack));
  let peak = stack.findIndex((value) => Math.abs(value) >= least);
  const upright = stack.map((value) => value * Math.sign(stack[peak]));
  for (let i = peak; upright[i] > upright[peak] / 2; i++) if (upright[i] > upright[peak]) peak = i;
  const half = upright[peak] / 2;
  const crossing = (step: number): number => {
    let i = peak;
    while (upright[i + step] > half) i += step;
    const part = (upright[i] - half) / (upright[i] - upright[i + step]) || 0;
    return start + (i + step * part) * delta;
  };
  return [crossing(-1), crossing(1)];
}

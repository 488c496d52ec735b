/**
 * The error of a time found by correlation. To first order it is the projection of whatever is not
 * the common waveform on that waveform's derivative. docs/auto.md has the calibration.
 */
import type { Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import { noiseIn, squaredResponse } from "../signal/noise.ts";
import { addScaled, dot, mean, median, quantile, sum } from "../signal/vectors.ts";
import type { Cutter } from "./window.ts";

export interface Aligned {
  waveform: Waveform;
  pick: number;
  polarity: number;
}

/** Standard deviations, in seconds. */
export interface TimingError {
  /** From noise like that before the window. */
  noise: number;
  /** From what sets the waveform apart besides that noise: coda, attenuation, another instrument. */
  unlike: number;
  /** The noise's power over the waveform's, within the window. */
  noiseShare: number;
}

/** The places in the noise at which its effect is tried. */
const TRIALS = 40;
/** The most noise that is used, in cuts. */
const NOISE_CUTS = 12;
/** The start of a record is ramped before it is filtered, so it is not noise. */
const RAMPED = 0.03;
/** The traces from which the scatter of the pulses' widths is found. */
const STRETCHED_TRACES = 100;

export function timingErrors(traces: readonly Aligned[], cutter: Cutter): TimingError[] {
  const { weights, delta } = cutter;
  const starts = traces.map(({ waveform, pick }) => (pick + cutter.lead - waveform.begin) / delta);
  const cuts = traces.map(({ waveform, polarity }, i) =>
    centred(interpolate(waveform.samples, starts[i], weights.length), polarity)
  );
  const total = new Float64Array(weights.length);
  for (const cut of cuts) addScaled(total, cut, 1 / (Math.sqrt(dot(cut, cut)) || 1));
  const stack = new Float32Array(total);
  const { sizer, probe, focus, stretcher, lever } = probesOf(stack, weights);
  const tapered = stack.map((value, i) => value * weights[i]);
  const energy = dot(tapered, tapered);
  const power = energy / dot(weights, weights);
  // What is unlike the stack is taken to have the stack's spectrum.
  const perPower = (shape: Float32Array): number =>
    squaredResponse(tapered, shape, 4 * TRIALS) / energy;

  const sampled = Math.ceil(traces.length / STRETCHED_TRACES);
  const parts = traces.map(({ waveform: { samples } }, i) => {
    const scale = 1 / dot(cuts[i], sizer);
    let [misfit, stretch] = [0, 0];
    for (let k = 0; k < stack.length; k++) {
      const rest = cuts[i][k] * scale - stack[k];
      misfit += focus[k] * rest * rest;
      stretch += stretcher[k] * rest;
    }
    const end = Math.max(0, Math.floor(starts[i]));
    const begin = Math.max(Math.ceil(RAMPED * samples.length), end - NOISE_CUTS * stack.length);
    const noise = noiseIn(samples.subarray(begin, end), stack.length, scale);
    const variance = squaredResponse(noise.samples, probe, TRIALS);
    const chance = i % sampled === 0 ? squaredResponse(noise.samples, stretcher, TRIALS) : NaN;
    return { variance, power: noise.power, misfit, stretch, chance };
  });
  // Misfits are skewed, so their mean lies above their median. A mean would follow one bad trace.
  const usual = Math.max(0, quantile(parts.map((part) => part.misfit - part.power), 0.6));
  // A pulse that is broader than the stack, from the same onset, correlates as a later one.
  const misfitStretch = usual * perPower(stretcher);
  const broadening = lever ** 2 * excessVariance(
    parts.filter(({ chance }) => chance >= 0).map((part) => ({
      ...part,
      chance: part.chance + misfitStretch,
    })),
  );
  const misfitShift = perPower(probe);
  return parts.map((part) => {
    // One trace's misfit has few degrees of freedom, so noise must be small for it to count.
    const trust = usual / (2 * usual + 4 * part.power) || 0;
    const own = Math.max(0, part.misfit - part.power);
    const misfit = Math.max(usual + trust * (own - usual), part.misfit - 3 * part.power);
    return {
      noise: Math.sqrt(part.variance) * delta,
      unlike: Math.sqrt(
        misfit * misfitShift + broadening * (trust > 0 ? 1 + trust * (own / usual - 1) : 1),
      ) * delta,
      noiseShare: part.power / power,
    };
  });
}

/** What to multiply a cut by. All but `sizer` act on a cut as large as the stack, less the stack. */
interface Probes {
  /** Gives the cut's size beside the stack's. */
  sizer: Float32Array;
  /** Gives the shift, in samples. */
  probe: Float32Array;
  /** How much each sample counts for the shift. It adds up to 1. */
  focus: Float32Array;
  /** Gives the share by which the cut is broader. */
  stretcher: Float32Array;
  /** In samples: from where the waveform starts to the middle of `focus`. */
  lever: number;
}

function probesOf(stack: Float32Array, weights: Float32Array): Probes {
  const weighted = (values: Float32Array): Float32Array =>
    values.map((value, i) => value * weights[i]);
  const unitOn = (shape: Float32Array, values: Float32Array): Float32Array => {
    const response = dot(shape, values);
    return values.map((value) => value / response);
  };
  const slope = derivative(stack);
  const probe = unitOn(slope, centred(weighted(derivative(weighted(stack))), 1));
  const squares = weighted(slope).map((value) => value * value);
  const total = sum(squares);
  const focus = squares.map((value) => value / total);
  const middle = focus.reduce((moment, share, i) => moment + share * i, 0);
  // Only what neither a shift nor another size can mimic shows that a pulse is broader.
  const sizer = unitOn(stack, weighted(weighted(stack)));
  let broader = slope.map((value, i) => (i - middle) * value);
  for (const shape of [new Float32Array(stack.length).fill(1), stack, slope, stack, slope]) {
    const share = dot(broader, unitOn(shape, weighted(weighted(shape))));
    broader = broader.map((value, i) => value - share * shape[i]);
  }
  let start = 0;
  for (let share = 0; share < 0.01 && start < focus.length; start++) share += focus[start];
  return {
    sizer,
    probe,
    focus,
    stretcher: unitOn(broader, centred(weighted(weighted(broader)), 1)),
    lever: middle - start,
  };
}

/** The variance that the stretches have beyond what noise gives each, where that is significant. */
function excessVariance(parts: readonly { stretch: number; chance: number }[]): number {
  // The median of the square of a normal variable, and a standard error of that median.
  const expected = 0.455 * (1 + 2.3 / Math.sqrt(parts.length));
  const fits = (excess: number): boolean =>
    !(median(parts.map(({ stretch, chance }) => stretch ** 2 / (chance + excess))) > expected);
  if (fits(0)) return 0;
  let [low, high] = [0, median(parts.map(({ stretch }) => stretch ** 2)) / 0.455];
  for (let step = 0; step < 10; step++) {
    const middle = (low + high) / 2;
    [low, high] = fits(middle) ? [low, middle] : [middle, high];
  }
  return high;
}

/** Takes the mean off in place, and applies a sign. */
function centred(values: Float32Array, sign: number): Float32Array {
  const middle = mean(values);
  for (let i = 0; i < values.length; i++) values[i] = sign * (values[i] - middle);
  return values;
}

function derivative(values: Float32Array): Float32Array {
  return values.map((value, i) => ((values[i + 1] ?? value) - (values[i - 1] ?? value)) / 2);
}

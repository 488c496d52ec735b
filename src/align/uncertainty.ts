/**
 * The error of a time found by correlation. A trace is the array's common waveform, plus noise like
 * that before the arrival, plus waves scattered near the station. To first order, whatever is added
 * moves the time by its projection on the common waveform's slope. docs/method/iccs-mccc.md has the
 * method and its checks.
 */
import type { Waveform } from "../gather/trace.ts";
import { type Cut, cutWindow, interpolate, roomForCuts } from "../signal/cut.ts";
import { quickDot } from "../signal/dots.ts";
import { measureNoise, type Noise, noisePower, squaredResponse } from "../signal/noise.ts";
import {
  addScaled,
  dot,
  mapSamples,
  mean,
  median,
  quantile,
  thinned,
  unit,
} from "../signal/vectors.ts";
import { type CommonWaveform, widthVariance } from "./pulse-width.ts";
import type { Cutter } from "./window.ts";

export interface AlignedTraces {
  waveform: Waveform;
  pick: number;
  polarity: number;
}

/** Standard deviations, in seconds. `repeat` and `shape` add up to what `noise` and `unlike` do. */
export interface TimingError {
  /** What would differ for another earthquake of the region: from noise and scattered waves. */
  repeat: number;
  /** What would come out the same again, since the stations' pulses differ in width. */
  shape: number;
  /** From noise like that before the window. */
  noise: number;
  /** From what sets the waveform apart besides that noise: coda, attenuation, another instrument. */
  unlike: number;
  /** The noise's power over the waveform's, within the window. */
  noiseShare: number;
}

/** One window holds few cycles, so a trace's own scattering counts this much, and the array's the rest. */
const OWN_WEIGHT = 0.5;
/** A variance from some six degrees of freedom has its mean here. A mean would follow one bad trace. */
const USUAL_QUANTILE = 0.6;
/** Noise alone correlates better than this by chance. */
const LEAST_CORRELATION = 0.1;
/** The places in the noise at which its effect is tried: enough for a deviation within about 10%. */
const TRIALS = 40;
/** The most noise that is used, in cuts, and less where an earlier phase lies in that. */
const NOISE_CUTS = [12, 6, 3];
/** A stretch holds an earlier phase if it has this many times the power of the shortest. */
const EARLIER_PHASE = 2;
/** The traces from which that is judged. */
const JUDGES = 7;
/** The start of a record is ramped before it is filtered, so it is not noise. */
export const RAMPED = 0.03;

export function timingErrors(traces: readonly AlignedTraces[], cutter: Cutter): TimingError[] {
  const { weights, delta, lead } = cutter;
  const starts = traces.map(({ waveform, pick }) => (pick + lead - waveform.begin) / delta);
  const room = roomForCuts(traces.length, weights.length);
  const cuts = traces.map(({ waveform }, i) =>
    cutWindow(waveform.samples, starts[i], weights, room[i])
  );
  const common = commonWaveform(cuts, traces, weights);
  const duration = dot(weights, weights);
  const noiseCuts = quietCuts(traces, starts, weights.length);

  // Powers are shares of the common waveform's, and variances are in samples squared.
  const parts = traces.map(({ waveform, polarity }, i) => {
    const { samples, norm } = cuts[i];
    const correlation = Math.max(LEAST_CORRELATION, polarity * quickDot(samples, common.stack));
    const before = recordBefore(waveform, starts[i], noiseCuts * weights.length);
    const scaledNoise = (): Noise => measureNoise(before, weights.length, 1 / (norm * correlation));
    const noise = scaledNoise();
    const noiseShare = noise.power * duration;
    const misfitShare = 1 / correlation ** 2 - 1;
    return {
      samples,
      size: polarity * correlation,
      noiseShare,
      noise: squaredResponse(noise.samples, common.probe, TRIALS),
      noiseOn: (values: Float32Array) => squaredResponse(scaledNoise().samples, values, TRIALS),
      scattering: Math.max(0, misfitShare - noiseShare) * common.scatteredShift,
    };
  });
  const usual = quantile(parts.map(({ scattering }) => scattering), USUAL_QUANTILE);
  const width = widthVariance(parts, common, weights);

  const seconds = (variance: number): number => Math.sqrt(variance) * delta;
  return parts.map(({ noise, noiseShare, scattering: own }) => {
    const scattering = OWN_WEIGHT * own + (1 - OWN_WEIGHT) * usual;
    return {
      repeat: seconds(noise + scattering),
      shape: seconds(width),
      noise: seconds(noise),
      unlike: seconds(scattering + width),
      noiseShare,
    };
  });
}

/** Seconds by which each trace is later than the stack in the cutter's window, to first order. */
export function shiftsFromStack(
  traces: readonly AlignedTraces[],
  { weights, delta, lead }: Cutter,
): number[] {
  const room = roomForCuts(traces.length, weights.length);
  const cuts = traces.map(({ waveform: { samples, begin }, pick }, i) =>
    cutWindow(samples, (pick + lead - begin) / delta, weights, room[i])
  );
  const total = new Float64Array(weights.length);
  cuts.forEach(({ samples }, i) => addScaled(total, samples, traces[i].polarity));
  const stack = unit(total);
  const slope = derivative(stack);
  const perShift = dot(slope, slope);
  return cuts.map(({ samples }, i) => {
    const size = Math.max(LEAST_CORRELATION, traces[i].polarity * quickDot(samples, stack));
    return -traces[i].polarity * quickDot(samples, slope) / (size * perShift) * delta;
  });
}

function commonWaveform(
  cuts: readonly Cut[],
  traces: readonly AlignedTraces[],
  taper: Float32Array,
): CommonWaveform {
  const total = new Float64Array(taper.length);
  cuts.forEach(({ samples }, i) => addScaled(total, samples, traces[i].polarity));
  const stack = unit(total);
  const [ofStack, ofTaper] = [derivative(stack), derivative(taper)];
  // The taper stays where it is when a waveform moves under it.
  const slope = mapSamples(
    ofStack,
    (value, i) => taper[i] && value - stack[i] * ofTaper[i] / taper[i],
  );
  const perShift = dot(ofStack, slope);
  const probe = mapSamples(ofStack, (value, i) => value * taper[i] / perShift);
  // A cut loses its mean, so a level moves no time.
  const level = mean(probe);
  for (let i = 0; i < probe.length; i++) probe[i] -= level;
  // Scattered waves are echoes of the pulse, so they have its spectrum.
  const scatteredOn = (values: Float32Array): number =>
    squaredResponse(stack, values, 4 * TRIALS) / dot(taper, taper);
  return { stack, slope, probe, scatteredOn, scatteredShift: scatteredOn(probe) };
}

/** How many cuts of `length` samples before the array's windows hold noise alone. */
function quietCuts(
  traces: readonly AlignedTraces[],
  starts: readonly number[],
  length: number,
): number {
  const judges = thinned([...traces.keys()], JUDGES);
  const powersIn = (cuts: number): number[] =>
    judges.map((i) =>
      noisePower(recordBefore(traces[i].waveform, starts[i], cuts * length), length)
    );
  const nearest = powersIn(NOISE_CUTS.at(-1)!);
  const isQuiet = (cuts: number): boolean =>
    median(powersIn(cuts).map((power, n) => power / nearest[n] || 1)) < EARLIER_PHASE;
  return NOISE_CUTS.find(isQuiet)!;
}

/** Up to `length` samples before the index `start`. */
function recordBefore({ samples }: Waveform, start: number, length: number): Float32Array {
  const end = Math.max(0, Math.floor(start));
  const begin = Math.max(Math.ceil(RAMPED * samples.length), end - length);
  return samples.subarray(begin, end);
}

/** Per sample. A difference of whole samples would be a quarter too small at five samples a cycle. */
function derivative(values: Float32Array): Float32Array {
  const step = 0.25;
  const padded = new Float32Array(values.length + 2);
  padded.set(values, 1);
  [padded[0], padded[values.length + 1]] = [values[0], values[values.length - 1]];
  const [before, after] = [-step, step].map((by) => interpolate(padded, 1 + by, values.length));
  return mapSamples(after, (value, i) => (value - before[i]) / (2 * step));
}

/**
 * The error of a time found by correlation. To first order it is the projection of whatever is not
 * the common waveform on that waveform's derivative. docs/auto.md has the calibration.
 */
import type { Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import { taperWeights } from "../signal/taper.ts";
import { removeTrend } from "../signal/trend.ts";
import { addScaled, dot, dotAt, mean, median, sum } from "../signal/vectors.ts";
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
  /** From what the trace has besides the stack and that noise: coda, another instrument. */
  unlike: number;
}

/** The places in the noise at which its effect is tried. */
const TRIALS = 40;
/** The most noise that is used, in cuts. */
const NOISE_CUTS = 12;
/** The start of a record is ramped before it is filtered, so it is not noise. */
const RAMPED = 0.03;

export function timingErrors(traces: readonly Aligned[], cutter: Cutter): TimingError[] {
  const { weights, delta } = cutter;
  const starts = traces.map(({ waveform, pick }) => (pick + cutter.lead - waveform.begin) / delta);
  const stretches = traces.map(({ waveform, polarity }, i) =>
    centred(interpolate(waveform.samples, starts[i], weights.length), polarity)
  );
  const total = new Float64Array(weights.length);
  for (const stretch of stretches) {
    addScaled(total, stretch, 1 / (Math.sqrt(dot(stretch, stretch)) || 1));
  }
  const stack = Float32Array.from(total);

  // A time moves by dot(disturbance, probe) / stiffness samples, for a trace as large as the stack.
  const tapered = stack.map((value, i) => value * weights[i]);
  const probe = centred(derivative(tapered).map((value, i) => value * weights[i]), 1);
  const stiffness = Math.abs(dot(derivative(stack), probe));
  const focus = probe.map((value) => value * value);
  const [energy, focusSum, shape] = [
    dot(tapered, tapered),
    sum(focus),
    tapered.map((v, i) => v * weights[i]),
  ];
  // What is unlike the stack is taken to have the stack's spectrum.
  const perPower = squaredResponse(tapered, probe, 4 * TRIALS) / energy;

  const parts = traces.map(({ waveform: { samples } }, i) => {
    const size = dot(stretches[i], shape) / energy;
    let misfit = 0;
    for (let k = 0; k < stack.length; k++) {
      misfit += focus[k] * (stretches[i][k] - size * stack[k]) ** 2;
    }
    const end = Math.max(0, Math.floor(starts[i]));
    const begin = Math.max(Math.ceil(RAMPED * samples.length), end - NOISE_CUTS * stack.length);
    const { variance, power } = noiseEffect(samples.subarray(begin, end), probe);
    const scale = 1 / (size * size);
    return { variance: variance * scale, power: power * scale, misfit: misfit / focusSum * scale };
  });
  // One trace's misfit is a few degrees of freedom. It counts only where noise cannot explain it.
  const usual = Math.max(0, median(parts.map(({ misfit, power }) => misfit - power)));
  return parts.map(({ variance, power, misfit }) => ({
    noise: Math.sqrt(variance) / stiffness * delta,
    unlike: Math.sqrt(Math.max(usual, misfit - 3 * power) * perPower) / stiffness * delta,
  }));
}

/** The variance of the noise's projection on the probe, and its power within the probe's length. */
function noiseEffect(
  record: Float32Array,
  probe: Float32Array,
): { variance: number; power: number } {
  if (record.length < 10) return { variance: 0, power: 0 };
  const noise = removeTrend(record);
  let power = 0;
  for (let at = 0; at < noise.length; at += probe.length) {
    const piece = noise.subarray(at, at + probe.length);
    power += (dot(piece, piece) - sum(piece) ** 2 / piece.length) / noise.length;
  }
  const taper = taperWeights(noise.length, 0.3, "hanning");
  for (let i = 0; i < noise.length; i++) noise[i] *= taper[i];
  return { variance: squaredResponse(noise, probe, TRIALS) / dot(taper, taper), power };
}

/** The sum over all shifts of the squared dot product, from `trials` of them. */
function squaredResponse(values: Float32Array, probe: Float32Array, trials: number): number {
  const shifts = values.length + probe.length;
  let total = 0;
  for (let trial = 0; trial < trials; trial++) {
    // Uneven steps, which no period of the noise keeps in time with.
    const place = (trial + (trial * 0.618034) % 1) / trials;
    total += dotAt(values, Math.floor(place * shifts) - probe.length, probe) ** 2;
  }
  return total * shifts / trials;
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

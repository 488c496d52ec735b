/**
 * The stretch of each trace that is fitted, and the noise before it. All pass through the same
 * filters, which therefore change no difference in t*, amplitude or delay.
 */
import { type AlignedTraces, RAMPED } from "../align/uncertainty.ts";
import type { TimeWindow } from "../align/window.ts";
import { butterworth } from "../signal/butterworth.ts";
import { interpolate } from "../signal/cut.ts";
import { rampEnds } from "../signal/preprocess.ts";
import { addScaled, dot, mean, median, thinned } from "../signal/vectors.ts";
import { autocorrelation, convolve, whiteningFilter } from "../signal/autocorrelation.ts";

export interface Pulse {
  /** A margin, the window, and a margin again, each of `Pulses.length` samples. The margins are ramped. */
  samples: Float32Array;
  /** The same before the noise was whitened, for figures. */
  plain: Float32Array;
  /** What the record holds before the window. */
  noise: Float32Array;
  /** The trace's own units in one of these. */
  scale: number;
}

export interface Pulses {
  pulses: Pulse[];
  delta: number;
  /** The samples in the window. */
  length: number;
}

/** In windows: the most noise that is read. */
const NOISE_WINDOWS = 8;
/** Samples in a period of the highest frequency, so that nothing that the low-pass leaves is aliased. */
const SAMPLES_PER_PERIOD = 5;
/** Of a stretch, both ends together. */
const RAMPS = 0.4;
/**
 * Scattered waves have about this share of a real pulse's power in its first swings. Noise that is
 * weaker than they are is not worth whitening.
 */
const SCATTERED = 0.02;
/** The noise's spectrum is much the same across an array, so these traces tell it. */
const NOISE_TRACES = 24;

/** `period` is the dominant one in seconds, and `topHz` the highest frequency that is used. */
export function cutPulses(
  traces: readonly AlignedTraces[],
  [start, end]: TimeWindow,
  period: number,
  topHz: number,
): Pulses {
  const fine = traces[0].waveform.delta;
  const step = Math.max(1, Math.floor(1 / (SAMPLES_PER_PERIOD * topHz * fine)));
  const delta = step * fine;
  const length = Math.round((end - start) / delta) + 1;
  const recorded = traces.map(({ waveform: { samples, begin }, pick }) =>
    Math.max(0, Math.floor((pick + start - begin - RAMPED * samples.length * fine) / delta))
  );
  const before = Math.max(length, Math.min(NOISE_WINDOWS * length, Math.floor(median(recorded))));

  const records = traces.map(({ waveform: { samples, begin }, pick, polarity }) => {
    const first = (pick + start - before * delta - begin) / fine;
    const stretch = interpolate(samples, first, (before + 2 * length) * step);
    const [from, to] = [Math.max(0, Math.ceil(-first)), Math.floor(samples.length - first)];
    // A pulse's width is measured from the level before it. A level fitted under it would mimic t*.
    const level = mean(stretch.subarray(from, Math.max(from + 1, before * step)));
    for (let i = from, last = Math.min(to, stretch.length); i < last; i++) stretch[i] -= level;
    const smooth = butterworth(stretch, fine, { high: topHz, order: 4, passes: 2 });
    const values = new Float32Array(before + 2 * length);
    for (let i = 0; i < values.length; i++) values[i] = smooth[i * step];
    const window = values.subarray(before, before + length);
    const scale = Math.sqrt(dot(window, window) / length);
    for (let i = 0; i < values.length; i++) values[i] *= polarity / scale;
    return { samples: values, scale };
  });

  const noises = thinned(records, NOISE_TRACES).map(({ samples }) => samples.slice(0, before));
  const filter = whitenerOf(noises, Math.min(Math.round(period / delta), before >> 1));
  const pulses = records.map(({ samples, scale }, i): Pulse => {
    const white = convolve(samples, filter);
    return {
      samples: rampEnds(white.slice(before - length), RAMPS),
      plain: rampEnds(samples.slice(before - length), RAMPS),
      noise: white.subarray(Math.max(0, before - recorded[i]) + filter.length, before),
      scale,
    };
  });
  return { pulses, delta, length };
}

/** A causal filter that turns down the frequencies at which noise is strong, such as the microseism. */
function whitenerOf(noises: Float32Array[], order: number): Float64Array {
  // What all traces share, such as the precursor of a zero-phase filter, is signal.
  const shared = noises[0].map((_, i) => median(noises.map((noise) => noise[i])));
  const correlations = noises
    .map((noise) => autocorrelation(rampEnds(noise.map((v, i) => v - shared[i]), RAMPS), order))
    .filter(([energy]) => energy > 0);
  const power = median(correlations.map(([energy]) => energy)) / shared.length;
  const usual = new Float64Array(order + 1);
  for (const one of correlations) {
    addScaled(usual, new Float32Array(one), power / one[0] / correlations.length);
  }
  usual[0] += SCATTERED;
  return whiteningFilter(usual);
}

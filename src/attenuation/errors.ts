/**
 * The errors of a path. As for a time, a trace is its model, plus noise like that before the
 * arrival, plus echoes of the pulse from near the station. Each is tried on the fit.
 */
import { median, rms } from "../signal/vectors.ts";
import type { Explanation, LinearModel, Path, PulseFit } from "./fit.ts";
import type { Pulse } from "./pulses.ts";

/** Mean squares: of the change of each part of a path, and of what is left as misfit. */
type Effect = Explanation;

/** The places at which noise and echoes are tried. More would overlap. */
const TRIALS = 24;
/** One window holds few cycles, so a trace's own scattering counts this much, and the array's the rest. */
const OWN_WEIGHT = 0.5;

/** Standard deviations: of ln size, and in seconds. */
export interface PathErrors {
  whole: Path;
  /** The part that noise alone causes. */
  fromNoise: Path;
}

export function estimateErrors(pulses: readonly Pulse[], fits: readonly PulseFit[]): PathErrors[] {
  const parts = fits.map(({ linearised, misfit, weight }, i) => {
    const noise = effectOf(stretchesOf(pulses[i].noise, linearised.shape.length), linearised);
    const echo = effectOf(echoesOf(linearised.shape), linearised);
    // A trace is part of the common waveform, which so hides some of its misfit.
    const echoes = (misfit / (1 - weight) - noise.misfit) / echo.misfit;
    return { noise, echo, echoes };
  });
  const usual = median(parts.map(({ echoes }) => echoes || 0));
  const powers = parts.map(({ echoes }) =>
    Math.max(0, OWN_WEIGHT * echoes + (1 - OWN_WEIGHT) * usual)
  );
  // In a window under a period, the fit absorbs nearly all of an echo, so a little misfit would
  // pass for strong echoes. But errors cannot be larger than the scatter of the values themselves.
  const room = greatestVariance(fits) - median(parts.map(({ noise }) => noise.tstar));
  const claimed = median(parts.map(({ echo }, i) => powers[i] * echo.tstar || 0));
  const share = claimed > 0 ? Math.min(1, Math.max(0, room) / claimed) : 1;
  return parts.map(({ noise, echo }, i) => {
    const withEchoes = (power: number): Path => {
      const errorOf = (part: keyof Path): number => Math.sqrt(noise[part] + power * echo[part]);
      return { size: errorOf("size"), delay: errorOf("delay"), tstar: errorOf("tstar") };
    };
    return { whole: withEchoes(share * powers[i]), fromNoise: withEchoes(0) };
  });
}

/** The variance of t* across the array, plus its own standard error. */
function greatestVariance(fits: readonly PulseFit[]): number {
  const freedom = fits.length - 1;
  const variance = rms(fits.map(({ path }) => path.tstar)) ** 2 * fits.length / freedom;
  return variance * (1 + Math.sqrt(2 / freedom));
}

function effectOf(trials: Float32Array[], { explain }: LinearModel): Effect {
  const effect = { size: 0, delay: 0, tstar: 0, misfit: 0 };
  for (const { size, delay, tstar, misfit } of trials.map(explain)) {
    effect.size += size ** 2 / trials.length;
    effect.delay += delay ** 2 / trials.length;
    effect.tstar += tstar ** 2 / trials.length;
    effect.misfit += misfit / trials.length;
  }
  return effect;
}

/** Up to `TRIALS` whole numbers, spread from 0 to `last`. */
function placesTo(last: number): number[] {
  const count = Math.min(TRIALS, last + 1);
  return Array.from({ length: count }, (_, n) => Math.floor((n + 0.5) * (last + 1) / count));
}

/** Where the record holds less noise than one window, all misfit counts as echoes. */
function stretchesOf(noise: Float32Array, length: number): Float32Array[] {
  return placesTo(noise.length - length).map((at) => noise.subarray(at, at + length));
}

function echoesOf(shape: Float32Array): Float32Array[] {
  const { length } = shape;
  const late = new Float32Array(2 * length);
  late.set(shape, length);
  return placesTo(length - 2).map((at) => late.subarray(length - at - 1, 2 * length - at - 1));
}

/**
 * Each pulse is one common waveform after a path with its own amplitude, delay and t*. The waveform
 * and the paths are found in turn, until neither changes. docs/attenuation.md has the method.
 */
import { dot, mean, median } from "../signal/vectors.ts";
import type { Pulses } from "./pulses.ts";
import { type PathLaw, product, responseOf, type Spectrum, type Transform } from "./spectrum.ts";

/** Against the common waveform. Times are seconds. */
export interface Path {
  size: number;
  delay: number;
  tstar: number;
}

/** A pulse's model in the window, and what a change of the pulse would do to its path. */
export interface Linearised {
  model: Float64Array;
  /** The dot product of each with a change of the pulse is the change of ln size, delay or t*. */
  probes: Record<keyof Path, Float64Array>;
  /** The energy of `values` that no change of the path can explain. */
  unexplained(values: ArrayLike<number>): number;
}

export interface Fitted {
  path: Path;
  /** Its share in the common waveform. */
  weight: number;
  /** The energy in the window that the model leaves. */
  misfit: number;
  linearised: Linearised;
}

export interface Domain {
  transform: Transform;
  law: PathLaw;
  /** The dominant period, in seconds. */
  period: number;
}

/** Most events settle in four. */
const MOST_ROUNDS = 12;
/** In periods: the rounds end when the usual step in t* is smaller. */
const SETTLED = 5e-4;
/** In periods: the most that t* moves in a round. A pulse changes in proportion up to about there. */
const LONGEST_STEP = 0.15;

export function fitPaths({ pulses, length }: Pulses, domain: Domain): Fitted[] {
  const { transform, law, period } = domain;
  const spectra = pulses.map(({ samples }) => transform.spectrumOf(samples));
  const windows = pulses.map(({ samples }) => samples.subarray(length, 2 * length));
  let paths = pulses.map((): Path => ({ size: 1, delay: 0, tstar: 0 }));
  let weights = pulses.map(() => 1);
  for (let round = 1;; round++) {
    const responses = paths.map(({ delay, tstar }) => responseOf(law, delay, tstar));
    const common = commonWaveform(spectra, responses, paths, weights);
    const models = responses.map((response, i) =>
      linearise(product(common, response), windows[i], domain)
    );
    const misfits = models.map(({ linearised }, i) => linearised.unexplained(windows[i]));
    const moved = centred(
      models.map(({ size, linearised }, i) =>
        stepped({ ...paths[i], size }, linearised, windows[i], period)
      ),
    );
    const change = median(moved.map(({ tstar }, i) => Math.abs(tstar - paths[i].tstar)));
    if (round === MOST_ROUNDS || round > 2 && !(change > SETTLED * period)) {
      const total = mean(weights) * weights.length;
      return models.map(({ linearised }, i) => (
        { path: moved[i], weight: weights[i] / total, misfit: misfits[i], linearised }
      ));
    }
    paths = moved;
    // A poor trace counts less, and a good one no more than twice the usual.
    const shares = misfits.map((misfit, i) => misfit / dot(windows[i], windows[i]) || 0);
    const usual = Math.max(median(shares), Number.EPSILON);
    weights = shares.map((share) => usual / (share + usual));
  }
}

/** By least squares at each frequency. A plain stack would be blurred by the paths' differences. */
export function commonWaveform(
  spectra: readonly Spectrum[],
  responses: readonly Spectrum[],
  paths: readonly Path[],
  weights: readonly number[],
): Spectrum {
  const [total, power] = [0, 1].map(() => new Float64Array(spectra[0].length));
  spectra.forEach((seen, i) => {
    // The pulses have one size in the window, so the weights are of their scaled misfits.
    const [response, { size }, weight] = [responses[i], paths[i], weights[i]];
    for (let k = 0; k < seen.length; k += 2) {
      const [re, im] = [size * response[k], size * response[k + 1]];
      total[k] += weight * (re * seen[k] + im * seen[k + 1]);
      total[k + 1] += weight * (re * seen[k + 1] - im * seen[k]);
      power[k] += weight * (re * re + im * im);
    }
  });
  return total.map((value, k) => value / power[k - k % 2]);
}

function linearise(
  spectrum: Spectrum,
  window: Float32Array,
  { transform, law }: Domain,
): { size: number; linearised: Linearised } {
  const shapes = [spectrum, product(spectrum, law.perDelay), product(spectrum, law.perTstar)]
    .map((one) => transform.samplesOf(one, window.length, window.length));
  const size = dot(window, shapes[0]) / dot(shapes[0], shapes[0]);
  const [model, later, broader] = shapes.map((shape) => shape.map((value) => size * value));
  const probes = {
    size: probeOf(model, later, broader),
    delay: probeOf(later, model, broader),
    tstar: probeOf(broader, model, later),
  };
  const unexplained = (values: ArrayLike<number>): number =>
    Math.max(
      0,
      dot(values, values) - dot(values, probes.size) * dot(values, model) -
        dot(values, probes.delay) * dot(values, later) -
        dot(values, probes.tstar) * dot(values, broader),
    );
  return { size, linearised: { model, probes, unexplained } };
}

/** Its dot product is 1 with `shape`, and 0 with the other two: a row of the least-squares inverse. */
function probeOf(shape: Float64Array, first: Float64Array, second: Float64Array): Float64Array {
  const own = apart(apart(shape, first), apart(second, first));
  const energy = dot(own, own);
  return own.map((value) => value / energy);
}

function apart(values: Float64Array, from: Float64Array): Float64Array {
  const share = dot(values, from) / dot(from, from);
  return values.map((value, i) => value - share * from[i]);
}

/** A step of Gauss and Newton's method. A pulse that has nothing of the waveform stays where it is. */
function stepped(path: Path, { probes }: Linearised, window: Float32Array, period: number): Path {
  const [size, delay, tstar] = [probes.size, probes.delay, probes.tstar].map((p) => dot(p, window));
  if (!Number.isFinite(size + delay + tstar)) return path;
  const share = Math.min(1, LONGEST_STEP * period / Math.max(Math.abs(tstar), Math.abs(delay)));
  return {
    size: path.size * Math.exp(share * (size - 1)),
    delay: path.delay + share * delay,
    tstar: path.tstar + share * tstar,
  };
}

/** Only differences are known, so the common waveform is that of the mean path. */
function centred(paths: Path[]): Path[] {
  const [delay, tstar] = [mean(paths.map((p) => p.delay)), mean(paths.map((p) => p.tstar))];
  return paths.map((path) => ({ ...path, delay: path.delay - delay, tstar: path.tstar - tstar }));
}

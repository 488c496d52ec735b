/**
 * Each pulse is one common waveform after a path with its own amplitude, delay and t*. The waveform
 * and the paths are found in turn, until neither changes. docs/method/attenuation.md has the method.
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

/** The change of ln size, delay and t* that explains some values best, and the energy that it leaves. */
export interface Explanation extends Path {
  misfit: number;
}

/** A pulse's model in the window, and what a change of the pulse would do to its path. */
export interface LinearModel {
  /** Before it is scaled by the path's size. */
  shape: Float32Array;
  explain(values: Float32Array): Explanation;
}

export interface PulseFit {
  path: Path;
  /** Its share in the common waveform. */
  weight: number;
  /** The energy in the window that the model leaves. */
  misfit: number;
  linearised: LinearModel;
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

export function fitPaths({ pulses, length }: Pulses, domain: Domain): PulseFit[] {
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
    const explained = models.map(({ linearised }, i) => linearised.explain(windows[i]));
    const misfits = explained.map(({ misfit }) => misfit);
    const moved = centred(
      models.map(({ size }, i) => stepped({ ...paths[i], size }, explained[i], period)),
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
      const re = size * response[k], im = size * response[k + 1];
      total[k] += weight * (re * seen[k] + im * seen[k + 1]);
      total[k + 1] += weight * (re * seen[k + 1] - im * seen[k]);
      power[k] += weight * (re * re + im * im);
    }
  });
  return total.map((value, k) => value / power[k - k % 2]);
}

type Three = [number, number, number];

function linearise(
  spectrum: Spectrum,
  window: Float32Array,
  { transform, law }: Domain,
): { size: number; linearised: LinearModel } {
  const shapes = [spectrum, product(spectrum, law.perDelay), product(spectrum, law.perTstar)]
    .map((one) => transform.samplesOf(one, window.length, window.length));
  const [shape, later, broader] = shapes;
  const along = (values: Float32Array): Three => [
    dot(values, shape),
    dot(values, later),
    dot(values, broader),
  ];
  const normal = shapes.map(along);
  const size = dot(window, shape) / normal[0][0];
  const explain = (values: Float32Array): Explanation => {
    const seen = along(values);
    const [a, b, c] = solve(normal, seen);
    const misfit = Math.max(0, dot(values, values) - a * seen[0] - b * seen[1] - c * seen[2]);
    return { size: a / size, delay: b / size, tstar: c / size, misfit };
  };
  return { size, linearised: { shape, explain } };
}

/** Three symmetric equations, by Cramer's rule. */
function solve([a, b, c]: Three[], right: Three): Three {
  const whole = determinant(a, b, c);
  return [
    determinant(right, b, c) / whole,
    determinant(a, right, c) / whole,
    determinant(a, b, right) / whole,
  ];
}

const determinant = (a: Three, b: Three, c: Three): number =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
  a[2] * (b[0] * c[1] - b[1] * c[0]);

/** A step of Gauss and Newton's method. A pulse that has nothing of the waveform stays where it is. */
function stepped(path: Path, { size, delay, tstar }: Path, period: number): Path {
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

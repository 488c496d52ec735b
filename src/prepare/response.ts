/** A channel's response at each frequency, by the conventions of evalresp. */
import { AimbatError } from "../errors.ts";
import type { ChannelEpoch, Stage, Transfer } from "../formats/xml/station-xml.ts";
import { type Complex, magnitude, type Spectrum } from "../signal/deconvolve.ts";

/** `count` frequencies in Hz, from `first` in equal steps. */
interface Grid {
  first: number;
  step: number;
  count: number;
}

type Coefficients = Stage & { kind: "coefficients" };

/** Nominal rates differ by a quarter or more (40 and 50 Hz), and a drifting clock by far less. */
const SAME_RATE = 0.01;
/**
 * A FIR filter that lasts T seconds has no ripple narrower than 1 / T Hz. With this many values to
 * a ripple, a cubic between them is right to 0.005% of the pass band.
 */
const VALUES_PER_RIPPLE = 32;

/** Whether the stages describe the sensor itself, and not only gains and the digitiser. */
export function hasPoles({ response }: ChannelEpoch): boolean {
  const stages = response?.stages ?? [];
  return stages.some((s) =>
    s.kind === "poles-zeros" && s.transfer !== "digital" && s.poles.length
  ) &&
    stages.every((s) => s.kind !== "polynomial" && s.kind !== "response-list");
}

/** Whether the metadata can be those of a record at `rate` Hz. */
export function isAtRate({ sampleRate }: ChannelEpoch, rate: number): boolean {
  return !sampleRate || Math.abs(sampleRate / rate - 1) < SAME_RATE;
}

/** Whether a stage's shape depends on the rate at which it runs. */
export function isDigital(stage: Stage): boolean {
  const terms = stage.kind === "poles-zeros"
    ? stage.poles.length + stage.zeros.length
    : stage.kind === "coefficients" && stage.numerators.length + stage.denominators.length > 1;
  return Boolean(terms) && "transfer" in stage && stage.transfer === "digital";
}

/** Counts per input unit at `step`, 2 `step`, … Hz, for a channel that `hasPoles`. */
export function evaluateResponse(epoch: ChannelEpoch, step: number, count: number): Spectrum {
  const spectrum = flat(count, scaleOf(epoch));
  for (const stage of epoch.response!.stages) apply(stage, { first: step, step, count }, spectrum);
  return spectrum;
}

/** One stage without its gain. */
export function shapeAt(stage: Stage, frequency: number): Complex {
  const spectrum = flat(1, 1);
  apply(stage, { first: frequency, step: 0, count: 1 }, spectrum);
  return [spectrum.re[0], spectrum.im[0]];
}

function scaleOf({ channel, response }: ChannelEpoch): number {
  const { stages, sensitivity, frequency } = response!;
  if (stages.every(({ gain }) => gain)) {
    // Each gain holds at its own frequency. A sensor's response is 0 at 0 Hz, and there A0 stands.
    return stages.reduce(
      (product, stage) =>
        product * stage.gain! /
        (magnitude(shapeAt(stage, stage.gainFrequency ?? frequency ?? 0)) || 1),
      1,
    );
  }
  if (sensitivity && frequency) {
    return stages.reduce((rest, stage) => rest / magnitude(shapeAt(stage, frequency)), sensitivity);
  }
  throw new AimbatError(`the response of ${channel} has neither gains nor a sensitivity`);
}

export function flat(count: number, value: number): Spectrum {
  return { re: new Float64Array(count).fill(value), im: new Float64Array(count) };
}

function multiply({ re, im }: Spectrum, k: number, x: number, y: number): void {
  const real = re[k] * x - im[k] * y;
  im[k] = re[k] * y + im[k] * x;
  re[k] = real;
}

/** Multiplies `spectrum` by the stage's shape. */
function apply(stage: Stage, grid: Grid, spectrum: Spectrum): void {
  if (stage.kind === "poles-zeros") applyRoots(stage, grid, spectrum);
  else if (stage.kind !== "coefficients" || stage.numerators.length === 0) return;
  else if (isDigital(stage) && stage.denominators.length === 0) applyFir(stage, grid, spectrum);
  else applyPolynomials(stage, grid, spectrum);
}

/** Radians for each hertz: of Laplace's s along the imaginary axis, or of z around the circle. */
function radiansPerHertz(stage: Stage & { transfer: Transfer }): number {
  if (stage.transfer !== "digital") return stage.transfer === "hertz" ? 1 : 2 * Math.PI;
  return isDigital(stage) ? 2 * Math.PI / stage.decimation!.inputRate : 0;
}

function applyRoots(stage: Stage & { kind: "poles-zeros" }, grid: Grid, spectrum: Spectrum): void {
  const [zeros, poles] = [stage.zeros, stage.poles]
    .map((roots) => Float64Array.from(roots.flatMap(({ re, im }) => [re, im])));
  multiplyRoots(
    spectrum,
    grid,
    zeros,
    poles,
    stage.a0 || 1,
    radiansPerHertz(stage),
    stage.transfer === "digital",
  );
}

/** It takes plain numbers and arrays, so that stages of every shape share one compiled loop. */
function multiplyRoots(
  { re, im }: Spectrum,
  { first, step, count }: Grid,
  zeros: Float64Array,
  poles: Float64Array,
  a0: number,
  radians: number,
  digital: boolean,
): void {
  for (let k = 0; k < count; k++) {
    const angle = radians * (first + k * step);
    const x = digital ? Math.cos(angle) : 0, y = digital ? Math.sin(angle) : angle;
    let a = a0, b = 0, c = 1, d = 0;
    for (let i = 0; i < zeros.length; i += 2) {
      const u = x - zeros[i], v = y - zeros[i + 1], real = a * u - b * v;
      b = a * v + b * u;
      a = real;
    }
    for (let i = 0; i < poles.length; i += 2) {
      const u = x - poles[i], v = y - poles[i + 1], real = c * u - d * v;
      d = c * v + d * u;
      c = real;
    }
    const square = c * c + d * d;
    const u = (a * c + b * d) / square, v = (b * c - a * d) / square, real = re[k] * u - im[k] * v;
    im[k] = re[k] * v + im[k] * u;
    re[k] = real;
  }
}

function applyPolynomials(stage: Coefficients, grid: Grid, spectrum: Spectrum): void {
  const { numerators, denominators, transfer } = stage;
  const radians = radiansPerHertz(stage);
  for (let k = 0; k < grid.count; k++) {
    const angle = radians * (grid.first + k * grid.step);
    // A digital filter is a polynomial in 1 / z.
    const at: Complex = transfer === "digital" ? [Math.cos(angle), -Math.sin(angle)] : [0, angle];
    multiply(spectrum, k, ...polynomial(numerators, at));
    if (denominators.length === 0) continue;
    const [re, im] = polynomial(denominators, at), square = re * re + im * im;
    multiply(spectrum, k, re / square, -im / square);
  }
}

/** Evaluates the filter at every few frequencies only, and puts cubics between. */
function applyFir(stage: Coefficients, { first, step, count }: Grid, spectrum: Spectrum): void {
  const { numerators } = stage;
  const { inputRate, correction } = stage.decimation!;
  // The digitiser's clock has had the delay taken off: all of it for a symmetric filter, whatever
  // the metadata say, and else the correction that they state.
  const symmetric = numerators.every((value, i) => value === numerators.at(-1 - i));
  const lasts = (numerators.length - 1) / inputRate;
  const advance = symmetric ? lasts / 2 : correction;
  const longest = Math.max(Math.abs(advance), Math.abs(lasts - advance));
  const stride = Math.max(1, Math.min(count, Math.floor(1 / (VALUES_PER_RIPPLE * longest * step))));

  const known = flat(Math.ceil(count / stride) + 3, 1);
  for (let j = 0; j < known.re.length; j++) {
    const omega = 2 * Math.PI * (first + (j - 1) * stride * step), angle = omega / inputRate;
    multiply(known, j, ...polynomial(numerators, [Math.cos(angle), -Math.sin(angle)]));
    multiply(known, j, Math.cos(omega * advance), Math.sin(omega * advance));
  }
  const { re, im } = known;
  for (let j = 0, k = 0; k < count; j++) {
    const [a0, a1, a2, a3] = cubic(re, j), [b0, b1, b2, b3] = cubic(im, j);
    for (let i = 0; i < stride && k < count; i++, k++) {
      const t = i / stride;
      multiply(spectrum, k, a0 + t * (a1 + t * (a2 + t * a3)), b0 + t * (b1 + t * (b2 + t * b3)));
    }
  }
}

/** The coefficients of the cubic through four values from `j`, which lie at -1, 0, 1 and 2. */
function cubic(values: Float64Array, j: number): number[] {
  const a = values[j], b = values[j + 1], c = values[j + 2], d = values[j + 3];
  return [b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2];
}

/** Horner's rule; the constant term comes first. */
function polynomial(coefficients: number[], [x, y]: Complex): Complex {
  let re = 0, im = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) {
    const next = re * x - im * y + coefficients[i];
    im = re * y + im * x;
    re = next;
  }
  return [re, im];
}

export interface MotionUnits {
  /** 0 for displacement, 1 for velocity, 2 for acceleration. */
  order: number;
  /** In the unit of length. */
  metres: number;
}

const METRES: Record<string, number> = { M: 1, CM: 1e-2, MM: 1e-3, UM: 1e-6, NM: 1e-9 };

/** Undefined for what is not ground motion, such as volts or pascals. */
export function parseUnits(units = ""): MotionUnits | undefined {
  // RESP files put a description after a dash: "M/S - Velocity in Meters Per Second".
  const plain = units.split(" - ")[0].normalize("NFKC").replace("μ", "u").toUpperCase()
    .replace(/MET(ER|RE)S?/, "M").replace(/SEC(ONDS?)?/g, "S").replaceAll("PER", "/")
    .replace("SQUARED", "2").replace(/[\s()*^.]/g, "").replace(/S[-−]([12])$/, "/S$1");
  const [, length, per, squared] = plain.match(/^([CMUN]?M)(\/S(?:1|(2|\/S))?)?$/) ?? [];
  return length ? { order: squared ? 2 : per ? 1 : 0, metres: METRES[length] } : undefined;
}

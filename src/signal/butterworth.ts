import { AimbatError } from "../errors.ts";
import { allocateScratch } from "./kernels/workspace.ts";

/** Corners in Hz. With only `low` it is a high-pass, with only `high` a low-pass. */
export interface Band {
  low?: number;
  high?: number;
  /** Poles, as SAC counts them: a band-pass has this many at each corner. */
  order: number;
  /** One pass is causal. Two, forward and back, shift no phase and square the response. */
  passes: 1 | 2;
}

/** Coefficients of 1, s and s² in an analogue section, or of 1, 1/z and 1/z² in a digital one. */
type Quadratic = [number, number, number];

interface Section {
  numerator: Quadratic;
  denominator: Quadratic;
}

function checkBand({ low, high, order, passes }: Band, delta: number): void {
  const nyquist = 0.5 / delta;
  for (const corner of [low, high]) {
    if (corner === undefined || (corner > 0 && corner < nyquist)) continue;
    throw new AimbatError(
      `cannot filter with a corner at ${corner} Hz: choose one above 0 and below the Nyquist ` +
        `frequency, ${Number(nyquist.toPrecision(6))} Hz.`,
    );
  }
  if (low !== undefined && high !== undefined && low >= high) {
    throw new AimbatError(`cannot filter from ${low} to ${high} Hz: give the lower corner first.`);
  }
  if (!Number.isInteger(order) || order < 1) {
    throw new AimbatError(`cannot filter with ${order} poles: give a whole number, at least 1.`);
  }
  if (passes !== 1 && passes !== 2) {
    throw new AimbatError(`cannot filter in ${passes} passes: give 1 or 2.`);
  }
}

/** The angle from the imaginary axis of each conjugate pair of the low-pass prototype's poles. */
function poleAngles(order: number): number[] {
  return Array.from({ length: order >> 1 }, (_, k) => Math.PI * (2 * k + 1) / (2 * order));
}

function oneCorner(corner: number, order: number, pass: "low" | "high"): Section[] {
  const sections = poleAngles(order).map((angle): Section => ({
    numerator: pass === "low" ? [corner * corner, 0, 0] : [0, 0, 1],
    denominator: [corner * corner, 2 * Math.sin(angle) * corner, 1],
  }));
  if (order % 2) {
    sections.push({
      numerator: pass === "low" ? [corner, 0, 0] : [0, 1, 0],
      denominator: [corner, 1, 0],
    });
  }
  return sections;
}

/** Each pole p of the prototype becomes the two roots of s² - p (high - low) s + low high. */
function twoCorners(low: number, high: number, order: number): Section[] {
  const width = high - low;
  const denominators = poleAngles(order).flatMap((angle) => {
    const re = -Math.sin(angle) * width / 2;
    const im = Math.cos(angle) * width / 2;
    const squareRe = re * re - im * im - low * high;
    const squareIm = 2 * re * im;
    const size = Math.sqrt(Math.hypot(squareRe, squareIm));
    const phase = Math.atan2(squareIm, squareRe) / 2;
    return [size, -size].map((root): Quadratic => {
      const poleRe = re + root * Math.cos(phase);
      const poleIm = im + root * Math.sin(phase);
      return [poleRe * poleRe + poleIm * poleIm, -2 * poleRe, 1];
    });
  });
  if (order % 2) denominators.push([low * high, width, 1]);
  return denominators.map((denominator) => ({ numerator: [0, width, 0], denominator }));
}

/** Substitutes s = (z - 1) / (z + 1), and scales the denominator to start with 1. */
function bilinear({ numerator, denominator }: Section): Section {
  const gain = denominator[0] + denominator[1] + denominator[2];
  const substitute = ([c0, c1, c2]: Quadratic): Quadratic =>
    denominator[2] === 0
      ? [(c0 + c1) / gain, (c0 - c1) / gain, 0]
      : [(c0 + c1 + c2) / gain, 2 * (c0 - c2) / gain, (c0 - c1 + c2) / gain];
  return { numerator: substitute(numerator), denominator: substitute(denominator) };
}

function analogueSections({ low, high, order }: Band, delta: number): Section[] {
  const warp = (corner: number) => Math.tan(Math.PI * corner * delta);
  if (low === undefined) return high === undefined ? [] : oneCorner(warp(high), order, "low");
  if (high === undefined) return oneCorner(warp(low), order, "high");
  return twoCorners(warp(low), warp(high), order);
}

const THROUGH: Section = { numerator: [1, 0, 0], denominator: [1, 0, 0] };

function coefficientsOf({ numerator, denominator }: Section = THROUGH): number[] {
  return [...numerator, denominator[1], denominator[2]];
}

/** An event's traces are filtered in a row with one band, and its design costs more than a short record. */
let lastDesign: Band & { delta: number; pairs: number[][] } | undefined;

/** The coefficients of the sections, two at a time. */
function designFilter(band: Band, delta: number): number[][] {
  const { low, high, order } = band, last = lastDesign;
  if (last?.delta === delta && last.low === low && last.high === high && last.order === order) {
    return last.pairs;
  }
  const sections = analogueSections(band, delta).map(bilinear);
  const pairs = [];
  for (let n = 0; n < sections.length; n += 2) {
    pairs.push([...coefficientsOf(sections[n]), ...coefficientsOf(sections[n + 1])]);
  }
  lastDesign = { ...band, delta, pairs };
  return pairs;
}

/**
 * Filters samples `delta` seconds apart. Like SAC's, the filter starts from rest, so remove an offset
 * first. A band with no corner changes nothing. `into` may be the samples themselves.
 */
export function butterworth(
  samples: Float32Array,
  delta: number,
  band: Band,
  into: Float32Array = new Float32Array(samples.length),
): Float32Array {
  checkBand(band, delta);
  const { kernels, first } = allocateScratch(samples.length);
  const values = first.subarray(0, samples.length);
  values.set(samples);
  for (let pass = 0; pass < band.passes; pass++) {
    for (const pair of designFilter(band, delta)) {
      kernels.applySections(values.byteOffset, values.length, ...pair);
    }
    if (band.passes === 2) values.reverse();
  }
  into.set(values);
  return into;
}

/** Plain, slow, double-precision twins of the SIMD kernels, and what their tests share. */
import assert from "node:assert/strict";
import * as fc from "fast-check";

export const seeds = fc.integer({ min: 1, max: 2 ** 30 });

export function check(...parts) {
  fc.assert(fc.property(...parts), { seed: 1990, numRuns: 100 });
}

export function near(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

export function allNear(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  actual.forEach((value, i) => near(value, expected[i], tolerance));
}

export const sampled = (length, signal) => Float32Array.from({ length }, (_, i) => signal(i));
export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function noise(length, seed) {
  return sampled(length, () => (seed = seed * 48271 % 2147483647) / 2 ** 30 - 1);
}

export function unit(samples) {
  const norm = Math.hypot(...samples);
  return samples.map((value) => value / norm);
}

export function noiseCuts(count, length, seed) {
  const all = noise(count * length, seed);
  return Array.from({ length: count }, (_, i) => unit(all.slice(i * length, (i + 1) * length)));
}

/** A wavelet with a period of 25 samples, centred on `centre`. */
export function wavelet(length, centre) {
  return unit(
    sampled(length, (i) => Math.exp(-(((i - centre) / 15) ** 2)) * Math.sin((i - centre) / 4)),
  );
}

/** The interpolated samples, with undefined for those outside the trace. */
export function plainInterpolate(samples, start, length) {
  const last = samples.length - 1;
  return Array.from({ length }, (_, i) => {
    const place = start + i;
    if (place < 0 || place > last) return undefined;
    if (Number.isInteger(place)) return samples[place];
    const taps = Array.from({ length: 16 }, (_, k) => Math.floor(place) - 7 + k);
    const weight = (tap) => windowedSinc(tap - place, 8);
    const value = (tap) => samples[Math.max(0, Math.min(last, tap))] - samples[taps[7]];
    return samples[taps[7]] +
      sum(taps.map((tap) => weight(tap) * value(tap))) / sum(taps.map(weight));
  });
}

/** The demeaned and tapered cut, before scaling. */
export function plainCut(samples, start, taper) {
  const values = plainInterpolate(samples, start, taper.length);
  const inside = values.filter((value) => value !== undefined);
  const mean = sum(inside) / inside.length;
  return values.map((value, i) => value === undefined ? 0 : (value - mean) * taper[i]);
}

/** The peak of sign times the correlation, or of its absolute value for sign 0. */
export function plainPeak(reference, cut, maxLag, sign, interpolate) {
  function at(lag) {
    const end = Math.min(reference.length, cut.length - lag);
    let total = 0;
    for (let i = Math.max(0, -lag); i < end; i++) total += reference[i] * cut[i + lag];
    return total;
  }
  const score = (lag) => sign ? sign * at(lag) : Math.abs(at(lag));
  let [lag, best] = [0, score(0)];
  for (let other = -maxLag; other <= maxLag; other++) {
    const value = score(other);
    if (value > best) [lag, best] = [other, value];
  }
  const [a, b, c] = [at(lag - 1), at(lag), at(lag + 1)];
  const refine = interpolate && Math.abs(lag) < maxLag && a - 2 * b + c !== 0;
  const shift = refine ? (a - c) / (2 * (a - 2 * b + c)) : 0;
  return { lag: lag + shift, coefficient: Math.max(-1, Math.min(1, b - (a - c) * shift / 4)) };
}

const besselI0 = (x) => {
  let [total, term] = [1, 1];
  for (let k = 1; k < 40; k++) total += term *= (x / 2 / k) ** 2;
  return total;
};

function windowedSinc(x, halfWidth) {
  if (Math.abs(x) >= halfWidth) return 0;
  const window = besselI0(8 * Math.sqrt(1 - (x / halfWidth) ** 2)) / besselI0(8);
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x) * window;
}

/** A cut as the pair kernel holds it. */
export const in16Bits = (cut) => cut.map((value) => Math.round(value * 32767) / 32767);

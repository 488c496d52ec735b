// Cutting a window. Arrays are f32, given by byte address and padded to whole vectors.

function smallest(v: v128): f32 {
  return min(
    min(f32x4.extract_lane(v, 0), f32x4.extract_lane(v, 1)),
    min(f32x4.extract_lane(v, 2), f32x4.extract_lane(v, 3)),
  );
}

function total(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

function upperHalf(v: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(v, v, 2, 3, 2, 3));
}

/** Writes the minimum and the maximum of `count` samples to `range`. */
export function findRange(samples: usize, count: usize, range: usize): void {
  let low = v128.load32_splat(samples), high = low;
  let at = samples;
  const end = samples + count * 4;
  for (; at + 16 <= end; at += 16) {
    low = f32x4.pmin(low, v128.load(at));
    high = f32x4.pmax(high, v128.load(at));
  }
  for (; at < end; at += 4) {
    low = f32x4.pmin(low, v128.load32_splat(at));
    high = f32x4.pmax(high, v128.load32_splat(at));
  }
  store<f32>(range, smallest(low));
  store<f32>(range, -smallest(f32x4.neg(high)), 4);
}

/** Replaces each sample by (sample - offset) * scale. */
export function shiftAndScale(samples: usize, count: usize, offset: f32, scale: f32): void {
  const offsets = f32x4.splat(offset), scales = f32x4.splat(scale);
  const end = samples + count * 4;
  for (let at = samples; at < end; at += 16) {
    v128.store(at, f32x4.mul(f32x4.sub(v128.load(at), offsets), scales));
  }
}

/**
 * Output i is the weighted sum of `taps` samples from sample i on. The weights add up to one, and
 * act on differences from the middle sample so that a constant comes through exactly.
 */
export function applyTaps(
  samples: usize, weights: usize, taps: usize, output: usize, count: usize,
): void {
  for (let i: usize = 0; i < count * 4; i += 32) {
    const from = samples + i;
    const middle0 = v128.load(from + (taps >> 1) * 4);
    const middle1 = v128.load(from + (taps >> 1) * 4, 16);
    let sum0 = f32x4.splat(0), sum1 = sum0;
    for (let k: usize = 0; k < taps * 4; k += 4) {
      const weight = v128.load32_splat(weights + k);
      sum0 = f32x4.add(sum0, f32x4.mul(weight, f32x4.sub(v128.load(from + k), middle0)));
      sum1 = f32x4.add(sum1, f32x4.mul(weight, f32x4.sub(v128.load(from + k, 16), middle1)));
    }
    v128.store(output + i, f32x4.add(middle0, sum0));
    v128.store(output + i, f32x4.add(middle1, sum1), 16);
  }
}

/** Removes the mean, applies the taper, and returns the norm of what is left. */
export function demeanAndTaper(samples: usize, taper: usize, count: usize): f64 {
  const bytes = count * 4, zero = f32x4.splat(0);
  v128.store(samples + bytes, zero);
  v128.store(taper + bytes, zero);
  let low = zero, high = zero;
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(samples + i);
    low = f64x2.add(low, f64x2.promote_low_f32x4(value));
    high = f64x2.add(high, upperHalf(value));
  }
  const mean = f32x4.splat(<f32>(total(f64x2.add(low, high)) / <f64>count));
  low = high = zero;
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = f32x4.mul(f32x4.sub(v128.load(samples + i), mean), v128.load(taper + i));
    v128.store(samples + i, value);
    const first = f64x2.promote_low_f32x4(value), second = upperHalf(value);
    low = f64x2.add(low, f64x2.mul(first, first));
    high = f64x2.add(high, f64x2.mul(second, second));
  }
  return sqrt(total(f64x2.add(low, high)));
}

/** The Bessel function I0 of 8 times the root of `u`, by its series. Nineteen terms reach 1e-9. */
function kaiser(u: f64): f64 {
  let sum: f64 = 1, term: f64 = 1;
  for (let k: f64 = 1; k <= 18; k += 1) sum += term *= u * 16 / (k * k);
  return sum;
}

/** A sinc in Kaiser's window of beta 8, which is 80 dB down. `x` counts zero crossings. */
export function windowedSinc(x: f64, halfWidth: f64): f64 {
  if (x == 0) return 1;
  if (abs(x) >= halfWidth) return 0;
  // The sine by its series, within a quarter turn of zero.
  const whole = nearest(x), angle = (x - whole) * Math.PI;
  let sine = angle, term = angle;
  for (let k: f64 = 2; k < 20; k += 2) sine += term *= -angle * angle / (k * (k + 1));
  const ratio = x / halfWidth;
  return (<i32>whole & 1 ? -sine : sine) / (Math.PI * x) * kaiser(1 - ratio * ratio) / KAISER_PEAK;
}

/** I0(8). */
const KAISER_PEAK = 427.56411572180474;

/** The weights, of unit sum, for a point `fraction` past the tap before the middle. */
export function fillTaps(weights: usize, taps: usize, fraction: f64): void {
  const half = <f64>(taps >> 1);
  let sum: f64 = 0;
  for (let k: usize = 0; k < taps; k++) {
    const weight = windowedSinc(<f64>k - half + 1 - fraction, half);
    store<f32>(weights + k * 4, <f32>weight);
    sum += weight;
  }
  shiftAndScale(weights, taps, 0, <f32>(1 / sum));
}

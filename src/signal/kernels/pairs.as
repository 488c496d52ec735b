// MCCC's pairs, in the time domain. A row is one cut in 16-bit integers, with zeros on both sides.
// A panel is eight cuts interleaved two samples at a time. Integers multiply twice as fast as f32,
// their sums are exact, and rounding a cut of norm 1 to them moves a coefficient by about 1e-5.
//
// Aligned cuts peak at or beside lag 0, so only three lags are computed for every pair. More follow
// where those leave doubt. docs/method/validation.md gives the two conditions.

let rows: usize, rowBytes: usize, length: usize, maxLag: i32, refine: bool, traits: usize;
let columnBytes: usize, values: usize;
/** Eight values for each lag, at lag 0, and how many lags to each side it holds now. */
let table: usize, tabled: i32;
const MOST_TABLED = 13;

/** How far from lag 0 a peak may lie for the side lobes to be known. */
let near: i32;
const FULL_SCALE: f32 = 32767;
const PER_PRODUCT: f32 = 1.0 / (32767.0 * 32767.0);

/**
 * `rowsAt` is the first sample of the first row. `traitsAt` holds three arrays of `columns` values:
 * each cut's slope, side lobe and jitter. `valuesAt` is scratch: `most` values lie before it, and
 * 1.5 * most + 256 from it on.
 */
export function layOutPairs(
  rowsAt: usize, rowLength: usize, cutLength: usize, most: i32, interpolate: bool, traitsAt: usize,
  columns: usize, valuesAt: usize,
): void {
  rows = rowsAt;
  rowBytes = rowLength * 2;
  length = cutLength;
  maxLag = most;
  near = 4 + (most >> 1);
  refine = interpolate;
  traits = traitsAt;
  columnBytes = columns * 4;
  values = valuesAt;
  table = values + <usize>(maxLag + near + 1 + MOST_TABLED * 8) * 4;
}

@inline function panelBytes(): usize {
  return ((length + 1) >> 1) * 32;
}

@inline function scaled(sums: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(sums), f32x4.splat(PER_PRODUCT));
}

@inline function valueAt(lag: i32): f32 {
  return load<f32>(values + <usize>(lag * 4));
}

/** It reads up to 31 values past the cuts, where row j is zero. */
function correlateAt(i: usize, j: usize, lag: i32): f32 {
  let a = rows + i * rowBytes + <usize>(lag * 2), b = rows + j * rowBytes;
  let s0 = i32x4.splat(0), s1 = s0;
  for (const end = b + length * 2; b < end; a += 64, b += 64) {
    s0 = i32x4.add(s0, i32x4.dot_i16x8_s(v128.load(a), v128.load(b)));
    s1 = i32x4.add(s1, i32x4.dot_i16x8_s(v128.load(a, 16), v128.load(b, 16)));
    s0 = i32x4.add(s0, i32x4.dot_i16x8_s(v128.load(a, 32), v128.load(b, 32)));
    s1 = i32x4.add(s1, i32x4.dot_i16x8_s(v128.load(a, 48), v128.load(b, 48)));
  }
  let sum = i32x4.add(s0, s1);
  sum = i32x4.add(sum, v128.shuffle<i32>(sum, sum, 2, 3, 0, 1));
  const value = <f32>(i32x4.extract_lane(sum, 0) + i32x4.extract_lane(sum, 1)) * PER_PRODUCT;
  store<f32>(values + <usize>(lag * 4), value);
  return value;
}

@inline function lookUp(i: usize, j: usize, lag: i32): f32 {
  if (abs(lag) > tabled) return correlateAt(i, j, lag);
  const value = load<f32>(table + <usize>(lag * 32) + (j & 7) * 4);
  store<f32>(values + <usize>(lag * 4), value);
  return value;
}

/**
 * Rounds the f32 at `cut` into its row and panel. Its slope is the norm of its differences, less what
 * white noise adds. The product of two jitters is 8 deviations of what that noise adds to a
 * coefficient. Its side lobe is the highest that its autocorrelation comes back to.
 */
export function prepareCut(i: usize, cut: usize, panels: usize): void {
  const row = rows + i * rowBytes, to = panels + (i >> 3) * panelBytes() + (i & 7) * 4;
  for (let k: usize = 0; k < length; k++) {
    const value = <i16>nearest(load<f32>(cut + k * 4) * FULL_SCALE);
    store<i16>(row + k * 2, value);
    store<i16>(to + (k >> 1) * 32 + (k & 1) * 2, value);
  }
  for (let lag = 0; lag <= maxLag + near; lag++) correlateAt(i, i, lag);
  const white = max<f32>(0, (3 * valueAt(0) - 4 * valueAt(1) + valueAt(2)) / 3);
  const jitter = white * 8 / sqrt<f32>(<f32>length);
  let lowest = valueAt(0), lobe: f32 = -1;
  for (let lag = 1; lag <= maxLag + near; lag++) {
    const value = valueAt(lag);
    if (value > lowest + jitter * 0.6) lobe = max(lobe, value);
    lowest = min(lowest, value);
  }
  store<f32>(traits + i * 4, sqrt<f32>(max<f32>(0, (valueAt(0) - valueAt(1) - white) * 2)));
  store<f32>(traits + columnBytes + i * 4, lobe);
  store<f32>(traits + columnBytes * 2 + i * 4, sqrt<f32>(jitter));
}

/** Widens the search from lag 0 until both ends lie `margin` under the peak, and stores that. */
function climb(i: usize, j: usize, margin: f32, lobe: f32, lagAt: usize, coefficientAt: usize): void {
  let low = -1, high = 1, peak = 0;
  if (lookUp(i, j, -1) > lookUp(i, j, 0)) peak = -1;
  if (lookUp(i, j, 1) > valueAt(peak)) peak = 1;
  for (let everyLag = false;;) {
    const best = valueAt(peak);
    if (low > -maxLag && (everyLag || valueAt(low) >= min(best - margin, valueAt(low + 1)))) {
      if (lookUp(i, j, --low) > best) peak = low;
    } else if (high < maxLag && (everyLag || valueAt(high) >= min(best - margin, valueAt(high - 1)))) {
      if (lookUp(i, j, ++high) > best) peak = high;
    } else if (everyLag || (abs(peak) <= near && best > 0.7 && best * best * 2 - 1 > lobe)) break;
    else everyLag = true;
  }
  let best = valueAt(peak), lag = <f32>peak;
  if (refine && abs(peak) < maxLag) {
    const before = valueAt(peak - 1), after = valueAt(peak + 1);
    const slope = (after - before) * 0.5, bend = (best - before) + (best - after);
    if (bend > 0) {
      lag += slope / bend;
      best += slope * (slope / bend) * 0.5;
    }
  }
  store<f32>(lagAt, lag);
  store<f32>(coefficientAt, max<f32>(-1, min<f32>(1, best)));
}

/** The peaks of cut i with the four from j on. */
function storePeaks(i: usize, j: usize, count: usize, lags: usize, coefficients: usize): void {
  const sums = table + (j & 7) * 4;
  const before = v128.load(sums - 32), best = v128.load(sums), after = v128.load(sums, 32);
  const half = f32x4.splat(0.5), one = f32x4.splat(1);
  const slope = f32x4.mul(f32x4.sub(after, before), half);
  const bend = f32x4.add(f32x4.sub(best, before), f32x4.sub(best, after));
  const shift = refine ? f32x4.div(slope, bend) : f32x4.splat(0);
  v128.store(lags, shift);
  v128.store(coefficients, f32x4.pmin(f32x4.add(best, f32x4.mul(f32x4.mul(slope, shift), half)), one));

  // `bend` is the product of the two cuts' differences. What it lacks of their norms is roughness.
  const slopes = f32x4.mul(v128.load32_splat(traits + i * 4), v128.load(traits + j * 4));
  const jitters = traits + columnBytes * 2;
  const margin = f32x4.add(
    f32x4.pmax(f32x4.sub(slopes, f32x4.add(bend, bend)), f32x4.splat(0)),
    f32x4.mul(v128.load32_splat(jitters + i * 4), v128.load(jitters + j * 4)),
  );
  const lobe = f32x4.pmin(v128.load32_splat(traits + columnBytes + i * 4), v128.load(traits + columnBytes + j * 4));
  const isTop = f32x4.lt(f32x4.pmax(before, after), f32x4.sub(best, margin));
  const isAlike = v128.and(
    f32x4.gt(best, f32x4.splat(0.7)),
    f32x4.gt(f32x4.sub(f32x4.mul(f32x4.add(best, best), best), one), lobe),
  );
  const settled = i32x4.bitmask(v128.and(isTop, isAlike));
  if (settled == 15) return;
  const lanes = table + (MOST_TABLED + 1) * 32;
  v128.store(lanes, margin);
  v128.store(lanes, lobe, 16);
  for (let lane: usize = 0; lane < 4; lane++) {
    if ((settled >> <i32>lane) & 1 || j + lane <= i || j + lane >= count) continue;
    const at = lanes + lane * 4;
    climb(i, j + lane, load<f32>(at), load<f32>(at, 16), lags + lane * 4, coefficients + lane * 4);
  }
}

/** Cut i against one panel, at `lag` and the two beside it: six sums stay in registers. */
function correlatePanel(i: usize, panel: usize, lag: i32): void {
  const end = panel + panelBytes();
  let a0 = i32x4.splat(0), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0;
  let sample = rows + i * rowBytes + <usize>(lag * 2) - 2;
  let x0 = v128.load32_splat(sample);
  for (let at = panel; at < end; at += 32, sample += 4) {
    const a = v128.load(at), b = v128.load(at, 16);
    const x1 = v128.load32_splat(sample, 2, 2), x2 = v128.load32_splat(sample, 4, 2);
    a0 = i32x4.add(a0, i32x4.dot_i16x8_s(a, x0));
    b0 = i32x4.add(b0, i32x4.dot_i16x8_s(b, x0));
    a1 = i32x4.add(a1, i32x4.dot_i16x8_s(a, x1));
    b1 = i32x4.add(b1, i32x4.dot_i16x8_s(b, x1));
    a2 = i32x4.add(a2, i32x4.dot_i16x8_s(a, x2));
    b2 = i32x4.add(b2, i32x4.dot_i16x8_s(b, x2));
    x0 = x2;
  }
  const sums = table + <usize>(lag * 32) - 32;
  v128.store(sums, scaled(a0));
  v128.store(sums, scaled(b0), 16);
  v128.store(sums, scaled(a1), 32);
  v128.store(sums, scaled(b1), 48);
  v128.store(sums, scaled(a2), 64);
  v128.store(sums, scaled(b2), 80);
}

/**
 * Correlates `rowCount` cuts from `firstRow` on with every later cut. Each panel meets them all
 * while it is in the cache. `lags` and `coefficients` get a row of `columns` values for each.
 */
export function correlateRows(
  firstRow: usize, rowCount: usize, count: usize, panels: usize, lags: usize, coefficients: usize,
): void {
  for (let j = firstRow & ~7; j < count; j += 8) {
    const panel = panels + (j >> 3) * panelBytes();
    let slopes: f32 = 0, jitters: f32 = 0;
    for (let at = traits + j * 4; at < traits + (j + 8) * 4; at += 4) {
      slopes += load<f32>(at);
      jitters += load<f32>(at + columnBytes * 2);
    }
    for (let i = firstRow; i < firstRow + rowCount && i < j + 7; i++) {
      // Noisy pairs will need more lags, and eight at a time those cost half as much. A parabola
      // falls by the margin at about this lag. Sums are exact, so the guess changes no result.
      const margin = jitters * load<f32>(traits + columnBytes * 2 + i * 4);
      const reach = sqrt<f32>(margin * 2 / (slopes * load<f32>(traits + i * 4)));
      correlatePanel(i, panel, 0);
      for (tabled = 1; <f32>tabled + 0.5 < reach && tabled < min(maxLag, MOST_TABLED); tabled += 3) {
        correlatePanel(i, panel, -tabled - 2);
        correlatePanel(i, panel, tabled + 2);
      }
      const to = (i - firstRow) * columnBytes + j * 4;
      storePeaks(i, j, count, lags + to, coefficients + to);
      storePeaks(i, j + 4, count, lags + to + 16, coefficients + to + 16);
    }
  }
}

/**
 * Adds cut i's pairs with the later cuts to the totals of both: three f64 for each cut, which are
 * the sum of its coefficients, of their squares, and the count of its peaks at the range's edge.
 */
export function tallyRow(i: usize, count: usize, lags: usize, coefficients: usize, edge: f32, totals: usize): void {
  const own = totals + i * 24;
  // Rounded to multiples of 2^-35, up to 2^17 terms add up exactly, and so in any order.
  const rounder = f64x2.splat(196608);
  let sums = v128.load(own);
  for (let j = i + 1; j < count; j++) {
    const other = totals + j * 24, coefficient = <f64>load<f32>(coefficients + j * 4);
    const exact = f64x2.replace_lane(f64x2.splat(coefficient), 1, coefficient * coefficient);
    const both = f64x2.sub(f64x2.add(exact, rounder), rounder);
    sums = f64x2.add(sums, both);
    v128.store(other, f64x2.add(v128.load(other), both));
    if (abs(load<f32>(lags + j * 4)) == edge) {
      store<f64>(own, load<f64>(own, 16) + 1, 16);
      store<f64>(other, load<f64>(other, 16) + 1, 16);
    }
  }
  v128.store(own, sums);
}

// MCCC's pairs, in the time domain. A panel is eight cuts interleaved sample by sample. A row is
// one cut with maxLag zeros before it and maxLag + 2 after.

/** One row against one panel, three lags at a time: six sums stay in registers. */
function correlatePanel(row: usize, panel: usize, length: usize, lagCount: usize, sums: usize): void {
  const end = panel + length * 32;
  for (let lag: usize = 0; lag < lagCount; lag += 3) {
    let a0 = f32x4.splat(0), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0;
    let sample = row + lag * 4;
    let x0 = v128.load32_splat(sample), x1 = v128.load32_splat(sample, 4);
    for (let at = panel; at < end; at += 32, sample += 4) {
      const a = v128.load(at), b = v128.load(at, 16), x2 = v128.load32_splat(sample, 8);
      a0 = f32x4.add(a0, f32x4.mul(a, x0));
      b0 = f32x4.add(b0, f32x4.mul(b, x0));
      a1 = f32x4.add(a1, f32x4.mul(a, x1));
      b1 = f32x4.add(b1, f32x4.mul(b, x1));
      a2 = f32x4.add(a2, f32x4.mul(a, x2));
      b2 = f32x4.add(b2, f32x4.mul(b, x2));
      x0 = x1;
      x1 = x2;
    }
    const to = sums + lag * 32;
    v128.store(to, a0);
    v128.store(to, b0, 16);
    v128.store(to, a1, 32);
    v128.store(to, b1, 48);
    v128.store(to, a2, 64);
    v128.store(to, b2, 80);
  }
}

/** The peaks of four pairs. A tie goes to lag 0, so that a cut of zeros has no delay. */
function storePeaks(sums: usize, maxLag: i32, refine: bool, lags: usize, coefficients: usize): void {
  const zero = f32x4.splat(0), centre = sums + <usize>maxLag * 32;
  let best = v128.load(centre), bestLag = zero;
  let before = v128.load(centre - 32), after = v128.load(centre + 32);
  for (let lag = -maxLag; lag <= maxLag; lag++) {
    const at = centre + <usize>(lag * 32);
    const value = v128.load(at), better = f32x4.gt(value, best);
    best = f32x4.pmax(best, value);
    bestLag = v128.bitselect(f32x4.splat(<f32>lag), bestLag, better);
    before = v128.bitselect(v128.load(at - 32), before, better);
    after = v128.bitselect(v128.load(at + 32), after, better);
  }
  if (refine) {
    const slope = f32x4.mul(f32x4.sub(after, before), f32x4.splat(0.5));
    const bend = f32x4.add(f32x4.sub(best, before), f32x4.sub(best, after));
    const inside = f32x4.lt(f32x4.abs(bestLag), f32x4.splat(<f32>maxLag));
    const usable = v128.and(inside, f32x4.gt(bend, zero));
    const shift = f32x4.div(slope, bend);
    const rise = f32x4.mul(f32x4.mul(slope, shift), f32x4.splat(0.5));
    bestLag = f32x4.add(bestLag, v128.and(shift, usable));
    best = f32x4.add(best, v128.and(rise, usable));
  }
  v128.store(lags, bestLag);
  v128.store(coefficients, f32x4.pmax(f32x4.pmin(best, f32x4.splat(1)), f32x4.splat(-1)));
}

/**
 * Correlates `rowCount` rows, the cuts from `firstRow` on, with every later cut. Each panel meets
 * all the rows while it is in the cache. `lags` and `coefficients` get 8 * `panelCount` values for
 * each row. `sums` is scratch for 2 * maxLag + 3 lags, with one more readable before it.
 */
export function correlateRows(
  rows: usize, firstRow: usize, rowCount: usize, panels: usize, panelCount: usize, length: usize,
  maxLag: usize, refine: bool, sums: usize, lags: usize, coefficients: usize,
): void {
  const rowBytes = (length + 2 * maxLag + 2) * 4;
  for (let panel = firstRow >> 3; panel < panelCount; panel++) {
    for (let row: usize = 0; row < rowCount && firstRow + row < panel * 8 + 7; row++) {
      correlatePanel(rows + row * rowBytes, panels + panel * length * 32, length, 2 * maxLag + 1, sums);
      const to = (row * panelCount + panel) * 32;
      storePeaks(sums, <i32>maxLag, refine, lags + to, coefficients + to);
      storePeaks(sums + 16, <i32>maxLag, refine, lags + to + 16, coefficients + to + 16);
    }
  }
}

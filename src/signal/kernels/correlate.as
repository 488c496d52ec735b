// Correlation by FFT, one trace in each of the four lanes.
//
// A real polynomial modulo x^2M + 1 is a complex one modulo x^M - i, whose real parts are the first
// M coefficients and whose imaginary parts are the rest. So a real convolution of 2M samples takes
// complex transforms of M points. The transform splits x^M - i into linear factors, four at a time,
// with one root per block; the inverse joins them again, so nothing is ever reordered.
//
// A point is 32 bytes: four real parts, then four imaginary parts. Block b of the splitting tree
// has halves 2b and 2b + 1, and `roots` holds w, w^2 and w^3 for it as six f32.

@inline function productRe(re: v128, im: v128, c: v128, s: v128): v128 {
  return f32x4.sub(f32x4.mul(re, c), f32x4.mul(im, s));
}

@inline function productIm(re: v128, im: v128, c: v128, s: v128): v128 {
  return f32x4.add(f32x4.mul(re, s), f32x4.mul(im, c));
}

@inline function put(point: usize, re: v128, im: v128): void {
  v128.store(point, re);
  v128.store(point, im, 16);
}

/** Stores (re + i im) divided by the root of unity at `root`. */
@inline function putUnturned(point: usize, re: v128, im: v128, root: usize): void {
  const c = v128.load32_splat(root), s = v128.load32_splat(root, 4);
  put(point, productIm(im, re, c, s), productRe(im, re, c, s));
}

@inline function turnedRe(point: usize, root: usize): v128 {
  return productRe(
    v128.load(point), v128.load(point, 16), v128.load32_splat(root), v128.load32_splat(root, 4),
  );
}

@inline function turnedIm(point: usize, root: usize): v128 {
  return productIm(
    v128.load(point), v128.load(point, 16), v128.load32_splat(root), v128.load32_splat(root, 4),
  );
}

function forward(points: usize, size: usize, roots: usize): void {
  let blocks: usize = 1;
  if (ctz(size) & 1) {
    for (let a = points; a < points + size * 16; a += 32) {
      const b = a + size * 16;
      const ar = v128.load(a), ai = v128.load(a, 16);
      const br = turnedRe(b, roots + 32), bi = turnedIm(b, roots + 32);
      put(a, f32x4.add(ar, br), f32x4.add(ai, bi));
      put(b, f32x4.sub(ar, br), f32x4.sub(ai, bi));
    }
    blocks = 2;
  }
  for (; blocks < size; blocks *= 4) {
    const quarter = size * 8 / blocks;
    for (let block: usize = 0; block < blocks; block++) {
      const root = roots + (blocks + block) * 24, first = points + block * quarter * 4;
      for (let a = first; a < first + quarter; a += 32) {
        const b = a + quarter, c = b + quarter, d = c + quarter;
        const br = turnedRe(b, root), bi = turnedIm(b, root);
        const dr = turnedRe(d, root + 16), di = turnedIm(d, root + 16);
        const ur = f32x4.add(br, dr), ui = f32x4.add(bi, di);
        const vr = f32x4.sub(br, dr), vi = f32x4.sub(bi, di);
        const cr = turnedRe(c, root + 8), ci = turnedIm(c, root + 8);
        const ar = v128.load(a), ai = v128.load(a, 16);
        const pr = f32x4.add(ar, cr), pi = f32x4.add(ai, ci);
        const qr = f32x4.sub(ar, cr), qi = f32x4.sub(ai, ci);
        put(a, f32x4.add(pr, ur), f32x4.add(pi, ui));
        put(b, f32x4.sub(pr, ur), f32x4.sub(pi, ui));
        put(c, f32x4.sub(qr, vi), f32x4.add(qi, vr));
        put(d, f32x4.add(qr, vi), f32x4.sub(qi, vr));
      }
    }
  }
}

/** Undoes `forward`, but for a factor of `size`. */
function inverse(points: usize, size: usize, roots: usize): void {
  for (let blocks = size >> 2; blocks > 0; blocks >>= 2) {
    const quarter = size * 8 / blocks;
    for (let block: usize = 0; block < blocks; block++) {
      const root = roots + (blocks + block) * 24, first = points + block * quarter * 4;
      for (let a = first; a < first + quarter; a += 32) {
        const b = a + quarter, c = b + quarter, d = c + quarter;
        const ar = v128.load(a), ai = v128.load(a, 16), br = v128.load(b), bi = v128.load(b, 16);
        const pr = f32x4.add(ar, br), pi = f32x4.add(ai, bi);
        const ur = f32x4.sub(ar, br), ui = f32x4.sub(ai, bi);
        const cr = v128.load(c), ci = v128.load(c, 16), dr = v128.load(d), di = v128.load(d, 16);
        const qr = f32x4.add(cr, dr), qi = f32x4.add(ci, di);
        const vr = f32x4.sub(ci, di), vi = f32x4.sub(dr, cr);
        put(a, f32x4.add(pr, qr), f32x4.add(pi, qi));
        putUnturned(c, f32x4.sub(pr, qr), f32x4.sub(pi, qi), root + 8);
        putUnturned(b, f32x4.add(ur, vr), f32x4.add(ui, vi), root);
        putUnturned(d, f32x4.sub(ur, vr), f32x4.sub(ui, vi), root + 16);
      }
    }
  }
  if (ctz(size) & 1) {
    for (let a = points; a < points + size * 16; a += 32) {
      const b = a + size * 16;
      const ar = v128.load(a), ai = v128.load(a, 16), br = v128.load(b), bi = v128.load(b, 16);
      put(a, f32x4.add(ar, br), f32x4.add(ai, bi));
      putUnturned(b, f32x4.sub(ar, br), f32x4.sub(ai, bi), roots + 32);
    }
  }
}

/** Transforms four consecutive rows of `length` samples, padded with zeros to `size` points. */
export function transformRows(
  rows: usize, length: usize, points: usize, size: usize, roots: usize,
): void {
  const row = length * 4, zero = f32x4.splat(0);
  for (let i: usize = 0; i < length; i++) {
    const at = rows + i * 4;
    let lanes = v128.load32_zero(at);
    lanes = v128.load32_lane(at + row, lanes, 1);
    lanes = v128.load32_lane(at + row * 2, lanes, 2);
    lanes = v128.load32_lane(at + row * 3, lanes, 3);
    put(points + i * 32, lanes, zero);
  }
  memory.fill(points + length * 32, 0, (size - length) * 32);
  forward(points, size, roots);
}

/** Multiplies by `spectrum` (`size` complex f32) and transforms back, to 2 * `size` vectors. */
export function convolve(
  points: usize, size: usize, roots: usize, spectrum: usize, output: usize,
): void {
  for (let i: usize = 0; i < size; i++) {
    const point = points + i * 32, factor = spectrum + i * 8;
    put(point, turnedRe(point, factor), turnedIm(point, factor));
  }
  inverse(points, size, roots);
  for (let i: usize = 0; i < size; i++) {
    v128.store(output + i * 16, v128.load(points + i * 32));
    v128.store(output + (size + i) * 16, v128.load(points + i * 32, 16));
  }
}

/**
 * For each lane, writes to `indices` (i32) where in vectors `first` to `last` the value times the
 * lane's sign (f32) is largest. A sign of 0 asks for the largest absolute value.
 */
export function findPeaks(values: usize, first: i32, last: i32, signs: usize, indices: usize): void {
  const sign = v128.load(signs), either = f32x4.eq(sign, f32x4.splat(0));
  const factor = v128.bitselect(f32x4.splat(1), sign, either);
  const signBit = v128.and(either, i32x4.splat(i32.MIN_VALUE));
  let best = f32x4.splat(-Infinity), bestIndex = i32x4.splat(first);
  for (let i = first; i <= last; i++) {
    const score = v128.andnot(f32x4.mul(v128.load(values + <usize>i * 16), factor), signBit);
    bestIndex = i32x4.max_s(bestIndex, v128.and(i32x4.splat(i), f32x4.gt(score, best)));
    best = f32x4.pmax(best, score);
  }
  v128.store(indices, bestIndex);
}

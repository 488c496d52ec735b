// Passes over long arrays. They are here as much for a quick start as for SIMD: WebAssembly is
// compiled before its first call, and JavaScript only after many.

/** Reads up to 15 values past `count`, so one of the two arrays must be zero there. */
function dotProduct(a: usize, b: usize, count: usize): f32 {
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0;
  for (const end = a + count * 4; a < end; a += 64, b += 64) {
    s0 = f32x4.add(s0, f32x4.mul(v128.load(a), v128.load(b)));
    s1 = f32x4.add(s1, f32x4.mul(v128.load(a, 16), v128.load(b, 16)));
    s2 = f32x4.add(s2, f32x4.mul(v128.load(a, 32), v128.load(b, 32)));
    s3 = f32x4.add(s3, f32x4.mul(v128.load(a, 48), v128.load(b, 48)));
  }
  return totalOf(s0, s1, s2, s3);
}

@inline function totalOf(s0: v128, s1: v128, s2: v128, s3: v128): f32 {
  const sum = f32x4.add(f32x4.add(s0, s1), f32x4.add(s2, s3));
  return (f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1)) +
    (f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3));
}

/** Replaces each of `places`, an index into `long`, by the dot product with `short` from there. */
export function dotProducts(long: usize, short: usize, length: usize, places: usize, count: usize): void {
  for (let at = places; at < places + count * 4; at += 4) {
    store<f32>(at, dotProduct(long + <usize>(<i32>load<f32>(at) * 4), short, length));
  }
}

/** Output i is the dot product of `short` with `long` from its value i. */
export function slidingDots(long: usize, short: usize, length: usize, output: usize, count: usize): void {
  // Two at a time share the reading of `short`. Each adds up in the order of `dotProduct`.
  for (let i: usize = 0; i < count * 4; i += 8) {
    let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
    for (let a = long + i, b = short, end = short + length * 4; b < end; a += 64, b += 64) {
      const b0 = v128.load(b), b1 = v128.load(b, 16), b2 = v128.load(b, 32), b3 = v128.load(b, 48);
      s0 = f32x4.add(s0, f32x4.mul(v128.load(a), b0));
      t0 = f32x4.add(t0, f32x4.mul(v128.load(a, 4), b0));
      s1 = f32x4.add(s1, f32x4.mul(v128.load(a, 16), b1));
      t1 = f32x4.add(t1, f32x4.mul(v128.load(a, 20), b1));
      s2 = f32x4.add(s2, f32x4.mul(v128.load(a, 32), b2));
      t2 = f32x4.add(t2, f32x4.mul(v128.load(a, 36), b2));
      s3 = f32x4.add(s3, f32x4.mul(v128.load(a, 48), b3));
      t3 = f32x4.add(t3, f32x4.mul(v128.load(a, 52), b3));
    }
    store<f32>(output + i, totalOf(s0, s1, s2, s3));
    store<f32>(output + i, totalOf(t0, t1, t2, t3), 4);
  }
}

/** Takes the least-squares line off in place. A constant comes out as exact zeros. */
export function removeLine(samples: usize, count: usize): void {
  const origin = <f64>load<f32>(samples), length = <f64>count, middle = (length - 1) / 2;
  let sum: f64 = 0, moment: f64 = 0, time = -middle;
  for (let at = samples; at < samples + count * 4; at += 4, time += 1) {
    const value = <f64>load<f32>(at) - origin;
    sum += value;
    moment += time * value;
  }
  const mean = origin + sum / length, slope = count > 1 ? 12 * moment / (length * (length * length - 1)) : 0;
  const means = f64x2.splat(mean), slopes = f64x2.splat(slope), two = f64x2.splat(2);
  let times = f64x2(-middle, 1 - middle);
  for (let at = samples; at < samples + count * 4; at += 8, times = f64x2.add(times, two)) {
    const values = f64x2.sub(f64x2.promote_low_f32x4(v128.load64_zero(at)), means);
    v128.store64_lane(at, f32x4.demote_f64x2_zero(f64x2.sub(values, f64x2.mul(slopes, times))), 0);
  }
}

/**
 * Two second-order sections in place, from rest: b over a, then d over c. The processor works on
 * both at once, so the second costs little.
 */
export function applySections(
  samples: usize, count: usize,
  b0: f64, b1: f64, b2: f64, a1: f64, a2: f64, d0: f64, d1: f64, d2: f64, c1: f64, c2: f64,
): void {
  let x1: f64 = 0, x2: f64 = 0, y1: f64 = 0, y2: f64 = 0, z1: f64 = 0, z2: f64 = 0;
  for (let at = samples; at < samples + count * 4; at += 4) {
    const x = <f64>load<f32>(at);
    // The newest output comes last, so that each sample waits for one product and one sum only.
    const y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
    const z = d0 * y + d1 * y1 + d2 * y2 - c2 * z2 - c1 * z1;
    store<f32>(at, <f32>z);
    x2 = x1, x1 = x, y2 = y1, y1 = y, z2 = z1, z1 = z;
  }
}

/**
 * Output k is the mean from position `from` + k * `step` to the next, less the first sample used.
 * Sample i holds from position i to i + 1, and `samples` is the one that holds `from`.
 */
export function intervalMeans(samples: usize, from: f64, step: f64, output: usize, count: usize): void {
  const offset = <f64>load<f32>(samples), first = <i32>from;
  for (let k: usize = 0; k < count; k++, from += step) {
    const to = from + step;
    let at = samples + <usize>((<i32>from - first) * 4), edge = floor(from) + 1;
    let total = (<f64>load<f32>(at) - offset) * ((to < edge ? to : edge) - from);
    for (at += 4; edge + 1 <= to; at += 4, edge += 1) total += <f64>load<f32>(at) - offset;
    if (edge < to) total += (<f64>load<f32>(at) - offset) * (to - edge);
    store<f32>(output + k * 4, <f32>(total / step));
  }
}

/** The sum of the squares of the samples less their mean. */
export function scatterOf(samples: usize, count: usize): f64 {
  let sum: f64 = 0, squares: f64 = 0;
  for (let at = samples; at < samples + count * 4; at += 4) {
    const value = <f64>load<f32>(at);
    sum += value;
    squares += value * value;
  }
  return squares - sum * sum / <f64>count;
}

/** Whether any sample is NaN or infinite. */
export function anyNotFinite(samples: usize, count: usize): bool {
  v128.store(samples + count * 4, f32x4.splat(0));
  let found = f32x4.splat(0);
  for (let at = samples; at < samples + count * 4; at += 16) {
    const value = v128.load(at);
    found = v128.or(found, f32x4.sub(value, value));
  }
  return v128.any_true(found);
}

/** Stirs `bytes` into the two words at `state`: a word at a time, or text a byte at a time. */
export function stirDigest(data: usize, bytes: usize, isText: bool, state: usize): void {
  let low = load<u32>(state), high = load<u32>(state, 4);
  const mask: u32 = isText ? 255 : u32.MAX_VALUE, step: usize = isText ? 1 : 4;
  for (let at = data; at < data + bytes; at += step) {
    low = rotl<u32>((low ^ (load<u32>(at) & mask)) * 0x9e3779b1, 13);
    high = high * 0x85ebca6b + low;
  }
  store<u32>(state, low);
  store<u32>(state, high, 4);
}

/** Fills the 256 words that take the checksum of zip, gzip and PNG a byte at a time. */
export function fillCrcTable(table: usize): void {
  for (let i: u32 = 0; i < 256; i++) {
    let crc = i;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ ((crc & 1) * 0xedb88320);
    store<u32>(table + i * 4, crc);
  }
}

@inline function byteBefore(end: usize, at: usize): u32 {
  return at < end ? load<u8>(at) : 0;
}

/**
 * The checksum's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its eighth power. Dividing
 * by that takes only XOR of whole bytes, and leaves about 300 for the table. It overwrites the bytes,
 * and the 300 before them must be zero.
 */
export function continueCrc(crc: u32, bytes: usize, count: usize, table: usize): u32 {
  const rest = bytes + (count > 300 ? (count - 300) & ~15 : 0);
  if (rest > bytes) {
    store<u32>(bytes, load<u32>(bytes) ^ crc);
    crc = 0;
  }
  for (let at = bytes; at < rest; at += 16) {
    const far = v128.xor(v128.load(at - 300), v128.load(at - 211));
    const near = v128.xor(v128.load(at - 183), v128.load(at - 145));
    v128.store(at, v128.xor(v128.load(at), v128.xor(far, near)));
  }
  for (let at = rest; at < bytes + count; at++) {
    const byte = <u32>load<u8>(at) ^ byteBefore(rest, at - 300) ^ byteBefore(rest, at - 211) ^
      byteBefore(rest, at - 183) ^ byteBefore(rest, at - 145);
    crc = (crc >> 8) ^ load<u32>(table + (((crc ^ byte) & 255) << 2));
  }
  return crc;
}

/**
 * Output i is the weighted sum of `taps` samples from sample i * step on. The weights are those of
 * phase i modulo `phases`, each `stride` values long and zero after its taps. They act on differences
 * from the middle sample, so that a constant comes through exactly.
 */
export function resampleByPhases(
  samples: usize, step: f64, weights: usize, stride: usize, middle: usize, phases: usize, output: usize, count: usize,
): void {
  for (let i: usize = 0, phase: usize = 0; i < count; i++) {
    const from = samples + <usize>(<f64>i * step + 1e-7) * 4, own = weights + phase * stride * 4;
    const centre = v128.load32_splat(from + middle * 4);
    let sum = f32x4.splat(0);
    for (let k: usize = 0; k < stride * 4; k += 16) {
      sum = f32x4.add(sum, f32x4.mul(v128.load(own + k), f32x4.sub(v128.load(from + k), centre)));
    }
    const total = (f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1)) +
      (f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3));
    store<f32>(output + i * 4, f32x4.extract_lane(centre, 0) + total);
    if (++phase == phases) phase = 0;
  }
}

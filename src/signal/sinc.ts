/** Kaiser's shape parameter for side lobes about 80 dB down. */
const BETA = 8;

/** Terms of the power series of the Bessel function I0(BETA sqrt(u)) in u, highest first. */
const SERIES = [1];
for (let k = 1; k <= 18; k++) SERIES.unshift(SERIES[0] * (BETA / 2 / k) ** 2);

function kaiser(u: number): number {
  let sum = 0;
  for (let k = 0; k < SERIES.length; k++) sum = sum * u + SERIES[k];
  return sum;
}

const KAISER_PEAK = kaiser(1);

/** sin(pi x) / (pi x) under a Kaiser window that ends at x = ±`halfWidth`. */
export function windowedSinc(x: number, halfWidth: number): number {
  if (x === 0) return 1;
  if (Math.abs(x) >= halfWidth) return 0;
  const ratio = x / halfWidth;
  return Math.sin(Math.PI * x) / (Math.PI * x) * kaiser(1 - ratio * ratio) / KAISER_PEAK;
}

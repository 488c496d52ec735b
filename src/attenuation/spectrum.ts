/** Short stretches in the frequency domain, and what attenuation does to them there. */
import { RealFft } from "../signal/real-fft.ts";

/** Real and imaginary parts in turn, from 0 Hz up. */
export type Spectrum = Float64Array;

/** Takes stretches of up to `length` samples to their spectra, and back. */
export class Transform {
  /** In Hz, of each value of a spectrum. */
  readonly frequencies: Float64Array;
  readonly #fft: RealFft;

  /** Frequencies over `highestHz` are dropped. */
  constructor(length: number, delta: number, highestHz = Infinity) {
    const size = 2 ** Math.max(2, Math.ceil(Math.log2(length)));
    const count = Math.min(size / 2, Math.ceil(highestHz * size * delta));
    this.frequencies = Float64Array.from({ length: count }, (_, k) => k / (size * delta));
    this.#fft = new RealFft(size);
  }

  spectrumOf(samples: Float32Array): Spectrum {
    this.#fft.samples.fill(0).set(samples);
    this.#fft.forward();
    return this.#fft.spectrum.slice(0, 2 * this.frequencies.length);
  }

  /** `count` samples from the index `first`. */
  samplesOf(spectrum: Spectrum, first: number, count: number): Float32Array {
    this.#fft.spectrum.fill(0).set(spectrum);
    this.#fft.inverse();
    return new Float32Array(this.#fft.samples.subarray(first, first + count));
  }
}

export function product(a: Spectrum, b: Spectrum): Spectrum {
  const result = new Float64Array(a.length);
  for (let k = 0; k < a.length; k += 2) {
    result[k] = a[k] * b[k] - a[k + 1] * b[k + 1];
    result[k + 1] = a[k] * b[k + 1] + a[k + 1] * b[k];
  }
  return result;
}

/** A path multiplies a spectrum by exp(delay × `perDelay` + t* × `perTstar`). */
export interface PathLaw {
  perDelay: Spectrum;
  perTstar: Spectrum;
}

/** With a constant Q, ln A falls by π f t*, and the wave is early by (t* / π) ln(f / reference). */
export function pathLaw(frequencies: Float64Array, referenceHz: number): PathLaw {
  const [perDelay, perTstar] = [0, 1].map(() => new Float64Array(2 * frequencies.length));
  frequencies.forEach((hz, k) => {
    perDelay[2 * k + 1] = -2 * Math.PI * hz;
    perTstar[2 * k] = -Math.PI * hz;
    perTstar[2 * k + 1] = hz && 2 * hz * Math.log(hz / referenceHz);
  });
  return { perDelay, perTstar };
}

export function responseOf(
  { perDelay, perTstar }: PathLaw,
  delay: number,
  tstar: number,
): Spectrum {
  const response = new Float64Array(perDelay.length);
  for (let k = 0; k < response.length; k += 2) {
    const gain = Math.exp(tstar * perTstar[k]);
    const turn = delay * perDelay[k + 1] + tstar * perTstar[k + 1];
    response[k] = gain * Math.cos(turn);
    response[k + 1] = gain * Math.sin(turn);
  }
  return response;
}

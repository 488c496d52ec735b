/** The Fourier transform of real samples in double precision, by a complex one of half the length. */
import FFT from "npm:fft.js@4.0.4";

export class RealFft {
  /** What `forward` takes and `inverse` gives. */
  readonly samples: Float64Array;
  /** Real and imaginary parts in turn, from 0 Hz to the Nyquist frequency. */
  readonly spectrum: Float64Array;
  readonly #fft: FFT;
  /** Cosines and sines in turn, over a quarter of the circle. */
  readonly #turns: Float64Array;

  /** `length` is a power of two, and at least 4. */
  constructor(length: number) {
    this.samples = new Float64Array(length);
    this.spectrum = new Float64Array(length + 2);
    this.#fft = new FFT(length / 2);
    this.#turns = new Float64Array(length / 2 + 2)
      .map((_, i) => (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * (i >> 1) / length));
  }

  forward(): void {
    // Even samples stand for the real parts, and odd ones for the imaginary.
    this.#fft.transform(this.spectrum, this.samples);
    this.spectrum.copyWithin(this.samples.length, 0, 2);
    this.#exchange(1);
  }

  /** Spoils `spectrum`. */
  inverse(): void {
    this.#exchange(-1);
    this.#fft.inverseTransform(this.samples, this.spectrum);
  }

  /** From the half-length spectrum to the true one, or with a `sign` of -1 back. */
  #exchange(sign: number): void {
    const z = this.spectrum, turns = this.#turns;
    for (let i = 0, j = this.samples.length; i <= j; i += 2, j -= 2) {
      const evenRe = (z[i] + z[j]) / 2, evenIm = (z[i + 1] - z[j + 1]) / 2;
      const oddRe = (z[i + 1] + z[j + 1]) / 2, oddIm = (z[j] - z[i]) / 2;
      const cos = sign * turns[i], sin = turns[i + 1];
      const re = oddRe * cos + oddIm * sin, im = oddIm * cos - oddRe * sin;
      z[i] = evenRe + re;
      z[i + 1] = im + evenIm;
      z[j] = evenRe - re;
      z[j + 1] = im - evenIm;
    }
  }
}

/** Seeded random numbers. Each `stream` of a seed is a sequence of its own. */
export class Random {
  #state: number;

  constructor(seed: number, stream = 0) {
    this.#state = scramble(scramble(seed) + stream);
  }

  uniform(low = 0, high = 1): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return low + (high - low) * (scramble(this.#state) >>> 0) / 2 ** 32;
  }

  /** Near to Gaussian, but never beyond three deviations, so that no station is absurd. */
  normal(deviation = 1): number {
    return deviation * (this.uniform(-1, 1) + this.uniform(-1, 1) + this.uniform(-1, 1));
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items.map((item) => ({ item, key: this.uniform() }))
      .sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

/** The last step of MurmurHash3, in which every bit of the input moves every bit of the output. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

import FFT from "npm:fft.js@4.0.4";
import type { Random } from "./random.ts";

export interface Pulse {
  /** In seconds. */
  period: number;
  /** The time that the envelope takes to peak, in periods. A long one rings. */
  rise: number;
}

/** A copy of the pulse, `delay` periods after the onset. */
export interface Echo {
  delay: number;
  amplitude: number;
}

/** Later bursts of the rupture, which every station sees alike. */
export function sourceEchoes(random: Random): Echo[] {
  return [
    { delay: 0, amplitude: 1 },
    { delay: random.uniform(1.4, 2.2), amplitude: random.uniform(0.3, 0.5) },
    { delay: random.uniform(3.5, 5), amplitude: -random.uniform(0.25, 0.45) },
  ];
}

/** Waves scattered beneath one station, weaker the later they come. */
export function codaEchoes(random: Random): Echo[] {
  return Array.from({ length: 10 }, () => {
    const delay = 1 + 14 * random.uniform() ** 1.5;
    return { delay, amplitude: random.normal(0.11) * Math.exp(-delay / 10) };
  });
}

/**
 * Adds a damped sine for each echo. `onset` is in seconds after the first sample. The formula is
 * taken at each sample's own time, so the onset falls between samples and nothing precedes it.
 */
export function addPulses(
  samples: Float32Array,
  delta: number,
  onset: number,
  { period, rise }: Pulse,
  echoes: readonly Echo[],
): void {
  for (const { delay, amplitude } of echoes) {
    const start = onset + delay * period;
    // After 12 rise times the envelope is down to 0.0002 of its peak.
    const end = Math.min(samples.length, (start + 12 * rise * period) / delta);
    for (let i = Math.max(0, Math.ceil(start / delta)); i < end; i++) {
      const cycles = (i * delta - start) / period;
      const envelope = cycles / rise * Math.exp(1 - cycles / rise);
      samples[i] += amplitude * envelope * Math.sin(2 * Math.PI * cycles);
    }
  }
}

/** The samples after a path of `tstar` seconds, which delays nothing at 1 Hz. */
export function attenuated(samples: Float32Array, delta: number, tstar: number): Float32Array {
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * samples.length)));
  const [padded, spectrum] = [new Float64Array(fft.size), new Float64Array(2 * fft.size)];
  padded.set(samples);
  fft.realTransform(spectrum, padded);
  for (let k = 1; k <= fft.size / 2; k++) {
    const hz = k / (fft.size * delta);
    const [gain, turn] = [Math.exp(-Math.PI * hz * tstar), 2 * hz * tstar * Math.log(hz)];
    const [re, im] = [gain * spectrum[2 * k], gain * spectrum[2 * k + 1]];
    spectrum[2 * k] = re * Math.cos(turn) - im * Math.sin(turn);
    spectrum[2 * k + 1] = re * Math.sin(turn) + im * Math.cos(turn);
  }
  fft.completeSpectrum(spectrum);
  const result = new Float64Array(2 * fft.size);
  fft.inverseTransform(result, spectrum);
  return samples.map((_, i) => result[2 * i]);
}

const MICROSEISM_PERIOD = 6;
const MICROSEISM_DECAY_S = 6;
const BROADBAND_CORNER_HZ = 0.5;
/** The broadband part's share of the noise's power. */
const BROADBAND_SHARE = 0.2;

/** Ocean microseism (white noise through a resonator) plus broadband noise, of expected `rms`. */
export function groundNoise(
  npts: number,
  delta: number,
  rms: number,
  random: Random,
): Float32Array {
  const radius = Math.exp(-delta / MICROSEISM_DECAY_S);
  const a1 = 2 * radius * Math.cos(2 * Math.PI * delta / MICROSEISM_PERIOD);
  const a2 = -radius * radius;
  const memory = Math.exp(-2 * Math.PI * BROADBAND_CORNER_HZ * delta);
  // From the variances of autoregressions of order two and one; a uniform drive has 1/3.
  const resonance = (1 - a2) / ((1 + a2) * ((1 - a2) ** 2 - a1 ** 2));
  const microseismDrive = rms * Math.sqrt(3 * (1 - BROADBAND_SHARE) / resonance);
  const broadbandDrive = rms * Math.sqrt(3 * BROADBAND_SHARE * (1 - memory ** 2));

  const samples = new Float32Array(npts);
  let microseism = 0, previous = 0, broadband = 0;
  // The resonator starts early, or every record would begin in silence.
  for (let i = -Math.ceil(2 * MICROSEISM_DECAY_S / delta); i < npts; i++) {
    const next = a1 * microseism + a2 * previous + microseismDrive * random.uniform(-1, 1);
    previous = microseism;
    microseism = next;
    broadband = memory * broadband + broadbandDrive * random.uniform(-1, 1);
    if (i >= 0) samples[i] = microseism + broadband;
  }
  return samples;
}

import type { Pulse } from "./waveform.ts";

export interface Source {
  latitude: number;
  longitude: number;
  depthKm: number;
  magnitude: number;
  /** Milliseconds since 1970. */
  origin: number;
}

/** A made-up deep earthquake beneath the Sea of Okhotsk. */
export const SOURCE: Source = {
  latitude: 49.6,
  longitude: 146.8,
  depthKm: 560,
  magnitude: 6.6,
  origin: Date.UTC(2020, 2, 14, 9, 26, 53, 580),
};

/** The FDSN keeps this code for data that belong to no real network. */
export const NETWORK = "XX";

/** The first line of the README.txt beside synthetic data. */
export const NOTICE =
  "These data are synthetic: no earthquake happened, and the stations do not exist.";

export interface Phase {
  name: "P" | "S";
  channel: "BHZ" | "BHT";
  /** Seconds after the origin: a parabola through iasp91's times for SOURCE, at 60 to 72 degrees. */
  travelTime(distanceDeg: number): number;
  /** The size of its travel-time anomalies beside those of P. */
  anomalyScale: number;
  secondsBefore: number;
  secondsAfter: number;
}

const P: Phase = {
  name: "P",
  channel: "BHZ",
  travelTime: (degrees) => 591.47 + 6.2131 * (degrees - 66) - 0.0348 * (degrees - 66) ** 2,
  anomalyScale: 1,
  secondsBefore: 40,
  secondsAfter: 60,
};

const S: Phase = {
  name: "S",
  channel: "BHT",
  travelTime: (degrees) => 1076.11 + 11.8058 * (degrees - 66) - 0.0557 * (degrees - 66) ** 2,
  anomalyScale: 3,
  secondsBefore: 100,
  secondsAfter: 140,
};

export type Kind = "clean-p" | "noisy-p" | "ringing-p" | "long-s";

/** `noise` is the rms of a typical station's noise over the pulse's peak. */
export const KINDS: Record<Kind, { phase: Phase; pulse: Pulse; noise: number }> = {
  "clean-p": { phase: P, pulse: { period: 1.6, rise: 0.3 }, noise: 0.04 },
  "noisy-p": { phase: P, pulse: { period: 1.3, rise: 0.3 }, noise: 0.2 },
  "ringing-p": { phase: P, pulse: { period: 1.1, rise: 1.1 }, noise: 0.11 },
  "long-s": { phase: S, pulse: { period: 8, rise: 0.3 }, noise: 0.1 },
};

import { UsageError } from "../src/errors.ts";
import type { Headers } from "../src/gather/headers.ts";
import { arraySites } from "./array.ts";
import { type Kind, KINDS, NETWORK, SOURCE } from "./kinds.ts";
import { pathHeaders, PEAK_NM_PER_S } from "./headers.ts";
import { Random } from "./random.ts";
import { addPulses, attenuated, codaEchoes, groundNoise, sourceEchoes } from "./waveform.ts";

export type Role = "good" | "reversed" | "dead" | "spike" | "noise" | "clipped";

export interface SyntheticOptions {
  /** 1 by default. */
  seed?: number;
  /** 60 by default. */
  stations?: number;
  /** "clean-p" by default. */
  kind?: Kind;
  /** The record before T0: 40 s for P, 100 s for S. */
  secondsBefore?: number;
  /** The record after T0: 60 s for P, 140 s for S. */
  secondsAfter?: number;
  /** In Hz, given to the stations in turn. By default 40, with one in ten at 20 and one at 50. */
  sampleRates?: readonly number[];
  /** How many stations have each fault. Left out: one reversed and one dead. `{}`: none. */
  bad?: Partial<Record<Exclude<Role, "good">, number>>;
  /** The rms of a typical station's noise over the pulse's peak. By default the kind's. */
  noise?: number;
  /** Seconds by which the eastern half of the array is late, as across a plate's edge. */
  step?: number;
  /** The stations' t* lie evenly between 0 and so many seconds. 0 by default. */
  tstarSpread?: number;
}

export interface SyntheticEvent {
  traces: { file: string; headers: Headers; samples: Float32Array }[];
  /**
   * In the order of `traces`. `station` is NET.STA, and `arrival` is the onset on the trace's clock,
   * at 1 Hz. `tstar` is in seconds, and `amplitude` is the pulse's before attenuation, in nm/s.
   */
  truth: { station: string; role: Role; arrival: number; tstar: number; amplitude: number }[];
  /** In seconds. */
  dominantPeriod: number;
}

const SAMPLE_RATES = [40, 40, 40, 20, 40, 40, 40, 50, 40, 40];

/** A teleseismic event on an array, with known arrivals. The same options give the same event. */
export function syntheticEvent(options: SyntheticOptions = {}): SyntheticEvent {
  const { seed = 1, stations = 60, kind = "clean-p", step = 0, tstarSpread = 0 } = options;
  const { sampleRates = SAMPLE_RATES, bad = { reversed: 1, dead: 1 } } = options;
  if (!Object.hasOwn(KINDS, kind)) {
    throw new UsageError(`there is no kind "${kind}".\nUse ${Object.keys(KINDS).join(", ")}.`);
  }
  if (!Number.isInteger(seed)) throw new UsageError(`the seed is ${seed}.\nGive a whole number.`);
  const { phase, pulse } = KINDS[kind];
  const { noise = KINDS[kind].noise } = options;
  const { secondsBefore = phase.secondsBefore, secondsAfter = phase.secondsAfter } = options;

  // Separate streams, so that giving one station a fault changes no other station.
  const roles = dealRoles(stations, bad, new Random(seed, -1));
  const sites = arraySites(stations, new Random(seed, -2));
  const rupture = sourceEchoes(new Random(seed, -3));
  const paths = new Random(seed, -4);

  const event: SyntheticEvent = { traces: [], truth: [], dominantPeriod: pulse.period };
  sites.forEach((site, index) => {
    const random = new Random(seed, index);
    const role = roles[index];
    const kstnm = `S${String(index + 1).padStart(Math.max(3, String(stations).length), "0")}`;
    const path = pathHeaders(SOURCE, site, phase);
    // Times are 32-bit floats from the start, so that the truth holds for the written files too.
    const t0 = Math.fround(phase.travelTime(path.gcarc));
    const arrival = t0 + phase.anomalyScale * site.anomaly + (site.eastKm > 0 ? step : 0);
    const delta = 1 / sampleRates[index % sampleRates.length];
    const b = Math.fround(t0 - secondsBefore - random.uniform(0, delta));
    const npts = Math.ceil((t0 + secondsAfter - b) / delta) + 1;

    const gain = PEAK_NM_PER_S * Math.exp(random.normal(0.25));
    const localPulse = { ...pulse, period: pulse.period * (1 + random.normal(0.006)) };
    const echoes = [...rupture, ...codaEchoes(random)];
    // A station that records only noise must not fall silent when the others are free of it.
    const level = role === "noise" ? noise || 1 : noise;
    const samples = groundNoise(npts, delta, level * Math.exp(random.normal(0.45)), random);
    const tstar = paths.uniform(0, tstarSpread);
    const pulses = tstar > 0 ? new Float32Array(npts) : samples;
    if (role !== "noise") addPulses(pulses, delta, arrival - b, localPulse, echoes);
    if (tstar > 0) attenuated(pulses, delta, tstar).forEach((value, i) => samples[i] += value);
    spoil(samples, role, Math.round((arrival - b + random.normal(pulse.period / 2)) / delta));
    for (let i = 0; i < npts; i++) samples[i] *= gain;

    const station = `${NETWORK}.${kstnm}`;
    const headers = { ...path, kstnm, t0, delta, b, npts, e: b + (npts - 1) * delta };
    event.traces.push({ file: `${station}.__.${phase.channel}`, headers, samples });
    event.truth.push({ station, role, arrival, tstar, amplitude: gain });
  });
  return event;
}

function dealRoles(
  stations: number,
  bad: NonNullable<SyntheticOptions["bad"]>,
  random: Random,
): Role[] {
  const faults = Object.entries(bad).flatMap(([role, count]) =>
    Array.from({ length: count }, () => role as Role)
  );
  const fewest = Math.max(1, faults.length);
  if (!Number.isInteger(stations) || stations < fewest) {
    throw new UsageError(
      `cannot make ${stations} stations with ${faults.length} bad ones.\n` +
        `Ask for a whole number of stations, at least ${fewest}.`,
    );
  }
  return random.shuffled(Array.from({ length: stations }, (_, i) => faults[i] ?? "good"));
}

/** Gives a record, whose pulse peaks near 1, the fault of its role. */
function spoil(samples: Float32Array, role: Role, spikeIndex: number): void {
  if (role === "dead") samples.fill(0);
  if (role === "reversed") samples.set(samples.map((value) => -value));
  if (role === "clipped") samples.set(samples.map((value) => Math.max(-0.3, Math.min(0.3, value))));
  if (role === "spike") samples[Math.max(0, Math.min(samples.length - 1, spikeIndex))] += 30;
}

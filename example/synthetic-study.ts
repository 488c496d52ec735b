/** A made-up study with known answers: an array that rolls east over a slow body in the mantle. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { RADIANS_PER_DEGREE } from "../src/earth/distance.ts";
import { raysFrom, surfaceVelocity } from "../src/earth/travel-time.ts";
import { AimbatError, UsageError } from "../src/errors.ts";
import { writeSac } from "../src/formats/sac/sac.ts";
import type { Headers } from "../src/gather/headers.ts";
import { MS_PER_YEAR } from "../src/study/model/histories.ts";
import { arraySites, type Site } from "./array.ts";
import { pathHeaders, PEAK_NM_PER_S } from "./headers.ts";
import { KINDS, NETWORK, NOTICE, type Source } from "./kinds.ts";
import { Random } from "./random.ts";
import { catalogue } from "./sources.ts";
import { addPulses, attenuated, codaEchoes, groundNoise, sourceEchoes } from "./waveform.ts";

/** One station's events `from` through `to`, which count from 0 in order of date. */
export interface Spell {
  /** Such as S012. The stations are numbered from west to east. */
  station: string;
  from: number;
  to: number;
}

/** The station is late by `offset` seconds at the first event, and by `drift` more each year. */
export type ClockFault = Spell & { offset: number; drift?: number };

export interface StudyOptions {
  /** 1 by default. */
  seed?: number;
  /** 24 by default. */
  events?: number;
  /** How many of the events are aftershocks in one place. A quarter by default. */
  aftershocks?: number;
  /** 36 by default. */
  stations?: number;
  /** With true, the default, two thirds of the stations stand at a time, and move east. */
  rolling?: boolean;
  /** "P" by default. */
  phase?: "P" | "S";
  /** The rms of a typical station's noise over the pulse's peak. */
  noise?: number;
  /** By default one station in the middle is 0.8 s late in the last quarter of the events. */
  clocks?: readonly ClockFault[];
  /** By default another is reversed in the first half. */
  reversals?: readonly Spell[];
  /** The t* that the slow body adds at a station over its middle, in seconds. 0 by default. */
  tstar?: number;
  /** The standard deviation of the logarithms of the stations' own gains. 0 by default. */
  gainSpread?: number;
}

export interface StudyEvent {
  /** Of its folder: the origin, to the second. */
  name: string;
  source: Source & { region: string };
  traces: { file: string; headers: Headers; samples: Float32Array }[];
  /**
   * In the order of `traces`, in seconds. `arrival` is the onset on the trace's clock. `delay` is
   * what the mantle and the crust add to it, and `clock` what the station's clock adds.
   */
  truth: { station: string; arrival: number; delay: number; clock: number; reversed: boolean }[];
}

export interface SyntheticStudy {
  events: StudyEvent[];
  /**
   * `term` is the station's mean delay in seconds, over the directions of all events. `tstar`, in
   * seconds, and `gain` hold for every event.
   */
  stations: {
    station: string;
    latitude: number;
    longitude: number;
    term: number;
    tstar: number;
    gain: number;
  }[];
  clocks: readonly ClockFault[];
  reversals: readonly Spell[];
}

/** P is late by `delay` seconds through the middle of the body, which lies `depthKm` down. */
const SLOW_BODY = { eastKm: 90, northKm: 20, radiusKm: 170, depthKm: 120, delay: 0.9 };
/** The mantle is also slower towards the east, which biases the plain means of a rolling array. */
const GRADIENT_S_PER_KM = 0.001;
/** A teleseismic ray crosses the upper mantle about 30 degrees from the vertical. */
const KM_ASIDE_PER_KM_DOWN = 0.55;
/** The standard deviations, in seconds, of the crust's delays and of the errors in origin times. */
const [CRUST_S, ORIGIN_S] = [0.06, 0.6];
const STANDING_SHARE = 2 / 3;
const SAMPLE_RATE_HZ = { P: 20, S: 5 };

const codeOf = (index: number): string => `S${String(index + 1).padStart(3, "0")}`;

/** The same options give the same study. `writeSyntheticStudy` puts it into files. */
export function syntheticStudy(options: StudyOptions = {}): SyntheticStudy {
  const { seed = 1, events = 24, stations = 36, rolling = true, phase: wave = "P" } = options;
  const { aftershocks = Math.floor(events / 4), tstar = 0, gainSpread = 0 } = options;
  for (const [name, value] of Object.entries({ seed, events, stations, aftershocks })) {
    if (!Number.isInteger(value) || value < 0) {
      throw new UsageError(`${name} is ${value}.\nGive a whole number, 0 or more.`);
    }
  }
  for (const [name, value] of Object.entries({ tstar, gainSpread })) {
    if (!(value >= 0)) throw new UsageError(`${name} is ${value}.\nGive a number, 0 or more.`);
  }
  const [middle, lastQuarter] = [Math.floor(stations / 2), Math.floor(events * 3 / 4)];
  const {
    clocks = [{ station: codeOf(middle), from: lastQuarter, to: events - 1, offset: 0.8 }],
    reversals = [{ station: codeOf(middle - 2), from: 0, to: Math.floor(events / 2) - 1 }],
  } = options;
  const kind = KINDS[wave === "S" ? "long-s" : "clean-p"];
  const { phase } = kind, { noise = kind.noise } = options;

  const sources = catalogue(events, aftershocks, new Random(seed, -1));
  const sites = arraySites(stations, new Random(seed, -2)).sort((a, b) => a.eastKm - b.eastKm);
  const crust = new Random(seed, -3);
  const delays = sites.map((site) => {
    const own = crust.normal(CRUST_S);
    return sources.map((source) =>
      phase.anomalyScale * (own + mantleDelay(site, pathHeaders(source, site, phase).baz))
    );
  });
  const tstars = sites.map(({ eastKm, northKm }) => tstar * shareOfBody(eastKm, northKm));
  // The streams from -4 down are the events', and those from 0 up the traces'.
  const amplifiers = new Random(seed, -4 - events);
  const gains = sites.map(() => Math.exp(amplifiers.normal(gainSpread)));
  const standing = rolling ? Math.ceil(STANDING_SHARE * stations) : stations;

  const eventOf = (source: StudyEvent["source"], e: number): StudyEvent => {
    const name = new Date(source.origin).toISOString().slice(0, 19).replace(/\D/g, ".");
    const event: StudyEvent = { name, source, traces: [], truth: [] };
    const shared = new Random(seed, -4 - e);
    const [rupture, late] = [sourceEchoes(shared), shared.normal(ORIGIN_S)];
    const pulse = { ...kind.pulse, period: kind.pulse.period * shared.uniform(0.85, 1.2) };
    const rayAt = raysFrom("iasp91", phase.name, source.depthKm);
    const westmost = Math.round((stations - standing) * e / Math.max(1, events - 1));
    for (let s = westmost; s < westmost + standing; s++) {
      const [kstnm, random] = [codeOf(s), new Random(seed, e * stations + s)];
      const holds = ({ station, from, to }: Spell) => station === kstnm && from <= e && e <= to;
      const clock = clocks.filter(holds).reduce(
        (total, { from, offset, drift = 0 }) =>
          total + offset + drift * (source.origin - sources[from].origin) / MS_PER_YEAR,
        0,
      );
      const reversed = reversals.some(holds);

      const path = pathHeaders(source, sites[s], phase);
      const ray = rayAt(path.gcarc)!;
      const t0 = Math.fround(ray.time);
      const ground = sites[s].elevationM / 1000 / surfaceVelocity("iasp91", phase.name);
      const arrival = t0 + ray.ellipticity(source.latitude, path.az) + ground + late +
        delays[s][e] + clock;
      const delta = 1 / SAMPLE_RATE_HZ[phase.name];
      const b = Math.fround(t0 - phase.secondsBefore - random.uniform(0, delta));
      const npts = Math.ceil((t0 + phase.secondsAfter - b) / delta) + 1;
      const record = groundNoise(npts, delta, noise * Math.exp(random.normal(0.45)), random);
      const pulses = tstar > 0 ? new Float32Array(npts) : record;
      addPulses(pulses, delta, arrival - b, pulse, [...rupture, ...codaEchoes(random)]);
      if (tstar > 0) attenuated(pulses, delta, tstars[s]).forEach((value, i) => record[i] += value);
      const gain = (reversed ? -1 : 1) * PEAK_NM_PER_S * gains[s] * Math.exp(random.normal(0.25));

      const station = `${NETWORK}.${kstnm}`;
      event.traces.push({
        file: `${station}.__.${phase.channel}`,
        headers: { ...path, kstnm, t0, delta, b, npts, e: b + (npts - 1) * delta },
        samples: record.map((value) => value * gain),
      });
      event.truth.push({ station, arrival, delay: delays[s][e], clock, reversed });
    }
    return event;
  };

  return {
    events: sources.map(eventOf),
    stations: sites.map(({ latitude, longitude }, s) => {
      const term = delays[s].reduce((total, delay) => total + delay / events, 0);
      return {
        station: `${NETWORK}.${codeOf(s)}`,
        latitude,
        longitude,
        term,
        tstar: tstars[s],
        gain: gains[s],
      };
    }),
    clocks,
    reversals,
  };
}

/** Seconds that P loses on its way up to a site, from a back-azimuth in degrees. */
function mantleDelay(site: Site, backazimuthDeg: number): number {
  const { depthKm, delay } = SLOW_BODY;
  const [aside, angle] = [depthKm * KM_ASIDE_PER_KM_DOWN, backazimuthDeg * RADIANS_PER_DEGREE];
  const share = shareOfBody(
    site.eastKm + aside * Math.sin(angle),
    site.northKm + aside * Math.cos(angle),
  );
  return GRADIENT_S_PER_KM * site.eastKm + delay * share;
}

/** The slow body's strength at a place: 1 in its middle. */
function shareOfBody(eastKm: number, northKm: number): number {
  const missKm = Math.hypot(eastKm - SLOW_BODY.eastKm, northKm - SLOW_BODY.northKm);
  return Math.exp(-((missKm / SLOW_BODY.radiusKm) ** 2));
}

/** Writes a folder of SAC files for each event. The truth is in what it gives back. */
export function writeSyntheticStudy(folder: string, options: StudyOptions = {}): SyntheticStudy {
  const study = syntheticStudy(options);
  claimFolder(folder, `${NOTICE}\nMade with the options ${JSON.stringify(options)}\n`);
  for (const { name, traces } of study.events) {
    Deno.mkdirSync(join(folder, name), { recursive: true });
    for (const trace of traces) Deno.writeFileSync(join(folder, name, trace.file), writeSac(trace));
  }
  return study;
}

/** Writes a study, and gives its folder back. */
export function exampleStudy(folder: string, options: StudyOptions = {}): string {
  writeSyntheticStudy(folder, options);
  return folder;
}

/**
 * Other data in the folder would be measured along with the study, or be lost under its names. So
 * it must be empty or hold the same `note`, which is hidden lest a batch warn of it.
 */
function claimFolder(folder: string, note: string): void {
  Deno.mkdirSync(folder, { recursive: true });
  const path = join(folder, ".synthetic");
  if (existsSync(path) && Deno.readTextFileSync(path) === note) return;
  const stranger = [...Deno.readDirSync(folder)].find(({ name }) => !name.startsWith("."));
  if (stranger) {
    throw new AimbatError(
      `${folder} holds ${stranger.name}, which is not of this study.\nEmpty it, or name a new folder.`,
    );
  }
  Deno.writeTextFileSync(path, note);
}

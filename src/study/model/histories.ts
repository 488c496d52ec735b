/** Each station's times through a study, less all that it shares with its neighbours. */
import { nearestPlaces } from "../../earth/nearest.ts";
import { mean, median, rms, scatterOf, thinned } from "../../signal/vectors.ts";
import { type DatedResidual, HistoryFit, type Noise } from "./history-fit.ts";
import { NEIGHBOURS, withNeighbours } from "./neighbours.ts";
import type { Picks } from "./picks.ts";
import { bySensor, type Sensor, SensorMap } from "./sensors.ts";
import type { PhaseTerms } from "./terms.ts";
import { placesOf, planeThrough } from "./tilt.ts";

export interface History extends Sensor {
  /** Of all its phases, in order of date. */
  readings: DatedResidual[];
}

export const MS_PER_YEAR = 365.25 * 86400e3;

/**
 * The ground under one station may do this much, however quiet the others are. On Qaidam, picks of
 * one source repeat to 0.02 s, and a lone station is 0.25 s later for one source than for the rest.
 */
const LEAST: Record<"P" | "S", Noise> = {
  P: { pick: 0.02, source: 0.05, swing: 0.15, relief: 0.05 },
  S: { pick: 0.06, source: 0.15, swing: 0.45, relief: 0.15 },
};
/** Seconds. No array's sources scatter more. */
const MOST_S = 3;
/** So many stations tell the scatter of an array. */
const SAMPLE = 40;
/** A pick is wild at so many standard deviations from the median of the five events around it. */
const [WILD, AROUND] = [4, 5];

export const waveOf = ({ phase }: Picks): "P" | "S" => /S(diff)?$/.test(phase) ? "S" : "P";

/** Sorted by station. Events without an origin time are left out. */
export function stationHistories(phases: readonly PhaseTerms[]): History[] {
  const histories = new SensorMap<History>();
  for (const solved of phases) {
    readingsOf(solved).forEach((own, s) => {
      const sensor = solved.picks.stations[s];
      const history = histories.getOrAdd(sensor, () => ({ ...sensor, readings: [] }));
      history.readings = own.concat(history.readings).sort(byDate);
    });
  }
  for (const { readings } of histories.values) doubtWildPicks(readings);
  return histories.values.sort(bySensor);
}

const byDate = (a: DatedResidual, b: DatedResidual): number => a.year - b.year;

/**
 * For each station. An event's tilt and the neighbours' median are taken off, and with them most of
 * what the direction of the event does: the rays to neighbours cross the same mantle.
 */
function readingsOf({ picks, terms }: PhaseTerms): DatedResidual[][] {
  const places = placesOf(picks.stations);
  const standings = nearestPlaces(picks.stations, NEIGHBOURS).map((near, s) =>
    terms.stations[s] - median(near.map((other) => terms.stations[other])) || 0
  );
  const noise = { ...LEAST[waveOf(picks)] };
  noise.relief = Math.max(noise.relief, scatterOf(standings) || 0);

  const stations = picks.stations.map((): DatedResidual[] => []);
  for (const { event: { origin_utc: origin, source }, own, near } of withNeighbours(picks)) {
    const year = Date.parse(origin ?? "") / MS_PER_YEAR;
    if (!origin || Number.isNaN(year) || own.length < 3) continue;
    const misfits = own.map((i) => terms.misfits[i]);
    const tilt = planeThrough(misfits, places && own.map((i) => places[picks.station[i]]));
    const level = misfits.map((misfit, k) => misfit - tilt[k]);
    own.forEach((i, k) => {
      const s = picks.station[i];
      const value = standings[s] + level[k] - median(near(k).map((other) => level[other]));
      const [uncertainty, backazimuth] = [picks.uncertainty[i], picks.backazimuth[i]];
      stations[s].push({ origin, year, value, uncertainty, backazimuth, source, noise });
    });
  }
  for (const readings of stations) readings.sort(byDate);

  const sample = thinned(stations.filter(({ length }) => length >= AROUND), SAMPLE);
  noise.pick = Math.max(noise.pick, scatterOf(sample.flatMap(repeatErrors)) || 0);
  noise.swing = Math.max(noise.swing, scatterOf(sample.map(spreadOfSources)) || 0);
  noise.source = sourceScatter(sample, noise);
  return stations;
}

/** From each pick and the one before it of the same source. */
function repeatErrors(readings: readonly DatedResidual[]): number[] {
  return [...Map.groupBy(readings, ({ source }) => source).values()].flatMap((same) =>
    same.slice(1).map(({ value }, i) => (value - same[i].value) / Math.SQRT2)
  );
}

/** The standard deviation of a station's delays for its sources. */
function spreadOfSources(readings: readonly DatedResidual[]): number {
  const delays = [...Map.groupBy(readings, ({ source }) => source).values()].map(medianOf);
  const centre = mean(delays);
  return rms(delays.map((delay) => delay - centre));
}

const medianOf = (readings: readonly DatedResidual[]): number =>
  median(readings.map(({ value }) => value));

/** The scatter at which a source misses what a station's other sources foretell by one deviation. */
function sourceScatter(sample: readonly DatedResidual[][], noise: Noise): number {
  let [low, high] = [noise.source, MOST_S];
  while (high > 1.1 * low) {
    noise.source = Math.sqrt(low * high);
    const misses = sample.flatMap((readings) => new HistoryFit(readings).sourceMisses());
    if (scatterOf(misses) > 1) low = noise.source;
    else high = noise.source;
  }
  return low;
}

/** One or two events in a row may have a skipped cycle. They become as unsure as they are far off. */
function doubtWildPicks(readings: DatedResidual[]): void {
  const usual = new Map<Noise, number>();
  for (const [phase, own] of Map.groupBy(readings, ({ noise }) => noise)) {
    usual.set(phase, medianOf(own));
  }
  const lateOf = ({ value, noise }: DatedResidual): number => value - usual.get(noise)!;
  const events = [...Map.groupBy(readings, ({ year }) => year).values()];
  const lates = events.map((own) => mean(own.map(lateOf)));
  events.forEach((own, e) => {
    const from = Math.max(0, Math.min(e - (AROUND >> 1), events.length - AROUND));
    const around = median(lates.slice(from, from + AROUND));
    for (const reading of own) {
      const { uncertainty, noise: { pick, source } } = reading;
      const miss = Math.abs(lateOf(reading) - around);
      if (miss > WILD * Math.hypot(uncertainty, pick, source)) reading.uncertainty = miss;
    }
  });
}

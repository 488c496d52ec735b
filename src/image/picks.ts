/** From a table's rows to the data of an inversion, or to the reason why they cannot give an image. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { type Place, runningOn } from "../earth/distance.ts";
import { lastWave, type Phase, PHASES } from "../earth/phases.ts";
import { findRay } from "../earth/query.ts";
import type { Wave } from "../earth/shells.ts";
import { type Model, MODELS } from "../earth/travel-time.ts";
import { AimbatError } from "../errors.ts";
import { measurementKey, quakeKey, stationCode } from "../formats/tables/measurements.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { message, option } from "../remedies.ts";
import { commonest, median } from "../signal/vectors.ts";
import { areOneSource } from "../study/model/repeats.ts";
import type { Incidence } from "./rays.ts";

export const IMAGED_COLUMNS = [
  ...["event", "phase", "network", "station", "recipe_id", "origin_utc", "selected"],
  ...["event_latitude", "event_longitude", "event_depth_km", "latitude", "longitude"],
  ...["distance_deg", "backazimuth_deg", "slowness_s_per_deg", "prediction"],
  ...["residual_s", "corrected_residual_s", "uncertainty_s", "band_low_hz", "band_high_hz"],
] as const;
export type ImagedRow = Pick<Arrival, typeof IMAGED_COLUMNS[number]>;

export interface Station extends Place {
  network: string;
  station: string;
}

export interface Datum extends Incidence {
  row: ImagedRow;
  /** Places in the lists of events, of sources and of stations. */
  event: number;
  source: number;
  station: number;
  /** From the median of its event. */
  residualS: number;
  /** Of the pick, and of a theory of rays and nodes. */
  errorS: number;
  /** How many picks of this source the station has. They share one path, and so one vote. */
  sharing: number;
}

export interface Data {
  phases: string[];
  wave: Wave;
  model: Model;
  picks: Datum[];
  stations: Station[];
  eventCount: number;
  sourceCount: number;
  /** What was left out. */
  notes: string[];
}

/** Nearer than this, rays turn in the upper mantle, where several branches arrive together. */
export const NEAREST_DEG = 30;
/** An event's term would explain one pick wholly, and two nearly. */
const FEWEST_PICKS = 3;
/** Each source is left out in turn, and those that remain must still cross. */
const FEWEST_SOURCES = 3;
const FEWEST_STATIONS = 5;
/** Rays whose slowness vectors are closer than this run within 5° of each other in the mantle. */
const LEAST_SPREAD_S_PER_DEG = 1;

const residualOf = (row: ImagedRow): number => row.corrected_residual_s ?? row.residual_s ?? NaN;

/** In seconds per degree. A row that states none gets that of the model's ray. */
export function slownessOf(row: ImagedRow, model: Model): number | undefined {
  const { phase, slowness_s_per_deg: stated, event_depth_km: depthKm, distance_deg: distanceDeg } =
    row;
  if (stated !== null || depthKm === null || distanceDeg === null) return stated ?? undefined;
  return findRay({ model, phase, depthKm: Math.max(0, depthKm), distanceDeg })?.slowness;
}

/** Numbers things in the order in which they come. */
function numbering(): (key: string) => number {
  const numbers = new Map<string, number>();
  return (key) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
}

/** `phasesAsked` allows several phases that arrive as one wave. */
export function dataOf(
  table: readonly ImagedRow[],
  { nearestDeg = NEAREST_DEG, phasesAsked = false },
): Data {
  const kept = table.filter(({ selected }) => selected);
  const phases = [...new Set(kept.map(({ phase }) => phase))].sort();
  const wave = oneWave(phases, phasesAsked);
  checkOneBand(kept);
  const model = MODELS.find((name) => name === commonest(kept.map((row) => `${row.prediction}`))) ??
    "iasp91";

  const notes: string[] = [];
  const without = <T>(
    items: T[],
    drops: (item: T) => boolean,
    why: string,
    nameOf: (item: T) => string,
  ): T[] => {
    const { gone = [], left = [] } = Object.groupBy(items, (item) => drops(item) ? "gone" : "left");
    if (gone.length > 0) {
      notes.push(`left out ${why}: ${abridged([...new Set(gone.map(nameOf))])}.`);
    }
    return left;
  };
  const lacks = (row: ImagedRow): boolean =>
    [row.latitude, row.longitude, row.backazimuth_deg, row.distance_deg].includes(null) ||
    Number.isNaN(residualOf(row)) || slownessOf(row, model) === undefined;
  const usable = without(
    kept,
    lacks,
    "picks with no residual, place or ray, of",
    (row) => row.event,
  );
  let events = [...Map.groupBy(usable, measurementKey).values()];
  const nameOf = (rows: ImagedRow[]): string => rows[0].event;
  const isNear = (rows: ImagedRow[]): boolean =>
    median(rows.map((row) => row.distance_deg!)) < nearestDeg;
  events = without(events, isNear, `events nearer than ${nearestDeg}°`, nameOf);
  events = without(
    events,
    (rows) => rows.length < FEWEST_PICKS,
    `events with under ${FEWEST_PICKS} picks`,
    nameOf,
  );

  const all = events.flat();
  const eastward = runningOn(all.map((row) => row.longitude!));
  const usualS = median(all.flatMap((row) => row.uncertainty_s || [])) || UNSTATED_S;
  const [stationOf, stations, sources] = [numbering(), [] as Station[], [] as ImagedRow[]];
  const picks = events.flatMap((rows, event) => {
    let source = sources.findIndex((first) =>
      areOneSource(first, rows[0]) && first.phase === rows[0].phase
    );
    if (source < 0) source = sources.push(rows[0]) - 1;
    const level = median(rows.map(residualOf));
    return rows.map((row): Datum => {
      const [latitude, longitude] = [row.latitude!, eastward(row.longitude!)];
      // A code that was moved by kilometres is another station.
      const station = stationOf(
        `${stationCode(row)} ${latitude.toFixed(2)} ${longitude.toFixed(2)}`,
      );
      stations[station] ??= { network: row.network, station: row.station, latitude, longitude };
      return {
        row,
        event,
        source,
        station,
        latitude,
        longitude,
        backazimuthDeg: row.backazimuth_deg!,
        slownessSPerDeg: slownessOf(row, model)!,
        residualS: residualOf(row) - level,
        errorS: Math.hypot(row.uncertainty_s ?? usualS, THEORY_ERROR_S[wave]),
        sharing: 1,
      };
    });
  });
  for (
    const path of Map.groupBy(picks, (pick) => pick.source * stations.length + pick.station)
      .values()
  ) {
    for (const pick of path) pick.sharing = path.length;
  }
  const data = {
    phases,
    wave,
    model,
    picks,
    stations,
    eventCount: events.length,
    sourceCount: sources.length,
    notes,
  };
  checkCoverage(data);
  return data;
}

/** For a table with no uncertainties. */
const UNSTATED_S = 0.1;
/**
 * What straight-sided cells and unbent rays cannot explain: about the misfit that published images
 * leave of their best picks. It keeps a very sharp pick from ruling the image.
 */
const THEORY_ERROR_S = { P: 0.05, S: 0.15 };

function oneWave(phases: string[], areAsked: boolean): Wave {
  const unknown = phases.find((phase) => !PHASES.includes(phase as Phase));
  if (unknown !== undefined) {
    throw new AimbatError(
      message`there are no rays for the phase "${unknown}".\nChoose another with ${
        option("phase")
      }.`,
    );
  }
  const waves = new Set(phases.map((phase) => lastWave(phase as Phase)));
  if (waves.size > 1 || phases.length > 1 && !areAsked) {
    throw new AimbatError(
      message`the picks mix the phases ${phases.join(", ")}, and an image is of one wave's velocity.
Choose one with ${option("phase")}, or several that arrive as one wave with ${option("phases")}.`,
    );
  }
  return [...waves][0] ?? "P";
}

/** An earthquake that was measured twice would count twice, and low bands see other ground. */
function checkOneBand(rows: readonly ImagedRow[]): void {
  for (const same of Map.groupBy(rows, (row) => `${quakeKey(row)} ${row.phase}`).values()) {
    const bands = new Set(same.map((row) => `${row.band_low_hz} to ${row.band_high_hz} Hz`));
    if (bands.size === 1) continue;
    throw new AimbatError(
      message`the picks mix bands: ${same[0].event} is measured in ${[...bands].join(" and ")}.
Choose one with ${option("band")}.`,
    );
  }
}

function checkCoverage({ picks, stations, eventCount, sourceCount, notes }: Data): void {
  const refusal = (cause: string, remedy: string): AimbatError =>
    new AimbatError([cause, ...notes.map((note) => `It ${note}`), remedy].join("\n"));
  if (sourceCount < FEWEST_SOURCES) {
    throw refusal(
      `there are too few events for an image: ${counted(eventCount, "event")} from ${
        counted(sourceCount, "place")
      }. At least ${FEWEST_SOURCES} places are needed.`,
      "Measure more events, or keep more of them.",
    );
  }
  if (stations.length < FEWEST_STATIONS) {
    throw refusal(
      `there are too few stations for an image: ${stations.length}.`,
      `At least ${FEWEST_STATIONS} are needed.`,
    );
  }
  const vectors = [...Map.groupBy(picks, ({ source }) => source).values()].map((ofSource) =>
    [Math.cos, Math.sin].map((part) =>
      median(
        ofSource.map((pick) => pick.slownessSPerDeg * part(pick.backazimuthDeg * Math.PI / 180)),
      )
    )
  );
  const isApart = ([north, east]: number[]): boolean =>
    vectors.some((other) => Math.hypot(other[0] - north, other[1] - east) > LEAST_SPREAD_S_PER_DEG);
  if (!vectors.some(isApart)) {
    throw refusal(
      "there are too few directions for an image: all waves arrive along nearly the same rays, " +
        "so nothing tells how deep a delay arises.",
      "Add events from other backazimuths or distances.",
    );
  }
}

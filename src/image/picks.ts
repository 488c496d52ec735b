/** From a table's rows to the data of an inversion, or to the reason why they cannot give an image. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { greatCircle, isPlaced, kmBetween, type Place, runningOn } from "../earth/distance.ts";
import { lastWave, type Phase, PHASES } from "../earth/phases.ts";
import { findRay } from "../earth/query.ts";
import type { Wave } from "../earth/shells.ts";
import { type Model, MODELS } from "../earth/travel-time.ts";
import { AimbatError } from "../errors.ts";
import {
  groupRows,
  measurementKey,
  quakeKey,
  stationCode,
} from "../formats/tables/measurements.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { message, option } from "../remedies.ts";
import { commonest, median } from "../signal/vectors.ts";
import { areOneSource } from "../study/model/repeats.ts";
import type { Incidence } from "./rays.ts";

export const IMAGED_COLUMNS = [
  ...["event", "phase", "network", "station", "recipe_id", "origin_utc"],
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

type Geometry = Pick<ImagedRow, "distance_deg" | "backazimuth_deg">;

/** As the row states them, or else from its coordinates. */
export function geometryOf(row: ImagedRow): Geometry {
  const event = { latitude: row.event_latitude, longitude: row.event_longitude };
  const isStated = row.distance_deg !== null && row.backazimuth_deg !== null;
  const path = !isStated && isPlaced(event) && isPlaced(row) ? greatCircle(event, row) : undefined;
  return {
    distance_deg: row.distance_deg ?? path?.distanceDeg ?? null,
    backazimuth_deg: row.backazimuth_deg ?? path?.backazimuthDeg ?? null,
  };
}

/** In seconds per degree. A row that states none gets that of the model's ray. */
export function slownessOf(row: ImagedRow, model: Model): number | undefined {
  const { phase, slowness_s_per_deg: stated, event_depth_km: depthKm } = row;
  const distanceDeg = geometryOf(row).distance_deg;
  if (stated !== null || depthKm === null || distanceDeg === null) return stated ?? undefined;
  return findRay({ model, phase, depthKm: Math.max(0, depthKm), distanceDeg })?.slowness;
}

/** Surveys of one site differ by far less. A code that was moved further is another station. */
const SAME_SITE_KM = 1;

/** Gives the place of a station in `stations`, to which it adds those that are new. */
function stationFinder(stations: Station[]): (station: Station) => number {
  const sites = new Map<string, number[]>();
  return (station) => {
    const code = stationCode(station);
    const known = sites.get(code) ?? [];
    const same = known.find((n) => kmBetween(stations[n], station) < SAME_SITE_KM);
    if (same !== undefined) return same;
    sites.set(code, [...known, stations.length]);
    return stations.push(station) - 1;
  };
}

/** `table` has the picks that were kept. `phasesAsked` allows several phases that arrive as one wave. */
export function dataOf(
  table: readonly ImagedRow[],
  { nearestDeg = NEAREST_DEG, phasesAsked = false },
): Data {
  const kept = table.map((row) => Object.assign(row, geometryOf(row)));
  const phases = [...new Set(kept.map(({ phase }) => phase))].sort();
  const wave = oneWave(phases, phasesAsked);
  checkOneBand(kept);
  const model = MODELS.find((name) => name === commonest(kept.map((row) => `${row.prediction}`))) ??
    "iasp91";

  const notes: string[] = [];
  const without = (rows: ImagedRow[], why: string, drops: (row: ImagedRow) => boolean) => {
    const { gone = [], left = [] } = Object.groupBy(rows, (row) => drops(row) ? "gone" : "left");
    const names = abridged([...new Set(gone.map(({ event }) => event))]);
    if (gone.length > 0) notes.push(`left out ${why}: ${names}.`);
    return left;
  };
  const withoutEvents = (rows: ImagedRow[], why: string, drops: (rows: ImagedRow[]) => boolean) => {
    const gone = new Set(groupRows(rows, measurementKey).filter(drops).flat());
    return without(rows, `events ${why}`, (row) => gone.has(row));
  };
  const isNear = (rows: ImagedRow[]): boolean =>
    median(rows.map((row) => row.distance_deg!)) < nearestDeg;
  const hasNoRay = (row: ImagedRow): boolean =>
    row.distance_deg === null || row.backazimuth_deg === null ||
    slownessOf(row, model) === undefined;
  let all = without(kept, "picks with no residual_s, of", (row) => Number.isNaN(residualOf(row)));
  all = without(all, "picks with no latitude or longitude, of", (row) => !isPlaced(row));
  all = without(all, "picks with no ray from the event's place and depth, of", hasNoRay);
  all = withoutEvents(all, `nearer than ${nearestDeg}°`, isNear);
  all = withoutEvents(
    all,
    `with under ${FEWEST_PICKS} picks`,
    (rows) => rows.length < FEWEST_PICKS,
  );

  const events = groupRows(all, measurementKey);
  const eastward = runningOn(all.map((row) => row.longitude!));
  const usualS = median(all.flatMap((row) => row.uncertainty_s || [])) || UNSTATED_S;
  const [stations, sources] = [[] as Station[], [] as ImagedRow[]];
  const findStation = stationFinder(stations);
  const picks = events.flatMap((rows, event) => {
    let source = sources.findIndex((first) =>
      areOneSource(first, rows[0]) && first.phase === rows[0].phase
    );
    if (source < 0) source = sources.push(rows[0]) - 1;
    const level = median(rows.map(residualOf));
    return rows.map((row): Datum => {
      const [latitude, longitude] = [row.latitude!, eastward(row.longitude!)];
      return {
        row,
        event,
        source,
        station: findStation({ network: row.network, station: row.station, latitude, longitude }),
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
  const paths = Map.groupBy(picks, (pick) => pick.source * stations.length + pick.station);
  for (const path of paths.values()) path.forEach((pick) => pick.sharing = path.length);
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
  const sites = new Set(stations.map(({ latitude, longitude }) => `${latitude} ${longitude}`)).size;
  if (sites < FEWEST_STATIONS) {
    throw refusal(
      `there are too few stations for an image: they stand in ${counted(sites, "place")}.`,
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

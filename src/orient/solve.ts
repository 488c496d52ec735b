/**
 * Each sensor's azimuth from the bearings of many events. The model is
 *
 *     back-azimuth - bearing = the sensor's error + what the event shows at all sensors + scatter
 *
 * See docs/method/orientation.md.
 */
import type { Place } from "../earth/distance.ts";
import { sensorName } from "../gather/sensors.ts";
import { DEVIATION_PER_MEDIAN, mean, median, sum } from "../signal/vectors.ts";
import { type Angle, type MeanAngle, meanAngle, wrapAngle } from "./angles.ts";
import type { Bearing } from "./bearing.ts";

export interface Site extends Place {
  network: string;
  station: string;
  location: string;
}

/** What one sensor saw of one event. No samples are kept. */
export interface Observation {
  site: Site;
  backazimuthDeg: number;
  /** The stated azimuth of the first horizontal, about which a mirror reflects. */
  axisDeg: number;
  bearings: readonly Bearing[];
  /** 1 if the vertical moved with its neighbours, -1 if against them, and 0 if that is not clear. */
  polarity: number;
}

export interface SensorFit {
  error: Angle;
  /** Undefined where the directions of the events cannot tell. */
  isMirrored: boolean | undefined;
  isVerticalReversed: boolean;
  events: number;
  directions: number;
  /** The events that disagree with the error. */
  outliers: number;
  /** How far each direction lies from the error, in degrees. */
  misfits: number[];
}

/** Events within this many degrees of back-azimuth cross the same structure, and count as one. */
const DIRECTION_WIDTH_DEG = 15;
/** The structure under a sensor turns all waves from one direction alike, by this much or more. */
const LEAST_SITE_SCATTER_DEG = 5;
/** Fewer directions fit their own mean too well to show that scatter. */
const FEWEST_DIRECTIONS = 3;
/** The log of the odds at which a mirror is believed. They are long, since mirrors are rare. */
const MIRROR_EVIDENCE = Math.log(50);
/** The log of the odds at which a mirror is ruled out. */
const TURN_EVIDENCE = Math.log(10);
/** With fewer sensors than this, an event's own deviation and scatter are not estimated. */
const FEWEST_SENSORS = 6;
/** A band in which the whole array is further off than this holds something other than direct P. */
const LARGEST_DEVIATION_DEG = 30;
const LEAST_SCATTER_DEG = 3;
/** An event is an outlier beyond so many standard deviations. */
const OUTLIER_SIGMAS = 3;
/** A vertical is reversed if so many events, and this share of the clear ones, say so. */
const REVERSAL = { events: 2, share: 0.75 };
const ROUNDS = 2;

/** One bearing, with what the array has to say of its event and band. */
interface Reading {
  observation: Observation;
  bearing: Bearing;
  /** Undefined if the band is of no use in this event. */
  common: Angle | undefined;
}

/** By `sensorName`. A sensor without a usable bearing has no entry. */
export function fitSensors(events: readonly (readonly Observation[])[]): Map<string, SensorFit> {
  const byEvent = events.map((event) =>
    event.flatMap((observation) =>
      observation.bearings.map((bearing): Reading => (
        { observation, bearing, common: { degrees: 0, variance: bearing.band.scatterDeg ** 2 } }
      ))
    )
  );
  const bySensor = Map.groupBy(byEvent.flat(), ({ observation }) => sensorName(observation.site));
  const byBand = byEvent.flatMap((
    event,
  ) => [...Map.groupBy(event, (r) => r.bearing.band).values()]);
  const fitAll = (siteScatterDeg: number): Map<string, SensorFit> =>
    new Map([...bySensor].flatMap(([key, readings]) => {
      const usable = readings.filter(({ common }) => common);
      return usable.length > 0 ? [[key, fitSensor(usable, siteScatterDeg)] as const] : [];
    }));
  let fits = fitAll(LEAST_SITE_SCATTER_DEG);
  for (let round = 0; round < ROUNDS; round++) {
    for (const readings of byBand) fitCommon(readings, fits);
    fits = fitAll(siteScatterOf([...fits.values()]));
  }
  return fits;
}

function siteScatterOf(fits: readonly SensorFit[]): number {
  const telling = fits.filter(({ directions }) => directions >= FEWEST_DIRECTIONS);
  if (telling.length < FEWEST_SENSORS) return LEAST_SITE_SCATTER_DEG;
  const misfits = telling.flatMap(({ misfits }) => misfits);
  return Math.max(LEAST_SITE_SCATTER_DEG, DEVIATION_PER_MEDIAN * median(misfits));
}

/** The error that one bearing implies, before the event's own deviation is taken off. */
function errorOf(
  { observation, bearing }: Reading,
  isMirrored: boolean | undefined,
  isVerticalReversed: boolean,
): number {
  const seen = bearing.degrees + (isVerticalReversed ? 180 : 0);
  return observation.backazimuthDeg - (isMirrored ? 2 * observation.axisDeg - seen : seen);
}

/** Sets what the readings of one event and band share: a deviation, and the scatter about it. */
function fitCommon(readings: readonly Reading[], fits: ReadonlyMap<string, SensorFit>): void {
  const misfits = readings.flatMap((reading): Angle[] => {
    const fit = fits.get(sensorName(reading.observation.site));
    // A sensor's only event fits it exactly.
    if (!fit || fit.events < 2) return [];
    const { variance, band } = reading.bearing;
    const degrees = errorOf(reading, fit.isMirrored, fit.isVerticalReversed) - fit.error.degrees;
    return [{ degrees, variance: variance + band.scatterDeg ** 2 }];
  });
  if (misfits.length < FEWEST_SENSORS) return;
  const { degrees } = meanAngle(misfits);
  const sizes = misfits.map((misfit) => Math.abs(wrapAngle(misfit.degrees - degrees)));
  const variance = Math.max(LEAST_SCATTER_DEG, DEVIATION_PER_MEDIAN * median(sizes)) ** 2;
  const common = Math.abs(degrees) <= LARGEST_DEVIATION_DEG ? { degrees, variance } : undefined;
  for (const reading of readings) reading.common = common;
}

/** Bands are averaged into events, events into directions, and directions into the error. */
function fitSensor(readings: readonly Reading[], siteScatterDeg: number): SensorFit {
  const withSiteScatter = ({ degrees, variance }: Angle): Angle => (
    { degrees, variance: variance + siteScatterDeg ** 2 }
  );
  const byEvent = Map.groupBy(readings, ({ observation }) => observation);
  const observations = [...byEvent.keys()];
  const isVerticalReversed = isReversed(observations);
  const directions = groupByDirection(observations);
  const fitAs = (isMirrored: boolean): { error: MeanAngle; events: Angle[]; means: Angle[] } => {
    const groups = directions.map((group) =>
      group.map((observation) =>
        meanAngle(
          byEvent.get(observation)!.map((reading) => ({
            degrees: errorOf(reading, isMirrored, isVerticalReversed) - reading.common!.degrees,
            variance: reading.bearing.variance + reading.common!.variance,
          })),
        )
      )
    );
    const means = groups.map((group) => withSiteScatter(meanAngle(group)));
    return { error: meanAngle(means), events: groups.flat().map(withSiteScatter), means };
  };
  const [turned, mirrored] = [fitAs(false), fitAs(true)];
  const evidence = directions.length < 2
    ? 0
    : mirrored.error.logLikelihood - turned.error.logLikelihood;
  const isMirrored = evidence > MIRROR_EVIDENCE
    ? true
    : evidence < -TURN_EVIDENCE
    ? false
    : undefined;
  const { error, events, means } = isMirrored ? mirrored : turned;
  const misfitOf = ({ degrees }: Angle): number => Math.abs(wrapAngle(degrees - error.degrees));
  const isOutlier = (event: Angle): boolean =>
    misfitOf(event) > OUTLIER_SIGMAS * Math.sqrt(event.variance);
  return {
    error,
    isMirrored,
    isVerticalReversed,
    events: events.length,
    directions: directions.length,
    outliers: events.filter(isOutlier).length,
    misfits: means.map(misfitOf),
  };
}

function isReversed(observations: readonly Observation[]): boolean {
  const votes = observations.filter(({ polarity }) => polarity !== 0)
    .map(({ polarity }) => polarity < 0 ? 1 : 0);
  return sum(votes) >= REVERSAL.events && mean(votes) >= REVERSAL.share;
}

/** The most crowded direction is taken first, so that no sequence of aftershocks is split. */
function groupByDirection(observations: readonly Observation[]): Observation[][] {
  const groups: Observation[][] = [];
  for (let left = observations; left.length > 0;) {
    const near = ({ backazimuthDeg }: Observation): Observation[] =>
      left.filter((other) =>
        Math.abs(wrapAngle(other.backazimuthDeg - backazimuthDeg)) <= DIRECTION_WIDTH_DEG
      );
    const group = left.map(near).reduce((most, next) => next.length > most.length ? next : most);
    groups.push(group);
    left = left.filter((observation) => !group.includes(observation));
  }
  return groups;
}

/** The line of a profile: a stretch of a great circle. */
import { KM_PER_DEGREE, type Place } from "../../earth/distance.ts";
import { rangeOf } from "../../image/grid.ts";
import { largestSize, mean } from "../../signal/vectors.ts";
import { discAbout, fitRegion, type Projection } from "./projection.ts";

export interface Line {
  lengthKm: number;
  /** At the start, clockwise from north. */
  azimuthDeg: number;
  /** The same as a point of the compass. */
  towards: string;
  placeAt(alongKm: number): Place;
  offsetsOf(place: Place): { alongKm: number; asideKm: number };
}

const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
/** An array is a line if no station lies further off its axis than this share of its length. */
const MOST_ASIDE = 0.15;

/** To km east and south of `centre`. Distances and directions from there are true. */
const kmAbout = (centre: Place): Projection => discAbout(centre, 90, [0, 0], 90 * KM_PER_DEGREE);

export function lineBetween(start: Place, end: Place): Line {
  const toKm = kmAbout(start);
  const [east, south] = toKm([end.longitude, end.latitude]);
  const lengthKm = Math.hypot(east, south);
  const [x, y] = [east / lengthKm, south / lengthKm];
  const azimuthDeg = (Math.atan2(x, -y) * 180 / Math.PI + 360) % 360;
  return {
    lengthKm,
    azimuthDeg,
    towards: COMPASS[Math.round(azimuthDeg / 45) % COMPASS.length],
    placeAt(alongKm) {
      const [longitude, latitude] = toKm.invert([alongKm * x, alongKm * y]);
      return { latitude, longitude };
    },
    offsetsOf({ latitude, longitude }) {
      const [east, south] = toKm([longitude, latitude]);
      return { alongKm: east * x + south * y, asideKm: south * x - east * y };
    },
  };
}

/** The stations' principal axis, from the west, and `spareKm` past the last station at each end. */
export function axisOf(stations: readonly Place[], spareKm: number): Line {
  const toKm = kmAbout(fitRegion(stations).centre);
  const points = stations.map(({ longitude, latitude }) => toKm([longitude, latitude]));
  const angle = Math.atan2(
    mean(points.map(([x, y]) => 2 * x * y)),
    mean(points.map(([x, y]) => x * x - y * y)),
  ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [first, last] = rangeOf(points.map(([x, y]) => x * cos + y * sin));
  const [start, end] = [first - spareKm, last + spareKm].map((km) => {
    const [longitude, latitude] = toKm.invert([km * cos, km * sin]);
    return { latitude, longitude };
  });
  return lineBetween(start, end);
}

export function isLinear(stations: readonly Place[], mostAside = MOST_ASIDE): boolean {
  const axis = axisOf(stations, 0);
  const asideKm = largestSize(stations.map((station) => axis.offsetsOf(station).asideKm));
  return asideKm < mostAside * axis.lengthKm;
}

import { KM_PER_DEGREE, type Place } from "../src/earth/distance.ts";
import type { Random } from "./random.ts";

export interface Site extends Place {
  elevationM: number;
  /** From the array's centre. */
  eastKm: number;
  northKm: number;
  /** True arrival minus predicted arrival of a P wave, in seconds. */
  anomaly: number;
}

/** In the Great Basin, western United States. */
const CENTRE: Place = { latitude: 40.5, longitude: -114.5 };
const HALF_WIDTH_KM = 380;
const HALF_HEIGHT_KM = 290;

interface Point {
  eastKm: number;
  northKm: number;
}

/** An irregular array over a mantle that is slow in some parts and fast in others. */
export function arraySites(count: number, random: Random): Site[] {
  const mantle = smoothField(random, 500);
  const relief = smoothField(random, 200);
  return scatter(count, random).map((point) => {
    const latitude = CENTRE.latitude + point.northKm / KM_PER_DEGREE;
    const kmPerDegreeEast = KM_PER_DEGREE * Math.cos(latitude * Math.PI / 180);
    return {
      latitude: Number(latitude.toFixed(4)),
      longitude: Number((CENTRE.longitude + point.eastKm / kmPerDegreeEast).toFixed(4)),
      elevationM: Math.round(1800 + 700 * relief(point) + random.normal(80)),
      ...point,
      anomaly: 1.2 * Math.tanh(2.5 * mantle(point)) + random.normal(0.1),
    };
  });
}

/** Each station takes the loneliest of a few sites, as when a network fills its gaps. */
function scatter(count: number, random: Random): Point[] {
  const points: Point[] = [];
  while (points.length < count) {
    // In a dense array gaps no longer show, and comparing with every station would be slow.
    const others = points.slice(-100);
    const gap = (site: Point) =>
      Math.min(...others.map((p) => Math.hypot(p.eastKm - site.eastKm, p.northKm - site.northKm)));
    const sites = [anywhere(random), anywhere(random), anywhere(random)];
    points.push(sites.reduce((best, site) => gap(site) > gap(best) ? site : best));
  }
  return points;
}

function anywhere(random: Random): Point {
  const radius = Math.sqrt(random.uniform());
  const angle = random.uniform(0, 2 * Math.PI);
  return {
    eastKm: HALF_WIDTH_KM * radius * Math.sin(angle),
    northKm: HALF_HEIGHT_KM * radius * Math.cos(angle),
  };
}

/** The mean of three plane waves, each at least `wavelengthKm` long: between -1 and 1. */
function smoothField(random: Random, wavelengthKm: number): (point: Point) => number {
  const waves = Array.from({ length: 3 }, () => ({
    wavenumber: 2 * Math.PI / (wavelengthKm * random.uniform(1, 2)),
    azimuth: random.uniform(0, 2 * Math.PI),
    phase: random.uniform(0, 2 * Math.PI),
  }));
  return ({ eastKm, northKm }) =>
    waves.reduce((sum, { wavenumber, azimuth, phase }) => {
      const alongKm = eastKm * Math.sin(azimuth) + northKm * Math.cos(azimuth);
      return sum + Math.sin(wavenumber * alongKm + phase) / waves.length;
    }, 0);
}

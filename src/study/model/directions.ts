/** Each station's residual by the direction from which the wave came. See docs/method/stations.md. */
import { type Columns, decimal, optionalText, text, whole } from "../../formats/tables/columns.ts";
import { sum } from "../../signal/vectors.ts";
import type { Picks } from "./picks.ts";
import { pathsOf } from "./scatter.ts";
import type { Terms } from "./terms.ts";

/** A row of `directions.csv`. docs/reference/formats.md explains each column. */
export interface Direction {
  network: string;
  station: string;
  phase: string;
  /** The middle of the sector. */
  backazimuth_deg: number;
  events: number;
  /** Less the events' means and tilts. It holds the station's term. */
  residual_s: number | null;
  uncertainty_s: number | null;
  sources: number;
  /** These three tell the sensors of one station apart. */
  location: string | null;
  latitude: number | null;
  longitude: number | null;
}

export const DIRECTION_COLUMNS: Columns<Direction> = {
  network: text,
  station: text,
  phase: text,
  backazimuth_deg: whole,
  events: whole,
  residual_s: decimal(5),
  uncertainty_s: decimal(5),
  sources: whole,
  location: optionalText,
  latitude: decimal(5),
  longitude: decimal(5),
};

/** The width of a sector of back-azimuth. The first starts at north. */
export const SECTOR_DEG = 30;
/** A value this many standard deviations from the middle of its like is wrong. */
const WRONG_DEVIATIONS = 4;

interface Estimate {
  value: number;
  variance: number;
}

/** The events of each source are averaged first, and then the sources of each sector. */
export function fitDirections(picks: Picks, { stations, misfits, scatter }: Terms): Direction[] {
  const { phase, backazimuth, uncertainty } = picks;
  return pathsOf(picks).flatMap((paths, s) => {
    const sources = paths.filter(([i]) => Number.isFinite(backazimuth[i])).map((path) => {
      const { value, variance } = meanOf(path.map((i) => (
        { value: stations[s] + misfits[i], variance: uncertainty[i] ** 2 + scatter.own }
      )));
      const sector = Math.floor((backazimuth[path[0]] % 360 + 360) % 360 / SECTOR_DEG);
      return { value, variance: variance + scatter.path, sector, events: path.length };
    });
    const sensor = picks.stations[s];
    return [...Map.groupBy(sources, ({ sector }) => sector)].sort(([a], [b]) => a - b)
      .map(([sector, own]) => {
        const { value, variance } = meanOf(own);
        return {
          ...sensor,
          location: sensor.location || null,
          phase,
          backazimuth_deg: (sector + 0.5) * SECTOR_DEG,
          events: sum(own.map(({ events }) => events)),
          residual_s: value,
          uncertainty_s: Math.sqrt(variance),
          sources: own.length,
        };
      });
  });
}

/** The weighted mean without wrong values. Its variance grows where the rest disagree. */
function meanOf(all: Estimate[]): Estimate {
  if (all.length === 1) return all[0];
  const middle = all.toSorted((a, b) => a.value - b.value)[all.length >> 1];
  // Of two that disagree, nothing tells which is wrong.
  const kept = all.filter(({ value, variance }) =>
    all.length < 3 ||
    Math.abs(value - middle.value) < WRONG_DEVIATIONS * Math.sqrt(variance + middle.variance)
  );
  const weight = sum(kept.map(({ variance }) => 1 / variance));
  const mean = sum(kept.map(({ value, variance }) => value / variance)) / weight;
  const misfit = sum(kept.map(({ value, variance }) => (value - mean) ** 2 / variance));
  return { value: mean, variance: Math.max(1, misfit / Math.max(1, kept.length - 1)) / weight };
}

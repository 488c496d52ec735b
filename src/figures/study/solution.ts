/** The joint solution for the picks that a figure shows. */
import { greatCircle, isPlaced } from "../../earth/distance.ts";
import { stationName } from "../../gather/trace.ts";
import { ATTENUATION_TERMS, type AttenuationTerm } from "../../study/model/attenuation.ts";
import { clockOffset } from "../../study/model/clocks.ts";
import { type Direction, fitDirections } from "../../study/model/directions.ts";
import { Picks, type Quantity } from "../../study/model/picks.ts";
import {
  enterStationTerms,
  type StationStatistics,
  type TermColumns,
  TIME_TERM,
} from "../../study/model/stations.ts";
import { type PhaseTerms, solveTerms } from "../../study/model/terms.ts";
import type { Selection } from "./selection.ts";

/** One event at one station. What is not known is NaN. */
export interface Residual {
  /** In ms since 1970. */
  origin: number;
  backazimuthDeg: number;
  distanceDeg: number;
  /** In seconds: the corrected residual less the event's mean and tilt, and the part that the clock adds. */
  value: number;
  clock: number;
  uncertainty: number;
  reversed: boolean;
}

/** The chosen stations with their terms, and their sectors: from the tables, if those apply. */
export function findTerms(
  selection: Selection,
): { stations: StationStatistics[]; directions: Direction[] } {
  const { contents, phase, stations, narrowed } = selection;
  const names = new Set(stations.map(stationName));
  const isChosen = (row: Direction): boolean => row.phase === phase && names.has(stationName(row));
  // The first release wrote no terms.
  if (!narrowed && stations.some(({ term_s }) => term_s !== null)) {
    return { stations, directions: contents.directions.filter(isChosen) };
  }
  const { picks, terms } = solve(selection);
  return {
    stations: withTerms(stations, { picks, terms }, TIME_TERM),
    directions: fitDirections(picks, terms).filter(isChosen),
  };
}

/** The chosen stations with their terms of t* or amplitude. None, if no chosen pick has a value. */
export function findAttenuationTerms(
  selection: Selection,
  name: AttenuationTerm,
): StationStatistics[] {
  const [{ stations, narrowed }, columns] = [selection, ATTENUATION_TERMS[name]];
  if (!narrowed && stations.some((row) => row[columns.term] !== null)) return stations;
  const picks = collectPicks(selection, columns.read);
  if (picks.events.length === 0) return [];
  return withTerms(stations, { picks, terms: solveTerms(picks) }, columns);
}

function withTerms(
  stations: readonly StationStatistics[],
  solved: PhaseTerms,
  columns: TermColumns,
): StationStatistics[] {
  const rows = stations.map((station) => ({ ...station }));
  enterStationTerms(rows, solved, columns);
  return rows;
}

/** By the name of each chosen station that has a pick. */
export function findResiduals(selection: Selection): Map<string, Residual[]> {
  const { picks, terms, clocks } = solve(selection);
  const names = picks.stations.map(stationName);
  const wanted = new Set(selection.stations.map(stationName));
  const residuals = new Map<string, Residual[]>();
  picks.station.forEach((s, i) => {
    if (!wanted.has(names[s])) return;
    const { origin_utc, event_latitude, event_longitude } = picks.events[picks.event[i]];
    const [event, station] = [
      { latitude: event_latitude, longitude: event_longitude },
      picks.stations[s],
    ];
    if (!residuals.has(names[s])) residuals.set(names[s], []);
    residuals.get(names[s])!.push({
      origin: Date.parse(origin_utc ?? ""),
      backazimuthDeg: picks.backazimuth[i],
      distanceDeg: isPlaced(event) && isPlaced(station)
        ? greatCircle(event, station).distanceDeg
        : NaN,
      value: terms.stations[s] + terms.misfits[i] + clocks[i],
      clock: clocks[i],
      uncertainty: picks.uncertainty[i],
      reversed: picks.polarity[i] < 0,
    });
  });
  return residuals;
}

/** Every station takes part, whichever are drawn. */
function collectPicks({ phase, graded }: Selection, quantity?: Quantity): Picks {
  const picks = new Picks(phase, quantity);
  for (const [name, rows] of Map.groupBy(graded, (row) => `${row.event} ${row.origin_utc}`)) {
    const bands = [...Map.groupBy(rows, (row) => `${row.band_low_hz} ${row.band_high_hz}`)];
    picks.add(
      name,
      bands.map(([band, rows]) => ({ band, rows, grade: rows[0].grade ?? undefined })),
    );
  }
  return picks.finish();
}

/** The picks' values are less their `clocks`. */
function solve(selection: Selection): PhaseTerms & { clocks: number[] } {
  const [{ contents }, picks] = [selection, collectPicks(selection)];
  const periods = picks.stations.map((station) =>
    contents.clocks.filter((period) => stationName(period) === stationName(station))
  );
  const clocks = picks.station.map((s, i) =>
    clockOffset(periods[s], picks.stations[s], picks.events[picks.event[i]].origin_utc ?? "")
  );
  clocks.forEach((offset, i) => picks.value[i] -= offset);
  return { picks, clocks, terms: solveTerms(picks) };
}

/** The joint solution for the picks that a figure shows. */
import { greatCircle, isPlaced } from "../../earth/distance.ts";
import { stationName } from "../../gather/trace.ts";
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

/** Terms of time, or of the quantity that `read` gives, and the columns that hold them. */
export type TermKind = TermColumns & { read?: Quantity };

/** A band or a grade needs terms of its own, and the first release wrote none. */
const areInTables = ({ stations, narrowed }: Selection, { term }: TermKind): boolean =>
  !narrowed && stations.some((row) => row[term] !== null);

/** The chosen stations with their terms: from the tables, if those apply. */
export function findTerms(selection: Selection, kind: TermKind = TIME_TERM): StationStatistics[] {
  if (areInTables(selection, kind)) return selection.stations;
  const stations = selection.stations.map((station) => ({ ...station }));
  enterStationTerms(stations, solve(selection, kind.read), kind);
  return stations;
}

/** The mean residuals of the chosen stations by sector. */
export function findDirections(selection: Selection): Direction[] {
  const names = new Set(selection.stations.map(stationName));
  const solved = areInTables(selection, TIME_TERM) ? undefined : solve(selection);
  return (solved ? fitDirections(solved.picks, solved.terms) : selection.contents.directions)
    .filter((row) => row.phase === selection.phase && names.has(stationName(row)));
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

/** Every station takes part, whichever are drawn. Times are solved for less their `clocks`. */
function solve(
  { contents, phase, graded }: Selection,
  quantity?: Quantity,
): PhaseTerms & { clocks: number[] } {
  const picks = new Picks(phase, quantity);
  for (const [name, rows] of Map.groupBy(graded, (row) => `${row.event} ${row.origin_utc}`)) {
    const bands = [...Map.groupBy(rows, (row) => `${row.band_low_hz} ${row.band_high_hz}`)];
    picks.add(
      name,
      bands.map(([band, rows]) => ({ band, rows, grade: rows[0].grade ?? undefined })),
    );
  }
  picks.finish();
  const periods = Map.groupBy(quantity ? [] : contents.clocks, stationName);
  const clocks = picks.station.map((s, i) => {
    const [station, { origin_utc }] = [picks.stations[s], picks.events[picks.event[i]]];
    return clockOffset(periods.get(stationName(station)) ?? [], station, origin_utc ?? "");
  });
  clocks.forEach((offset, i) => picks.value[i] -= offset);
  return { picks, clocks, terms: solveTerms(picks) };
}

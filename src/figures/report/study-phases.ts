/** A study's rows phase by phase, as the parts of its report take them. */
import { compareText } from "../../gather/gather.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import type { StudyContents } from "../../study/reading.ts";
import type { MeasurementOrigin, Provenance } from "../../study/provenance.ts";
import { type EventRecord, type EventRow, phaseOf } from "../../study/record.ts";
import { wasFitted } from "../../study/model/attenuation.ts";
import { type Repeatability, repeatability } from "../../study/model/repeats.ts";
import type { StationStatistics } from "../../study/model/stations.ts";

export interface PhaseRows {
  phase: string;
  /** With those that failed or were rejected, and a row for each band. */
  events: EventRow[];
  made: MeasurementOrigin[];
  /** How many of the events a person has edited, whatever became of them. */
  edited: number;
  arrivals: Arrival[];
  /** The arrivals that were kept and timed. */
  kept: Arrival[];
  stations: StationStatistics[];
  /** The stations that have a term, in groups that share no event. */
  groups: StationStatistics[][];
  repeats: Repeatability;
}

const isTimed = (row: Arrival): boolean => row.selected && row.t3 !== null;
export const isInTables = ({ status }: EventRow): boolean =>
  !["failed", "rejected", "overlapped"].includes(status);

export const hasAttenuation = ({ kept }: PhaseRows): boolean => kept.some(wasFitted);

/** Whether a person changed the event's own measurement. A verdict changes none. */
export const wasEdited = ({ edits }: EventRecord): boolean => edits.length > 0;

/** An event counts once, however many bands it was measured in. */
export const countEvents = (rows: readonly EventRow[]): number =>
  new Set(rows.map(({ name }) => name)).size;

/** The phases that have a measurement in the tables. */
export function splitByPhase(contents: StudyContents, { made, records }: Provenance): PhaseRows[] {
  const phases = [...Map.groupBy(contents.arrivals, ({ phase }) => phase)];
  return phases.sort(([a], [b]) => compareText(a, b)).map(([phase, arrivals]) => {
    const own = <Row extends { phase: string | null }>(rows: readonly Row[]): Row[] =>
      rows.filter((row) => row.phase === phase);
    const stations = own(contents.stations);
    const solved = stations.filter(({ term_s }) => term_s !== null);
    return {
      phase,
      events: own(contents.events),
      made: own(made),
      edited: [...records.values()].filter((each) =>
        phaseOf(each) === phase && wasEdited(each)
      ).length,
      arrivals,
      kept: arrivals.filter(isTimed),
      stations,
      groups: [...Map.groupBy(solved, ({ group }) => group ?? 1)].sort(([a], [b]) => a - b)
        .map(([, members]) => members),
      repeats: repeatability(arrivals),
    };
  });
}

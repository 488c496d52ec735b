/** A study's tables, from its events' results. These are read one at a time, to spare memory. */
import { BAND_ARRIVAL, BAND_COLUMNS, bandDifferences } from "./band-differences.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { formatHeading, formatRows, formatTable, readTable } from "../formats/tables/columns.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { compareText } from "../gather/gather.ts";
import { type Findings, listFindings } from "./model/findings.ts";
import type { StudyFolder } from "./folder.ts";
import {
  type BandOutcome,
  EVENT_COLUMNS,
  isOverlapped,
  isRejected,
  type ListedEvent,
  listEvents,
  type StudyEvents,
} from "./record.ts";
import { REPEAT_ARRIVAL } from "./model/repeats.ts";
import { ATTENUATION_TERMS, AttenuationPicks, wasFitted } from "./model/attenuation.ts";
import { CLOCK_COLUMNS } from "./model/clocks.ts";
import { DIRECTION_COLUMNS } from "./model/directions.ts";
import { PICK_ARRIVAL, Picks } from "./model/picks.ts";
import { POLARITY_COLUMNS } from "./model/polarities.ts";
import { solve } from "./model/solution.ts";
import type { PhaseTerms } from "./model/terms.ts";
import {
  enterStationTerms,
  STATION_ARRIVAL,
  STATION_COLUMNS,
  type StationStatistics,
  stationStatistics,
  tallyStations,
  TIME_TERM,
} from "./model/stations.ts";
import type { Table } from "./names.ts";

export interface Tables {
  events: ListedEvent[];
  stations: StationStatistics[];
  findings: Findings;
  /** Each file's text, in pieces that can be taken once. */
  texts: Record<Table, Iterable<string>>;
}

const READ = [...new Set([...STATION_ARRIVAL, ...PICK_ARRIVAL])];

function standingIn(records: StudyEvents, name: string): BandOutcome[] {
  const event = records.get(name)!;
  return event.outcomes.filter(({ band }) =>
    !isRejected(event, band) && !isOverlapped(event, band)
  );
}

/** The text of `arrivals.csv`, an event at a time. */
export function* arrivalsTable(
  folder: Pick<StudyFolder, "arrivals">,
  records: StudyEvents,
): Generator<string> {
  yield formatHeading(ARRIVAL_COLUMNS);
  for (const [name, record] of records) {
    for (const outcome of standingIn(records, name)) {
      yield linesIn(folder.arrivals(name, record, outcome.band), outcome);
    }
  }
}

export function makeTables(folder: Pick<StudyFolder, "arrivals">, records: StudyEvents): Tables {
  const bandsOf = <Name extends keyof Arrival>(name: string, only: readonly Name[]) =>
    standingIn(records, name).map(({ band, grade }) => (
      {
        band,
        grade,
        rows: readTable(ARRIVAL_COLUMNS, folder.arrivals(name, records.get(name)!, band), only),
      }
    ));

  const picks = new Map<string, Picks>();
  const fitted = new Map<string, AttenuationPicks>();
  const tallies = tallyStations(
    records.keys().map((name) => {
      const bands = bandsOf(name, READ);
      for (const [phase, own] of Map.groupBy(bands, ({ rows }) => rows[0]?.phase)) {
        if (!picks.has(phase)) picks.set(phase, new Picks(phase));
        picks.get(phase)!.add(name, own);
        if (!own.some(({ rows }) => rows.some(wasFitted))) continue;
        if (!fitted.has(phase)) fitted.set(phase, new AttenuationPicks(phase));
        fitted.get(phase)!.add(name, own);
      }
      return bands.flatMap(({ rows }) => rows);
    }),
  );
  const solution = solve(
    [...picks.values()].filter(({ events }) => events.length > 0)
      .sort((a, b) => compareText(a.phase, b.phase)),
    ({ name }, { network, station }) =>
      records.get(name)!.stationEdits.some((edit) =>
        edit.action === "reverse" && `${edit.station}.`.startsWith(`${network}.${station}.`)
      ),
  );
  const stations = stationStatistics(tallies, solution.clocks);
  const events = listEvents(records);
  for (const solved of solution.phases) {
    enterEventTerms(events, solved);
    enterStationTerms(stations, solved, TIME_TERM);
  }
  const attenuation = [...fitted.keys()].sort(compareText).map((phase) =>
    fitted.get(phase)!.solve()
  );
  for (const { tstar, logAmplitude } of attenuation) {
    if (tstar) enterStationTerms(stations, tstar, ATTENUATION_TERMS.tstar);
    if (logAmplitude) enterStationTerms(stations, logAmplitude, ATTENUATION_TERMS.logAmplitude);
  }
  const findings = listFindings(
    solution,
    attenuation,
    (name) => bandsOf(name, REPEAT_ARRIVAL).flatMap(({ rows }) => rows),
  );
  for (const { name, status, traces } of events) {
    const { overlap } = records.get(name)!;
    if (overlap && status === "overlapped") {
      findings.warnings.push(
        `${name} is left out of the tables: ${overlap}.\nTo use its times, accept it in the review.`,
      );
    } else if (overlap && status === "failed" && traces === null) {
      findings.warnings.push(`${name} failed, and ${overlap}.`);
    }
  }
  const texts = {
    "arrivals.csv": arrivalsTable(folder, records),
    "stations.csv": [formatTable(STATION_COLUMNS, stations)],
    "events.csv": [formatTable(EVENT_COLUMNS, events)],
    "directions.csv": [formatTable(DIRECTION_COLUMNS, solution.directions)],
    "clocks.csv": [formatTable(CLOCK_COLUMNS, solution.clocks)],
    "polarities.csv": [formatTable(POLARITY_COLUMNS, solution.polarities)],
    "bands.csv": (function* () {
      yield formatHeading(BAND_COLUMNS);
      for (const name of records.keys().filter((name) => standingIn(records, name).length > 1)) {
        yield formatRows(
          BAND_COLUMNS,
          bandDifferences(bandsOf(name, BAND_ARRIVAL).flatMap(({ rows }) => rows)),
        );
      }
    })(),
  };
  return { events, stations, findings, texts };
}

/** Fills in the terms of the rows of one phase. */
function enterEventTerms(events: readonly ListedEvent[], { picks, terms }: PhaseTerms): void {
  const eventPlaces = new Map(picks.events.map(({ name }, e) => [name, e]));
  for (const row of events) {
    const e = eventPlaces.get(row.name);
    if (e === undefined || row.traces === null) continue;
    const onset = picks.events[e].onsets.get(row.band ?? "");
    if (onset !== undefined) row.term_s = terms.events[e] + onset;
  }
}

/** The rows of an event's table. One that an earlier release wrote gets today's columns. */
function linesIn(text: string, { grade = null }: { grade?: string | null }): string {
  const heading = formatHeading(ARRIVAL_COLUMNS);
  if (text.startsWith(heading)) return text.slice(heading.length);
  const rows = readTable(ARRIVAL_COLUMNS, text).map((row) => ({ ...row, grade }) as Arrival);
  return formatRows(ARRIVAL_COLUMNS, rows);
}

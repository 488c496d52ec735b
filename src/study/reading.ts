/** A study's tables for those who read them. A table is an output, so none is believed unchecked. */
import { abridged } from "../abridged.ts";
import { AimbatError, attempt, UsageError, type Warn } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { type Columns, readTable } from "../formats/tables/columns.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { message } from "../remedies.ts";
import { getText, storedChecksum } from "../store/store.ts";
import type { StudyFolder } from "./folder.ts";
import { CLOCK_COLUMNS, type ClockPeriod } from "./model/clocks.ts";
import { type Direction, DIRECTION_COLUMNS } from "./model/directions.ts";
import type { Findings } from "./model/findings.ts";
import { POLARITY_COLUMNS, type ReversedPeriod } from "./model/polarities.ts";
import { STATION_COLUMNS, type StationStatistics } from "./model/stations.ts";
import { inBand, RECIPE, type Table } from "./names.ts";
import type { MeasurementOrigin, Provenance } from "./provenance.ts";
import { bandsOf, EVENT_COLUMNS, type EventRow, isRejected, phaseOf } from "./record.ts";
import { makeTables, type Tables } from "./tables.ts";
import { isBehind } from "./update.ts";

/** The rows of a study's tables, as figures, reports and exports take them. */
export interface StudyContents {
  name: string;
  arrivals: Arrival[];
  events: EventRow[];
  stations: StationStatistics[];
  directions: Direction[];
  clocks: ClockPeriod[];
  polarities: ReversedPeriod[];
}

export const TABLES_BEHIND =
  "the tables are behind: a run has not ended, or edits were made since.\n" +
  "Measure the study again to bring them up to date.";

export const changedOutside = (path: string): string =>
  `${path} was changed after the study wrote it, so it is made again from the events' results.\n` +
  "To use a table as you saved it, copy it out of the study's folder.";

export class TableReader {
  #made?: Tables;

  constructor(readonly folder: StudyFolder, readonly warn: Warn) {}

  /** Whether the file is what the study wrote. */
  isIntact(table: Table): boolean {
    const [written, now] = [
      this.folder.manifest().tables[table],
      storedChecksum(this.folder.store, table),
    ];
    if (written && now && written !== now) this.warn(changedOutside(this.folder.pathOf(table)));
    return now !== undefined && now === written;
  }

  /** A table that is gone, changed or an earlier release's is made from the events' results. */
  rows<Row>(table: Table, columns: Columns<Row>): Row[] {
    const text = this.isIntact(table)
      ? getText(this.folder.store, table)!
      : [...this.#tables().texts[table]].join("");
    return readTable(columns, text) as Row[];
  }

  findings(): Findings {
    return this.folder.manifest().findings ?? this.#tables().findings;
  }

  contents(): StudyContents {
    return {
      name: this.folder.store.folder.replace(/.*[/\\]/, ""),
      arrivals: this.rows("arrivals.csv", ARRIVAL_COLUMNS),
      events: this.rows("events.csv", EVENT_COLUMNS),
      stations: this.rows("stations.csv", STATION_COLUMNS),
      directions: this.rows("directions.csv", DIRECTION_COLUMNS),
      clocks: this.rows("clocks.csv", CLOCK_COLUMNS),
      polarities: this.rows("polarities.csv", POLARITY_COLUMNS),
    };
  }

  #tables(): Tables {
    return this.#made ??= makeTables(this.folder, this.folder.events());
  }
}

/** It warns if the tables are behind. */
export function openTables(folder: StudyFolder, warn: Warn): TableReader {
  if (isBehind(folder)) warn(TABLES_BEHIND);
  return new TableReader(folder, warn);
}

/** The recipes say what was done. The study's settings say only what was asked for, before edits. */
export function readProvenance(folder: StudyFolder, warn: Warn): Provenance {
  const [records, entries] = [folder.events(), folder.manifest().events];
  const guided = new Set(entries.filter(({ model }) => model).map(({ name }) => name));
  const made = [...records].flatMap(([name, record]) =>
    bandsOf(record).filter((band) => !isRejected(record, band)).map((band): MeasurementOrigin => {
      const recipe = attempt(() => folder.recipe(name, record, band));
      const settings = recipe instanceof AimbatError ? undefined : recipe?.settings;
      if (!settings) {
        warn(
          `${
            folder.pathOf(`${name}/${inBand(band, RECIPE)}`)
          } is gone or was changed.\nThe report leaves out this event's settings.`,
        );
      }
      return { phase: phaseOf(record) ?? "", band, record, isGuided: guided.has(name), settings };
    })
  );
  return { records, made, isBehind: isBehind(folder) };
}

/** Which of an event's measurements, where it has several. */
export interface PhaseAndBand {
  phase?: string;
  /** As in `events.csv`, such as `0.5-2Hz`. */
  band?: string;
}

/** A measurement's folder and band, by the name of its folder, its input or its earthquake. */
export function findEvent(
  folder: StudyFolder,
  name: string,
  { phase, band }: PhaseAndBand,
): { name: string; band: string } {
  const names = folder.manifest().events.map((entry) => entry.name);
  const fitting = (among: readonly string[]) =>
    among.flatMap((own) => {
      const record = folder.record(own)?.value;
      const isNamed = record && [own, record.task.source, record.outcomes[0]?.event].includes(name);
      return isNamed && (phase === undefined || phaseOf(record) === phase) ? [{ own, record }] : [];
    });
  const exact = fitting(names.filter((own) => own === name));
  const named = exact.length > 0 ? exact : fitting(names);
  if (named.length === 0) {
    throw new AimbatError(
      `the study has no event ${name}${phase ? ` with phase ${phase}` : ""}.\n` +
        (names.length > 0 ? `It has ${abridged(names)}.` : "Measure it first."),
    );
  }
  const found = named.flatMap(({ own, record }) =>
    bandsOf(record).filter((each) => band === undefined || each === band).map((band) => ({
      name: own,
      band,
    }))
  );
  const { failure } = named[0].record;
  if (found.length === 1) return found[0];
  if (found.length === 0 && failure) throw new AimbatError(message`${name} failed: ${failure}`);
  throw new UsageError(
    `${name} has ${found.length || "no"} such measurements.\n` +
      "Choose one by its { phase, band }, as study.events() lists them.",
  );
}

/** Arrivals on their way out: chosen, adjusted, and written as CSV, FMTOMO's picks or QuakeML. */
import { counted } from "../counted.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { type Columns, decimal, formatHeading } from "../formats/tables/columns.ts";
import { parseCrustTable } from "../formats/tables/crust-table.ts";
import { correctionsNote } from "../formats/tables/fmtomo.ts";
import { formatLazyRows } from "../formats/tables/lazy-rows.ts";
import {
  groupByMeasurement,
  groupRows,
  quakeKey,
  stationCode,
} from "../formats/tables/measurements.ts";
import { parseStationTerms } from "../formats/tables/station-terms.ts";
import { formatQuakeml } from "../formats/xml/quakeml-picks.ts";
import { readText } from "../io/disk.ts";
import type { Delay } from "../measurement/table/corrections.ts";
import {
  type AdjustedArrival,
  type Adjustment,
  APPENDED,
  type AppendedColumn,
  clockCorrections,
  elasticTimes,
  removeMeans,
  termCorrections,
  uncertaintyFloor,
} from "./adjustments.ts";
import { parseClocks } from "./clock-file.ts";
import type { ArrivalFormat, ArrivalOptions } from "./options.ts";
import { crustCorrections, piercingPoints } from "./ray-columns.ts";
import { NO_VERDICTS, Selector, type Verdicts } from "./selection.ts";

export const fmtomoNote = (options: ArrivalOptions, subtracted: readonly Delay[]): string =>
  correctionsNote(subtracted, options.clocks !== undefined) +
  (options.elastic ? " The times are elastic: they are without attenuation's delay." : "");

export const ADJUSTED_COLUMNS = {
  ...ARRIVAL_COLUMNS,
  clock_correction_s: decimal(5),
  crust_correction_s: decimal(5),
  pierce_latitude: decimal(5),
  pierce_longitude: decimal(5),
  pierce_depth_km: decimal(3),
} as Columns<AdjustedArrival>;

/** FMTOMO's residuals count from their mean, so a lone pick would always be zero. */
const FEWEST_PICKS: Record<ArrivalFormat, number> = { csv: 0, quakeml: 1, fmtomo: 2 };

/** A measurement's first row as it came, and those of its rows that go out. */
type SelectedRows = { first: AdjustedArrival; rows: AdjustedArrival[] };

type SelectedRun = { run: AdjustedArrival[]; measurements: SelectedRows[] };

/** One export of arrivals. Rows pass through it in runs that hold whole measurements. */
export class ArrivalExport {
  readonly #selector: Selector;
  readonly #adjustments: Adjustment[];
  readonly #quakes = new Set<string>();
  readonly #counts = { read: 0, rows: 0, picks: 0 };
  readonly #appended: AppendedColumn[];
  /** What FMTOMO's and QuakeML's residuals are without. */
  readonly subtracted: Delay[];
  /** What was left out and changed, once the last row has passed. */
  notes: string[] = [];

  /** `headings` are those of the tables. What an earlier export appended to them is kept. */
  constructor(
    readonly format: ArrivalFormat,
    readonly options: ArrivalOptions,
    readonly warn: Warn,
    verdicts: Verdicts = NO_VERDICTS,
    headings = "",
  ) {
    const { elastic, clocks, stationTerms: terms, minUncertainty, crust, pierce } = options;
    this.#appended = (Object.keys(APPENDED) as (keyof typeof APPENDED)[]).flatMap((name) =>
      options[name] !== undefined || headings.toLowerCase().includes(APPENDED[name][0])
        ? APPENDED[name]
        : []
    );
    const hasCrust = this.#appended.includes("crust_correction_s");
    // Terms and a crust that are given to the export are meant to be subtracted.
    this.subtracted = [...options.corrections ?? []];
    if (terms) this.subtracted.push("station");
    if (hasCrust) this.subtracted.push("crust");
    this.#selector = new Selector(options, verdicts);
    this.#adjustments = [
      elastic && elasticTimes(),
      clocks && clockCorrections(readText(clocks, parseClocks)),
      terms &&
      termCorrections(
        typeof terms === "string" ? readText(terms, parseStationTerms) : terms,
        elastic,
      ),
      hasCrust &&
      crustCorrections(crust ? readText(crust, (text) => parseCrustTable(text, warn)) : undefined),
      pierce !== undefined && piercingPoints(pierce),
      minUncertainty !== undefined && uncertaintyFloor(minUncertainty),
    ].filter((adjustment) => !!adjustment);
  }

  /** How much went out, in words. */
  get size(): string {
    const { rows, picks } = this.#counts;
    const size = `${counted(picks, "pick")} of ${counted(this.#quakes.size, "event")}`;
    return this.format === "csv" ? `${counted(rows, "row")}, with ${size},` : size;
  }

  *csv(runs: Iterable<AdjustedArrival[]>): Generator<string> {
    const appended = Object.fromEntries(
      this.#appended.map((name) => [name, ADJUSTED_COLUMNS[name]]),
    );
    const columns = { ...ARRIVAL_COLUMNS, ...appended } as Columns<AdjustedArrival>;
    yield formatHeading(columns);
    for (const { run, measurements } of this.#selectRuns(runs)) {
      const kept = new Set(measurements.flatMap(({ rows }) => rows));
      yield formatLazyRows(columns, run.filter((row) => kept.has(row)));
    }
  }

  /** Each run holds whole earthquakes. */
  quakeml(runs: Iterable<AdjustedArrival[]>): Generator<string> {
    const quakes = this.#selectRuns(runs).flatMap(({ measurements }) =>
      groupRows(measurements.flatMap(({ rows }) => rows), quakeKey)
    );
    return formatQuakeml(quakes, this.warn, this.subtracted, this.options.elastic);
  }

  measurements(runs: Iterable<AdjustedArrival[]>): IteratorObject<SelectedRows> {
    return this.#selectRuns(runs).flatMap(({ measurements }) => measurements);
  }

  *#selectRuns(runs: Iterable<AdjustedArrival[]>): Generator<SelectedRun> {
    for (const run of runs) {
      const measurements = groupByMeasurement(run)
        .map((rows) => ({ first: rows[0], rows: this.#take(rows) }));
      yield { run, measurements };
    }
    this.#close();
  }

  #take(all: AdjustedArrival[]): AdjustedArrival[] {
    const selector = this.#selector;
    const rows = selector.take(all);
    const picks = rows.filter((row) => row.selected);
    const thinned = picks.length < all.filter((row) => row.selected).length;
    this.#counts.read += all.length;
    if (this.format !== "csv") {
      for (const row of rows) {
        if (!row.selected) selector.leave("of traces set aside", stationCode(row));
      }
    }
    if (thinned && picks.length < FEWEST_PICKS[this.format]) {
      for (const row of picks) {
        selector.leave("of events with one pick left", selector.eventName(row));
      }
      return [];
    }
    // The writer says what is wrong with a measurement that never had a pick.
    const out = this.format === "csv" || picks.length === 0 ? rows : picks;
    let moved = false;
    for (const row of out) {
      for (const { apply } of this.#adjustments) if (apply(row)) moved = true;
    }
    if (moved || thinned) removeMeans(out);
    // The stations without a term are named once, and not again by the writer for each event.
    if (this.format !== "csv" && this.options.stationTerms) {
      for (const row of out) row.station_correction_s ??= 0;
    }
    if (out.length > 0) this.#quakes.add(quakeKey(out[0]));
    this.#counts.rows += out.length;
    this.#counts.picks += picks.length;
    return out;
  }

  #close(): void {
    const { read, rows, picks } = this.#counts;
    this.#selector.checkRows(this.warn);
    const left = this.#selector.summarize();
    // Without a pick, only the rows of traces that were set aside would go out.
    const isEmpty = rows === 0 || this.options.elastic && picks === 0;
    if (isEmpty && (read > 0 || left.length > 0 || this.format !== "csv")) {
      const causes = left.map((line) => `It ${line}`);
      throw new AimbatError(["there are no rows to export.", ...causes].join("\n"));
    }
    this.notes = [...left, ...this.#adjustments.map(({ summarize }) => summarize(this.warn))];
  }
}

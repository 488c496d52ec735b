import { basename, join, resolve } from "node:path";
import { AimbatError, UsageError } from "../errors.ts";
import { shownAsTable, summaryHtml } from "../figures/tables.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { namesOf } from "../formats/tables/columns.ts";
import type { Gather } from "../gather/gather.ts";
import { cellProgress } from "../hosts/cell-progress.ts";
import { statOf } from "../io/disk.ts";
import type { OpenOptions } from "../io/instructions.ts";
import { planOf } from "../io/plan.ts";
import { TABLES_BEHIND } from "../io/study/contents.ts";
import { Desk } from "../io/study/desk.ts";
import { isBatch, isBehind, StudyFolder } from "../io/study/folder.ts";
import { measureStudy, type StudyMeasureOptions } from "../io/study/measure.ts";
import { mergeFolders } from "../io/study/merge.ts";
import type { Grade } from "../measurement/doubts/grade.ts";
import { type Summary, summaryText } from "../measurement/doubts/summary.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { StudyContents } from "../study/contents.ts";
import {
  ARCHIVE,
  EVENT_COLUMNS,
  type EventRow,
  isRejected,
  type Records,
  worstFirst,
} from "../study/record.ts";
import { CLOCK_COLUMNS, type ClockPeriod } from "../study/solution/clocks.ts";
import { type Direction, DIRECTION_COLUMNS } from "../study/solution/directions.ts";
import { POLARITY_COLUMNS, type ReversedPeriod } from "../study/solution/polarities.ts";
import { STATION_COLUMNS, type StationStatistics } from "../study/stations.ts";
import { Study as Core, type Which } from "../study/study.ts";
import { studySummary } from "../study/summary.ts";
import { measurementIn, SeismicEvent } from "./event.ts";
import { eventOfArchive, open } from "./open.ts";
import { checkCall } from "./arguments.ts";
import { warn } from "./warn.ts";
import { checkName } from "../io/names.ts";
import { definedIn } from "../defined.ts";

/** The options of `open`, which hold for every event, and the folder for the results. */
export interface StudyOptions extends Omit<OpenOptions, "phase"> {
  out?: string;
  /** With a list, each event is measured once for each phase. */
  phase?: string | readonly string[];
}

/** Where each event that `Study.event` gave came from, and which of its edits it holds. */
const lent = new WeakMap<Gather, { out: string; name: string; band: string; revision: string }>();

/**
 * Many events on one array, and their results in a folder. Get one from `openStudy`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { openStudy, type Study, writeSac } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const folder = await Deno.makeTempDir();
 * for (const trace of syntheticEvent({ stations: 12 }).traces) {
 *   await writeSac(trace, `${folder}/events/first/${trace.file}`);
 * }
 * const study: Study = await openStudy(`${folder}/events`, { out: `${folder}/results` });
 * await study.measure({ auto: true });
 * assert.equal(study.stations().length, 12);
 * assert.equal((await study.event("first")).arrivals().length, 12);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export class Study {
  readonly #core: Core;
  readonly #out: string;
  readonly #input?: { folder: string; options: StudyOptions };
  #opened?: Desk;

  constructor(out: string, input?: { folder: string; options: StudyOptions }) {
    this.#out = resolve(out);
    this.#core = new Core(new StudyFolder(this.#out));
    this.#input = input;
    folders.set(this, this.#out);
  }

  /**
   * Measures the events that are new, changed or failed, as `aimbat batch` does. An event that fails
   * is named in a warning and in `events()`, and does not stop the others.
   */
  async measure(options: StudyMeasureOptions = {}): Promise<void> {
    checkCall("a study's measure", [options]);
    const given = definedIn(options);
    if (!this.#input) {
      throw new UsageError(
        "this study was opened from its results, without its events.\n" +
          "To measure, open it with openStudy(EVENTS, { out: RESULTS }).",
      );
    }
    const { folder, options: opened } = this.#input;
    await using cell = cellProgress();
    const listener = { progress: cell.show, warn };
    const { records } = await measureStudy(folder, this.#out, { ...opened, ...given }, listener);
    warnOfFailures(records);
  }

  /** The rows of `events.csv`, the worst event first. */
  events(): EventRow[] {
    const rows = this.#current().rows("events.csv", EVENT_COLUMNS);
    return shownAsTable(rows, EVENT_COLUMNS, [
      "name",
      "phase",
      "band",
      "status",
      "grade",
      "kept",
      "traces",
    ]);
  }

  /** The rows of `arrivals.csv`. `minGrade` leaves out the events of a worse grade, or of none. */
  arrivals(options: { minGrade?: Grade; phase?: string } = {}): Arrival[] {
    checkCall("arrivals", [options]);
    const { minGrade, phase } = options;
    const rows = this.#current().rows("arrivals.csv", ARRIVAL_COLUMNS).filter((row) =>
      (!minGrade || row.grade !== null && row.grade <= minGrade) && (!phase || row.phase === phase)
    );
    return shownAsTable(rows, ARRIVAL_COLUMNS, [
      ...["event", "phase", "grade", "network", "station"] as const,
      ...["relative_residual_s", "uncertainty_s", "reason", "flags"] as const,
    ]);
  }

  /** The rows of `stations.csv`: one for each station and phase. */
  stations(): StationStatistics[] {
    const rows = this.#current().rows("stations.csv", STATION_COLUMNS);
    const hasTstar = rows.some((row) => row.tstar_term_s !== null);
    return shownAsTable(rows, STATION_COLUMNS, [
      ...["network", "station", "phase", "events", "events_kept"] as const,
      ...["term_s", "term_uncertainty_s", "mean_residual_s", "residual_std_s", "suspect"] as const,
      ...hasTstar ? ["tstar_term_s", "log_amplitude_term"] as const : [],
    ]);
  }

  /** The rows of `directions.csv`: each station's residual by sector of back-azimuth. */
  directions(): Direction[] {
    const rows = this.#current().rows("directions.csv", DIRECTION_COLUMNS);
    return shownAsTable(rows, DIRECTION_COLUMNS, namesOf(DIRECTION_COLUMNS));
  }

  /** The rows of `clocks.csv`: the periods in which a station's time is off. */
  clocks(): ClockPeriod[] {
    const rows = this.#current().rows("clocks.csv", CLOCK_COLUMNS);
    return shownAsTable(rows, CLOCK_COLUMNS, namesOf(CLOCK_COLUMNS));
  }

  /** The rows of `polarities.csv`: the periods in which a station is reversed. */
  polarities(): ReversedPeriod[] {
    const rows = this.#current().rows("polarities.csv", POLARITY_COLUMNS);
    return shownAsTable(rows, POLARITY_COLUMNS, namesOf(POLARITY_COLUMNS));
  }

  /**
   * A measured event with its edits, by its name in `events()`. Where it has several, give the phase
   * or band.
   */
  async event(name: string, which: Which = {}): Promise<SeismicEvent> {
    checkCall("event", [name, which]);
    const found = this.#core.find(name, definedIn(which));
    const archive = join(this.#out, found.name, found.band, ARCHIVE);
    // Results of the first release do not say how to measure their bands again.
    if (found.band && !this.#core.store.record(found.name)?.settings) return await open(archive);
    const { measurement, failure, revision } = this.#desk.open(found.name, found.band);
    if (!measurement || failure) throw new AimbatError(`${name} failed: ${failure}`);
    lent.set(measurement.gather, { ...found, out: this.#out, revision });
    return eventOfArchive(measurement, archive);
  }

  /**
   * Stores what you decided about an event from `event()` as its edits, and brings the tables up to
   * date. A `verdict` marks it as reviewed, and null takes that back.
   */
  async keep(
    event: SeismicEvent,
    options: { verdict?: "accepted" | "rejected" | null; note?: string } = {},
  ): Promise<void> {
    checkCall("keep", [options]);
    const given = definedIn(options);
    const measurement = event instanceof SeismicEvent ? measurementIn(event) : undefined;
    const from = measurement && lent.get(measurement.gather);
    if (from?.out !== this.#out) {
      throw new UsageError(
        "keep takes an event of this study.\nGet one with await study.event(NAME).",
      );
    }
    const { name, band } = from;
    from.revision = this.#desk.store(name, { ...given, band, measurement }, from.revision).revision;
    await this.#desk.refresh();
  }

  get #desk(): Desk {
    return this.#opened ??= new Desk(this.#out, warn);
  }

  /** A summary: the events of each phase, by grade, and what they say together. */
  toString(): string {
    const summary = this.#summary();
    return [summaryText(summary), ...summary.notes.map((note) => `note: ${note}`)].join("\n");
  }

  [Symbol.for("Deno.customInspect")](): string {
    return this.toString();
  }

  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/html": summaryHtml(this.#summary()), "text/plain": this.toString() };
  }

  #summary(): Summary {
    const findings = this.#core.findings();
    const lines = [...studySummary(worstFirst(this.#core.store.records())), ...findings.lines];
    const notes = [...isBehind(this.#out) ? [TABLES_BEHIND] : [], ...findings.warnings];
    return { title: `Study in ${basename(this.#out)}`, lines, notes, doubts: [] };
  }

  #current(): Core {
    return currentIn(this.#out);
  }
}

function currentIn(out: string): Core {
  const folder = new StudyFolder(out);
  if (inReview.has(out)) folder.refreshInTurn(warn);
  if (isBehind(out)) warn(TABLES_BEHIND);
  return new Core(folder);
}

/** The rows of all its tables. */
export function contentsOf(study: Study): StudyContents {
  const out = folders.get(study)!;
  return { name: basename(out), ...currentIn(out).contents() };
}

const folders = new WeakMap<Study, string>();

/** A review writes the tables in the background, and a cell must not read them sooner. */
const inReview = new Set<string>();

/** The folder of a study's results. From now on, its tables wait for the review's changes. */
export function folderForReview(study: Study): string {
  inReview.add(folders.get(study)!);
  return folders.get(study)!;
}

/** The folder of a study's results, once its tables hold what a review has changed. */
export function currentFolder(study: Study): string {
  const out = folders.get(study)!;
  if (inReview.has(out)) new StudyFolder(out).refreshInTurn(warn);
  return out;
}

export const isStudy = (value: unknown): value is Study => value instanceof Study;

function warnOfFailures(records: Records): void {
  for (const [name, record] of records) {
    if (record.failure && !isRejected(record)) warn(`${name} failed: ${record.failure.reason}`);
  }
}

/**
 * Opens a study. `folder` has a subfolder, a pickle or an `.aimbat` file for each event, and the
 * results go to `out`. A folder of results opens alone, with no options. Nothing is written yet.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { openStudy } from "aimbat-ts";
 *
 * const folder = await Deno.makeTempDir();
 * // Later, and without the events: await openStudy("results")
 * const study = await openStudy(folder, { out: `${folder}/results`, phase: ["SKS", "SKKS"] });
 * assert.equal(study.events().length, 0);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export function openStudy(folder: string, options: StudyOptions = {}): Promise<Study> {
  return Promise.try(() => {
    checkCall("openStudy", [folder, options]);
    const { out, ...opening } = definedIn(options);
    if (!statOf(folder)?.isDirectory) {
      checkName(folder);
      throw new AimbatError(
        `cannot find the folder ${folder}.\nGive that of the events or results.`,
      );
    }
    if (isBatch(folder)) {
      if (out === undefined && Object.keys(opening).length === 0) return new Study(folder);
      throw new UsageError(`${folder} holds results, which open as they are.\nGive no options.`);
    }
    if (typeof out !== "string") {
      throw new UsageError(
        `${folder} holds no results.\nName a folder for them: { out: "results" }.`,
      );
    }
    planOf(opening, () => {});
    return new Study(out, { folder: resolve(folder), options: opening });
  });
}

/**
 * Joins studies' results, such as shards, into what one study would have written to `out`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { mergeStudies, openStudy, writeSac } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const folder = await Deno.makeTempDir();
 * for (const trace of syntheticEvent({ stations: 12 }).traces) {
 *   await writeSac(trace, `${folder}/events/first/${trace.file}`);
 * }
 * for (const k of [1, 2]) {
 *   const shard = await openStudy(`${folder}/events`, { out: `${folder}/${k}` });
 *   await shard.measure({ auto: true, shard: [k, 2] });
 * }
 * const study = await mergeStudies([`${folder}/1`, `${folder}/2`], { out: `${folder}/all` });
 * assert.equal(study.events().length, 1);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function mergeStudies(
  folders: readonly string[],
  options: { out: string },
): Promise<Study> {
  checkCall("mergeStudies", [folders, options]);
  const { out } = options;
  warnOfFailures(await mergeFolders(folders, out, warn));
  return new Study(out);
}

import { basename, join, resolve } from "node:path";
import { folderAt, isStudyFolder, openToEdit, openToRead, refreshStudy } from "../batch/folder.ts";
import { findEvents } from "../batch/catalogue.ts";
import {
  checkSameStudy,
  describeFailures,
  measureStudy,
  mergeFolders,
  type StudyMeasureOptions,
} from "../batch/measure.ts";
import { withoutUndefined } from "../defined.ts";
import { AimbatError, attempt, ifPossible, UsageError } from "../errors.ts";
import { shownAsTable, summaryHtml } from "../figures/tables.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { columnNames } from "../formats/tables/columns.ts";
import { cellProgress } from "../hosts/jupyter/cell-progress.ts";
import { statOf } from "../io/disk.ts";
import { checkName } from "../io/names.ts";
import type { Grade } from "../measurement/quality/grade.ts";
import { type Summary, summaryText } from "../measurement/quality/summary.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import type { OpenOptions } from "../options/instructions.ts";
import { planStudy } from "../options/plan.ts";
import { inWords, message } from "../remedies.ts";
import { Editor } from "../study/edits/editor.ts";
import { CLOCK_COLUMNS, type ClockPeriod } from "../study/model/clocks.ts";
import { type Direction, DIRECTION_COLUMNS } from "../study/model/directions.ts";
import { POLARITY_COLUMNS, type ReversedPeriod } from "../study/model/polarities.ts";
import { STATION_COLUMNS, type StationStatistics } from "../study/model/stations.ts";
import { ARCHIVE } from "../study/names.ts";
import {
  findEvent,
  openTables,
  type PhaseAndBand,
  type StudyContents,
  TableReader,
  TABLES_BEHIND,
} from "../study/reading.ts";
import { EVENT_COLUMNS, type EventRow, failuresAmong, listEvents } from "../study/record.ts";
import type { StudyRun } from "../study/run.ts";
import { studySummary } from "../study/summary.ts";
import { isBehind, warnOfDecisions } from "../study/update.ts";
import { checkCall } from "./arguments.ts";
import { SeismicEvent } from "./event.ts";
import { eventFrom } from "./open.ts";
import { warn } from "./warn.ts";

/** The options of `open`, which hold for every event, and the folder for the results. */
export interface StudyOptions extends Omit<OpenOptions, "phase"> {
  out?: string;
  /** With a list, each event is measured once for each phase. */
  phase?: string | readonly string[];
}

/**
 * A review writes the tables in the background, and a cell must not read them sooner. It goes by
 * folder, since a cell may open the same study again.
 */
const foldersInReview = new Set<string>();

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
  readonly #out: string;
  readonly #input?: { folder: string; options: StudyOptions };

  constructor(out: string, input?: { folder: string; options: StudyOptions }) {
    this.#out = resolve(out);
    this.#input = input;
  }

  // The static methods are for the library's own functions: `mod.ts` exports only the type.

  /** The folder of the results. From now on, its tables wait for the review's changes. */
  static startReview(study: Study): string {
    foldersInReview.add(study.#out);
    return study.#out;
  }

  /** The folder of the results, once its tables hold what a review has changed. */
  static currentFolder(study: Study): string {
    if (foldersInReview.has(study.#out)) refreshStudy(folderAt(study.#out), warn);
    return study.#out;
  }

  /** The rows of all tables. */
  static contents(study: Study): StudyContents {
    return study.#current().contents();
  }

  /**
   * Measures the events that are new, changed or failed, as `aimbat batch` does. An event that fails
   * is named in a warning and in `events()`, and does not stop the others.
   */
  async measure(options: StudyMeasureOptions = {}): Promise<void> {
    checkCall("a study's measure", [options]);
    const given = withoutUndefined(options);
    if (!this.#input) {
      throw new UsageError(
        "this study was opened from its results, without its events.\n" +
          "To measure, open it with openStudy(EVENTS, { out: RESULTS }).",
      );
    }
    const { folder, options: opened } = this.#input;
    await using cell = cellProgress();
    const listener = { progress: cell.show, warn };
    warnOfFailures(await measureStudy(folder, this.#out, { ...opened, ...given }, listener));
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
    return shownAsTable(rows, DIRECTION_COLUMNS, columnNames(DIRECTION_COLUMNS));
  }

  /** The rows of `clocks.csv`: the periods in which a station's time is off. */
  clocks(): ClockPeriod[] {
    const rows = this.#current().rows("clocks.csv", CLOCK_COLUMNS);
    return shownAsTable(rows, CLOCK_COLUMNS, columnNames(CLOCK_COLUMNS));
  }

  /** The rows of `polarities.csv`: the periods in which a station is reversed. */
  polarities(): ReversedPeriod[] {
    const rows = this.#current().rows("polarities.csv", POLARITY_COLUMNS);
    return shownAsTable(rows, POLARITY_COLUMNS, columnNames(POLARITY_COLUMNS));
  }

  /**
   * A measured event with its edits, by its name in `events()`. Where it has several, give the phase
   * or band.
   */
  event(name: string, which: PhaseAndBand = {}): Promise<SeismicEvent> {
    return Promise.try(() => {
      checkCall("event", [name, which]);
      // An earlier release's folder that cannot be brought forward can still be read.
      const writable = attempt(() => openToEdit(this.#out, warn));
      const folder = writable instanceof AimbatError ? openToRead(this.#out) : writable;
      const place = findEvent(folder, name, withoutUndefined(which));
      const editor = new Editor(folder, place, warn);
      const { measurement, failure } = editor;
      if (!measurement || failure) throw new AimbatError(message`${name} failed: ${failure ?? ""}`);
      const path = join(this.#out, place.name, place.band, ARCHIVE);
      return eventFrom(
        { kind: "archive", path, bytes: new Uint8Array(), measurement },
        measurement,
        {
          editor: writable instanceof AimbatError ? writable : editor,
        },
      );
    });
  }

  /**
   * Stores what you decided about an event from `event()` as its edits, and brings the tables up to
   * date. A `verdict` marks it as reviewed, and null takes that back.
   */
  keep(
    event: SeismicEvent,
    options: { verdict?: "accepted" | "rejected" | null; note?: string } = {},
  ): Promise<void> {
    return Promise.try(() => {
      checkCall("keep", [options]);
      const { measurement, study } = event instanceof SeismicEvent
        ? SeismicEvent.unwrap(event)
        : {};
      const editor = study?.editor;
      if (editor instanceof AimbatError) throw editor;
      if (!study || editor?.folder.store.folder !== this.#out) {
        throw new UsageError(
          "keep takes an event of this study.\nGet one with await study.event(NAME).",
        );
      }
      study.editor = editor.store({ ...withoutUndefined(options), measurement });
      refreshStudy(editor.folder, warn);
    });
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
    const folder = openToRead(this.#out);
    const [findings, events, notes] = [
      new TableReader(folder, warn).findings(),
      folder.events(),
      [] as string[],
    ];
    if (isBehind(folder)) notes.push(TABLES_BEHIND);
    else warnOfDecisions(folder, events, (text) => notes.push(inWords(text, "library")));
    const lines = [...studySummary(listEvents(events)), ...findings.lines];
    return {
      title: `Study in ${basename(this.#out)}`,
      lines,
      notes: [...notes, ...findings.warnings],
      doubts: [],
    };
  }

  #current(): TableReader {
    return openTables(openToRead(Study.currentFolder(this)), warn);
  }
}

export const isStudy = (value: unknown): value is Study => value instanceof Study;

function warnOfFailures({ events, unwritten }: StudyRun): void {
  const failed = [...failuresAmong(events), ...unwritten];
  for (const failure of describeFailures(failed)) warn(message`could not measure ${failure}`);
}

/**
 * Opens a study. `folder` holds SAC files in any layout, or a pickle or an `.aimbat` file for each
 * event, and the results go to `out`. A folder of results opens alone, with no options. Nothing is written yet.
 * It fails if `out` holds the results of another study.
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
    const { out, ...opening } = withoutUndefined(options);
    if (!statOf(folder)?.isDirectory) {
      checkName(folder);
      throw new AimbatError(
        `cannot find the folder ${folder}.\nGive that of the events or results.`,
      );
    }
    if (isStudyFolder(folder)) {
      if (out === undefined && Object.keys(opening).length === 0) return new Study(folder);
      throw new UsageError(`${folder} holds results, which open as they are.\nGive no options.`);
    }
    if (typeof out !== "string") {
      throw new UsageError(
        `${folder} holds no results.\nName a folder for them: { out: "results" }.`,
      );
    }
    const plan = planStudy(opening, () => {});
    if (isStudyFolder(out)) {
      checkSameStudy(
        openToRead(out),
        ifPossible(() => findEvents(folder, out, () => {}, plan.instructions.settings.origin)) ??
          [],
        plan,
      );
    }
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

/** A study's results, read and written through its store. */
import { AimbatError, attempt, explaining, ifPossible } from "../errors.ts";
import { readArchive } from "../formats/archive/archive.ts";
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import type { Input, Warn } from "../formats/input-files.ts";
import { ARRIVAL_COLUMNS, formatArrivals } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Recipe } from "../measurement/recipe/recipe.ts";
import { arrivalsOf } from "../measurement/table/arrivals.ts";
import { checksumOf, getText, type Store, stored, storedChecksum } from "../store/store.ts";
import {
  areSame,
  checkEdit,
  type Edit,
  type EventEdits,
  formatEdits,
  ofPhase,
  parseEdits,
} from "./edits/edits.ts";
import { parseStationEdits, type StationEdit } from "./edits/edits.ts";
import type { Findings } from "./model/findings.ts";
import { type Known, learn } from "./model/station-priors.ts";
import type { Lesson } from "./model/first-pass-residuals.ts";
import {
  ARCHIVE,
  ARRIVALS,
  EDITS,
  inBand,
  MANIFEST,
  modelFile,
  RECIPE,
  RECORD,
  SETTINGS_FILE,
  UNDER_WAY,
} from "./names.ts";
import { parsePlans, type Plan, planId, type Shard } from "./plan.ts";
import { bandsOf, type EventRecord, type StudyEvent, type StudyEvents } from "./record.ts";
import type { Tables } from "./tables.ts";
import { reviewIn, SEEN_COLUMNS } from "./edits/verdicts.ts";

export interface InputFiles {
  /** Of their names and contents, not of their dates. */
  digest: string;
  read(): Input;
}

/** What a study needs of the machine besides its store. */
export interface Machine {
  /** A digest of the program's code. It is in every key, so a better method always reaches a study. */
  program(): string;
  hasInput(path: string): boolean;
  input(path: string, warn: Warn): InputFiles;
  /** A small picture of a measurement, as a PNG. */
  picture(measurement: Measurement): Uint8Array;
  indexPage(tables: Tables, shard?: Shard): string;
}

/** An event in the tables. */
export interface Entry {
  name: string;
  /** The key of the model of the stations that guides it. */
  model?: string;
  /** As `eventKey` gave it when the tables were made. */
  key?: string;
}

/** `batch.json`: the last stage's result. */
export interface Manifest {
  format: typeof MANIFEST_FORMAT;
  shard?: Shard;
  events: Entry[];
  /** Of the tables, and the checksum of each. */
  key?: string;
  tables: Record<string, string>;
  findings?: Findings;
}

export const MANIFEST_FORMAT = "aimbat batch 2";

/** It stops a run, as measuring on without the edits would lose them unseen. */
export class DamagedEdits extends AimbatError {}

/** A record under its key. */
export type Stored = { key: string; value: EventRecord };

const STATIONS = `${EDITS}/stations.json`;

/** An event that is named like the stations' file gets one more underscore. */
export const editsFile = (source: string): string =>
  `${EDITS}/${source.replace(/^stations_*$/i, "$&_")}.json`;

export class StudyFolder {
  #model?: { key: string; known: Known };

  constructor(readonly store: Store, readonly machine: Machine) {}

  /** The place of a file, for a message. */
  pathOf(file: string): string {
    return `${this.store.folder}/${file}`;
  }

  /** Undefined if it is missing, damaged or an earlier release's. */
  storedManifest(): Manifest | undefined {
    const text = getText(this.store, MANIFEST);
    const isWhole = text?.startsWith(`{\n "format": "${MANIFEST_FORMAT}"`) &&
      text.endsWith("\n}\n");
    return isWhole ? JSON.parse(text!) : undefined;
  }

  manifest(): Manifest {
    return this.storedManifest() ?? { format: MANIFEST_FORMAT, events: [], tables: {} };
  }

  putManifest(manifest: Omit<Manifest, "format">): void {
    const { shard, events, key, tables, findings } = manifest;
    const ordered = { format: MANIFEST_FORMAT, shard, key, tables, findings, events };
    this.store.put([[MANIFEST, JSON.stringify(ordered, null, 1) + "\n"]]);
  }

  /** A batch or a merge has begun here, and has not ended. */
  get isUnderWay(): boolean {
    return this.store.size(UNDER_WAY) !== undefined;
  }

  /** By their ids. A file that is missing or damaged has none: the next batch writes it anew. */
  plans(): Map<string, Plan> {
    const plans = ifPossible(() => parsePlans(this.store.getTyped(SETTINGS_FILE) ?? "")) ?? [];
    return new Map(plans.map((plan) => [planId(plan), plan]));
  }

  /** What the model of this key knows of the stations. */
  known(key: string | undefined): Known | undefined {
    if (key && this.#model?.key !== key) {
      const lessons = stored<Lesson[]>(this.store, modelFile(key))?.value;
      this.#model = lessons && { key, known: learn(lessons) };
    }
    return key ? this.#model?.known : undefined;
  }

  record(name: string): Stored | undefined {
    return /[/\\]|^\.\.$/.test(name) ? undefined : stored(this.store, `${name}/${RECORD}`);
  }

  /** The event with its verdicts as they are now. */
  event(name: string): StudyEvent | undefined {
    const record = this.record(name)?.value;
    return record && this.#withVerdicts(name, record, this.editsOf(record));
  }

  #withVerdicts(name: string, record: EventRecord, edits: readonly Edit[]): StudyEvent {
    const rowsIn = (band: string) => () =>
      bandsOf(record).includes(band)
        ? readTable(ARRIVAL_COLUMNS, this.arrivals(name, record, band), SEEN_COLUMNS)
        : [];
    const reviews = ["", ...bandsOf(record).filter(Boolean)].map((
      band,
    ) => [band, reviewIn(edits, band, rowsIn(band))]);
    return { ...record, reviews: Object.fromEntries(reviews) };
  }

  records(): Map<string, EventRecord> {
    return new Map(
      this.manifest().events.flatMap(({ name }) => {
        const record = this.record(name);
        return record ? [[name, record.value]] : [];
      }),
    );
  }

  events(records: ReadonlyMap<string, EventRecord> = this.records()): StudyEvents {
    const editsOf = this.editsNow();
    return new Map(
      [...records].map((
        [name, record],
      ) => [name, this.#withVerdicts(name, record, editsOf(record))]),
    );
  }

  /** Whether a result is still what the study wrote. */
  isIntact(name: string, { files }: EventRecord, file: string): boolean {
    return file in files && storedChecksum(this.store, `${name}/${file}`) === files[file];
  }

  /** The bands in which someone else has saved an event. */
  savedFromOutside(
    name: string,
    record: EventRecord | undefined,
    bands: readonly string[] = [],
  ): string[] {
    return [...new Set(["", ...record ? bandsOf(record) : [], ...bands])].filter((band) => {
      const checksum = storedChecksum(this.store, `${name}/${inBand(band, ARCHIVE)}`);
      return checksum !== undefined && checksum !== record?.files[inBand(band, ARCHIVE)];
    });
  }

  archive(name: string, file: string): Measurement {
    return explaining(`cannot read ${this.pathOf(`${name}/${file}`)}`, () => {
      const bytes = this.store.get(`${name}/${file}`);
      if (!bytes) throw new AimbatError("it is gone.\nRun the study's batch command again.");
      return readArchive(bytes);
    });
  }

  /** The text of a result. Undefined if it is gone or was changed. */
  #result(name: string, { files }: EventRecord, file: string): string | undefined {
    const bytes = this.store.get(`${name}/${file}`);
    return bytes && checksumOf(file, [bytes]) === files[file]
      ? new TextDecoder().decode(bytes)
      : undefined;
  }

  recipe(name: string, record: EventRecord, band: string): Recipe | undefined {
    const text = this.#result(name, record, inBand(band, RECIPE));
    return text === undefined ? undefined : parseRecipe(text);
  }

  /** The text of a band's `arrivals.csv`. One that was changed is made again from the saved event. */
  arrivals(name: string, record: EventRecord, band: string): string {
    return this.#result(name, record, inBand(band, ARRIVALS)) ??
      formatArrivals(arrivalsOf(this.archive(name, inBand(band, ARCHIVE))));
  }

  /** The catalogue's names of the events that have edits. */
  editedSources(): string[] {
    return this.store.list(EDITS)
      .filter((name) =>
        name.endsWith(".json") && !name.startsWith(".") && `${EDITS}/${name}` !== STATIONS
      )
      .map((name) => name.slice(0, -".json".length).replace(/^(stations_*)_$/i, "$1"));
  }

  edits(source: string): EventEdits {
    return this.#typed(editsFile(source), parseEdits) ?? { edits: [] };
  }

  /** The edits that are stored for the event and phase of a record. */
  editsOf({ task, phase }: Pick<EventRecord, "task" | "phase">): Edit[] {
    return ofPhase(this.edits(task.source).edits, phase);
  }

  /** As `editsOf`, for going through many events, of which few have edits. */
  editsNow(): StudyFolder["editsOf"] {
    const edited = new Set(this.editedSources().map((source) => source.toLowerCase()));
    return (record) => edited.has(record.task.source.toLowerCase()) ? this.editsOf(record) : [];
  }

  stationEdits(): StationEdit[] {
    return this.#typed(STATIONS, parseStationEdits) ?? [];
  }

  /** Fails on the first damaged file. */
  checkEdits(): void {
    using _turn = this.store.lock(EDITS);
    this.stationEdits();
    for (const source of this.editedSources()) this.edits(source);
  }

  /** `change` is brief. Nobody else changes any edit meanwhile. */
  changeEdits(source: string, change: (now: EventEdits) => Partial<EventEdits>): void {
    using _turn = this.store.lock(EDITS);
    const before = this.edits(source);
    const { edits, earthquake } = { ...before, ...change(before) };
    if (areSame(before, { edits, earthquake })) return;
    this.store.put([[
      editsFile(source),
      edits.length > 0 ? formatEdits(edits.map(checkEdit), earthquake) : null,
    ]]);
  }

  changeStationEdits(change: (now: StationEdit[]) => StationEdit[]): void {
    using _turn = this.store.lock(EDITS);
    const before = this.stationEdits();
    const edits = change(before);
    if (!areSame(before, edits)) {
      this.store.put([[STATIONS, edits.length > 0 ? formatEdits(edits) : null]]);
    }
  }

  #typed<T>(file: string, parse: (text: string) => T): T | undefined {
    const result = attempt(() => {
      const text = this.store.getTyped(file);
      return text === undefined
        ? undefined
        : explaining(`cannot read ${this.pathOf(file)}`, () => parse(text));
    });
    if (!(result instanceof AimbatError)) return result;
    throw new DamagedEdits(`${result.message}\nMend the file, or remove it to give its edits up.`);
  }
}

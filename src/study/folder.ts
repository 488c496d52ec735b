/** A study's results, read and written through its store. */
import { findOverlaps } from "./overlaps.ts";
import * as v from "npm:valibot@1.6.0";
import { AimbatError, attempt, explaining, ifPossible, type Warn } from "../errors.ts";
import { readArchive } from "../formats/archive/archive.ts";
import { parseRecipe } from "../formats/archive/recipe-file.ts";
import type { Input } from "../formats/input-files.ts";
import { ARRIVAL_COLUMNS, formatArrivals } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Recipe } from "../measurement/recipe/recipe.ts";
import { arrivalRows } from "../measurement/table/arrivals.ts";
import { message } from "../remedies.ts";
import { checksumOf, type Store, stored, storedChecksum, storedJson } from "../store/store.ts";
import {
  areSame,
  checkEdit,
  type Edit,
  type EventEdits,
  formatEdits,
  ofPhase,
  parseEdits,
  parseStationEdits,
  type StationEdit,
  withoutVerdicts,
} from "./edits/edits.ts";
import { currentVerdict, SEEN_COLUMNS } from "./edits/verdicts.ts";
import type { Findings } from "./model/findings.ts";
import { EVENT_RESIDUALS, type EventResiduals } from "./model/first-pass-residuals.ts";
import { indexByStation, type StationPriors } from "./model/station-priors.ts";
import type { StationStatistics } from "./model/stations.ts";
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
import { type InputPath, parsePlans, planId, type Shard, type StudyPlan } from "./plan.ts";
import {
  bandsOf,
  EVENT_RECORD,
  type EventRecord,
  type ListedEvent,
  type StudyEvent,
  type StudyEvents,
} from "./record.ts";

export interface InputFiles {
  /** Of their names and contents, not of their dates. */
  digest: string;
  read(): Input;
}

/** What a study needs of the machine besides its store. */
export interface Environment {
  /** A digest of the program's code. It is in every key, so a better method always reaches a study. */
  program(): string;
  hasInput(path: InputPath): boolean;
  input(path: InputPath, warn: Warn): InputFiles;
  /** A small picture of a measurement, as a PNG. */
  picture(measurement: Measurement): Uint8Array;
  indexPage(
    events: ListedEvent[],
    stations: StationStatistics[],
    findings: Findings,
    shard?: Shard,
  ): string;
}

const MANIFEST_FORMAT = "aimbat batch 2";

/** An event in the tables. */
const ENTRY = v.object({
  name: v.string(),
  /** The key of the model of the stations that guides it. */
  model: v.optional(v.pipe(v.string(), v.regex(/^\w+$/))),
  /** As `eventKey` gave it when the tables were made. */
  key: v.optional(v.string()),
});
export type Entry = v.InferOutput<typeof ENTRY>;

/** `batch.json`: the last stage's result. */
const MANIFEST_FILE = v.object({
  format: v.literal(MANIFEST_FORMAT),
  shard: v.optional(v.tuple([v.number(), v.number()])),
  /** Of the tables, and the checksum of each. */
  key: v.optional(v.string()),
  tables: v.record(v.string(), v.string()),
  findings: v.optional(
    v.object({ lines: v.array(v.tuple([v.string(), v.string()])), warnings: v.array(v.string()) }),
  ),
  events: v.array(ENTRY),
});
export type Manifest = v.InferOutput<typeof MANIFEST_FILE>;

/** It stops a run, as measuring on without the edits would lose them unseen. */
export class DamagedEdits extends AimbatError {}

/** A record under its key. */
export type KeyedRecord = { key: string; value: EventRecord };

const STATIONS = `${EDITS}/stations.json`;

/** An event that is named like the stations' file gets one more underscore. */
export const editsFile = (source: string): string =>
  `${EDITS}/${source.replace(/^stations_*$/i, "$&_")}.json`;

export class StudyFolder {
  #model?: { key: string; known: StationPriors };

  constructor(readonly store: Store, readonly environment: Environment) {}

  /** The place of a file, for a message. */
  pathOf(file: string): string {
    return `${this.store.folder}/${file}`;
  }

  /** Undefined if it is missing, damaged or an earlier release's. */
  storedManifest(): Manifest | undefined {
    return storedJson(this.store, MANIFEST, MANIFEST_FILE);
  }

  manifest(): Manifest {
    return this.storedManifest() ?? { format: MANIFEST_FORMAT, events: [], tables: {} };
  }

  putManifest(manifest: Omit<Manifest, "format">): void {
    const ordered = v.parse(MANIFEST_FILE, { ...manifest, format: MANIFEST_FORMAT });
    this.store.put([[MANIFEST, JSON.stringify(ordered, null, 1) + "\n"]]);
  }

  /** A batch or a merge has begun here, and has not ended. */
  get isUnderWay(): boolean {
    return this.store.size(UNDER_WAY) !== undefined;
  }

  /** By their ids. A file that is missing or damaged has none: the next batch writes it anew. */
  plans(): Map<string, StudyPlan> {
    const plans = ifPossible(() => parsePlans(this.store.getTyped(SETTINGS_FILE) ?? "")) ?? [];
    return new Map(plans.map((plan) => [planId(plan), plan]));
  }

  #residuals(model: string): EventResiduals[] | undefined {
    return stored(this.store, modelFile(model), v.array(EVENT_RESIDUALS))?.value;
  }

  /** What this model knows of the stations. */
  known(model: string | undefined): StationPriors | undefined {
    if (model && this.#model?.key !== model) {
      const rejected = new Set(model.split("_").slice(1).map(Number));
      // A rejected event still counts for the band, so that no verdict changes that of all.
      const residuals = this.#residuals(model)?.map((each, i) =>
        rejected.has(i) ? { ...each, timed: [] } : each
      );
      this.#model = residuals && { key: model, known: indexByStation(residuals) };
    }
    return model ? this.#model?.known : undefined;
  }

  /** The same model without the events that are rejected now, and with all others. */
  withoutRejected(model: string): string {
    const rejected = this.rejectedNames();
    const places = rejected.size === 0
      ? []
      : this.#residuals(model)?.flatMap(({ name }, i) => rejected.has(name!) ? i : []);
    return [model.split("_")[0], ...places ?? []].join("_");
  }

  /** The folders of the events that are rejected as a whole. */
  rejectedNames(): Set<string> {
    const isRejection = ({ set, value, band }: Edit): boolean =>
      set === "verdict" && value === "rejected" && !band;
    if (!this.editedSources().some((source) => this.edits(source).edits.some(isRejection))) {
      return new Set();
    }
    const editsOf = this.editsNow();
    const names = this.store.list("").filter((name) => this.store.list(name).includes(RECORD));
    return new Set(names.filter((name) => {
      const record = this.record(name)?.value;
      return record && editsOf(record).some(isRejection);
    }));
  }

  record(name: string): KeyedRecord | undefined {
    return /[/\\]|^\.\.$/.test(name)
      ? undefined
      : stored(this.store, `${name}/${RECORD}`, EVENT_RECORD);
  }

  /** The event with its verdicts as they are now. */
  event(name: string): StudyEvent | undefined {
    const record = this.record(name)?.value;
    return record && this.#withVerdicts(name, record, this.editsOf(record));
  }

  #withVerdicts(name: string, record: EventRecord, edits: readonly Edit[]): StudyEvent {
    // Results that lack the latest edits are not the times that a verdict was about.
    const isCurrent = areSame(record.edits, withoutVerdicts(edits));
    const rowsIn = (band: string) => () =>
      isCurrent && bandsOf(record).includes(band)
        ? readTable(ARRIVAL_COLUMNS, this.arrivals(name, record, band), SEEN_COLUMNS)
        : [];
    const reviews = ["", ...bandsOf(record).filter(Boolean)].map((
      band,
    ) => [band, currentVerdict(edits, band, rowsIn(band))]);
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
    const [editsOf, overlaps] = [this.editsNow(), findOverlaps(records)];
    return new Map(
      [...records].map((
        [name, record],
      ) => [name, {
        ...this.#withVerdicts(name, record, editsOf(record)),
        overlap: overlaps.get(name),
      }]),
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
      formatArrivals(arrivalRows(this.archive(name, inBand(band, ARCHIVE))));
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
    throw new DamagedEdits(
      message`${result.parts}\nMend the file, or remove it to give its edits up.`,
    );
  }
}

/** A study's results, opened for a person to look through and correct. Every change is an edit. */
import { join, resolve } from "node:path";
import { type Expectations, withReversed } from "../../auto/expected.ts";
import { AimbatError, ConflictError, explaining } from "../../errors.ts";
import { readArchive } from "../../formats/archive/archive.ts";
import type { Warn } from "../../formats/input-files.ts";
import { bandName } from "../../formats/tables/fmtomo.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { canonical, type Change } from "../../measurement/recipe/actions.ts";
import type { Instructions } from "../../opening/instructions.ts";
import { afresh, measureEvent } from "../../opening/measure-event.ts";
import { openEvent } from "../../opening/open-event.ts";
import { carriedOver } from "../../opening/saved-work.ts";
import { measureBands } from "../../study/bands.ts";
import { checkEdit, checkStationEdit, type Edit, isOpening, ofBand } from "../../study/edits.ts";
import { ofPhase, type StationEdit, takenBack, type Verdict } from "../../study/edits.ts";
import { verdictIn, withoutVerdicts } from "../../study/edits.ts";
import { changesIn, inputWith, type Laid, layOver, withOpening } from "../../study/laying.ts";
import { reversedIn } from "../../study/laying.ts";
import { askedOf, bandOf, type EventRecord, type ListedEvent, rowsOf } from "../../study/record.ts";
import { type Chosen, chosenIn, worstFirst } from "../../study/record.ts";
import type { Learnt, Task } from "../../study/tasks.ts";
import { digestOf } from "../checksum.ts";
import { readBytes } from "../disk.ts";
import { basisOf, NO_SETTINGS } from "./basis.ts";
import { jobFor, learning, storedExpectations } from "./catch-up.ts";
import { changeEdits, editedSources, editsPath, laidFor, locked } from "./edit-files.ts";
import { readEdits, readStationEdits, writeStationEdits } from "./edit-files.ts";
import { isBatch, isBehind, StudyFolder } from "./folder.ts";
import { askedIn, needsMeasuring } from "./measure-into.ts";
import type { Refreshed } from "./refresh-worker.ts";
import { givenFor, takeUpSaved } from "./saved-work.ts";
import { AS_SAVED, plansIn, taskOf } from "./settings-file.ts";

export type { Edit, StationEdit, Verdict };

/** One event, phase and band. `lines` say why it needs a look. The verdict is the newest stored. */
export interface DeskRow extends ListedEvent {
  verdict: Verdict | null;
  note: string | null;
  /** Its place from the most doubtful, which is 0. A verdict does not change it. */
  order: number;
}

/** How an input is opened. A null takes the edit back, and what is left out stays. */
export interface Opening {
  phase?: string | null;
  startPick?: string | null;
  origin?: string | null;
  component?: string | null;
}

export interface StoredEdits {
  edits: Edit[];
  verdict: Verdict | null;
  note: string | null;
  opening: Opening;
  /** Give it to `store`. It changes whenever these edits do. */
  revision: string;
}

export interface Opened extends StoredEdits {
  /** With the edits as the person's actions. A failed event has no step run, and none if unreadable. */
  measurement?: Measurement;
  /** What the study's other events say of its stations, after two passes. */
  expectations?: Expectations;
  /** Why the study cannot measure it. */
  failure?: string;
}

export interface Storing {
  band?: string | null;
  /** The measurement from `open`, as the person has left it. Its edits replace the stored ones. */
  measurement?: Measurement;
  /** Single changes, laid over the stored edits. One without a value takes an edit back. */
  actions?: readonly Change[];
  /** A null takes it back. */
  verdict?: Verdict | null;
  note?: string | null;
  /** Open the event again afterwards. */
  opening?: Opening;
  /** The whole of what `edits` gave earlier, to go back to. */
  edits?: readonly Edit[];
}

const OPENING = ["phase", "startPick", "origin", "component"] as const;
const revisionOf = (edits: readonly object[]): string => digestOf(canonical(edits)).slice(0, 16);

/** How often to try again while a run holds the folder. That run takes up nearly all edits itself. */
const RETRY_MS = 3000;

export class Desk {
  readonly out: string;
  readonly #folder: StudyFolder;
  readonly #warn: Warn;
  readonly #learnt: () => Learnt;
  /** What each measurement held when it was opened, besides its own edits. */
  readonly #held = new WeakMap<object, { stationEdits: StationEdit[]; chosen: Chosen }>();
  #running?: Promise<void>;
  #queued?: Promise<void>;
  #retry?: ReturnType<typeof setTimeout>;

  constructor(out: string, warn: Warn = () => {}) {
    if (!isBatch(out)) {
      throw new AimbatError(`${out} holds no results.\nGive the --out folder of batch or merge.`);
    }
    this.out = resolve(out);
    this.#folder = new StudyFolder(this.out);
    this.#warn = warn;
    this.#learnt = learning(this.out, () => [...this.#folder.records().keys()]);
  }

  /** The most doubtful first. It reads every event's record, so use `rows` after a change to one. */
  list(): DeskRow[] {
    const records = this.#folder.records();
    const edited = new Set(editedSources(this.out));
    const unjudged = [...records].map(([name, all]) =>
      [name, { ...all, edits: undefined }] as const
    );
    return worstFirst(new Map<string, EventRecord>(unjudged)).map((row, order) => {
      const record = records.get(row.name)!;
      const edits = edited.has(record.source ?? row.name) ? this.#own(row.name, record) : [];
      return { ...judged(row, edits), order };
    });
  }

  /** The rows of one event, as in `list`. */
  rows(name: string): Omit<DeskRow, "order">[] {
    const record = this.#record(name);
    const edits = this.#own(name, record);
    return rowsOf(name, { ...record, edits: [] }).map((row) => judged(row, edits));
  }

  /** Whether an edit is not yet in the tables. It reads every event's record. */
  isBehind(): boolean {
    return isBehind(this.out);
  }

  edits(name: string, band?: string | null): StoredEdits {
    return storedAs(this.#own(name, this.#record(name)), band);
  }

  /** Quick where the results hold the edits. Otherwise the event is measured first, in this thread. */
  open(name: string, band?: string | null): Opened {
    const folder = join(this.out, name);
    this.#record(name);
    const record = this.#takeUp(name);
    const laid = laidFor(this.out, name, record);
    const outcome = record.outcomes.find((each) => bandOf(each) === (band ?? ""));
    let opened: Pick<Opened, "measurement" | "failure"> | undefined;
    if (outcome && !needsMeasuring(record, laid)) {
      const path = join(folder, outcome.archive);
      const bytes = readBytes(path);
      // A run may have replaced it since the record was read.
      if (digestOf(bytes) === record.files[outcome.archive]) {
        opened = { measurement: explaining(`cannot read ${path}`, () => readArchive(bytes)) };
      }
    }
    const stationEdits = readStationEdits(this.out);
    const plans = plansIn(this.out);
    if (!opened && record.failure && !outcome && !taskOf(name, record, plans)) {
      opened = { failure: `${record.failure.reason}\nIt cannot be opened here: ${NO_SETTINGS}` };
    }
    if (!opened) {
      const { task, record: based } = basisOf(this.out, name, record, plans);
      opened = this.#measured(task, based, { ...laid, stationEdits }, band ?? "");
    }
    const { measurement } = opened;
    if (measurement) {
      this.#held.set(measurement.gather, { stationEdits, chosen: chosenIn(measurement) });
    }
    const reversed = measurement
      ? reversedIn(measurement.gather, { ...laid, stationEdits }, band ?? "")
      : [];
    const known = storedExpectations(folder)?.expected;
    const expectations = reversed.length > 0 ? withReversed(known ?? {}, reversed) : known;
    return { ...storedAs(laid.edits, band), ...opened, expectations };
  }

  #measured(
    task: Task,
    record: EventRecord,
    laid: Laid,
    band: string,
  ): Pick<Opened, "measurement" | "failure"> {
    const bands = task.bands?.filter(({ low, high }) => bandName(low, high) === band);
    if (band && !bands?.length) throw new AimbatError(`${task.name} has no band ${band}.`);
    let measurement: Measurement | undefined;
    try {
      const job = jobFor(this.out, task, record, this.#learnt);
      const instructions = withOpening(askedIn(task, job), laid.edits);
      const input = inputWith(job.input, instructions, laid.edits);
      const opened = openEvent(input, instructions, () => {}, afresh, carriedOver);
      const withEdits = (given: Instructions, name: string): Instructions =>
        layOver(given, opened.gather, laid, name, job.carried);
      const { edits = [], laterEdits = [] } = withEdits(instructions, band);
      measurement = opened.fork(opened.after([...edits, ...laterEdits]));
      if (!band && task.bands) {
        if (record.failure && !needsMeasuring(record, laid)) {
          return { measurement, failure: record.failure.reason };
        }
        return { measurement: measureEvent(input, withEdits(instructions, ""), () => {}).fork() };
      }
      const { measured } = measureBands(input, instructions, bands, () => {}, job.guide, withEdits);
      return { measurement: measured[0].measurement.fork() };
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      return { measurement, failure: error.message };
    }
  }

  /**
   * The edits are on the disk when this returns, and `refresh` takes them to the tables. Throws a
   * `ConflictError`, and writes nothing, if they are no longer those of `revision`.
   */
  store(name: string, storing: Storing, revision: string): StoredEdits {
    const record = this.#record(name);
    const before = this.#own(name, record);
    const changes = this.#changes(name, record, before, storing).map(checkEdit);
    const source = record.source ?? name;
    return locked(this.out, () => {
      const revisions = [before, this.#own(name, record)].map((all) => storedAs(all, storing.band));
      if (revisions.some((stored) => stored.revision !== revision)) {
        throw conflict(editsPath(this.out, source), "Open the event again");
      }
      changeEdits(this.out, source, changes);
      return storedAs(this.#own(name, record), storing.band);
    });
  }

  #changes(name: string, record: EventRecord, edits: Edit[], storing: Storing): Edit[] {
    const { measurement, actions = [], verdict, note, opening = {} } = storing;
    const [phase, band] = [askedOf(record), storing.band || undefined];
    const changes: Edit[] = [];
    if (storing.edits) changes.push(...ofBand(edits, band).map(takenBack), ...storing.edits);
    if (measurement) {
      const { task, record: based } = basisOf(this.out, name, record, plansIn(this.out));
      const { stationEdits, chosen } = this.#held.get(measurement.gather) ??
        { stationEdits: record.stationEdits };
      const given = { ...givenFor(task, { ...based, edits, stationEdits }, measurement), chosen };
      // A saved measurement does not run hands-free, so a person who ran it again has made an edit.
      const differs = ([set, value]: [string, string]): boolean => chosen?.[set] !== value;
      if (task.id === AS_SAVED && chosen && Object.entries(chosenIn(measurement)).some(differs)) {
        given.auto = false;
      }
      changes.push(...changesIn(measurement, given, edits, { phase, band }));
    }
    const single = [
      ...actions,
      ...OPENING.filter((set) => opening[set] !== undefined)
        .map((set) => ({ set, value: opening[set] || undefined })),
    ] as Edit[];
    if (verdict !== undefined || note !== undefined) {
      const old = verdictIn(edits, band);
      const value = (verdict === undefined ? old.verdict : verdict) ?? undefined;
      single.push({
        set: "verdict",
        value,
        why: (note === undefined ? old.note : note) || undefined,
      });
    }
    for (const edit of single) {
      // What is taken back may have been stored for all phases or bands.
      const wider = ofBand(edits, band).filter(({ set, trace }) =>
        edit.value === undefined && set === edit.set && trace === edit.trace
      );
      changes.push(...wider.map(takenBack), {
        ...edit,
        phase,
        band: isOpening(edit) ? undefined : band,
      });
    }
    return changes;
  }

  stationEdits(): { edits: StationEdit[]; revision: string } {
    const edits = readStationEdits(this.out);
    return { edits, revision: revisionOf(edits) };
  }

  /** Replaces the whole list, with the promises of `store`. */
  storeStationEdits(
    edits: readonly StationEdit[],
    revision: string,
  ): { edits: StationEdit[]; revision: string } {
    const checked = edits.map(checkStationEdit);
    return locked(this.out, () => {
      if (this.stationEdits().revision !== revision) {
        throw conflict("the list of the stations' edits", "Open the station again");
      }
      writeStationEdits(this.out, checked);
      return this.stationEdits();
    });
  }

  /**
   * Measures again, in a worker, the events whose edits changed, and replaces the tables. Calls that
   * come meanwhile share one more round. While a run holds the folder, that run takes the edits up.
   */
  refresh(): Promise<void> {
    if (!this.#running) {
      return this.#running = this.#round().finally(() => this.#running = undefined);
    }
    return this.#queued ??= this.#running.catch(() => {}).then(() => {
      this.#queued = undefined;
      return this.refresh();
    });
  }

  async #round(): Promise<void> {
    this.close();
    const worker = new Worker(new URL("./refresh-worker.ts", import.meta.url), { type: "module" });
    const { done, warnings, error } = await new Promise<Refreshed>((resolve) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => {
        event.preventDefault();
        resolve({ done: false, warnings: [], error: `a fault in aimbat: ${event.message}` });
      };
      worker.postMessage(this.out);
    });
    worker.terminate();
    for (const text of warnings) this.#warn(text);
    if (error) throw new AimbatError(error);
    if (done) return;
    const again = (): void => void this.refresh().catch(({ message }) => this.#warn(message));
    Deno.unrefTimer(this.#retry = setTimeout(again, RETRY_MS));
  }

  /** Stops waiting for a run to leave the folder. */
  close(): void {
    clearTimeout(this.#retry);
  }

  #record(name: string): EventRecord {
    const record = this.#folder.record(name);
    if (!record) throw new AimbatError(`the study has no event ${name}.`);
    // The first release's work becomes edits before any newer one is laid on it.
    return record.source === undefined ? this.#takeUp(name) : record;
  }

  #takeUp(name: string): EventRecord {
    return takeUpSaved(this.out, name, undefined, (text) => this.#warn(`${name}: ${text}`))!;
  }

  #own(name: string, record: EventRecord): Edit[] {
    return ofPhase(readEdits(this.out, record.source ?? name), askedOf(record));
  }
}

function judged(row: ListedEvent, edits: readonly Edit[]): Omit<DeskRow, "order"> {
  const { verdict, note } = verdictIn(edits, row.band);
  const isEdited = withoutVerdicts(edits).length > 0 && row.status === "measured";
  const status = verdict === "rejected" ? verdict : isEdited ? "edited" : row.status;
  return { ...row, status, reviewed: verdict, verdict, note };
}

function storedAs(all: readonly Edit[], band?: string | null): StoredEdits {
  const edits = ofBand(all, band ?? "");
  const opening = edits.filter(({ set }) => OPENING.some((name) => name === set))
    .map(({ set, value }) => [set, value]);
  return {
    edits,
    ...verdictIn(edits, band),
    opening: Object.fromEntries(opening),
    revision: revisionOf(edits),
  };
}

const conflict = (what: string, remedy: string): ConflictError =>
  new ConflictError(
    `${what} was changed elsewhere, so this change was not stored.\n${remedy}, and repeat it.`,
  );

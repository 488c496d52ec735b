/** The host's side of a review: it turns requests into a study's edits, and stores each at once. */
import { join } from "node:path";
import { AimbatError, ConflictError, messageOf, UsageError } from "../errors.ts";
import { readBytes, statOf } from "../io/disk.ts";
import { Desk, type DeskRow, type Edit, type StationEdit, type Storing } from "../io/study/desk.ts";
import { StudyFolder } from "../io/study/folder.ts";
import { stationHistory, stationTraces } from "../io/study/station.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { isRecord } from "../measurement/recipe/settings.ts";
import { packOpening } from "../picker/opening.ts";
import { traceNotes, whyOf } from "../picker/review-notes.ts";
import {
  type Answer,
  keyOf,
  type OpenedEvent,
  type Place,
  type ReviewRow,
  type Standing,
} from "../picker/review-protocol.ts";
import { PickerSession } from "../picker/session.ts";
import { outcomeOf } from "../study/record.ts";
import { fieldsIn, listIn, NOT_UNDERSTOOD, placeIn, textIn, verdictIn } from "./review-requests.ts";

/** A change that can be undone: all edits of an event or a station, before and after it. */
type Step =
  & { what: string }
  & (
    | { place: Place; before: Edit[]; after: Edit[] }
    | { station: string; before: StationEdit[]; after: StationEdit[] }
  );

interface History {
  past: Step[];
  future: Step[];
}

type Said = Omit<Answer, keyof Standing>;
type Request = Record<string, unknown>;

/** Writing the tables takes a core from the next click, so it waits for a pause. */
const TABLES_AFTER_MS = 1000;
/** The event that is shown, and those that are loaded beside it. */
const KEPT_OPEN = 5;

const changedElsewhere = (what: string): ConflictError =>
  new ConflictError(
    `${what} was changed meanwhile, in another tab or program.\n` +
      "That change stands. Look at it, and make yours again.",
  );

export class ReviewSession {
  readonly #desk: Desk;
  /** Each tab undoes only its own changes. */
  readonly #histories = new Map<string, History>();
  /** By key and revision: what the clicks on an event were aimed at. */
  readonly #opened = new Map<string, Measurement>();
  /** The path of each event's picture, by key. A request never names a file. */
  readonly #pictures = new Map<string, string>();
  #timer?: ReturnType<typeof setTimeout>;
  /** Changes made, and those of them that are in the tables. */
  #made = 0;
  #tabulated = 0;
  #notices: string[] = [];

  constructor(folder: string, warn: (text: string) => void, readonly quit?: () => void) {
    this.#desk = new Desk(folder, warn);
    // An earlier review may have been killed before its tables followed.
    if (this.#desk.isBehind()) this.#changed();
  }

  /** `request` comes from a browser, so nothing about it is taken on trust. */
  async answer(request: unknown, tab: string): Promise<Answer> {
    const history = this.#histories.get(tab) ?? { past: [], future: [] };
    this.#histories.set(tab, history);
    const said = await this.#serve(isRecord(request) ? request : {}, history).catch((error) => {
      if (!(error instanceof AimbatError)) throw error;
      return { error: error.message, conflict: error instanceof ConflictError };
    });
    return {
      ...said,
      canUndo: history.past.length > 0,
      canRedo: history.future.length > 0,
      tablesBehind: this.#tabulated < this.#made,
      notices: this.#notices,
    };
  }

  /** Brings the tables up to date now. Gives the reason if it could not. */
  async settle(): Promise<string | undefined> {
    clearTimeout(this.#timer);
    const made = this.#made;
    if (this.#tabulated === made && this.#notices.length === 0) return;
    const obstacle = await this.#desk.refresh().then(
      () => this.#desk.isBehind() && made === this.#made && "a batch is running, or did not end.",
      messageOf,
    );
    this.#tabulated = Math.max(this.#tabulated, made);
    this.#notices = obstacle
      ? [`Your changes are stored, but the tables are behind: ${obstacle}`]
      : [];
    return this.#notices[0];
  }

  #changed(): void {
    this.#made++;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.settle().catch(console.error), TABLES_AFTER_MS);
  }

  async #serve(request: Request, history: History): Promise<Said> {
    const desk = this.#desk;
    switch (request.type) {
      case "standing":
        return {};
      case "list":
        if (this.#notices.length > 0 && !desk.isBehind()) this.#notices = [];
        return { rows: desk.list().map((row) => this.#rowOf(row)) };
      case "pictures":
        return { pictures: listIn(request.events).map((place) => this.#picture(placeIn(place))) };
      case "open": {
        const { opened, measurement } = this.#open(placeIn(request.event));
        if (!measurement) return { opened };
        const { gather, use } = measurement;
        return { opened, bytes: packOpening({ gather, use, options: {} }) };
      }
      case "pick":
        return this.#pick(request, history);
      case "verdict":
        return this.#edit(request, history, "the verdict", { verdict: verdictIn(request.verdict) });
      case "fields": {
        const said = this.#edit(request, history, "the opening", {
          opening: fieldsIn(request.fields),
        });
        // The event's rows are others once it is measured.
        await this.settle();
        return { ...said, rows: this.#rowsOf(said.event!) };
      }
      case "station":
        return {
          history: stationHistory(desk.out, textIn(request.station), textIn(request.phase)),
        };
      case "stationTraces": {
        const names = listIn(request.names).map(textIn);
        return { traces: stationTraces(desk.out, textIn(request.station), names) };
      }
      case "stationEdits": {
        const [station, phase] = [textIn(request.station), textIn(request.phase)];
        const [before, after] = [request.before, request.after].map(listIn) as StationEdit[][];
        const step = { what: `the edit of ${station}`, station, before, after };
        this.#take(step);
        remember(history, { ...step, after: this.#editsOf(station) });
        await this.settle();
        return { history: stationHistory(desk.out, station, phase) };
      }
      case "undo":
        return await this.#travel(history.past, history.future, "Undone");
      case "redo":
        return await this.#travel(history.future, history.past, "Redone");
      case "quit":
        this.quit?.();
        return {};
      default:
        throw new UsageError(NOT_UNDERSTOOD);
    }
  }

  #rowOf(row: Omit<DeskRow, "order">): ReviewRow {
    const { name, band, title, grade, kept, traces, verdict, picture, status, lines } = row;
    if (picture) this.#pictures.set(keyOf(row), join(this.#desk.out, picture));
    const [failed, edited] = [traces === null, status === "edited"];
    const why = failed ? lines : whyOf(lines);
    return { name, band, title, grade, kept, traces, verdict, failed, edited, why };
  }

  #rowsOf({ name }: Place): ReviewRow[] {
    return this.#desk.rows(name).map((row) => this.#rowOf(row));
  }

  #picture(place: Place): string | null {
    const path = this.#pictures.get(keyOf(place));
    return path && statOf(path) ? readBytes(path).toBase64() : null;
  }

  /** While the study cannot measure the event, `byHand` is shown: a step is no edit until the last. */
  #open(place: Place, byHand?: Measurement): { opened: OpenedEvent; measurement?: Measurement } {
    const basis = this.#basis(place);
    const stored = this.#desk.open(place.name, place.band);
    const { expectations = {}, failure, opening } = stored;
    const measurement = failure && byHand ? byHand : stored.measurement;
    const revision = `${stored.revision} ${basis}`;
    const opened = { revision, fields: opening, failure };
    if (!measurement) return { opened };
    const state = {
      ...pickerOn(measurement).state(),
      notes: traceNotes(measurement, expectations),
    };
    this.#opened.delete(`${keyOf(place)} ${revision}`);
    this.#opened.set(`${keyOf(place)} ${revision}`, measurement);
    if (this.#opened.size > KEPT_OPEN) this.#opened.delete(this.#opened.keys().next().value!);
    if (failure) {
      const { gather: { traces }, setup } = measurement;
      const unplaced = traces.every((trace) => setup.startPick(trace) === undefined);
      const notices = state.notices.filter((notice) => !failure.includes(notice));
      return { opened: { ...opened, unplaced, state: { ...state, notices } }, measurement };
    }
    const { grade = null, kept, traces, remarks } = outcomeOf(measurement, place.band ?? "");
    const outcome = { grade, kept, traces, why: whyOf(remarks) };
    return { opened: { ...opened, state, outcome }, measurement };
  }

  #pick(request: Request, history: History): Said {
    const [place, click] = [placeIn(request.event), request.request];
    if (!isRecord(click) || click.type !== "act") throw new UsageError(NOT_UNDERSTOOD);
    const seen = this.#opened.get(`${keyOf(place)} ${request.revision}`) ??
      this.#open(place).measurement;
    if (!seen) throw new UsageError(NOT_UNDERSTOOD);
    const measurement = seen.fork();
    const { error } = pickerOn(measurement).handle(click);
    if (error) throw new AimbatError(error);
    const said = this.#edit(request, history, "a correction", { measurement });
    // The study measures it anew with the edit, and what is shown must be what the tables will hold.
    return { ...said, opened: this.#open(place, measurement).opened };
  }

  #edit({ event, revision }: Request, history: History, what: string, storing: Storing): Said {
    const place = placeIn(event);
    const before = this.#desk.edits(place.name, place.band);
    const [[edited, seen], basis] = [textIn(revision).split(" "), this.#basis(place)];
    if (before.revision !== edited) throw changedElsewhere("this event");
    if (seen && basis && seen !== basis) {
      throw new ConflictError("a batch has measured this event anew.\nLook at it again.");
    }
    const after = this.#desk.store(place.name, { ...storing, band: place.band }, before.revision);
    this.#changed();
    const step = { place, before: before.edits, after: after.edits };
    remember(history, { ...step, what: `${what} of ${keyOf(place)}` });
    return { event: place, rows: this.#rowsOf(place), revision: `${after.revision} ${basis}` };
  }

  /** Changes when a batch measures the event from other traces or settings. Empty if it failed. */
  #basis({ name }: Place): string {
    const { key, known = "" } = new StudyFolder(this.#desk.out).record(name) ?? {};
    return key ? key + known : "";
  }

  #editsOf(station: string): StationEdit[] {
    return this.#desk.stationEdits().edits.filter((edit) => edit.station === station);
  }

  /** Stores the step's `after`, provided that its `before` is what is stored now. */
  #take(step: Step): void {
    const desk = this.#desk;
    if ("station" in step) {
      const { station, before, after } = step;
      const { edits, revision } = desk.stationEdits();
      if (canonical(this.#editsOf(station)) !== canonical(before)) throw changedElsewhere(station);
      const others = edits.filter((edit) => edit.station !== station);
      desk.storeStationEdits([...others, ...after], revision);
    } else {
      const { place: { name, band }, before, after } = step;
      const { edits, revision } = desk.edits(name, band);
      if (canonical(edits) !== canonical(before)) throw changedElsewhere(keyOf(step.place));
      desk.store(name, { band, edits: after }, revision);
    }
    this.#changed();
  }

  async #travel(from: Step[], to: Step[], done: string): Promise<Said> {
    const step = from.at(-1);
    if (!step) return { message: `There is nothing to be ${done.toLowerCase()}.` };
    const back = { ...step, before: step.after, after: step.before } as Step;
    try {
      this.#take(back);
    } catch (error) {
      // A step that someone else has overtaken must not bar the way to those before it.
      if (error instanceof ConflictError) from.pop();
      throw error;
    }
    from.pop();
    to.push(back);
    const message = `${done}: ${step.what}.`;
    if ("place" in step) return { message, event: step.place, rows: this.#rowsOf(step.place) };
    await this.settle();
    return { message, station: step.station };
  }
}

const pickerOn = (measurement: Measurement): PickerSession =>
  new PickerSession(measurement, {}, { save: () => "" });

function remember(history: History, step: Step): void {
  if (canonical(step.before) === canonical(step.after)) return;
  history.past.push(step);
  history.future = [];
}

/** The host's side of a review: it turns requests into a study's edits, and stores each at once. */
import { checkStudyFolder, openToEdit } from "../../batch/folder.ts";
import {
  AimbatError,
  ConflictError,
  ifPossible,
  messageOf,
  UsageError,
  type Warn,
} from "../../errors.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { checkTypedPhase } from "../../measurement/recipe/rules.ts";
import { packOpening } from "../../picker/opening.ts";
import { parseRequest, type PickerRequest } from "../../picker/requests.ts";
import { mainRemarks } from "../../picker/review-notes.ts";
import {
  eventLabel,
  type EventRef,
  type HostStatus,
  type OpenedEvent,
  type ReviewResponse,
  type ReviewRow,
} from "../../picker/review-protocol.ts";
import { REVIEW_REQUEST, type ShownEvent } from "../../picker/review-requests.ts";
import { PickerSession } from "../../picker/session.ts";
import { inWords } from "../../remedies.ts";
import { keyOf } from "../../store/store.ts";
import { changedElsewhere, type Decision, Editor } from "../../study/edits/editor.ts";
import {
  areSame,
  checkStationEdit,
  type Edit,
  findEdit,
  type StationEdit,
  withoutVerdicts,
} from "../../study/edits/edits.ts";
import type { StudyFolder } from "../../study/folder.ts";
import { eventRows, type StudyEvents, summariseBand, worstFirst } from "../../study/record.ts";
import { stationCounts, stationHistory, stationTraces } from "../../study/station-history.ts";
import { isBehind } from "../../study/update.ts";
import { TableWriter } from "./tables.ts";

/** A change that can be undone: all edits of an event or a station, before and after it. */
type UndoStep =
  & { what: string }
  & (
    | { place: EventRef; before: Edit[]; after: Edit[] }
    | { station: string; before: StationEdit[]; after: StationEdit[] }
  );

interface History {
  past: UndoStep[];
  future: UndoStep[];
}

type Reply = Omit<ReviewResponse, keyof HostStatus>;

/** The event that is shown, and those that are loaded beside it. */
const KEPT_OPEN = 5;
const OPENING_FIELDS = ["phase", "startPick", "origin"] as const;

export class ReviewSession {
  readonly #tables: TableWriter;
  readonly #folder: StudyFolder;
  readonly #warn: Warn;
  /** Each tab undoes only its own changes. */
  readonly #histories = new Map<string, History>();
  /** By key and revision: what the clicks on an event were aimed at. */
  readonly #opened = new Map<string, { editor: Editor; measurement?: Measurement }>();

  constructor(out: string, warn: Warn, readonly quit?: () => void) {
    checkStudyFolder(out);
    [this.#folder, this.#warn] = [openToEdit(out, warn), warn];
    this.#tables = new TableWriter(this.#folder, warn);
  }

  async answer(request: unknown, tab: string): Promise<ReviewResponse> {
    const history = this.#histories.get(tab) ?? { past: [], future: [] };
    this.#histories.set(tab, history);
    const reply = await this.#serve(request, history).catch((error) => {
      if (!(error instanceof AimbatError)) throw error;
      return { error: messageOf(error, "page"), conflict: error instanceof ConflictError };
    });
    return {
      ...reply,
      canUndo: history.past.length > 0,
      canRedo: history.future.length > 0,
      tablesBehind: this.#tables.isPending,
      stationsKey: ifPossible(() => keyOf(this.#folder.stationEdits())),
      notices: this.#tables.obstacle ? [this.#tables.obstacle] : [],
    };
  }

  /** Brings the tables up to date now. Gives the reason if it could not. */
  async settle(): Promise<string | undefined> {
    await this.#tables.writeNow();
    return this.#tables.obstacle;
  }

  async #serve(sent: unknown, history: History): Promise<Reply> {
    const request = parseRequest(REVIEW_REQUEST, sent, "review");
    const folder = this.#folder;
    switch (request.type) {
      case "status":
        return {};
      case "list":
        if (this.#tables.obstacle && !isBehind(folder)) this.#tables.obstacle = undefined;
        return { rows: this.#rows(folder.events()), stations: stationCounts(folder) };
      case "pictures":
        return { pictures: request.events.map((place) => this.#picture(place)) };
      case "open": {
        const { opened, measurement } = this.#open(new Editor(folder, request.event, this.#warn));
        if (!measurement) return { opened };
        const { gather, use } = measurement;
        return { opened, bytes: packOpening({ gather, use, options: {} }) };
      }
      case "pick":
        return this.#pick(request, request.request, history);
      case "verdict": {
        const { verdict, note } = request;
        return this.#edit(request, history, "the verdict", { verdict, note }).reply;
      }
      case "fields": {
        const { phase } = request.fields;
        const fields = { ...request.fields, phase: phase && checkTypedPhase(phase) };
        const changes = OPENING_FIELDS.map((set) => ({ set, value: fields[set] || undefined }));
        const { reply } = this.#edit(request, history, "the opening", { changes });
        // The event's rows are others once it is measured.
        await this.#tables.writeNow();
        return { ...reply, rows: this.#rowsOf(reply.event!) };
      }
      case "station":
        return { history: stationHistory(folder, request.station, request.phase) };
      case "stationTraces":
        return { traces: stationTraces(folder, request.station, request.names) };
      case "stationEdits": {
        const { station, phase, before, after } = request;
        const step = { what: `the edit of ${station}`, station, before, after };
        this.#apply(step);
        recordStep(history, { ...step, after: this.#editsOf(station) });
        await this.#tables.writeNow();
        return { history: stationHistory(folder, station, phase) };
      }
      case "undo":
        return await this.#revert(history.past, history.future, "Undone");
      case "redo":
        return await this.#revert(history.future, history.past, "Redone");
      case "quit":
        this.quit?.();
        return {};
    }
  }

  /** With the edits that are stored, which the results may not show yet. The most doubtful first. */
  #rows(events: StudyEvents): ReviewRow[] {
    const rows = [...events].flatMap(([name, event]) => {
      const edited = withoutVerdicts(this.#folder.editsOf(event)).length > 0;
      return eventRows(name, event).map((row) => ({
        ...row,
        status: row.traces === null ? "failed" : edited ? "edited" : "measured",
        note: event.reviews[row.band ?? ""].note,
        version: keyOf(event.files),
      }));
    });
    return worstFirst(rows).map((row) => {
      const { name, band, version, title, grade, kept, traces, note, status, lines } = row;
      const [failed, edited] = [status === "failed", status === "edited"];
      const why = failed ? lines : mainRemarks(lines);
      const verdict = row.reviewed as ReviewRow["verdict"];
      return {
        name,
        band,
        version,
        title,
        grade,
        kept,
        traces,
        verdict,
        note,
        failed,
        edited,
        why,
      };
    });
  }

  #rowsOf({ name }: EventRef): ReviewRow[] {
    return this.#rows(new Map([[name, this.#folder.event(name)!]]));
  }

  /** In base 64. A request never names a file. */
  #picture({ name, band }: EventRef): string | null {
    const event = this.#folder.event(name);
    const path = event && eventRows(name, event).find((row) => row.band === band)?.picture;
    return path && this.#folder.store.get(path)?.toBase64() || null;
  }

  /** While the study cannot measure the event, `byHand` is shown: a step is no edit until the last. */
  #open(editor: Editor, byHand?: Measurement): { opened: OpenedEvent; measurement?: Measurement } {
    const { revision, edits, place: { name, band = null } } = editor;
    const failure = editor.failure && inWords(editor.failure, "page");
    const measurement = failure && byHand ? byHand : editor.measurement;
    const fields = OPENING_FIELDS.flatMap((set) =>
      findEdit(edits, set) ? [[set, findEdit(edits, set)!.value]] : []
    );
    const opened = { revision, fields: Object.fromEntries(fields), failure };
    this.#keepOpen(editor, measurement);
    if (!measurement) return { opened };
    const state = new PickerSession(measurement).state();
    if (failure) {
      const { gather: { traces }, setup } = measurement;
      const unplaced = traces.every((trace) => setup.startPick(trace) === undefined);
      const notices = state.notices.filter((notice) => !failure.includes(notice));
      return { opened: { ...opened, unplaced, state: { ...state, notices } }, measurement };
    }
    // Its input has been corrected since it failed, and the tables must hold what is shown.
    if (this.#folder.record(name)!.value.outcomes.length === 0) this.#tables.noteChange();
    const { grade = null, kept, traces, remarks } = summariseBand(measurement, band ?? "");
    const outcome = { grade, kept, traces, why: mainRemarks(remarks) };
    return { opened: { ...opened, state, outcome }, measurement };
  }

  #keepOpen(editor: Editor, measurement?: Measurement): void {
    const key = `${eventLabel({ band: null, ...editor.place })} ${editor.revision}`;
    this.#opened.delete(key);
    this.#opened.set(key, { editor, measurement });
    if (this.#opened.size > KEPT_OPEN) this.#opened.delete(this.#opened.keys().next().value!);
  }

  /** What a request was aimed at. */
  #shown({ event: place, revision }: ShownEvent): { editor: Editor; measurement?: Measurement } {
    return this.#opened.get(`${eventLabel(place)} ${revision}`) ??
      { editor: new Editor(this.#folder, place, this.#warn) };
  }

  #pick(request: ShownEvent, click: PickerRequest, history: History): Reply {
    const shown = this.#shown(request);
    const seen = shown.measurement ?? shown.editor.measurement;
    if (click.type !== "act" || !seen) throw new UsageError("there is nothing to correct.");
    const measurement = seen.fork();
    const { error } = new PickerSession(measurement).handle(click);
    if (error) throw new AimbatError(error);
    const { reply, after } = this.#edit(request, history, "a correction", { measurement });
    // The study measures it anew with the edit, and what is shown must be what the tables will hold.
    return { ...reply, opened: this.#open(after, measurement).opened };
  }

  #edit(
    request: ShownEvent,
    history: History,
    what: string,
    decision: Decision,
  ): { reply: Reply; after: Editor } {
    const [place, { editor }] = [request.event, this.#shown(request)];
    const after = editor.store(decision, request.revision);
    this.#tables.noteChange();
    recordStep(history, {
      place,
      before: editor.edits,
      after: after.edits,
      what: `${what} of ${eventLabel(place)}`,
    });
    return { reply: { event: place, rows: this.#rowsOf(place), revision: after.revision }, after };
  }

  #editsOf(station: string): StationEdit[] {
    return this.#folder.stationEdits().filter((edit) => edit.station === station);
  }

  /** Stores the step's `after`, provided that its `before` is what is stored now. */
  #apply(step: UndoStep): void {
    if ("station" in step) {
      const { station, before, after } = step;
      this.#folder.changeStationEdits((edits) => {
        if (!areSame(edits.filter((edit) => edit.station === station), before)) {
          throw changedElsewhere(station);
        }
        return [
          ...edits.filter((edit) => edit.station !== station),
          ...after.map(checkStationEdit),
        ];
      });
    } else {
      const editor = new Editor(this.#folder, step.place, this.#warn);
      if (!areSame(editor.edits, step.before)) throw changedElsewhere(eventLabel(step.place));
      editor.restore(step.after);
    }
    this.#tables.noteChange();
  }

  async #revert(from: UndoStep[], to: UndoStep[], done: string): Promise<Reply> {
    const step = from.at(-1);
    if (!step) return { message: `There is nothing to be ${done.toLowerCase()}.` };
    const back = { ...step, before: step.after, after: step.before } as UndoStep;
    try {
      this.#apply(back);
    } catch (error) {
      // A step that someone else has overtaken must not bar the way to those before it.
      if (error instanceof ConflictError) from.pop();
      throw error;
    }
    from.pop();
    to.push(back);
    const message = `${done}: ${step.what}.`;
    if ("place" in step) return { message, event: step.place, rows: this.#rowsOf(step.place) };
    await this.#tables.writeNow();
    return { message };
  }
}

function recordStep(history: History, step: UndoStep): void {
  if (areSame(step.before, step.after)) return;
  history.past.push(step);
  history.future = [];
}

/** One tab's review: the event that is shown, and the requests to the host. */
import { abridged } from "../../src/abridged.ts";
import { messageOf } from "../../src/errors.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { inputActions } from "../../src/measurement/recipe/input-decisions.ts";
import { Setup } from "../../src/measurement/steps/setup.ts";
import { View } from "../../src/measurement/view.ts";
import { type Opening, unpackOpening } from "../../src/picker/opening.ts";
import type { Host, PickerState } from "../../src/picker/protocol.ts";
import { makeQueue, type Queue } from "../../src/picker/queue.ts";
import {
  type Ask,
  type EventEdit,
  eventLabel,
  type EventRef,
  type HostStatus,
  type OpenedEvent,
  type OpeningFields,
  type ReviewRequest,
  type ReviewResponse,
  type ReviewRow,
  type Verdict,
} from "../../src/picker/review-protocol.ts";
import type { StationHistory } from "../../src/study/station-history.ts";
import { asksAboutPreview } from "../commands.ts";
import type { MountedPicker } from "../picker.ts";
import { reactive, type Signal, signal } from "../ui.ts";
import { ListState } from "./list-state.ts";
import type { StationHandlers } from "./station.ts";

export interface LoadedEvent extends OpenedEvent {
  place: EventRef;
  opening?: Opening;
  /** The outcome as of the last click. */
  measured: Signal<OpenedEvent["outcome"]>;
  /** Tells the picker that shows it now. A click may be answered after its own picker was left. */
  onState?: (state: PickerState) => void;
}

/** How often to ask for the host's status. */
const ASK_EVERY_MS = 700;
/** Loading the next events at once would compete with the drawing of this one. */
const AHEAD_AFTER_MS = 100;

/** Filtered traces are remembered with their gather, so the picker finds them ready. */
function filterAhead({ opening, state }: LoadedEvent): void {
  if (!opening || !state?.results.mccc) return;
  const { gather, use } = opening;
  const [given, decided] = [new Decisions(inputActions(gather, use)), new Decisions(state.actions)];
  const view = new View(new Setup(gather, use, given, decided), state.results);
  for (const index of view.traces.keys()) view.waveform(index);
}

function checked(answer: ReviewResponse): ReviewResponse {
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export class ReviewState {
  readonly list: ListState = new ListState((request) => this.ask(request).catch(() => this.host));
  /** The key of the event that the person is at. */
  @reactive
  accessor current = "";
  /** Absent while the current event loads. */
  @reactive
  accessor shown: LoadedEvent | undefined;
  /** The station that is shown over the event. */
  @reactive
  accessor station: StationHistory | undefined;
  /** What is typed as the reason to reject the current event. */
  @reactive
  accessor reason = "";
  @reactive
  accessor news = "";
  /** A change that was not stored, or an event that did not open. It stays until it is dismissed. */
  @reactive
  accessor alert = "";
  @reactive
  accessor host: HostStatus = { tablesBehind: false, canUndo: false, canRedo: false, notices: [] };
  /** What the person has done, and the host has not yet answered. */
  @reactive
  accessor unconfirmed = 0;
  @reactive
  accessor dark = false;
  @reactive
  accessor hasEnded = false;
  picker?: MountedPicker;
  /** By key: the event that is shown, and those beside it. */
  readonly #loads = new Map<string, Promise<LoadedEvent>>();
  #asking?: ReturnType<typeof setTimeout>;
  /** The host undoes changes in the order in which it got them, so all wait here, clicks too. */
  readonly #inTurn = makeQueue();
  readonly #asChange: Queue = (work) => {
    this.unconfirmed++;
    return this.#inTurn(work).finally(() => this.unconfirmed--);
  };

  /** A review that has a page to itself keeps asking its host. A notebook's leaves the kernel idle. */
  constructor(readonly ask: Ask, readonly isAlone: boolean) {}

  get row(): ReviewRow | undefined {
    return this.list.rows.get(this.current);
  }

  /** Opens the first event that has no verdict. */
  async start(): Promise<void> {
    await this.readList();
    const first = this.list.nextOpen("") ?? this.list.listed[0];
    if (first !== undefined) await this.#go(first);
  }

  /** Takes in what a batch or another tab has done. */
  readList(): Promise<void> {
    return this.#inTurn(() => this.#readList());
  }

  async #readList(): Promise<void> {
    const { rows, stations, error } = await this.#request({ type: "list" });
    if (!rows) return void (this.alert = error!);
    // To reject a station can leave a small event with too few traces.
    const lost = rows.filter((row) =>
      row.failed && this.list.rows.get(eventLabel(row))?.failed === false
    );
    if (lost.length > 0) {
      this.alert = `These now fail, and have no times: ${abridged(lost.map(eventLabel))}.`;
    }
    await this.list.replace(rows, stations!);
    if (!this.station) return;
    const { station, phase } = this.station;
    const { history } = await this.#request({ type: "station", station, phase });
    this.station &&= history ?? this.station;
  }

  /** Whether the picker has a question to be answered before its event is left. It then asks. */
  hasOpenQuestion(): boolean {
    return !!this.picker && !!this.shown && asksAboutPreview(this.picker.store);
  }

  /** Goes to an event that the person has chosen. */
  open(key: string): void {
    if (this.hasOpenQuestion()) return;
    this.station = undefined;
    this.#go(key);
  }

  step(by: 1 | -1): void {
    const key = this.list.beside(this.current, by);
    this.news = key ? "" : `This is the ${by > 0 ? "last" : "first"} event of the list.`;
    if (key) this.open(key);
  }

  /** Moves on at once. If the verdict is then refused, the review comes back and says so. */
  async judge(verdict: Verdict | null): Promise<void> {
    const { shown, current, row, list } = this;
    if (!shown?.revision || !row || verdict && this.hasOpenQuestion()) return;
    if (verdict === "accepted" && !shown.measured.value) {
      return void (this.news = "This event has no times to accept. Measure it, or reject it.");
    }
    // What was typed is kept with any verdict, but the reason of a rejection goes with that.
    if (row.verdict === "rejected" && verdict !== "rejected" && this.reason === row.note) {
      this.reason = "";
    }
    const note = this.reason = this.reason.trim();
    list.sentVerdicts.set(current, verdict);
    list.put([]);
    const stored = this.#asChange(() => this.#edit(shown, { type: "verdict", verdict, note }));
    const next = verdict && list.nextOpen(current);
    const said = `${current} ${verdict ?? "has no verdict now"}.`;
    this.news = verdict && !next ? `${said} No event of the list is left.` : said;
    if (next) this.#go(next);
    const { error } = await stored;
    list.sentVerdicts.delete(current);
    if (!error) return;
    list.put([row]);
    this.news = "";
    await this.readList();
    await this.#go(current);
    this.reason = note;
  }

  async setFields(fields: OpeningFields): Promise<void> {
    const { shown, current } = this;
    if (!shown || this.hasOpenQuestion()) return;
    [this.news, this.alert] = ["Measuring…", ""];
    const { error } = await this.#asChange(() => this.#edit(shown, { type: "fields", fields }));
    this.news = "";
    if (!error) this.#showAgain(shown.place, current);
  }

  /** Takes back this tab's last change, or makes it again, and shows the event that it was in. */
  undoOrRedo(type: "undo" | "redo"): void {
    if (this.hasOpenQuestion()) return;
    // What is on the screen may be about to change, so no key may be aimed at it.
    this.shown = undefined;
    this.#asChange(async () => {
      const { event, error, message = "" } = await this.#change({ type });
      this[error ? "alert" : "news"] = error ?? message;
      if (!event) return void this.#go(this.current);
      this.station = undefined;
      this.#showAgain(event);
      this.reason = this.row?.note ?? "";
    });
  }

  quit(): void {
    if (this.hasOpenQuestion()) return;
    this.alert = "";
    this.#asChange(async () => {
      // A change that was still on its way may have been refused, and the person must see that.
      this.alert ||= (await this.#request({ type: "quit" })).error ?? "";
      this.hasEnded = !this.alert;
    });
  }

  openStation(station: string, phase: string): void {
    // An edit of the station opens the event anew.
    if (this.hasOpenQuestion()) return;
    this.#asChange(async () => {
      const { history, error } = await this.#request({ type: "station", station, phase });
      if (history) this.station = history;
      else this.alert = error!;
    });
  }

  handlersFor({ station, phase, edits: before }: StationHistory): StationHandlers {
    return {
      onEdit: (after) =>
        this.#asChange(async () => {
          const answer = await this.#request({
            type: "stationEdits",
            station,
            phase,
            before,
            after,
          });
          const { history } = checked(answer);
          if (this.station?.station === station) this.station = history;
        }),
      loadTraces: async (names) =>
        checked(await this.ask({ type: "stationTraces", station, names })).traces!,
      onOpenEvent: (name, band) => this.open(eventLabel({ name, band })),
      onClose: () => this.station = undefined,
    };
  }

  /** The host of a new picker. */
  hostFor(loaded: LoadedEvent): Host {
    let listener: LoadedEvent["onState"];
    return {
      state: loaded.state!,
      inTurn: this.#asChange,
      subscribe: (given) => void (loaded.onState = listener = given),
      send: async (request) => {
        const { error, message, opened } = await this.#edit(loaded, { type: "pick", request });
        if (opened) loaded.measured.value = opened.outcome;
        const hasFailedOrRecovered = opened && !opened.failure !== !loaded.failure;
        if (hasFailedOrRecovered) this.#showAgain(loaded.place, eventLabel(loaded.place));
        const revision = loaded.state!.revision + 1;
        const state = loaded.state = { ...opened?.state ?? loaded.state!, revision };
        if (loaded.onState !== listener) loaded.onState!(state);
        return { error, message, state };
      },
    };
  }

  async #go(key: string): Promise<void> {
    const row = this.list.rows.get(key);
    if (!row) return void (this.news = `${key} is no longer in the study.`);
    if (key !== this.current) this.reason = row.note ?? "";
    [this.current, this.shown] = [key, undefined];
    const loaded = await this.#load(key);
    if (this.current !== key) return;
    this.shown = loaded;
    setTimeout(() => this.current === key && this.#loadAhead(), AHEAD_AFTER_MS);
  }

  /** Loads an event anew, and shows it if the person is still at `from`. */
  #showAgain(place: EventRef, from = this.current): void {
    this.#forget(place.name);
    // An event that failed has other rows once it is measured in bands.
    const { rows } = this.list;
    const row = rows.get(eventLabel(place)) ??
      rows.values().find(({ name }) => name === place.name);
    if (row && this.current === from) this.#go(eventLabel(row));
  }

  /** The keys of the events that a verdict and Next lead to. */
  get #ahead(): (string | undefined)[] {
    return [this.list.nextOpen(this.current), this.list.beside(this.current, 1)];
  }

  #loadAhead(): void {
    const near = [...this.#ahead, this.current, this.list.beside(this.current, -1)];
    for (const key of this.#loads.keys()) if (!near.includes(key)) this.#loads.delete(key);
    for (const key of this.#ahead) if (key) this.#load(key).then(filterAhead);
  }

  #load(key: string): Promise<LoadedEvent> {
    const { name, band } = this.list.rows.get(key)!;
    const place = { name, band };
    const load = this.#loads.get(key) ?? this.#inTurn(async (): Promise<LoadedEvent> => {
      // A key that is held down passes events faster than they load.
      const { opened, bytes, error } = key === this.current || this.#ahead.includes(key)
        ? await this.#request({ type: "open", event: place })
        : {} as Partial<ReviewResponse>;
      const measured = signal(opened?.outcome);
      if (opened) {
        return { ...opened, place, measured, opening: opened.state && unpackOpening(bytes!) };
      }
      this.#loads.delete(key);
      return { place, measured, revision: "", fields: {}, failure: error };
    });
    this.#loads.set(key, load);
    return load;
  }

  #forget(name: string, but?: string): void {
    for (const key of this.#loads.keys()) {
      if (key !== but && this.list.rows.get(key)?.name === name) this.#loads.delete(key);
    }
  }

  /** Sends a change of an event, as of the revision that is shown. Call it in turn. */
  async #edit(loaded: LoadedEvent, edit: EventEdit): Promise<ReviewResponse> {
    const { place, revision } = loaded, key = eventLabel(place);
    const answer = await this.#change({ ...edit, event: place, revision });
    loaded.revision = answer.revision ?? revision;
    if (answer.error) this.alert = `Not stored for ${key}: ${answer.error}`;
    // The event's other bands share its edits.
    if (answer.conflict) this.#showAgain(place, key);
    else this.#forget(place.name, key);
    return answer;
  }

  /** Sends a change, and takes in the rows that it has changed. Call it in turn. */
  async #change(request: ReviewRequest): Promise<ReviewResponse> {
    const answer = await this.#request(request);
    const { rows = [] } = answer;
    if (this.list.hasAll(rows)) this.list.put(rows);
    else await this.#readList();
    return answer;
  }

  /** Call it in turn. A host that is out of reach is answered for, with an error. */
  async #request(request: ReviewRequest): Promise<ReviewResponse> {
    clearTimeout(this.#asking);
    try {
      const answer = await this.ask(request);
      this.#follow(answer);
      return answer;
    } catch (failure) {
      const error = messageOf(failure);
      this.host = { ...this.host, tablesBehind: false, notices: [error] };
      return { ...this.host, error };
    }
  }

  /** What is shown follows the host's status, whoever has changed it. */
  #follow({ canUndo, canRedo, tablesBehind, stationsKey, notices }: HostStatus): void {
    const before = this.host;
    const now = { canUndo, canRedo, tablesBehind, stationsKey, notices };
    if (JSON.stringify(now) !== JSON.stringify(before)) this.host = now;
    if (tablesBehind || this.isAlone) {
      const askAgain = (): unknown => this.#inTurn(() => this.#request({ type: "status" }));
      this.#asking = setTimeout(askAgain, ASK_EVERY_MS);
    }
    const isMeasuredAnew = this.current !== "" && stationsKey !== before.stationsKey;
    if (isMeasuredAnew) {
      this.#loads.clear();
      if (!this.hasOpenQuestion()) this.#go(this.current);
    }
    if (!tablesBehind && (before.tablesBehind || isMeasuredAnew)) this.readList();
  }
}

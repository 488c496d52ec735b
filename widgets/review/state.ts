/** One tab's review: the list, the event that is shown, and the requests to the host. */
import { messageOf } from "../../src/errors.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { inputActions } from "../../src/measurement/recipe/input-decisions.ts";
import { Setup } from "../../src/measurement/steps/setup.ts";
import { View } from "../../src/measurement/view.ts";
import { type Opening, unpackOpening } from "../../src/picker/opening.ts";
import type { Host } from "../../src/picker/protocol.ts";
import {
  type Ask,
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
import type { StationCount, StationHistory } from "../../src/study/station-history.ts";
import { asksAboutPreview } from "../commands.ts";
import type { MountedPicker } from "../picker.ts";
import { reactive, type Signal, signal } from "../ui.ts";
import { type Choice, chosenRows, namedStations } from "./choice.ts";
import type { StationHandlers } from "./station.ts";

export interface LoadedEvent extends OpenedEvent {
  place: EventRef;
  opening?: Opening;
  /** The outcome as of the last click. */
  measured: Signal<OpenedEvent["outcome"]>;
}

/** How often to ask for the host's status. */
const ASK_EVERY_MS = 700;

const AHEAD_AFTER_MS = 100;

/** Filtered traces are remembered with their gather, so the picker finds them ready. */
function filterAhead({ opening, state }: LoadedEvent): void {
  if (!opening || !state?.results.mccc) return;
  const { gather, use } = opening;
  const [given, decided] = [new Decisions(inputActions(gather, use)), new Decisions(state.actions)];
  const view = new View(new Setup(gather, use, given, decided), state.results);
  for (const index of view.traces.keys()) view.waveform(index);
}

const placeOf = ({ name, band }: EventRef): EventRef => ({ name, band });

function checked(answer: ReviewResponse): ReviewResponse {
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export class ReviewState {
  /** By key, the most doubtful first as of the opening: a row does not move when its grade does. */
  @reactive
  accessor rows: ReadonlyMap<string, ReviewRow> = new Map();
  @reactive
  accessor stations: StationCount[] = [];
  @reactive
  accessor choice: Choice = { text: "", show: "all", sort: "doubt" };
  /** The keys in the list. An event stays in it after its verdict, until the choice changes. */
  @reactive
  accessor listed: string[] = [];
  @reactive
  accessor current: string | undefined;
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
  /** Changes that the host has not yet confirmed. */
  @reactive
  accessor unconfirmed = 0;
  /** Rises whenever an event's picture may have changed, by the event's name. */
  @reactive
  accessor versions: ReadonlyMap<string, number> = new Map();
  /** In base 64, by key. */
  @reactive
  accessor pictures: ReadonlyMap<string, { version?: number; png: string | null }> = new Map();
  @reactive
  accessor dark = false;
  @reactive
  accessor hasEnded = false;
  picker?: MountedPicker;
  /** Resolves when all has been answered that was done so far, but for the clicks in this picker. */
  #answered: Promise<unknown> = Promise.resolve();
  readonly #loads = new Map<string, Promise<LoadedEvent>>();
  /** The events that were changed since the tables last caught up, and their pictures with them. */
  readonly #touched = new Set<string>();
  readonly #verdicts = new Map<string, Verdict | null>();
  /** The keys of the events of each station that was searched for. */
  readonly #eventsOf = new Map<StationCount, Set<string>>();
  #asking?: ReturnType<typeof setTimeout>;
  #queue: Promise<unknown> = Promise.resolve();

  /** A review that has a page to itself keeps asking its host. A notebook's leaves the kernel idle. */
  constructor(readonly ask: Ask, readonly isAlone: boolean) {}

  get row(): ReviewRow | undefined {
    return this.rows.get(this.current ?? "");
  }

  /** Opens the first event that has no verdict. */
  async start(): Promise<void> {
    await this.readList();
    const first = this.listed.find((key) => !this.rows.get(key)!.verdict) ?? this.listed[0];
    if (first !== undefined) await this.#go(first);
  }

  /** Takes in what a batch or another tab has done. */
  async readList(): Promise<void> {
    const { rows, stations, error } = await this.#ask({ type: "list" });
    if (!rows) return void (this.alert = error!);
    const fresh = new Map(rows.map((row) => [eventLabel(row), row]));
    // A verdict that is on its way is newer than this list.
    for (const [key, verdict] of this.#verdicts) {
      if (fresh.has(key)) fresh.get(key)!.verdict = verdict;
    }
    const isSame = fresh.size === this.rows.size && this.rows.keys().every((key) => fresh.has(key));
    this.stations = stations!;
    this.#eventsOf.clear();
    if (isSame) this.#putRows(rows);
    else {
      [this.rows, this.listed] = [fresh, []];
      await this.choose({});
    }
    if (this.station) await this.#readStation(this.station);
  }

  async choose(changes: Partial<Choice>): Promise<void> {
    const choice = this.choice = { ...this.choice, ...changes };
    const named = namedStations(this.stations, choice.text);
    for (const count of named.filter((count) => !this.#eventsOf.has(count))) {
      const { history } = await this.#ask({
        type: "station",
        station: count.station,
        phase: count.phase,
      });
      this.#eventsOf.set(count, new Set(history?.events.map(eventLabel)));
    }
    const stationsIn = (key: string): string[] =>
      named.filter((count) => this.#eventsOf.get(count)?.has(key)).map(({ station }) => station);
    if (this.choice === choice) this.listed = chosenRows(this.rows, choice, stationsIn);
  }

  async loadPictures(inView: string[]): Promise<void> {
    const { rows, versions } = this;
    const stale = inView.filter((key) => rows.has(key)).map((key) => ({
      key,
      version: versions.get(rows.get(key)!.name) ?? 0,
    }))
      .filter(({ key, version }) => this.pictures.get(key)?.version !== version);
    if (stale.length === 0) return;
    const events = stale.map(({ key }) => placeOf(rows.get(key)!));
    const answer = await this.ask({ type: "pictures", events }).catch(() => undefined);
    const loaded = answer?.pictures?.map((png, i) => [stale[i].key, { ...stale[i], png }] as const);
    this.pictures = new Map([...this.pictures, ...loaded ?? []]);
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

  async #go(key: string): Promise<void> {
    if (!this.rows.has(key)) return void (this.news = `${key} is no longer in the study.`);
    this.#answered = Promise.all([this.#answered, this.picker?.store.settled]);
    [this.current, this.shown, this.reason] = [key, undefined, this.rows.get(key)!.note ?? ""];
    const loaded = await this.#load(key);
    if (this.current !== key) return;
    this.shown = loaded;
    // Loading ahead would compete with the drawing of this event.
    await new Promise((done) => setTimeout(done, AHEAD_AFTER_MS));
    if (this.current !== key) return;
    const near = [this.#nextOpen(), this.#beside(1), this.#beside(-1), key];
    for (const other of this.#loads.keys()) if (!near.includes(other)) this.#loads.delete(other);
    for (const ahead of near.slice(0, 2)) if (ahead) this.#load(ahead).then(filterAhead);
  }

  step(by: 1 | -1): void {
    const key = this.#beside(by);
    this.news = key ? "" : `This is the ${by > 0 ? "last" : "first"} event of the list.`;
    if (key) this.open(key);
  }

  /** Moves on at once. If the verdict is then refused, the review comes back and says so. */
  async judge(verdict: Verdict | null): Promise<void> {
    const { shown, current } = this;
    const row = this.rows.get(current ?? "");
    if (!shown?.revision || !row || verdict && this.hasOpenQuestion()) return;
    if (verdict === "accepted" && !shown.measured.value) {
      return void (this.news = "This event has no times to accept. Measure it, or reject it.");
    }
    // The reason goes with the rejection, and a note on an accepted event stays.
    const note = verdict === "rejected"
      ? this.reason.trim()
      : row.verdict === "rejected"
      ? null
      : undefined;
    this.#putRows([{ ...row, verdict }]);
    this.#verdicts.set(current!, verdict);
    const stored = this.#inOrder(() =>
      this.#change(shown, (of) => ({ type: "verdict", verdict, note, ...of }))
    )
      .finally(() => this.#verdicts.delete(current!));
    const next = verdict && this.#nextOpen();
    const said = `${current} ${verdict ?? "has no verdict now"}.`;
    this.news = verdict && !next ? `${said} No event of the list is left.` : said;
    if (next) this.#go(next);
    if ((await stored).error) {
      this.#putRows([row]);
      this.news = "";
      await this.readList();
      await this.#go(current!);
    }
  }

  async setFields(fields: OpeningFields): Promise<void> {
    const { shown, current } = this;
    if (!shown || this.hasOpenQuestion()) return;
    [this.news, this.alert] = ["Measuring…", ""];
    const { error } = await this.#inOrder(() =>
      this.#change(shown, (of) => ({ type: "fields", fields, ...of }))
    );
    this.news = "";
    if (!error) await this.#showAgain(shown.place, current);
  }

  /** Takes back this tab's last change, in whichever event, and shows that event. */
  async travel(type: "undo" | "redo"): Promise<void> {
    if (this.hasOpenQuestion()) return;
    await this.#inOrder(async () => {
      const { event, error, message = "" } = await this.#store(() => ({ type }));
      this[error ? "alert" : "news"] = error ?? message;
      if (!event) return;
      this.station = undefined;
      this.#showAgain(event);
    });
  }

  async quit(): Promise<void> {
    if (this.hasOpenQuestion()) return;
    const { error = "" } = await this.#inOrder(() => this.#ask({ type: "quit" }));
    [this.alert, this.hasEnded] = [error, !error];
  }

  async openStation(station: string, phase: string): Promise<void> {
    // An edit of the station opens the event anew.
    if (this.hasOpenQuestion()) return;
    await this.#inOrder(async () => {
      const { history, error } = await this.#ask({ type: "station", station, phase });
      if (history) this.station = history;
      else this.alert = error!;
    });
  }

  async #readStation(shown: StationHistory): Promise<void> {
    const { history } = await this.#ask({
      type: "station",
      station: shown.station,
      phase: shown.phase,
    });
    if (history && this.station === shown) this.station = history;
  }

  handlersFor({ station, phase, edits: before }: StationHistory): StationHandlers {
    return {
      onEdit: (after) =>
        this.#inOrder(async () => {
          const { history } = checked(
            await this.#ask({ type: "stationEdits", station, phase, before, after }),
          );
          if (this.station?.station === station) this.station = history;
        }),
      loadTraces: async (names) =>
        checked(await this.#ask({ type: "stationTraces", station, names })).traces!,
      onOpenEvent: (name, band) => this.open(eventLabel({ name, band })),
      onClose: () => this.station = undefined,
    };
  }

  /** The host of a new picker. Its clicks wait for all that was done before it was shown. */
  hostFor(loaded: LoadedEvent): Host {
    const earlier = this.#answered;
    return {
      get state() {
        return loaded.state!;
      },
      send: async (request) => {
        const { error, message, opened } = await this.#after(
          [earlier],
          () => this.#change(loaded, (of) => ({ type: "pick", request, ...of })),
        );
        if (opened) {
          loaded.measured.value = opened.outcome;
          const isOtherwise = !opened.failure !== !loaded.failure;
          if (isOtherwise && this.shown === loaded) this.#showAgain(loaded.place);
        }
        const revision = loaded.state!.revision + 1;
        loaded.state = { ...opened?.state ?? loaded.state!, revision };
        return { error, message, state: loaded.state };
      },
      subscribe() {},
    };
  }

  /** The host undoes changes in the order in which it got them, so each waits for all before it. */
  #inOrder<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#after([this.picker?.store.settled, this.#answered], work);
    this.#answered = done.catch(() => {});
    return done;
  }

  async #after<T>(earlier: (Promise<unknown> | undefined)[], work: () => Promise<T>): Promise<T> {
    this.unconfirmed++;
    // One by one: `Promise.all` ends a few turns later, and the picker's next click would overtake.
    for (const each of earlier) await each;
    return await work().finally(() => this.unconfirmed--);
  }

  /** Sends a change, and takes in the rows that it has changed. */
  async #store(request: () => ReviewRequest, of?: LoadedEvent): Promise<ReviewResponse> {
    const answer = await this.#inTurn(async () => {
      const answer = await this.#request(request());
      if (of) of.revision = answer.revision ?? of.revision;
      return answer;
    });
    const { rows = [] } = answer;
    for (const { name } of rows) this.#touched.add(name);
    this.#redraw(rows.map(({ name }) => name));
    if (rows.every((row) => this.rows.has(eventLabel(row)))) this.#putRows(rows);
    else await this.readList();
    return answer;
  }

  async #change(
    loaded: LoadedEvent,
    request: (of: { event: EventRef; revision: string }) => ReviewRequest,
  ): Promise<ReviewResponse> {
    const { place } = loaded;
    const answer = await this.#store(
      () => request({ event: place, revision: loaded.revision }),
      loaded,
    );
    if (answer.error) this.alert = `Not stored for ${eventLabel(place)}: ${answer.error}`;
    // The event's other bands share its edits.
    this.#forget(place.name, answer.conflict ? undefined : eventLabel(place));
    if (answer.conflict && this.shown === loaded) this.#go(eventLabel(place));
    return answer;
  }

  #putRows(rows: ReviewRow[]): void {
    this.rows = new Map([...this.rows, ...rows.map((row) => [eventLabel(row), row] as const)]);
  }

  #redraw(names: string[]): void {
    const raised = names.map((name) => [name, (this.versions.get(name) ?? 0) + 1] as const);
    this.versions = new Map([...this.versions, ...raised]);
  }

  #forget(name: string, but?: string): void {
    for (const key of this.#loads.keys()) {
      if (key !== but && this.rows.get(key)?.name === name) this.#loads.delete(key);
    }
  }

  async #showAgain(place: EventRef, onlyFrom = this.current): Promise<void> {
    this.#forget(place.name);
    // An event that failed has other rows once it is measured in bands.
    const row = this.rows.get(eventLabel(place)) ??
      this.rows.values().find(({ name }) => name === place.name);
    if (row && this.current === onlyFrom) await this.#go(eventLabel(row));
  }

  #beside(by: number): string | undefined {
    return this.listed[this.listed.indexOf(this.current ?? "") + by];
  }

  /** The next event without a verdict; after the last, those that were passed over. */
  #nextOpen(): string | undefined {
    const at = this.listed.indexOf(this.current ?? "");
    return [...this.listed.slice(at + 1), ...this.listed.slice(0, Math.max(0, at))]
      .find((key) => !this.rows.get(key)!.verdict);
  }

  #load(key: string): Promise<LoadedEvent> {
    const place = placeOf(this.rows.get(key)!);
    const load = this.#loads.get(key) ?? this.#inTurn(async (): Promise<LoadedEvent> => {
      // A key that is held down passes events faster than they load.
      const near = [this.current, this.#nextOpen(), this.#beside(1)].includes(key);
      const { opened, bytes, error } = near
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

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  #ask(request: ReviewRequest): Promise<ReviewResponse> {
    return this.#inTurn(() => this.#request(request));
  }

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
      this.#asking = setTimeout(() => this.#ask({ type: "standing" }), ASK_EVERY_MS);
    }
    const isMeasuredAnew = this.current !== undefined && stationsKey !== before.stationsKey;
    if (isMeasuredAnew) {
      this.#loads.clear();
      for (const { name } of this.rows.values()) this.#touched.add(name);
      if (!this.hasOpenQuestion()) this.#go(this.current!);
    }
    if (!tablesBehind && (before.tablesBehind || isMeasuredAnew)) {
      this.#redraw([...this.#touched]);
      this.#touched.clear();
      this.readList();
    }
  }
}

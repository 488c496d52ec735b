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
import { type Choice, chosenRows } from "./choice.ts";

export interface LoadedEvent extends OpenedEvent {
  place: EventRef;
  opening?: Opening;
}

/** How often to ask whether the tables have caught up. */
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

export class ReviewState {
  /** By key, the most doubtful first as of the opening: a row does not move when its grade does. */
  rows = new Map<string, ReviewRow>();
  choice: Choice = { text: "", show: "all", sort: "doubt" };
  /** The keys in the list. An event stays in it after its verdict, until the choice changes. */
  listed: string[] = [];
  current?: string;
  /** Absent while the current event loads. */
  shown?: LoadedEvent;
  news = "";
  /** A change that was not stored, or an event that did not open. It stays until it is dismissed. */
  alert = "";
  host: HostStatus = {
    tablesBehind: false,
    canUndo: false,
    canRedo: false,
    notices: [],
  };
  /** Changes that the host has not yet confirmed. */
  unconfirmed = 0;
  /** Rises whenever an event's picture may have changed, by the event's name. */
  readonly versions = new Map<string, number>();
  onchange: () => void = () => {};
  /** Resolves when the picker that is shown has handed over all its clicks. */
  clicksSent: () => Promise<unknown> = () => Promise.resolve();
  /** Whether the picker has a question to be answered before its event is left. It then asks. */
  hasOpenQuestion: () => boolean = () => false;
  /** The changes to events that have been left. */
  #leftBehind: Promise<unknown> = Promise.resolve();
  readonly #loads = new Map<string, Promise<LoadedEvent>>();
  /** The events that were changed since the tables last caught up, and their pictures with them. */
  readonly #touched = new Set<string>();
  readonly #verdicts = new Map<string, Verdict | null>();
  #asking?: ReturnType<typeof setTimeout>;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(readonly ask: Ask) {}

  get row(): ReviewRow | undefined {
    return this.rows.get(this.current ?? "");
  }

  /** Opens the first event that has no verdict. */
  async start(): Promise<void> {
    await this.readList();
    const first = this.listed.find((key) => !this.rows.get(key)!.verdict) ?? this.listed[0];
    if (first !== undefined) await this.go(first);
  }

  /** Takes in what a batch or another tab has done. */
  async readList(): Promise<void> {
    const { rows, error } = await this.#inTurn(() => this.#request({ type: "list" }));
    if (!rows) return this.set({ alert: error });
    const fresh = new Map(rows.map((row) => [eventLabel(row), row]));
    // A verdict that is on its way is newer than this list.
    for (const [key, verdict] of this.#verdicts) {
      if (fresh.has(key)) fresh.get(key)!.verdict = verdict;
    }
    const isSame = fresh.size === this.rows.size && this.rows.keys().every((key) => fresh.has(key));
    if (isSame) { for (const [key, row] of fresh) this.rows.set(key, row); }
    else {
      this.rows = fresh;
      this.listed = chosenRows(fresh, this.choice);
    }
    this.onchange();
  }

  set(changes: Partial<Pick<ReviewState, "news" | "alert">>): void {
    Object.assign(this, changes);
    this.onchange();
  }

  choose(changes: Partial<Choice>): void {
    this.choice = { ...this.choice, ...changes };
    this.listed = chosenRows(this.rows, this.choice);
    this.onchange();
  }

  /** Resolves when all that the person has done so far has been answered. */
  allSent(): Promise<unknown> {
    return Promise.all([this.#leftBehind, this.clicksSent()]);
  }

  /** Goes to an event that the person has chosen. */
  open(key: string): void {
    if (!this.hasOpenQuestion()) this.go(key);
  }

  async go(key: string): Promise<void> {
    if (!this.rows.has(key)) return this.set({ news: `${key} is no longer in the study.` });
    this.#leftBehind = this.allSent();
    [this.current, this.shown] = [key, undefined];
    this.onchange();
    const loaded = await this.#load(key);
    if (this.current !== key) return;
    this.shown = loaded;
    this.onchange();
    // Loading ahead would compete with the drawing of this event.
    await new Promise((done) => setTimeout(done, AHEAD_AFTER_MS));
    if (this.current !== key) return;
    const near = [this.#nextOpen(), this.#beside(1), this.#beside(-1), key];
    for (const other of this.#loads.keys()) if (!near.includes(other)) this.#loads.delete(other);
    for (const ahead of near.slice(0, 2)) if (ahead) this.#load(ahead).then(filterAhead);
  }

  step(by: 1 | -1): void {
    const key = this.#beside(by);
    this.set({ news: key ? "" : `This is the ${by > 0 ? "last" : "first"} event of the list.` });
    if (key) this.open(key);
  }

  /** Moves on at once. If the verdict is then refused, the review comes back and says so. */
  async judge(verdict: Verdict | null): Promise<void> {
    const { shown, current } = this;
    const row = this.rows.get(current ?? "");
    if (!shown?.revision || !row || verdict && this.hasOpenQuestion()) return;
    if (verdict === "accepted" && !shown.outcome) {
      return this.set({ news: "This event has no times to accept. Measure it, or reject it." });
    }
    const clicks = this.allSent();
    this.rows.set(current!, { ...row, verdict });
    this.#verdicts.set(current!, verdict);
    const stored = this.#change(shown, (of) => ({ type: "verdict", verdict, ...of }), clicks)
      .finally(() => this.#verdicts.delete(current!));
    this.#leftBehind = stored;
    const next = verdict && this.#nextOpen();
    const said = `${current} ${verdict ?? "has no verdict now"}.`;
    this.set({ news: verdict && !next ? `${said} No event of the list is left.` : said });
    if (next) this.go(next);
    if ((await stored).error) {
      this.rows.set(current!, row);
      this.set({ news: "" });
      await this.readList();
      await this.go(current!);
    }
  }

  async setFields(fields: OpeningFields): Promise<void> {
    const { shown, current } = this;
    if (!shown || this.hasOpenQuestion()) return;
    this.set({ news: "Measuring…", alert: "" });
    const { error } = await this.#change(shown, (of) => ({ type: "fields", fields, ...of }));
    this.set({ news: "" });
    if (!error) await this.#showAgain(shown.place, current);
  }

  /** Takes back this tab's last change, in whichever event, and shows that event. */
  async travel(type: "undo" | "redo"): Promise<void> {
    if (this.hasOpenQuestion()) return;
    await this.allSent();
    const { event, station, error, message = "" } = await this.store(() => ({ type }));
    this.set(error ? { alert: error } : { news: message });
    if (event) await this.#showAgain(event);
    if (station) await this.reload();
  }

  /** The picker's host for one event. */
  hostFor(loaded: LoadedEvent): Host {
    return {
      get state() {
        return loaded.state!;
      },
      send: async (request) => {
        const { error, message, opened } = await this.#change(
          loaded,
          (of) => ({ type: "pick", request, ...of }),
        );
        if (opened) {
          const isOtherwise = !opened.failure !== !loaded.failure;
          loaded.outcome = opened.outcome;
          if (isOtherwise && this.shown === loaded) this.#showAgain(loaded.place);
          else this.onchange();
        }
        const revision = loaded.state!.revision + 1;
        loaded.state = { ...opened?.state ?? loaded.state!, revision };
        return { error, message, state: loaded.state };
      },
      subscribe() {},
    };
  }

  /** Sends a change after those before it, and takes in the rows that it has changed. */
  async store(
    request: () => ReviewRequest,
    { after, of }: { after?: Promise<unknown>; of?: LoadedEvent } = {},
  ): Promise<ReviewResponse> {
    this.unconfirmed++;
    this.onchange();
    await after;
    const answer = await this.#inTurn(async () => {
      const answer = await this.#request(request());
      if (of) of.revision = answer.revision ?? of.revision;
      return answer;
    });
    this.unconfirmed--;
    for (const { name } of answer.rows ?? []) {
      this.#touched.add(name);
      this.#redraw(name);
    }
    if (answer.rows?.every((row) => this.rows.has(eventLabel(row)))) {
      for (const row of answer.rows) this.rows.set(eventLabel(row), row);
    } else if (answer.rows) await this.readList();
    this.onchange();
    return answer;
  }

  /** After a change to all events. */
  async reload(): Promise<void> {
    this.#loads.clear();
    for (const { name } of this.rows.values()) this.#redraw(name);
    await this.readList();
    if (this.current) await this.go(this.current);
  }

  async #change(
    loaded: LoadedEvent,
    request: (of: { event: EventRef; revision: string }) => ReviewRequest,
    after?: Promise<unknown>,
  ): Promise<ReviewResponse> {
    const { place } = loaded;
    const answer = await this.store(
      () => request({ event: place, revision: loaded.revision }),
      { after, of: loaded },
    );
    if (answer.error) this.set({ alert: `Not stored for ${eventLabel(place)}: ${answer.error}` });
    // The event's other bands share its edits.
    this.#forget(place.name, answer.conflict ? undefined : eventLabel(place));
    if (answer.conflict && this.shown === loaded) this.go(eventLabel(place));
    return answer;
  }

  #redraw(name: string): void {
    this.versions.set(name, (this.versions.get(name) ?? 0) + 1);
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
    if (row && this.current === onlyFrom) await this.go(eventLabel(row));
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
      if (opened) return { ...opened, place, opening: opened.state && unpackOpening(bytes!) };
      this.#loads.delete(key);
      return { place, revision: "", fields: {}, failure: error };
    });
    this.#loads.set(key, load);
    return load;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }

  #askAgain(): void {
    this.#inTurn(() => this.#request({ type: "standing" }));
  }

  async #request(request: ReviewRequest): Promise<ReviewResponse> {
    try {
      const answer = await this.ask(request);
      const { canUndo, canRedo, tablesBehind, notices } = answer;
      const caughtUp = this.host.tablesBehind && !tablesBehind;
      this.host = { canUndo, canRedo, tablesBehind, notices };
      clearTimeout(this.#asking);
      if (tablesBehind) this.#asking = setTimeout(() => this.#askAgain(), ASK_EVERY_MS);
      if (caughtUp) {
        for (const name of this.#touched) this.#redraw(name);
        this.#touched.clear();
        this.readList();
      }
      return answer;
    } catch (error) {
      return { ...this.host, error: messageOf(error) };
    }
  }
}

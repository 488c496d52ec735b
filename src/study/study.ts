/** Many events on one array. Where they and their results are kept is the store's business. */
import { abridged } from "../abridged.ts";
import { AimbatError, UsageError } from "../errors.ts";
import type { Warn } from "../formats/input-files.ts";
import { type Columns, headingOf, readTable } from "../formats/tables/columns.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import type { StudyContents } from "./contents.ts";
import type { Findings } from "./findings.ts";
import { type Listener, progressOf } from "./progress.ts";
import { bandOf, EVENT_COLUMNS, type EventRecord, type Records, subjectOf } from "./record.ts";
import { CLOCK_COLUMNS } from "./solution/clocks.ts";
import { DIRECTION_COLUMNS } from "./solution/directions.ts";
import { POLARITY_COLUMNS } from "./solution/polarities.ts";
import { STATION_COLUMNS } from "./stations.ts";
import { type Read, type Tables, tablesOf } from "./tables.ts";
import {
  type CatalogueEvent,
  type Done,
  type FirstDone,
  type Learnt,
  type Plan,
  type Shard,
  type Table,
  type Task,
  tasksOf,
} from "./tasks.ts";

export interface Workers extends Disposable {
  /** Runs the tasks, and keeps only what a second pass learns from. */
  firstPass(tasks: readonly Task[], onDone: (task: Task, done: FirstDone) => void): Promise<void>;
  /** Runs the tasks, and keeps their results. */
  lastPass(
    tasks: readonly Task[],
    onDone: (task: Task, done: Done) => void,
    learnt?: Learnt,
  ): Promise<void>;
}

export interface RunOptions {
  jobs: number;
  shard?: Shard;
  passes?: 1 | 2;
  /** From other results, in place of a first pass. */
  learnt?: Learnt;
}

export interface Rewriting {
  /** The settings of the results to come. */
  plans: readonly Plan[];
  shard?: Shard;
  warn: Warn;
}

export interface Store {
  /** The records of the events in the tables. */
  records(): Records;
  record(name: string): EventRecord | undefined;
  read: Read;
  /** Whether there is such a file. */
  has(path: string): boolean;
  /** Those that were stored with the tables. The first release stored none. */
  findings(): Findings | undefined;
  workers(jobs: number): Workers;
  /** What the first passes of these events teach. */
  learn(names: readonly string[]): Learnt;
  /**
   * Runs `work` as the only writer, and then replaces the tables with those of its records.
   * Meanwhile the old tables stay, and say that they are behind.
   */
  rewrite(work: () => Promise<Records>, rewriting: Rewriting): Promise<Records>;
  /** Turns what a person saved among the results into edits, before `tasks` replace any. */
  takeUp(tasks: readonly Task[], warn: Warn): void;
  idOf(plan: Plan): string;
}

export interface Run {
  records: Records;
  /** How many events were finished before. */
  unchanged: number;
}

/** Which of an event's measurements, where it has several. */
export interface Which {
  phase?: string;
  /** As in `events.csv`, such as `0.5-2Hz`. */
  band?: string;
}

export class Study {
  constructor(readonly store: Store) {}

  /** Measures the events that are new, changed or failed. The tables then hold `events` alone. */
  async measure(
    events: readonly CatalogueEvent[],
    plan: Plan,
    { jobs, shard, passes, learnt }: RunOptions,
    listener: Listener,
  ): Promise<Run> {
    const tasks = tasksOf(events, plan, this.store.idOf(plan));
    const before = [...this.store.records().keys()];
    let unchanged = 0;
    const records = await this.store.rewrite(async () => {
      this.store.takeUp(tasks, listener.warn);
      // Finished events go first, so that the time left is that of the real work.
      const { finished = [], open = [] } = Object.groupBy(
        tasks,
        ({ name }) => this.store.record(name)?.key ? "finished" : "open",
      );
      const queue = [...finished, ...open];
      using workers = this.store.workers(jobs);
      if (passes === 2) {
        const tell = progressOf(tasks.length, listener, 1);
        await workers.firstPass(queue, ({ name }, done) => tell(name, done));
        learnt = this.store.learn(tasks.map(({ name }) => name));
      }
      const tell = progressOf(tasks.length, listener, passes === 2 ? 2 : undefined);
      const ended = new Map<string, EventRecord>();
      await workers.lastPass(queue, ({ name }, done) => {
        ended.set(name, done.record);
        if (done.unchanged) unchanged++;
        tell(name, done);
      }, learnt);
      return new Map(tasks.map(({ name }) => [name, ended.get(name)!]));
    }, { plans: [plan], shard, warn: listener.warn });

    const gone = before.filter((name) => !records.has(name));
    if (gone.length > 0) {
      listener.warn(
        `no longer in this batch or its tables: ${abridged(gone)}. Their folders stay.`,
      );
    }
    warnOfTwins(records, listener.warn);
    return { records, unchanged };
  }

  /** A table's rows. One that is gone, or of an earlier release, is made from the events' results. */
  rows<Row>(table: Table, columns: Columns<Row>, made = () => this.#tables()): Row[] {
    const { store } = this;
    const parse = (text: string): Row[] => readTable(columns, text) as Row[];
    const stored = store.has(table) &&
      store.read(table, (text) => text.startsWith(headingOf(columns)) && parse(text));
    return stored || parse([...made().texts[table]].join(""));
  }

  contents(): Omit<StudyContents, "name"> {
    let tables: Tables | undefined;
    const made = (): Tables => tables ??= this.#tables();
    return {
      arrivals: this.rows("arrivals.csv", ARRIVAL_COLUMNS, made),
      events: this.rows("events.csv", EVENT_COLUMNS, made),
      stations: this.rows("stations.csv", STATION_COLUMNS, made),
      directions: this.rows("directions.csv", DIRECTION_COLUMNS, made),
      clocks: this.rows("clocks.csv", CLOCK_COLUMNS, made),
      polarities: this.rows("polarities.csv", POLARITY_COLUMNS, made),
    };
  }

  findings(): Findings {
    return this.store.findings() ?? this.#tables().findings;
  }

  #tables(): Tables {
    return tablesOf(this.store.records(), this.store.read);
  }

  /** A measurement's folder and band, by the name of its folder, its input or its earthquake. */
  find(name: string, { phase, band }: Which = {}): { name: string; band: string } {
    const all = [...this.store.records()];
    const named = all.filter(([own, record]) =>
      [own, record.source, subjectOf(record).event].includes(name)
    ).filter(([, record]) => phase === undefined || subjectOf(record).phase === phase);
    if (named.length === 0) {
      throw new AimbatError(
        `the study has no event ${name}${phase ? ` with phase ${phase}` : ""}.\n` +
          (all.length > 0 ? `It has ${abridged(all.map(([own]) => own))}.` : "Measure it first."),
      );
    }
    const exact = named.filter(([own]) => own === name);
    const found = (exact.length > 0 ? exact : named).flatMap(([own, { outcomes }]) =>
      outcomes.filter((each) => band === undefined || bandOf(each) === band)
        .map((each) => ({ name: own, band: bandOf(each) }))
    );
    const { failure } = named[0][1];
    if (found.length === 1) return found[0];
    if (found.length === 0 && failure) throw new AimbatError(`${name} failed: ${failure.reason}`);
    throw new UsageError(
      `${name} has ${found.length || "no"} such measurements.\n` +
        "Choose one by its { phase, band }, as study.events() lists them.",
    );
  }
}

/** Such as a folder and the pickle that was made of it. */
export function warnOfTwins(records: Records, warn: Warn): void {
  const subjects = Map.groupBy(
    [...records].filter(([, { outcomes }]) => outcomes.length > 0),
    ([, { outcomes }]) => outcomes[0].subject,
  );
  for (const twins of subjects.values()) {
    if (twins.length < 2) continue;
    warn(
      `${abridged(twins.map(([name]) => name))} hold the same earthquake and phase.\n` +
        "The tables count each of them. If they are copies, keep only one.",
    );
  }
}

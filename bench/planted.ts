/**
 * Plants clock errors, reversed stations and noise in a copy of a real study, and scores what
 * hands-free measurement makes of them: `deno run -A bench/planted.ts [PASSES] [SEED] [FOLDER]`.
 * The truth is the measurement of the original, so only the traces that it timed are scored.
 */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "../example/random.ts";
import { type Arrival, open, openStudy, readSac, type Seismogram, writeSac } from "../mod.ts";
import { median } from "../src/signal/vectors.ts";

export const QAIDAM = fileURLToPath(new URL("../../shared/data/studies/qaidam", import.meta.url));

/** Stations whose clock is off for a run of events, and those reversed always or for a span. */
const STATIONS = { clockRun: 6, reversed: 3, reversedSpan: 3 };
/** The shares of the other traces that get a clock error of their own, or become noise. */
const SHARES = { clock: 0.04, noise: 0.08 };
const CLOCK_ERROR_S = [0.4, 1.6];
/** Noise ends this long before the predicted arrival. */
const CLEAR_S = 10;
/** A time is right within this: half of what a false reversal costs at 1.5 Hz. */
const RIGHT_S = 0.15;

export interface Fault {
  kind: "clock" | "clock run" | "reversed" | "reversed span" | "noise";
  /** Seconds by which the clock makes the trace late. */
  error: number;
}

/** By `keyOf`. */
export type Faults = Map<string, Fault>;

export const keyOf = ({ event, file }: Arrival): string => `${event} ${file}`;

export const namesIn = (folder: string): string[] =>
  [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

/** Writes the copy. `source` has a folder of SAC files for each event, named in order of date. */
export async function plant(source: string, copy: string, seed = 1): Promise<Faults> {
  const random = new Random(seed);
  const events = namesIn(source);
  const clockError = (): number =>
    random.uniform(...CLOCK_ERROR_S) * (random.uniform() < 0.5 ? -1 : 1);
  const files = random.shuffled([...new Set(events.flatMap((e) => namesIn(join(source, e))))]);
  const spells = new Map<string, Fault & { from: number; to: number }>();
  const spell = (kind: Fault["kind"], count: number, least: number, most: number): void => {
    for (const file of files.splice(0, count)) {
      const length = Math.round(events.length * random.uniform(least, most));
      const from = Math.floor(random.uniform(0, events.length - length + 1));
      const error = kind === "clock run" ? clockError() : 0;
      spells.set(file, { kind, error, from, to: from + length });
    }
  };
  spell("clock run", STATIONS.clockRun, 0.15, 0.35);
  spell("reversed", STATIONS.reversed, 1, 1);
  spell("reversed span", STATIONS.reversedSpan, 0.25, 0.5);
  const faultOf = (file: string, event: number): Fault | undefined => {
    const [own, draw] = [spells.get(file), random.uniform()];
    if (own) return event >= own.from && event < own.to ? own : undefined;
    if (draw < SHARES.clock) return { kind: "clock", error: clockError() };
    if (draw < SHARES.clock + SHARES.noise) return { kind: "noise", error: 0 };
  };

  const faults: Faults = new Map();
  for (const [i, name] of events.entries()) {
    for (const row of (await open(join(source, name), { phase: "P" })).arrivals()) {
      const [trace, fault] = [await readSac(join(source, name, row.file)), faultOf(row.file, i)];
      if (fault) faults.set(keyOf(row), fault);
      await writeSac(fault ? spoiled(trace, fault, row.t0!) : trace, join(copy, name, row.file));
    }
  }
  return faults;
}

function spoiled(trace: Seismogram, { kind, error }: Fault, predicted: number): Seismogram {
  const { headers, samples } = trace;
  const [begin, delta] = [headers.b as number, headers.delta as number];
  if (error !== 0) return { ...trace, headers: { ...headers, b: begin + error } };
  if (kind !== "noise") return { ...trace, samples: samples.map((value) => -value) };
  // The record before the arrival runs to and fro, which leaves no step. No turn is near the pick.
  const pick = Math.round((predicted - begin) / delta);
  const length = pick - Math.round(CLEAR_S / delta);
  const shift = 2 * length * Math.ceil(pick / length) + (length >> 1) - pick;
  const folded = (i: number): number => length - Math.abs((i + shift) % (2 * length) - length);
  return { ...trace, samples: samples.map((_, i) => samples[folded(i)]) };
}

export interface Scored {
  kind: Fault["kind"] | "untouched";
  outcome: "right" | "wrong" | "dropped";
  /** Seconds from the true time. */
  miss: number;
  row: Arrival;
}

/** Each trace that the original timed. Noise is wrong whenever it is kept. */
export function score(original: Arrival[], planted: Arrival[], faults: Faults): Scored[] {
  const truth = new Map(original.filter((row) => row.selected).map((row) => [keyOf(row), row]));
  const events = Map.groupBy(planted.filter((row) => truth.has(keyOf(row))), (row) => row.event);
  return [...events.values()].flatMap((rows) => {
    const lag = (row: Arrival): number => row.residual_s! - truth.get(keyOf(row))!.residual_s!;
    // The two onsets may differ, which moves all times alike.
    const common = median(rows.filter((row) => row.selected && !faults.has(keyOf(row))).map(lag));
    return rows.map((row): Scored => {
      const { kind = "untouched" as const, error = 0 } = faults.get(keyOf(row)) ?? {};
      const miss = row.selected ? lag(row) - common - error : NaN;
      const isRight = kind !== "noise" && Math.abs(miss) <= RIGHT_S;
      return { kind, outcome: !row.selected ? "dropped" : isRight ? "right" : "wrong", miss, row };
    });
  });
}

export function tableOf(scored: readonly Scored[]): string {
  const groups: [label: string, kind: RegExp, target: string][] = [
    ["clock errors", /^clock/, "75% right, at most 3% wrong"],
    ["… in single events", /^clock$/, ""],
    ["… over a run", /^clock run/, ""],
    ["reversed", /^reversed/, "90% right"],
    ["… throughout", /^reversed$/, ""],
    ["… for a span", /^reversed span/, ""],
    ["noise", /^noise/, "at most 1% wrong"],
    ["untouched", /^untouched/, ""],
  ];
  const lines = groups.map(([label, kinds, target]) => {
    const own = scored.filter(({ kind }) => kinds.test(kind));
    const shares = ["right", "wrong", "dropped"].map((wanted) => {
      const { length } = own.filter(({ outcome }) => outcome === wanted);
      return `${length} (${(100 * length / own.length).toFixed(1)}%)`;
    });
    return [label, own.length, ...shares, target];
  });
  const heading = ["planted", "traces", "right", "wrong", "dropped", "target"];
  return [heading, heading.map(() => "---"), ...lines].map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

export interface PlantedOptions {
  passes?: 1 | 2;
  seed?: number;
  source?: string;
  jobs?: number;
  /** The original's rows, for a caller that has measured it already. */
  original?: Arrival[];
}

/** Leaves the copy in `folder/events`, and the results in `folder/original` and `folder/planted`. */
export async function runPlanted(
  folder: string,
  { passes = 1, seed = 1, source = QAIDAM, jobs = 1, original }: PlantedOptions = {},
): Promise<Scored[]> {
  const measured = async (events: string, name: string): Promise<Arrival[]> => {
    const out = join(folder, name);
    // Results of other code would count as finished.
    await Deno.remove(out, { recursive: true }).catch(() => {});
    const study = await openStudy(events, { out, phase: "P" });
    await study.measure({ auto: true, jobs, ...passes === 2 && { passes } });
    return study.arrivals();
  };
  const copy = join(folder, "events");
  const faults = await plant(source, copy, seed);
  original ??= await measured(source, "original");
  return score(original, await measured(copy, "planted"), faults);
}

if (import.meta.main) {
  const [passes = "2", seed = "1", source] = Deno.args;
  const folder = Deno.makeTempDirSync({ prefix: "aimbat-planted-" });
  try {
    const options = { passes: passes === "1" ? 1 : 2, seed: Number(seed), source } as const;
    console.log(tableOf(await runPlanted(folder, options)));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

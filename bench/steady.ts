/**
 * How steady hands-free times are. Each event is measured five times: as it is, with its origin
 * earlier and later, and twice without a seventh of its stations. It needs no truth.
 * Usage: steady.ts [PATTERN], where the pattern chooses among the public events by name.
 */
import { join } from "node:path";
import { AimbatError, type Arrival, measure, readSac, type Seismogram } from "../mod.ts";
import { unwrapMeasurement } from "../src/api/event.ts";
import { choose } from "../src/gather/choose.ts";
import { median, sum } from "../src/signal/vectors.ts";
import { SHARED } from "./arrays.ts";

export interface TestEvent {
  name: string;
  phase: string;
  traces: Seismogram[];
}

export interface Steadiness {
  /** Picks of the event as it is, and their uncertainties in seconds. */
  kept: number;
  uncertainties: number[];
  compared: number;
  /** Those that move by over twice their uncertainty, and the largest of their moves in seconds. */
  moved: number;
  worst: number;
  /** The band, the window and the grade of each run. */
  choices: string[];
}

const SHIFT_S = 0.4;
const LEFT_OUT = 7;

const withOriginShifted = (traces: Seismogram[], seconds: number): Seismogram[] =>
  traces.map(({ headers, ...trace }) => {
    const shifted = ["o", "t0"].filter((name) => name in headers)
      .map((name) => [name, Number(headers[name]) + seconds]);
    return { ...trace, headers: { ...headers, ...Object.fromEntries(shifted) } };
  });

async function run(
  traces: Seismogram[],
  phase: string,
): Promise<{ rows: Arrival[]; choice: string }> {
  try {
    const event = await measure(traces, { auto: true, phase });
    const rows = event.arrivals().filter(({ selected }) => selected);
    const { band_low_hz: low, band_high_hz: high } = rows[0];
    const choice = `${low}–${high} Hz ${
      unwrapMeasurement(event).decisions.get("fineWindow")
    } s ${event.grade()}`;
    return { rows: event.grade() === "D" ? [] : rows.filter(({ flags }) => !flags), choice };
  } catch (error) {
    if (error instanceof AimbatError) return { rows: [], choice: "refused" };
    throw error;
  }
}

export const variantsOf = (traces: Seismogram[]): Seismogram[][] => [
  ...[-SHIFT_S, SHIFT_S].map((seconds) => withOriginShifted(traces, seconds)),
  ...[1, 4].map((first) => traces.filter((_, i) => i % LEFT_OUT !== first)),
];

export async function scoreSteadiness({ traces, phase }: TestEvent): Promise<Steadiness> {
  const { rows, choice } = await run(traces, phase);
  const base = new Map(rows.map((row) => [row.file, row]));
  const [choices, moves] = [[choice], [] as { move: number; limit: number }[]];
  for (const variant of variantsOf(traces)) {
    const other = await run(variant, phase);
    const shared = other.rows.filter(({ file }) => base.has(file));
    const gaps = shared.map(({ file, t3 }) => t3! - base.get(file)!.t3!);
    choices.push(other.choice);
    moves.push(...shared.map(({ file }, i) => (
      { move: Math.abs(gaps[i] - median(gaps)), limit: 2 * base.get(file)!.uncertainty_s! }
    )));
  }
  const moved = moves.filter(({ move, limit }) => move > limit).map(({ move }) => move);
  return {
    kept: rows.length,
    uncertainties: rows.map((row) => row.uncertainty_s!),
    compared: moves.length,
    moved: moved.length,
    worst: Math.max(0, ...moved),
    choices,
  };
}

const readFolder = (folder: string): Promise<Seismogram[]> =>
  Promise.all(
    [...Deno.readDirSync(folder)].map(({ name }) => name).filter((n) =>
      !/csv$|mcp$|fstack|README/.test(n)
    ).sort().map((name) => readSac(join(folder, name))),
  );

export async function publicEvents(): Promise<TestEvent[]> {
  const all = await readFolder(join(SHARED, "data/studies/kaapvaal"));
  const events = [...Map.groupBy(all, ({ file }) => file.slice(0, 8))].flatMap(([name, traces]) => {
    const of = (component: string) => choose(traces, { component }, {}, () => {});
    const radial = of("R");
    return [
      { name: `kaapvaal ${name}`, phase: "P", traces: of("Z") },
      { name: `kaapvaal ${name}`, phase: "S", traces: of("T") },
      ...["P", "S"].map((phase) => ({ name: `radial ${name}`, phase, traces: radial })),
    ];
  });
  const socal = await readFolder(
    join(SHARED, "data/events/socal-2012-01-01-s/expected-transverse"),
  );
  const sks = await Promise.all(
    ["1997-05-25", "1997-09-02-sks", "1997-10-06", "1998-03-29"].map(async (day) => ({
      name: `sks ${day}`,
      phase: "SKS",
      traces: await readFolder(join(SHARED, `data/events/kaapvaal-${day}`)),
    })),
  );
  const others = await Promise.all(
    ["canada-2007", "fiji-2011", "qaidam-2024-08-02", "salton-004", "salton-006"].map(async (
      name,
    ) => (
      { name, phase: "P", traces: await readFolder(join(SHARED, "data/events", name)) }
    )),
  );
  return [...events, ...sks, ...others, { name: "socal", phase: "S", traces: socal }];
}

if (import.meta.main) {
  console.warn = () => {};
  const scores: Steadiness[] = [];
  for (const event of await publicEvents()) {
    if (!new RegExp(Deno.args[0] ?? "").test(`${event.name} ${event.phase}`)) continue;
    const score = await scoreSteadiness(event);
    const { kept, uncertainties, compared, moved, worst, choices } = score;
    scores.push(score);
    console.log(
      `${event.name} ${event.phase}: ${kept}/${event.traces.length} kept, ${
        (1000 * median(uncertainties)).toFixed(0)
      } ms, ` +
        `${moved} of ${compared} moved (${worst.toFixed(2)} s) | ${choices.join(" | ")}`,
    );
  }
  const total = (name: "kept" | "compared" | "moved"): number =>
    sum(scores.map((score) => score[name]));
  const usual = median(scores.flatMap(({ uncertainties }) => uncertainties));
  console.log(
    `${total("moved")} of ${total("compared")} moved. ${
      total("kept")
    } picks are kept, with a median uncertainty of ${(1000 * usual).toFixed(1)} ms.`,
  );
}

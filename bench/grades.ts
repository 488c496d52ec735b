/** Prints the tables of docs/method/validation.md. Usage: grades.ts [FOLDER of event folders, for P] */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { AimbatError, type Arrival, open, readSac, type Seismogram } from "../mod.ts";
import { mean, median, scatterOf } from "../src/signal/vectors.ts";
import {
  repeatability,
  type RepeatError,
  repeatErrors,
  WRONG_S,
} from "../src/study/model/repeats.ts";

const STUDY = Deno.args[0] ??
  fileURLToPath(new URL("../../shared/data/studies/qaidam", import.meta.url));
const BANDS = [{ low: 0.1, high: 0.6 }, { low: 0.3, high: 2 }];
/** How many times its own noise is added to each record, to make poor events of good ones. */
const NOISE_GAINS = [1, 2, 3, 5, 8, 13, 21, 34, 55];
/** Noise ends this long before the predicted arrival. */
const CLEAR_S = 10;
/** A record's start holds its resampling's transient, which would pass for an arrival. */
const SETTLED_S = 10;

/** No rows where the event is refused. */
async function handsFree(
  source: string | Seismogram[],
  band?: typeof BANDS[0],
): Promise<Arrival[]> {
  const event = await open(source, { phase: "P" });
  try {
    if (band) event.filter(band);
    event.auto();
    return event.arrivals();
  } catch (error) {
    if (error instanceof AimbatError) return [];
    throw error;
  }
}

/** The record before the arrival runs to and fro, which leaves no step, and no turn near the pick. */
function noisier(trace: Seismogram, predicted: number, gain: number): Seismogram {
  const { headers, samples } = trace;
  const [begin, delta] = [headers.b as number, headers.delta as number];
  const pick = Math.round((predicted - begin) / delta);
  const first = Math.round(SETTLED_S / delta);
  const length = pick - Math.round(CLEAR_S / delta) - first;
  const shift = 2 * length * Math.ceil(pick / length) + (length >> 1) - pick;
  const folded = (i: number): number => length - Math.abs((i + shift) % (2 * length) - length);
  return {
    ...trace,
    samples: samples.map((value, i) => value + gain * samples[first + folded(i)]),
  };
}

const ms = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;
const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

function printHeading(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

function printCoverage(name: string, events: Arrival[][]): void {
  const { compared, scatter, withinUncertainty, scatterOverUncertainty } = repeatability(
    events.flat(),
  );
  const thirds = scatterOverUncertainty.map((ratio) => ratio.toFixed(2)).join(", ");
  printRow(name, compared, ms(scatter), `${(100 * withinUncertainty).toFixed(0)}%`, thirds);
}

function printGrades(events: RepeatError<Arrival>[][]): void {
  printHeading("grade", "events", "picks", "scatter", "wrong", "median `uncertainty_s`");
  for (const grade of "ABCD") {
    const graded = events.filter(([first]) => first?.row.grade === grade);
    if (graded.length === 0) continue;
    const errors = graded.flat().map(({ error }) => error);
    const wrong = mean(errors.map((error) => Number(Math.abs(error) > WRONG_S)));
    const stated = median(graded.flat().map(({ row }) => row.uncertainty_s!));
    const percent = `${(100 * wrong).toFixed(1)}%`;
    printRow(grade, graded.length, errors.length, ms(scatterOf(errors)), percent, ms(stated));
  }
}

const folders = [...Deno.readDirSync(STUDY)].map(({ name }) => join(STUDY, name)).sort();
const measureAll = (band?: typeof BANDS[0]): Promise<Arrival[][]> =>
  Array.fromAsync(folders, (folder) => handsFree(folder, band));
const events = await measureAll();

printHeading("events", "picks", "scatter", "within `uncertainty_s`", "scatter over it, by third");
printCoverage("all", events);
printCoverage("every other one", events.filter((_, i) => i % 2 === 0));
printCoverage("the rest", events.filter((_, i) => i % 2 === 1));
for (const band of BANDS) {
  printCoverage(`all, ${band.low} to ${band.high} Hz`, await measureAll(band));
}

/** The errors of `rows`, when they take the place of event `i` among the others as recorded. */
const errorsAs = (i: number, rows: Arrival[]): RepeatError<Arrival>[] =>
  repeatErrors(events.with(i, rows).flat()).filter(({ row }) => rows.includes(row));

const recorded = events.map((rows, i) => errorsAs(i, rows));
printGrades(recorded);

const degraded = [];
for (const [i, rows] of events.entries()) {
  if (recorded[i].length === 0) continue;
  const timed = rows.filter(({ t0 }) => t0 !== null);
  const traces = await Array.fromAsync(timed, ({ file }) => readSac(join(folders[i], file)));
  for (const gain of NOISE_GAINS) {
    const noisy = traces.map((trace, n) => noisier(trace, timed[n].t0!, gain));
    degraded.push(errorsAs(i, await handsFree(noisy)));
  }
}
printGrades([...recorded, ...degraded]);

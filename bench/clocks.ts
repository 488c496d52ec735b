/**
 * Counts hits and false alarms of `clocks.csv` and `polarities.csv`. Faults are planted in the
 * records, which are then measured hands-free: `deno task bench:clocks synthetic|qaidam [SEEDS] [PASSES]`.
 */
import { join } from "node:path";
import { Random } from "../example/random.ts";
import {
  type ClockFault,
  syntheticStudy,
  writeSyntheticStudy,
} from "../example/synthetic-study.ts";
import { openStudy, readSac, writeSac } from "../mod.ts";
import { readContents } from "../src/batch/folder.ts";
import { clockOffset } from "../src/study/model/clocks.ts";
import { MS_PER_YEAR } from "../src/study/model/histories.ts";
import { namesIn, QAIDAM } from "./planted.ts";

/** The part of the events that is spoiled, and the seconds of error at its first and last event. */
const KINDS: Record<string, [from: number, to: number, first: number, last: number]> = {
  "0.8 s in the last third": [2 / 3, 1, 0.8, 0.8],
  "0.8 s in the middle third": [1 / 3, 2 / 3, 0.8, 0.8],
  "0.4 s in the last third": [2 / 3, 1, 0.4, 0.4],
  "0.2 s in the middle third": [1 / 3, 2 / 3, 0.2, 0.2],
  "a drift to 1 s": [0, 1, 0, 1],
  "reversed in the middle third": [1 / 3, 2 / 3, 0, 0],
};
/** A period is right when it holds all the planted error to this many seconds, at nine events in ten. */
const [RIGHT_S, RIGHT_SHARE] = [0.15, 0.9];

type Planted = Required<ClockFault> & { kind: string };

/** One station for each kind. `origins` are in milliseconds. */
function faultsFor(stations: string[], origins: number[], random: Random): Planted[] {
  const chosen = random.shuffled(stations);
  return Object.entries(KINDS).map(([kind, [start, end, first, last]], k) => {
    const [from, to] = [Math.round(start * origins.length), Math.round(end * origins.length) - 1];
    const sign = random.uniform() < 0.5 ? -1 : 1;
    const drift = sign * (last - first) * MS_PER_YEAR / (origins[to] - origins[from]);
    return { kind, station: chosen[k], from, to, offset: sign * first, drift };
  });
}

const isReversal = ({ offset, drift }: Planted): boolean => offset === 0 && drift === 0;
const errorAt = ({ from, to, offset, drift }: Planted, origins: number[], e: number): number =>
  e < from || e > to ? 0 : offset + drift * (origins[e] - origins[from]) / MS_PER_YEAR;

type Planter = (folder: string, seed: number) => Promise<{ faults: Planted[]; origins: number[] }>;

const synthetic: Planter = (folder, seed) => {
  const options = { seed, events: 12, aftershocks: 0, stations: 40, rolling: false };
  const { events, stations } = syntheticStudy(options);
  const origins = events.map(({ source }) => source.origin);
  const faults = faultsFor(stations.map((s) => s.station.slice(3)), origins, new Random(seed));
  writeSyntheticStudy(folder, { ...options, clocks: faults, reversals: faults.filter(isReversal) });
  return Promise.resolve({ faults, origins });
};

const qaidam: Planter = async (folder, seed) => {
  const names = namesIn(QAIDAM);
  const origins = names.map((name) => {
    const [year, day, ...time] = name.split(".").map(Number);
    return Date.UTC(year, 0, day, ...time);
  });
  const codeOf = (file: string): string => file.split(".")[1];
  const faults = faultsFor(namesIn(join(QAIDAM, names[0])).map(codeOf), origins, new Random(seed));
  for (const [e, name] of names.entries()) {
    for (const file of namesIn(join(QAIDAM, name))) {
      const trace = await readSac(join(QAIDAM, name, file));
      const fault = faults.find((f) => f.station === codeOf(file) && f.from <= e && e <= f.to);
      const b = trace.headers.b as number + (fault ? errorAt(fault, origins, e) : 0);
      const samples = fault && isReversal(fault) ? trace.samples.map((v) => -v) : trace.samples;
      await writeSac({ headers: { ...trace.headers, b }, samples }, join(folder, name, file));
    }
  }
  return { faults, origins };
};

const [data = "synthetic", seeds = "10", passes = "2"] = Deno.args;
const counts = new Map(Object.keys(KINDS).map((kind) => [kind, { found: 0, right: 0 }]));
const alarms: string[] = [];
let sound = 0;
for (let seed = 1; seed <= Number(seeds); seed++) {
  const folder = Deno.makeTempDirSync({ prefix: "aimbat-clocks-" });
  try {
    const [input, out] = [join(folder, "events"), join(folder, "results")];
    const { faults, origins } = await (data === "qaidam" ? qaidam : synthetic)(input, seed);
    const study = await openStudy(input, { out, phase: "P" });
    await study.measure({ auto: true, jobs: 1, passes: passes === "1" ? 1 : 2 });
    const { arrivals, stations, clocks, polarities } = readContents(out, console.warn);
    const tableOf = (fault: Planted) => isReversal(fault) ? polarities : clocks;

    for (const fault of faults) {
      const periods = tableOf(fault).filter(({ station }) => station === fault.station);
      const kept = arrivals.filter((row) => row.selected && row.station === fault.station);
      const right = kept.filter(({ network, station, origin_utc }) => {
        const utc = origin_utc!, e = origins.findLastIndex((ms) => ms <= Date.parse(utc) + 1000);
        if (isReversal(fault)) {
          const listed = periods.some(({ start_utc, end_utc }) =>
            start_utc <= utc && utc <= end_utc
          );
          return listed === (fault.from <= e && e <= fault.to);
        }
        const miss = clockOffset(clocks, { network, station }, utc) - errorAt(fault, origins, e);
        return Math.abs(miss) < RIGHT_S;
      });
      if (periods.length === 0) continue;
      counts.get(fault.kind)!.found++;
      if (right.length >= RIGHT_SHARE * kept.length) counts.get(fault.kind)!.right++;
    }
    sound += stations.length - faults.length;
    for (const table of [clocks, polarities]) {
      for (const row of table) {
        if (faults.some((f) => f.station === row.station && tableOf(f) === table)) continue;
        alarms.push(`seed ${seed}: ${Object.values(row).join(" ")}`);
      }
    }
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
console.log(`| planted | found, of ${seeds} | and right |\n| --- | --- | --- |`);
for (const [kind, { found, right }] of counts) console.log(`| ${kind} | ${found} | ${right} |`);
console.log([`${alarms.length} other periods, at ${sound} sound stations`, ...alarms].join("\n"));

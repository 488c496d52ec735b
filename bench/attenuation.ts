/** Prints the tables of docs/method/validation.md. It needs ../shared/data. */
import { readdirSync } from "node:fs";
import { syntheticEvent, type SyntheticOptions } from "../example/synthetic-event.ts";
import { type Arrival, measure, open, openStudy } from "../mod.ts";
import { AimbatError } from "../src/errors.ts";
import { median, scatterOf } from "../src/signal/vectors.ts";
import { repeatability, repeatErrors } from "../src/study/model/repeats.ts";
import { SHARED } from "./arrays.ts";
import { agreement, type Known, knownOf, pairsOf, readKnown } from "./attenuation-score.ts";
import { row } from "./commands.ts";

const DATA = `${SHARED}data`;
const SEEDS = [101, 102, 103, 104, 105, 106, 107, 108, 109, 110];
const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;
console.warn = () => {};

function heading(title: string, ...names: string[]): void {
  console.log(`\n${title}\n\n${row(...names)}\n${row(...names.map(() => "---"))}`);
}

heading("Against the published t*", "event", "window", "traces", "r", "rms", "stated");
for (const [name, end] of [["salton-004", 0.75], ["salton-006", 1.55]] as const) {
  const known = readKnown(`${DATA}/events/${name}/tstar.csv`);
  for (const auto of [true, false]) {
    const options = auto ? { auto } : { window: [0, end] as [number, number] };
    const event = await measure(`${DATA}/events/${name}`, { ...options, attenuation: true });
    const pairs = pairsOf(event.arrivals(), known, "tstar");
    const { r, rms } = agreement(pairs);
    const sizes = [rms, median(pairs.map(({ stated }) => stated))].map((s) => `${s.toFixed(3)} s`);
    const window = auto ? "hands-free" : `0 to ${end} s`;
    console.log(row(name, window, `${pairs.length}`, r.toFixed(2), ...sizes));
  }
}

function printKnown(name: string, events: [Arrival[], Map<string, Known>][]): void {
  const cells = (["tstar", "logAmplitude", "elastic", "t3"] as const).map((quantity) => {
    const { rms, covered } = agreement(events.flatMap((event) => pairsOf(...event, quantity)));
    return `${rms.toFixed(3)} (${percent(covered)})`;
  });
  const kept = events.flatMap(([rows]) => rows.filter(({ selected }) => selected));
  const resolved = kept.filter(({ tstar_s }) => tstar_s !== null).length / kept.length;
  console.log(row(name, percent(resolved), ...cells));
}

const handsFree = async (input: Parameters<typeof measure>[0]): Promise<Arrival[]> =>
  (await measure(input, { auto: true, attenuation: true })).arrivals();

heading("Against the truth", "events", "with t*", "t*", "ln amplitude", "t3_elastic", "t3");
const hard = `${DATA}/synthetic-hard/attenuated`;
printKnown("public", [[await handsFree(hard), readKnown(`${hard}/truth.csv`)]]);
const MADE: SyntheticOptions[] = [
  { kind: "clean-p", tstarSpread: 0.5 },
  { kind: "clean-p", tstarSpread: 0 },
  { kind: "long-s", tstarSpread: 2, noise: 0.02 },
  { kind: "long-s", tstarSpread: 2 },
];
for (const options of MADE) {
  const events: [Arrival[], Map<string, Known>][] = [];
  for (const seed of SEEDS) {
    const made = syntheticEvent({ seed, stations: 40, ...options });
    try {
      events.push([await handsFree(made.traces), knownOf(made)]);
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      console.error(`seed ${seed} is refused: ${error.message}`);
    }
  }
  printKnown(Object.values(options).join(", "), events);
}

heading("Repeats at Qaidam", "quantity", "picks", "between stations", "repeats to", "covered");
const out = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
try {
  const study = await openStudy(`${DATA}/studies/qaidam`, { out, phase: "P" });
  await study.measure({ auto: true, passes: 2, attenuation: true });
  const QUANTITIES: Record<string, (row: Arrival) => (number | null)[]> = {
    "t*": (one) => [one.tstar_s, one.tstar_uncertainty_s],
    "ln amplitude": (one) => [
      one.amplitude_ratio && Math.log(one.amplitude_ratio),
      one.log_amplitude_uncertainty,
    ],
    "t3_elastic": (one) => [
      one.t3_elastic && one.residual_s! + one.t3_elastic - one.t3!,
      one.t3_elastic_uncertainty_s,
    ],
    "t3": (one) => [one.t3_elastic && one.residual_s, one.uncertainty_s],
  };
  for (const [name, of] of Object.entries(QUANTITIES)) {
    const rows = study.arrivals().map((one) => {
      const [residual_s, uncertainty_s] = of(one);
      return { ...one, residual_s, uncertainty_s };
    });
    const { compared, scatter, withinUncertainty } = repeatability(rows);
    const usual = [...Map.groupBy(repeatErrors(rows), ({ row }) => row.station).values()]
      .map((picks) => median(picks.map(({ row }) => row.residual_s!)));
    const between = scatterOf(usual.map((value) => value - median(usual)));
    const figures = [between.toFixed(3), scatter.toFixed(3), percent(withinUncertainty)];
    console.log(row(name, `${compared}`, ...figures));
  }
} finally {
  Deno.removeSync(out, { recursive: true });
}

heading("The time that it adds to auto()", "event", "traces", "added");
const [qaidam] = readdirSync(`${DATA}/studies/qaidam`).sort();
for (const name of ["events/fiji-2011", "synthetic-hard/attenuated", `studies/qaidam/${qaidam}`]) {
  const shares = [];
  let traces = 0;
  for (let run = 0; run < 7; run++) {
    const event = await open(`${DATA}/${name}`, { phase: "P" });
    const start = performance.now();
    event.auto();
    event.arrivals();
    const middle = performance.now();
    event.attenuation();
    traces = event.arrivals().length;
    shares.push((performance.now() - middle) / (middle - start));
  }
  console.log(row(name, `${traces}`, percent(median(shares))));
}

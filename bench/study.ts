/**
 * `aimbat batch` beside ../shared/baseline.py on one core, its memory in a long catalogue, and
 * what it costs to come back to a finished study, for
 * docs/method/validation.md. It needs Linux, python3 with NumPy, and GNU time. Usage: study.ts [speed] [memory]
 * [again]
 */
import { join } from "node:path";
import { syntheticEvent } from "../example/synthetic-event.ts";
import { syntheticStudy } from "../example/synthetic-study.ts";
import { openStudy } from "../mod.ts";
import { median } from "../src/signal/vectors.ts";
import { SHARED, writeArray } from "./arrays.ts";
import { AIMBAT, onOneCore, PUBLISHED, row, type Run } from "./commands.ts";

// A computed name keeps the type checker out of the tests' helpers, which have no types.
const { writeTraces } = await import(import.meta.resolve("../test/command.ts"));

const [EVENTS, TRACES, ROUNDS] = [30, 163, 3];
const TWO_PASSES = ["--auto", "--passes", "2"];
const [SHORT, LONG, FEW_TRACES] = [300, 3000, 8];
const [MANY, SOME_TRACES] = [600, 12];
/** Of the long catalogue's memory over the short one's. A leak would make it nearer 10. */
const MOST_GROWTH = 1.5;

const BASELINE_LOOP = `
import glob, sys
sys.path.insert(0, sys.argv[1])
import baseline
for event in sorted(glob.glob(sys.argv[2] + "/*")):
    baseline.main(*sys.argv[3:], *sorted(glob.glob(event + "/*")))
`;

const work = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
const out = join(work, "out");

const batch = (
  folder: string,
  flags: string[],
): string[] => [...AIMBAT, "batch", folder, "--out", out, "--jobs", "1", ...flags];

/** A folder of `count` events, which are links to the given ones in turn. */
function catalogueOf(events: string[], count: number): string {
  const folder = join(work, `catalogue-${count}`);
  Deno.mkdirSync(folder);
  for (let i = 0; i < count; i++) {
    Deno.symlinkSync(events[i % events.length], join(folder, `e${i}`));
  }
  return folder;
}

function speed(): void {
  writeArray(join(work, "fiji"), TRACES);
  const folder = catalogueOf([join(work, "fiji")], EVENTS);
  const numbers = PUBLISHED.filter((word) => !word.startsWith("--"));
  const commands = Object.entries({
    "baseline.py": ["python3", "-B", "-c", BASELINE_LOOP, SHARED, folder, ...numbers],
    "the plain steps": batch(folder, PUBLISHED),
    "`--auto`": batch(folder, ["--auto"]),
    "`--auto --passes 2`": batch(folder, TWO_PASSES),
  });
  // They take turns, so that a busy moment slows them alike.
  const rounds = Array.from(
    { length: ROUNDS },
    () => commands.map(([, run]) => onOneCore(run, out)),
  );
  console.log(row(`${EVENTS} events of ${TRACES} traces`, "CPU time", "times as fast", "memory"));
  console.log(row(...Array(4).fill("---")));
  commands.forEach(([name], n) => {
    const seconds = median(rounds.map((runs) => runs[n].cpuSeconds));
    const ratio = median(rounds.map((runs) => runs[0].cpuSeconds / runs[n].cpuSeconds));
    const peak = Math.max(...rounds.map((runs) => runs[n].mebibytes));
    console.log(row(name, `${seconds.toFixed(2)} s`, ratio.toFixed(2), `${peak.toFixed(0)} MiB`));
  });
}

function memory(): void {
  const events = Array.from({ length: 10 }, (_, i) =>
    writeTraces(
      join(work, `seed-${i}`),
      syntheticEvent({ seed: i + 1, stations: FEW_TRACES }).traces,
    ));
  const [short, long] = [SHORT, LONG].map((count) =>
    onOneCore(batch(catalogueOf(events, count), ["--auto"]), out).mebibytes
  );
  console.log(
    `${SHORT} events of ${FEW_TRACES} traces take ${short.toFixed(0)} MiB, and ${LONG} take ` +
      `${long.toFixed(0)} MiB: ${(long / short).toFixed(2)} times as much.`,
  );
  if (long > MOST_GROWTH * short) throw new Error("memory grows with the catalogue.");
}

/** A finished study: a run with nothing to do, one `keep`, and one more event, as shares of the first run. */
async function again(): Promise<void> {
  const folder = join(work, "events");
  const [last, ...events] = syntheticStudy({
    events: MANY + 1,
    stations: SOME_TRACES,
    rolling: false,
  }).events
    .toReversed();
  for (const { name, traces } of events) writeTraces(join(folder, name), traces);
  const run = (removed = join(work, "nothing")): Run =>
    onOneCore(batch(folder, TWO_PASSES), removed, [0, 1]);
  const first = run(out);
  const costs = new Map([["the first run", first], ["a run with nothing to do", run()]]);
  const study = await openStudy(out);
  const keeps = [];
  for (const { name } of study.events().slice(-ROUNDS)) {
    const event = await study.event(name);
    event.deselect(event.arrivals()[0].file);
    const start = performance.now();
    await study.keep(event, { verdict: "accepted" });
    keeps.push((performance.now() - start) / 1000);
  }
  costs.set("one `keep`", { ...first, seconds: median(keeps), mebibytes: NaN });
  writeTraces(join(folder, last.name), last.traces);
  costs.set("one more event", run());
  console.log(
    row(`${MANY} events of ${SOME_TRACES} traces`, "time", "share of the first run", "memory"),
  );
  console.log(row(...Array(4).fill("---")));
  for (const [name, { seconds, mebibytes }] of costs) {
    const memory = mebibytes ? `${mebibytes.toFixed(0)} MiB` : "";
    console.log(
      row(name, `${seconds.toFixed(2)} s`, `1/${(first.seconds / seconds).toFixed(0)}`, memory),
    );
  }
}

try {
  for (const part of [speed, memory, again]) {
    if (Deno.args.length === 0 || Deno.args.includes(part.name)) await part();
  }
} finally {
  Deno.removeSync(work, { recursive: true });
}

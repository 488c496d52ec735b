/**
 * Whole commands, ours beside ../shared/baseline.py, for docs/method/validation.md. It needs python3 with NumPy,
 * and GNU time. Usage: measure.ts [TRACES…]
 */
import { join } from "node:path";
import { mean, median, rms } from "../src/signal/vectors.ts";
import { SHARED, writeArray } from "./arrays.ts";
import { AIMBAT, DENO, inProject, PUBLISHED, row, type Run, timed } from "./commands.ts";

/** Above this, the baseline's square arrays take over 6 GiB. */
const BASELINE_TRACES = 10_000;

const work = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
const out = join(work, "out");
const run = (command: string[]): Run => timed(command, out);

/** The median of each command. They take turns, so that a busy moment slows them alike. */
function race(commands: string[][], repeats: number): Run[] {
  const rounds = Array.from({ length: repeats }, () => commands.map(run));
  return commands.map((_, n) => ({
    ...rounds[0][n],
    seconds: median(rounds.map((runs) => runs[n].seconds)),
    mebibytes: median(rounds.map((runs) => runs[n].mebibytes)),
  }));
}

const measure = (
  ...args: string[]
): string[] => [...AIMBAT, "measure", "--out", out, ...args];
const cost = ({ seconds, mebibytes }: Run): string =>
  `${seconds.toFixed(seconds < 1 ? 3 : 2)} s, ${mebibytes.toFixed(0)} MiB`;

function t3ByFile(csv: string): Map<string, number> {
  const [names, ...rows] = csv.trim().split("\n").map((line) =>
    line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/)
  );
  return new Map(
    rows.map((cells) => [cells[names.indexOf("file")], Number(cells[names.indexOf("t3")])]),
  );
}

/** The rms difference in milliseconds, less its mean. UW.HOOD has no signal to agree on. */
function difference(theirs: string): string {
  const ours = t3ByFile(Deno.readTextFileSync(join(out, "arrivals.csv")));
  const differences = [...t3ByFile(theirs)].filter(([file]) => !file.includes("HOOD")).map((
    [file, t3],
  ) => ours.get(file)! - t3);
  const middle = mean(differences);
  return `${(1000 * rms(differences.map((value) => value - middle))).toFixed(1)} ms`;
}

function compare(count: number): [string, string] {
  const folder = join(work, `${count}`);
  const files = writeArray(folder, count);
  const ours = measure(folder, ...PUBLISHED, "--exclude", "UW.HOOD");
  const baseline = [
    "python3",
    join(SHARED, "baseline.py"),
    ...PUBLISHED.filter((word) => !word.startsWith("--")),
    ...files,
  ];
  const rivals = count > BASELINE_TRACES ? [] : [
    baseline,
    [...ours, "--weights", "lnco"],
    [...ours, "--weights", "lnre"],
    measure(folder, "--auto"),
  ];
  if (count < 1000) race([ours, ...rivals], 2);
  const [plain, theirs, ...others] = race(
    [ours, ...rivals],
    count < 1000 ? 11 : rivals.length > 0 ? 3 : 1,
  );
  const { stdout } = run([...DENO, inProject("bench/stages.ts"), ...ours.slice(DENO.length + 2)]);
  const stages = Object.entries<number>(JSON.parse(stdout.split("\n").at(-1)!));
  const against = theirs
    ? [cost(theirs), (theirs.seconds / plain.seconds).toFixed(2), difference(theirs.stdout)]
    : ["", "", ""];
  Deno.removeSync(folder, { recursive: true });
  const ratios = [0, 1, 2].map((n) =>
    others[n] ? (others[n].seconds / plain.seconds).toFixed(2) : ""
  );
  return [
    row(`${count}`, cost(plain), ...against, ...ratios),
    `${count}: ${stages.map(([name, s]) => `${name} ${s.toFixed(3)}`).join(", ")}`,
  ];
}

function hourLong(): string {
  const folder = join(work, "hour");
  writeArray(folder, 163, 3600);
  const ours = measure(folder, ...PUBLISHED);
  const [reading, plain, filtered] = race([
    [...AIMBAT, "info", folder, "--json"],
    ours,
    [...ours, "--band", "0.05", "2"],
  ], 5);
  const times = ({ seconds }: Run): string => (seconds / reading.seconds).toFixed(2);
  return `163 hour-long records: info ${cost(reading)}; measure ${
    times(plain)
  } times that, with a band ${times(filtered)}`;
}

try {
  console.log(
    row(
      "traces",
      "ours",
      "baseline.py",
      "times as fast",
      "difference",
      "`lnco`",
      "`lnre`",
      "`--auto`",
    ),
  );
  console.log(row(...Array(8).fill("---")));
  const stages = (Deno.args.length > 0 ? Deno.args.map(Number) : [163, 1630, 5000]).map((count) => {
    const [line, stages] = compare(count);
    console.log(line);
    return stages;
  });
  console.log(`\nSeconds by stage:\n${stages.join("\n")}\n\n${hourLong()}`);
} finally {
  Deno.removeSync(work, { recursive: true });
}

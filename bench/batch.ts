/** Prints the time and peak memory of `aimbat batch --auto`, by events and jobs. Needs Linux. */
import { join } from "node:path";
import { syntheticEvent } from "../example/synthetic-event.ts";

// A computed name keeps the type checker out of the tests' helpers, which have no types.
const { commandLine, writeTraces } = await import(import.meta.resolve("../test/command.ts"));

const [STATIONS, DISTINCT] = [120, 10];
const sizes = Deno.args.length > 0 ? Deno.args.map(Number) : [60, 240];
const root = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });

async function run(folder: string, jobs: number): Promise<string> {
  const out = join(root, "out");
  const args = commandLine("batch", folder, "--auto", "--out", out, "--jobs", jobs);
  const start = performance.now();
  const child = new Deno.Command(Deno.execPath(), { args, stdout: "null", stderr: "null" }).spawn();
  let peakKb = 0;
  const watch = setInterval(() => {
    const status = Deno.readTextFileSync(`/proc/${child.pid}/status`);
    peakKb = Number(status.match(/VmHWM:\s*(\d+)/)?.[1] ?? peakKb);
  }, 50);
  const { success } = await child.status;
  clearInterval(watch);
  if (!success) throw new Error("the batch failed");
  const seconds = (performance.now() - start) / 1000;
  Deno.removeSync(out, { recursive: true });
  return `${seconds.toFixed(1)} s, ${Math.round(peakKb / 1024)} MB`;
}

try {
  const events = Array.from(
    { length: DISTINCT },
    (_, i) =>
      writeTraces(
        join(root, `seed-${i}`),
        syntheticEvent({ seed: i + 1, stations: STATIONS }).traces,
      ),
  );
  console.log("| events | `--jobs 1` | `--jobs 2` |\n| --- | --- | --- |");
  for (const size of sizes) {
    const folder = join(root, `catalogue-${size}`);
    Deno.mkdirSync(folder);
    for (let i = 0; i < size; i++) Deno.symlinkSync(events[i % DISTINCT], join(folder, `e${i}`));
    console.log(`| ${size} | ${await run(folder, 1)} | ${await run(folder, 2)} |`);
  }
} finally {
  Deno.removeSync(root, { recursive: true });
}

/** Runs whole commands under GNU time. */
import { fileURLToPath } from "node:url";

export const inProject = (path: string): string =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));
export const DENO = [Deno.execPath(), "run", "-A", "--config", inProject("deno.json")];
export const AIMBAT = [...DENO, inProject("src/cli/main.ts")];
/** The settings of the manual's Fiji event. */
export const PUBLISHED = "--window -10 10 --onset 0.98 --fine-window -2.651 2.935".split(" ");

export interface Run {
  seconds: number;
  /** Of all threads, the system's share included. */
  cpuSeconds: number;
  mebibytes: number;
  stdout: string;
}

const env = Object.fromEntries(
  Object.entries(Deno.env.toObject()).filter(([name]) =>
    !/^OPENBLAS_(CORETYPE|L2_SIZE)$/.test(name)
  ),
);

/** The folder `out` is removed first, so that no run finds the results of another. `codes` are the exit codes that count as success. */
export function timed(command: string[], out: string, codes = [0]): Run {
  Deno.mkdirSync(out, { recursive: true });
  Deno.removeSync(out, { recursive: true });
  const args = ["-f", "%U %S %M", ...command];
  const start = performance.now();
  const output = new Deno.Command("time", { args, env, clearEnv: true }).outputSync();
  const seconds = (performance.now() - start) / 1000;
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
    new TextDecoder().decode(bytes).trim()
  );
  if (!codes.includes(output.code)) {
    throw new Error(`${command.slice(0, 8).join(" ")} failed:\n${stderr}`);
  }
  const [user, system, kibibytes] = stderr.split("\n").at(-1)!.split(" ").map(Number);
  return { seconds, cpuSeconds: user + system, mebibytes: kibibytes / 1024, stdout };
}

/** As `timed`, held to the first core that this process may use. It needs Linux. */
export function onOneCore(command: string[], out: string, codes?: number[]): Run {
  const core = Deno.readTextFileSync("/proc/self/status").match(/Cpus_allowed_list:\s*(\d+)/)![1];
  return timed(["taskset", "-c", core, ...command], out, codes);
}

export const row = (...cells: string[]): string => `| ${cells.join(" | ")} |`;

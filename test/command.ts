/** Runs the real command, in folders that are removed afterwards. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeSac } from "../src/formats/sac/sac.ts";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const RUN = ["run", "-A", "--config", inProject("deno.json")];

/** Deno's arguments for a call of the real command. */
export const commandLine = (...args) => [...RUN, inProject("src/cli/main.ts"), ...args.map(String)];

const home = Deno.makeTempDirSync({ prefix: "aimbat-home-" });
addEventListener("unload", () => Deno.removeSync(home, { recursive: true }));
const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();

/**
 * An empty home, so that nobody's own configuration reaches a test. Deno keeps its cache, and the
 * tests share one for the picker's bundle, which is built again whenever a source changes.
 */
export const BARE_ENV = {
  NO_COLOR: "1",
  HOME: home,
  USERPROFILE: home,
  TTCONFIG: "",
  XDG_CACHE_HOME: inProject(".tools/cache"),
  DENO_DIR: JSON.parse(new TextDecoder().decode(info.stdout)).denoDir,
};

/** The commands that may share a process: they serve nothing, and start no other program. */
export const LOOPED_COMMANDS =
  "batch export iccs info mccc measure merge plot prepare report sac2pkl traveltime".split(" ");

/** A running `command-loop.ts`. */
class CommandLoop {
  #child = new Deno.Command(Deno.execPath(), {
    args: [...RUN, inProject("test/command-loop.ts")],
    env: BARE_ENV,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  #input = this.#child.stdin.getWriter();
  #outputs = [this.#child.stdout, this.#child.stderr]
    .map((stream) => stream.pipeThrough(new TextDecoderStream()));

  async run(args) {
    await this.#input.write(new TextEncoder().encode(JSON.stringify(args.map(String)) + "\n"));
    const [[stdout, code], [stderr]] = await Promise.all(this.#outputs.map(async (stream) => {
      let text = "";
      for await (const chunk of stream.values({ preventCancel: true })) {
        const parts = (text += chunk).split("\0");
        if (parts.length === 3) return parts;
      }
      return [text];
    }));
    assert.ok(code !== undefined, `the command crashed:\n${stderr}`);
    return { code: Number(code), stdout, stderr };
  }

  async close() {
    await this.#input.close();
    await Promise.all([this.#child.status, ...this.#outputs.map((stream) => stream.cancel())]);
  }
}

/** The loops of this test file that wait for a call. Calls at the same time each get their own. */
const idleLoops = [];
Deno.test.afterAll(() => Promise.all(idleLoops.splice(0).map((loop) => loop.close())));

async function runInLoop(args) {
  const loop = idleLoops.pop() ?? new CommandLoop();
  const result = await loop.run(args);
  idleLoops.push(loop);
  return result;
}

async function runInNewProcess(args, { cwd, env }) {
  const output = await new Deno.Command(Deno.execPath(), {
    args: commandLine(...args),
    env: { ...BARE_ENV, ...env },
    cwd,
  }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  return { code: output.code, stdout, stderr };
}

/**
 * Gives the exit code and both streams. A stack trace fails the test, whatever the call.
 * `{ cwd, env }` before the arguments sets the working folder and adds variables. Such a call gets
 * a new process, since a process reads its configuration only once.
 */
export async function aimbat(...args) {
  const place = args[0]?.cwd || args[0]?.env ? args.shift() : undefined;
  const result = !place && LOOPED_COMMANDS.includes(args[0])
    ? await runInLoop(args)
    : await runInNewProcess(args, place ?? {});
  assert.doesNotMatch(result.stderr, /Uncaught|^\s+at .*:\d+:\d+/m);
  return result;
}

/** As `aimbat`, for a call that must succeed. */
export async function succeeds(...args) {
  const result = await aimbat(...args);
  assert.equal(result.code, 0, result.stderr);
  return result;
}

/** A test's body that gets `at`: `at("a", "b")` is a path in a new, empty folder. */
export const inFolder = (body) => async () => {
  const folder = Deno.makeTempDirSync({ prefix: "aimbat-" });
  try {
    await body((...names) => join(folder, ...names));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
};

/** Writes seismograms as SAC files. Returns the folder. */
export function writeTraces(folder, traces) {
  Deno.mkdirSync(folder, { recursive: true });
  for (const trace of traces) Deno.writeFileSync(join(folder, trace.file), writeSac(trace));
  return folder;
}

/** The bytes of each file in a folder, by name. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    [...Deno.readDirSync(folder)].filter(({ isFile }) => isFile)
      .map(({ name }) => [name, Deno.readFileSync(join(folder, name))]),
  );

/** The rows of a CSV file, as text by column. */
export function readCsv(path) {
  const lines = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/g;
  for (const [, quoted, plain, end] of Deno.readTextFileSync(path).matchAll(cells)) {
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === "\n") lines.push([]);
  }
  const [columns, ...rows] = lines.slice(0, -1);
  return rows.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
}

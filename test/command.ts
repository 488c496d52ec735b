/** Runs the real command, in folders that are removed afterwards. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeSac } from "../src/formats/sac/sac.ts";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Deno's arguments for a call of the real command. */
export const commandLine = (...args) =>
  ["run", "-A", "--config", inProject("deno.json"), inProject("src/cli/main.ts")]
    .concat(args.map(String));

const home = Deno.makeTempDirSync({ prefix: "aimbat-home-" });
addEventListener("unload", () => Deno.removeSync(home, { recursive: true }));
const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();

/** An empty home, so that nobody's own configuration reaches a test. Deno keeps its cache. */
export const BARE_ENV = {
  NO_COLOR: "1",
  HOME: home,
  USERPROFILE: home,
  TTCONFIG: "",
  DENO_DIR: JSON.parse(new TextDecoder().decode(info.stdout)).denoDir,
};

/**
 * Gives the exit code and both streams. A stack trace fails the test, whatever the call.
 * `{ cwd, env }` before the arguments sets the working folder and adds variables.
 */
export async function aimbat(...args) {
  const { cwd, env } = args[0]?.cwd || args[0]?.env ? args.shift() : {};
  const output = await new Deno.Command(Deno.execPath(), {
    args: commandLine(...args),
    env: { ...BARE_ENV, ...env },
    cwd,
  }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  assert.doesNotMatch(stderr, /Uncaught|^\s+at .*:\d+:\d+/m);
  return { code: output.code, stdout, stderr };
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

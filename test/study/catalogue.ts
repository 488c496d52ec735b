/** Small catalogues of synthetic events, and a look at what a study wrote. */
import { join } from "node:path";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { folderAt, openToEdit, openToRead, refreshStudy } from "../../src/batch/folder.ts";
import { measureStudy } from "../../src/batch/measure.ts";
import { tryLock } from "../../src/io/lock.ts";
import { Editor } from "../../src/study/edits/editor.ts";
import { isBehind } from "../../src/study/update.ts";
import { writeTraces } from "../command.ts";

/** Each seed is an earthquake on a day of its own. S001 is wired backwards. */
export function writeEvent(folder, seed, options = {}) {
  const { traces } = syntheticEvent({ seed, stations: 8, bad: {}, ...options });
  for (const { headers } of traces) headers.nzjday = seed;
  traces[0].samples = traces[0].samples.map((value) => -value);
  return writeTraces(folder, traces);
}

export const catalogue = (at, names) =>
  names.forEach((name, i) => writeEvent(at("in", name), i + 1));

export function tree(folder) {
  return Object.fromEntries([...Deno.readDirSync(folder)].map(({ name, isDirectory }) => [
    name,
    isDirectory ? tree(join(folder, name)) : Deno.readFileSync(join(folder, name)).toBase64(),
  ]));
}

/** Gives what `work` would have said on standard error. */
export async function quietly(work) {
  const [{ warn, error }, said] = [console, []];
  console.warn = console.error = (...words) => said.push(words.at(-1));
  try {
    await work();
  } finally {
    Object.assign(console, { warn, error });
  }
  return said.join("\n");
}

/** Measures `in` into `out`. Gives the warnings. */
export async function run(at, options = { window: [-5, 5] }, out = "out", progress = () => {}) {
  const said = [];
  const listener = { progress, warn: (text) => said.push(text) };
  await measureStudy(at("in"), at(out), { jobs: 1, ...options }, listener);
  return said.join("\n");
}

export const editorOf = (out, name, band) =>
  new Editor(openToEdit(out, () => {}), { name, band }, () => {});
export const setStationEdits = (out, ...edits) => folderAt(out).changeStationEdits(() => edits);
export const behind = (out) => isBehind(openToRead(out));

/** Brings the tables up to date with the edits. Gives the warnings. */
export function refresh(out) {
  const said = [];
  refreshStudy(folderAt(out), (text) => said.push(text));
  return said.join("\n");
}

/** Holds the folder as a running batch does. */
export function asRunningBatch(out) {
  const held = new DisposableStack();
  held.use(tryLock(out));
  Deno.writeTextFileSync(join(out, "BEHIND.txt"), "");
  held.defer(() => Deno.removeSync(join(out, "BEHIND.txt")));
  return held;
}

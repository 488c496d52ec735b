/** Small catalogues of synthetic events, and a look at what a study wrote. */
import { join } from "node:path";
import { syntheticEvent } from "../../example/synthetic-event.ts";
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

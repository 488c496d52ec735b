/** The permissions are read from the table in docs/start/install.md. */
import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { BARE_ENV, commandLine, inFolder, succeeds, writeTraces } from "../command.ts";

const page = Deno.readTextFileSync(new URL("../../docs/start/install.md", import.meta.url));
const rows = [...page.matchAll(/^\| (`.*?) +\| `(-R[^`]*)` +\|/gm)];
const flagsOf = (name) => rows.find(([, names]) => names.includes(`\`${name}\``))?.[2].split(" ");

const CALLS = [
  "info data",
  "measure data --out results --window -10 10",
  "plot data --kind section -o section.png",
  "iccs data -t -10 10",
  "picker data -o picker.html",
];

for (const call of CALLS) {
  const args = call.split(" ");
  Deno.test(
    `${args[0]} runs with the documented permissions, and not without the last of them`,
    inFolder(async (at) => {
      writeTraces(at("data"), syntheticEvent({ stations: 6 }).traces);
      const run = (flags) =>
        new Deno.Command(Deno.execPath(), {
          args: commandLine(...args).flatMap((word) => word === "-A" ? flags : word),
          // An empty cache: with the page built already, nothing would need to be run.
          env: { ...BARE_ENV, DENO_NO_PROMPT: "1", XDG_CACHE_HOME: at("cache") },
          cwd: at(),
        }).output();
      const flags = flagsOf(args[0]).map((flag) => flag.replace("DENO", Deno.execPath()));
      assert.equal((await run(flags.slice(0, -1))).code, 1);
      const { code, stderr } = await run(flags);
      assert.equal(code, 0, new TextDecoder().decode(stderr));
    }),
  );
}

Deno.test("every command has its permissions documented", async () => {
  const names = [...(await succeeds("--help")).stdout.matchAll(/^ {2}(\w+) /gm)].map((m) => m[1]);
  assert.deepEqual(names.filter((name) => !flagsOf(name)), []);
});

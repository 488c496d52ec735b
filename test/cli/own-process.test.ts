/** Most tests call the commands in a process that they share. Here each has its own as well. */
import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { aimbat, inFolder, LOOPED_COMMANDS, writeTraces } from "../command.ts";
import { copyOf } from "../released/released.ts";

/** `@` stands for the folder. */
const CALLS = [
  "info @/in/a",
  "traveltime --help",
  "prepare @/raw --phase P --before 60 --after 60 --jobs 1 --out @/sac",
  "measure @/in/a --window -5 5 --out @/event",
  "plot @/event/event.aimbat --kind stack -o @/stack.svg",
  "report @/event/event.aimbat -o @/report.html",
  "export @/event/event.aimbat --format csv -o @/picks.csv",
  "batch @/in --window -5 5 --out @/study",
  "merge @/study --out @/merged",
  "iccs @/in/a -t -5 5",
  "mccc @/in/a -i t1 -o @/times.mcp",
  "sac2pkl @/in/a -o @/event.pkl",
];

Deno.test(
  "each command ends by itself, and says the same in a process of its own as in a shared one",
  inFolder(async (at) => {
    assert.deepEqual(CALLS.map((call) => call.split(" ")[0]).sort(), LOOPED_COMMANDS);
    const { traces } = syntheticEvent({ stations: 6, bad: {} });
    for (const name of ["own", "shared"]) {
      writeTraces(at(name, "in", "a"), traces);
      copyOf("v2/fetched", at(name, "raw"));
    }
    async function run(name, call, ...place) {
      const words = call.split(" ").map((word) => word.replace("@", at(name)));
      const { code, stdout, stderr } = await aimbat(...place, ...words);
      assert.equal(code, 0, stderr);
      return [stdout, stderr].map((text) => text.replaceAll(at(name), "@"));
    }
    for (const call of CALLS) {
      assert.deepEqual(await run("shared", call), await run("own", call, { env: {} }), call);
    }
  }),
);

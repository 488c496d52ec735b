import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { decode } from "fast-png";
import { measuredExample } from "../../example/measured-event.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { readSac, save } from "../../mod.ts";
import { inFolder, writeTraces } from "../command.ts";

/** Runs a script in a folder, and gives the bytes of the picture that it drew there. */
async function pictureBy(name, at, ...args) {
  const script = fileURLToPath(new URL(`../../example/${name}.ts`, import.meta.url));
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", script, ...args],
    cwd: at(),
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  const bytes = Deno.readFileSync(at(`${name}.png`));
  assert.ok(new Set(decode(bytes).data).size > 10, "the picture is blank");
  return bytes;
}

const { traces } = syntheticEvent({ seed: 2, stations: 6, bad: {} });

Deno.test(
  "egsac writes the example, or a file that it is given, at 2 s",
  inFolder(async (at) => {
    await pictureBy("egsac", at);
    assert.equal((await readSac(at("egsac.sac"))).headers.delta, 2);
    writeTraces(at("data"), traces);
    await pictureBy("egsac", at, at("data", traces[1].file));
    const { headers, samples } = await readSac(at("egsac.sac"));
    assert.deepEqual([headers.kstnm, headers.delta, samples.length], ["S002", 2, 51]);
  }),
);

Deno.test(
  "egplot draws the example, or a folder that it is given",
  inFolder(async (at) => {
    const example = await pictureBy("egplot", at);
    assert.ok(
      example.length !== (await pictureBy("egplot", at, writeTraces(at("d"), traces))).length,
    );
  }),
);

for (const name of ["egalign1", "egalign2"]) {
  Deno.test(
    `${name} draws the example, or a saved event that it is given`,
    inFolder(async (at) => {
      const event = await measuredExample();
      event.deselect(["XX.S001", "XX.S002"]);
      await save(event, at("event.aimbat"));
      const example = await pictureBy(name, at);
      assert.ok(example.length !== (await pictureBy(name, at, "event.aimbat")).length);
    }),
  );
}

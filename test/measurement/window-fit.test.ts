import assert from "node:assert/strict";
import { open, save } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { authored } from "../../src/measurement/recipe/actions.ts";
import { aimbat, contentsOf, inFolder, writeTraces } from "../command.ts";
import { measured, smallTraces, tableOf, withPicks } from "./events.ts";

// The records run from 20 s before T0 to 20 s after it.
const LONGER =
  /too short for the window from -30 to 30 s: it lasts 60 s, and the longest record 40/;
const BEYOND = /too short for the window from -1 to 30 s: XX\.S001 runs from -\d+/;

Deno.test("each call that sets a window refuses one that no record holds", async () => {
  const event = await measured();
  const before = tableOf(event);
  for (const [window, reason] of [[[-30, 30], LONGER], [[-1, 30], BEYOND]]) {
    assert.throws(() => event.align({ window }), reason);
    assert.throws(() => event.pickOnset({ offset: 0, window }), reason);
  }
  assert.throws(() => event.markWindow("XX.S001", [-30, 30]), LONGER);
  assert.equal(tableOf(event), before);
});

Deno.test("a window that only some records hold is taken, and the others are set aside", async () => {
  const [first, ...others] = smallTraces();
  const short = { ...first, samples: first.samples.slice(0, 600) };
  const event = await open([{ ...short, headers: { ...first.headers, npts: 600 } }, ...others]);
  event.align({ window: [-5, 15] });
  assert.match(event.arrivals()[0].reason, /too short/);
});

Deno.test(
  "stored windows that no record holds still open and replay",
  inFolder(async (at) => {
    const event = await open(smallTraces());
    event.align({ window: [-5, 5] });
    const measurement = unwrapMeasurement(event);
    measurement.apply(authored("person", [
      { set: "fineWindow", value: [-30, 30] },
      { set: "markedWindow", trace: measurement.gather.traces[0].id, value: [0, 900] },
    ]));
    await save(event, at("event.aimbat"));
    await save(event, at("recipe.json"));
    const replayed = await open(smallTraces(), { recipe: at("recipe.json") });
    for (const again of [await open(at("event.aimbat")), replayed]) {
      assert.deepEqual(unwrapMeasurement(again).decisions.get("fineWindow"), [-30, 30]);
      assert.equal(tableOf(again), tableOf(event));
      again.deselect("XX.S002");
    }
  }),
);

Deno.test(
  "no command takes or saves a window that is longer than the records",
  inFolder(async (at) => {
    writeTraces(at("data"), withPicks(await measured()));
    const before = contentsOf(at("data"));
    const calls = [
      ["ttpick", "-t", -30, 30, "--no-open"],
      ["picker", "-t", -30, 30, "-o", at("page.html")],
      ["iccs", "-t", -30, 30],
      ["mccc", "-W", 60, "-I", 30],
      ["measure", "--fine-window", -30, 30, "--out", at("out")],
    ];
    for (const [command, ...flags] of calls) {
      const { code, stderr } = await aimbat({ cwd: at() }, command, at("data"), ...flags);
      assert.equal(code, 1, command);
      assert.match(stderr, /too short.*window from -30 to 30 s/, command);
    }
    assert.deepEqual(contentsOf(at("data")), before);
  }),
);

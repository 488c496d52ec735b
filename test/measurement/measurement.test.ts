import assert from "node:assert/strict";
import { AimbatError, open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { fourSteps, measured, smallTraces, statusOf, tableOf, withPicks } from "./events.ts";

Deno.test("a step is todo until asked for, and stale after a change before it", async () => {
  const event = await open(smallTraces());
  assert.equal(statusOf(event), "todo todo todo todo");
  event.align({ window: [-5, 5] });
  assert.equal(statusOf(event), "done todo todo todo");
  const before = tableOf(fourSteps(event));
  event.pickOnset({ offset: 0.3 });
  assert.equal(statusOf(event), "done done stale stale");
  event.deselect("S001");
  assert.equal(statusOf(event), "stale stale stale stale");
  assert.notEqual(tableOf(event), before);
  assert.equal(statusOf(event), "done done done done");
});

Deno.test("a repeated call adds no history, and a new change ends redo", async () => {
  const event = await measured();
  const before = tableOf(event);
  event.deselect("S001");
  event.deselect("S001");
  const after = tableOf(event);
  event.undo();
  assert.equal(tableOf(event), before);
  event.redo();
  assert.equal(tableOf(event), after);
  event.undo();
  event.deselect("S002");
  assert.equal(event.redo(), false);
});

Deno.test("picks in the input count as done until something before them changes", async () => {
  // No step would put the picks 0.04 s late, so these can only have come from the headers.
  const traces = withPicks(await measured());
  for (const pick of ["t1", "t2", "t3"]) traces[4].headers[pick] += 0.04;
  const event = await open(traces);
  const fromInput = () => {
    const row = event.arrivals()[4];
    return ["t1", "t2", "t3"].filter((t) => Math.abs(row[t] - traces[4].headers[t]) < 1e-4);
  };
  assert.deepEqual(fromInput(), ["t1", "t2", "t3"]);
  event.mccc();
  assert.deepEqual(fromInput(), ["t1", "t2"]);
  event.deselect("S001");
  assert.deepEqual(fromInput(), []);
  event.undo();
  event.undo();
  assert.deepEqual(fromInput(), ["t1", "t2", "t3"]);
});

Deno.test("an onset is marked for review when the band or the window changes", async () => {
  const event = await measured();
  const marked = () => /Look at it again/.test(String(event));
  event.deselect("S001");
  assert.equal(marked(), false);
  event.filter({ low: 0.2, high: 2 });
  assert.equal(marked(), true);
  event.pickOnset({ offset: -0.2, window: [-1, 3] });
  assert.equal(marked(), false);
  event.align({ window: [-4, 4] });
  assert.equal(marked(), true);
  event.undo();
  assert.equal(marked(), false);
});

Deno.test("a fork starts from the same recipe, and then goes its own way", async () => {
  const event = await measured();
  const [before, fork] = [tableOf(event), event.fork()];
  assert.equal(tableOf(fork), before);
  fork.filter({ low: 0.2, high: 1 });
  assert.notEqual(fork.arrivals()[0].t3, event.arrivals()[0].t3);
  event.refine({ maxShift: 5 });
  event.undo();
  assert.equal(tableOf(event), before);
});

Deno.test("a call that fails changes nothing", async () => {
  const event = await measured();
  event.deselect("S001");
  event.undo();
  const before = tableOf(event);
  const calls = [
    () => event.align({ window: [-500, 500] }),
    () => event.align({ window: [0, 0.1] }),
    () => event.align({ windw: [-5, 5] }),
    () => event.deselect(["S002", "NOWHERE"]),
    () => event.filter({ low: 1, high: 50 }),
    () => event.pickOnset({ offset: NaN }),
    () => event.setPolarity("S002", 0),
    () => event.setPick("S002", "polarity", -1),
    () => event.mccc({ weights: "best" }),
    () => event.selectByQuality({ ccc: NaN }),
  ];
  for (const call of calls) {
    assert.throws(call, AimbatError, String(call));
    assert.equal(statusOf(event), "done done done done");
    assert.equal(tableOf(event), before);
    assert.ok(unwrapMeasurement(event).canRedo);
  }
});

Deno.test("a trace that is deselected again gets the later reason", async () => {
  const event = await measured();
  for (const reason of ["noisy", "clock error"]) {
    event.deselect("XX.S001", { reason });
    assert.equal(event.arrivals()[0].reason, reason);
  }
});

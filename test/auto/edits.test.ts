import assert from "node:assert/strict";
import * as fc from "fast-check";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";
import { unwrapMeasurement, wrapMeasurement } from "../../src/api/event.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { recipeOf } from "../../src/measurement/recipe/recipe.ts";
import { STEPS } from "../../src/measurement/recipe/settings.ts";
import { NO_INSTRUCTIONS } from "../../src/opening/instructions.ts";
import { measureEvent } from "../../src/opening/measure-event.ts";
import { PickerSession } from "../../src/picker/session.ts";
import { smallTraces, tableOf } from "../measurement/events.ts";

async function handsFree(options) {
  const event = await open(syntheticEvent(options).traces);
  event.auto();
  return event;
}

function assertSteady(event, index) {
  const [before, edited] = [event.arrivals(), event.fork()];
  edited.deselect(before[index].station);
  edited.arrivals().forEach(({ selected, t3, station }, i) => {
    if (i === index) return;
    assert.equal(selected, before[i].selected);
    if (selected) assert.ok(Math.abs(t3 - before[i].t3) < 0.05, `${station}: ${t3 - before[i].t3}`);
  });
}

const rejected = (event) => event.arrivals().filter((row) => !row.selected).map((r) => r.station);

Deno.test("after hands-free, rejecting any one trace moves no other", async () => {
  const event = await handsFree({ stations: 14, seed: 3 });
  for (const index of event.arrivals().keys()) assertSteady(event, index);
  await fc.assert(
    fc.asyncProperty(fc.nat(999), fc.array(fc.nat(13), { minLength: 3 }), async (seed, indices) => {
      const event = await handsFree({ stations: 14, seed });
      for (const index of indices) assertSteady(event, index);
    }),
    { seed: 1, numRuns: 8, endOnFailure: true },
  );
});

Deno.test("an older hands-free recipe, which holds only some T1, is as steady", async () => {
  const measurement = unwrapMeasurement(await handsFree({ stations: 14, seed: 3 }));
  const older = measurement.decisions.all
    .filter(({ set, trace }) => set !== "t1" || /S00[23]/.test(trace))
    .map((action) => ({ ...action, seenWith: undefined }));
  const event = wrapMeasurement(measurement.fork(new Decisions(older)));
  for (const index of event.arrivals().keys()) assertSteady(event, index);
});

Deno.test("a trace that a person turns over is aligned again, and no other is", async () => {
  const event = await open(smallTraces());
  event.auto();
  const before = event.arrivals();
  event.setPolarity("S002", -1);
  const moved = event.arrivals().filter(({ t1 }, i) => t1 !== before[i].t1);
  assert.deepEqual(moved.map(({ station }) => station), ["S002"]);
});

Deno.test("a change that hands-free cannot work with leaves the event as it was", async () => {
  const event = await open(smallTraces());
  event.auto();
  const before = tableOf(event);
  assert.throws(() => event.align({ window: [500, 510] }));
  assert.equal(tableOf(event), before);
});

Deno.test("minima only take away, and lower ones give back only what they took", async () => {
  const event = await handsFree({ stations: 20, seed: 3 });
  const before = rejected(event);
  assert.ok(before.length > 0);
  event.selectByQuality({ ccc: 1 });
  assert.ok(rejected(event).length > before.length);
  assert.ok(before.every((station) => rejected(event).includes(station)));
  event.selectByQuality({ ccc: 0, snr: 0 });
  assert.deepEqual(rejected(event), before);
});

Deno.test("an onset that is clicked stays on the waveform when T1 moves", async () => {
  const event = await open(smallTraces());
  const session = new PickerSession(unwrapMeasurement(event), {}, { save: () => "" });
  const changes = [{ set: "onset", value: -0.2 }, { set: "mccc", value: "run" }];
  session.handle({ type: "act", changes, through: "mccc" });
  const before = event.arrivals();
  for (const { station, t0 } of before) event.setPick(station, "t0", t0 + 0.7);
  event.arrivals().forEach(({ t3 }, i) => assert.ok(Math.abs(t3 - before[i].t3) < 0.02));
});

Deno.test("steps that nobody asked for are not recorded as a person's", async () => {
  const input = { kind: "sac", seismograms: smallTraces().map((t) => ({ ...t, path: t.file })) };
  const authors = (instructions) => {
    const given = { ...NO_INSTRUCTIONS, ...instructions };
    const { settings } = recipeOf(measureEvent(input, given, () => {}));
    return STEPS.map((step) => settings[step].by).join(" ");
  };
  assert.equal(authors({ auto: true }), "automatic automatic automatic automatic");
  const event = await open(smallTraces());
  event.align({ window: [-5, 5] });
  const recipe = recipeOf(unwrapMeasurement(event));
  assert.equal(authors({ recipe }), "person default default default");
});

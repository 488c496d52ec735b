import assert from "node:assert/strict";
import { measure, open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { View } from "../../src/measurement/view.ts";
import { recipeCell } from "../../src/picker/cell.ts";
import { assertDelays, column, demeaned, measured, pulses, wavelet } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";

const DELAYS = [0, 0.2, -0.3, 0.1, 0.35, -0.15, 0.05, -0.25];
const ringing = (time) => Math.exp(-((time / 1.5) ** 2)) * Math.sin(2 * Math.PI * time);
/** The third trace's pulse is scattered, so that the trough after it fits a little better. */
const scattered = (i) => ({
  shape: (time) =>
    ringing(time) + (i === 2 ? -0.3 * ringing(time - 1.5) + 0.7 * wavelet(3 * (time - 1)) : 0),
});

Deno.test("a trough that fits only a little better reverses nothing", async () => {
  const hasty = await measure(pulses(DELAYS, scattered), { window: [-3, 4], reversals: "any" });
  assert.equal(column(hasty, "polarity")[2], -1);

  const event = await measure(pulses(DELAYS, scattered), { window: [-3, 4] });
  assert.deepEqual(column(event, "polarity"), DELAYS.map(() => 1));
  assertDelays(event, DELAYS, 0.05);
});

Deno.test("a reversed trace that rings too long to tell is flagged", async () => {
  const shape = (time) => Math.exp(-((time / 4) ** 2)) * Math.sin(2 * Math.PI * time);
  const unlike = (time) => -shape(time) + 0.6 * shape(2.3 * time);
  const delays = Array(6).fill(DELAYS).flat();
  const event = await measure(pulses(delays, (i) => ({ shape: i === 2 ? unlike : shape })));
  assert.equal(event.arrivals()[2].polarity, 1);
  assert.match(event.arrivals()[2].flags, /polarity in doubt/);
});

Deno.test("a reversed trace is found, also when it rings and the array is small", async () => {
  for (const shape of [wavelet, ringing]) {
    for (const delays of [DELAYS, DELAYS.slice(0, 5)]) {
      const event = await measured(pulses(delays, (i) => ({ shape, scale: i === 1 ? -1 : 1 })));
      assert.deepEqual(column(event, "polarity"), delays.map((_, i) => i === 1 ? -1 : 1));
      assertDelays(event, delays, 0.005);
    }
  }
});

Deno.test("with reversals forbidden, only a person reverses a trace", async () => {
  const event = await open(pulses(DELAYS, (i) => ({ scale: i < 2 ? -1 : 1 })));
  event.setPolarity("XX.S00", -1);
  event.align({ window: [-5, 5], reversals: "never" });
  assert.deepEqual(column(event, "polarity"), DELAYS.map((_, i) => i === 0 ? -1 : 1));
});

Deno.test("the limit on the shift counts from the array's, and keeps a trace on its own wave", async () => {
  const delays = DELAYS.map((delay) => delay + 2);
  const echo = (i) => ({ shape: (time) => wavelet(time) + (i === 3 ? 2 * wavelet(time + 4) : 0) });
  const free = await measure(pulses(delays, echo), { window: [-6, 6] });
  assert.ok(column(free, "residual_s")[3] < -3);

  const event = await measure(pulses(delays, echo), { window: [-6, 6], shiftLimit: 1 });
  assertDelays(event, delays, 0.02);
  assert.match(event.arrivals()[3].flags, /fits better beyond the largest shift/);
});

Deno.test("a trace with no peak within the limit is set aside", async () => {
  const shape = (time) => Math.exp(-((time / 1.5) ** 2));
  const event = await measure(pulses(DELAYS.with(4, 1.5), { shape }), { shiftLimit: 0.8 });
  assert.deepEqual(event.arrivals().map((row) => row.selected), DELAYS.map((_, i) => i !== 4));
  assert.equal(event.arrivals()[4].reason, "no peak within the largest shift");
});

Deno.test("the copied cell keeps the limit and the rule for reversals", async () => {
  const event = await measured(pulses(DELAYS), { align: { shiftLimit: 1, reversals: "never" } });
  const measurement = unwrapMeasurement(event);
  const cell = recipeCell(new View(measurement.setup, measurement.results()));
  assert.match(cell, /align\(.*shiftLimit: 1, reversals: "never"/);
});

sharedTest("no Canadian station is reversed, and each has its published pick", async () => {
  const options = { pick: "t1", filter: { low: 0.4, high: 2 }, window: [-3, 5] };
  const reversed = (event) => event.arrivals().filter((row) => row.polarity < 0).length;
  const folder = shared("events/canada-2007");
  assert.equal(reversed(await measure(folder, { ...options, reversals: "any" })), 1);

  const event = await measure(folder, options);
  assert.equal(reversed(event), 0);
  const { traces } = unwrapMeasurement(event).gather;
  const offsets = event.arrivals().map(({ file, t3 }) =>
    t3 - traces.find((trace) => trace.file === file).headers.t0
  );
  assert.ok(Math.max(...demeaned(offsets).map(Math.abs)) < 0.15, `${demeaned(offsets)}`);
});

sharedTest("reversals that are planted in Fiji's records are found, and no others", async () => {
  const { traces } = unwrapMeasurement(await open(shared("events/fiji-2011"))).gather;
  const planted = new Set(traces.filter((_, i) => i % 10 === 2).map(({ file }) => file));
  const event = await measure(traces.map(({ file, headers, samples }) => (
    { file, headers, samples: planted.has(file) ? samples.map((value) => -value) : samples }
  )));
  for (const row of event.arrivals().filter((row) => row.selected)) {
    assert.equal(row.polarity, planted.has(row.file) ? -1 : 1, row.file);
  }
});

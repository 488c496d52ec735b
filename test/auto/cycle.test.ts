import assert from "node:assert/strict";
import * as fc from "fast-check";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { measure } from "../../mod.ts";
import { chooseCycle, USUAL_PRIOR } from "../../src/auto/cycle.ts";

const cycle = (lag, polarity, evidence) => ({ lag, polarity, evidence });
const expecting = (value, spread = 0.05) => ({ ...USUAL_PRIOR, lag: { value, spread } });

Deno.test("what is expected chooses between cycles that the waveform cannot tell apart", () => {
  const cycles = [cycle(1, 1, 10.5), cycle(0, 1, 10)];
  const { lag, margin } = chooseCycle(cycles, expecting(0.02), 6);
  assert.deepEqual([lag, margin > 3], [0, true]);
  assert.ok(chooseCycle(cycles, USUAL_PRIOR, 6).margin < 1);
});

Deno.test("no expected lag pulls a clear waveform onto another cycle", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(number(-2, 2), number(0.01, 1), number(3.1, 30), (value, spread, lead) => {
      const cycles = [cycle(0.9, 1, 8 + lead), cycle(0, 1, 8)];
      const { lag, margin } = chooseCycle(cycles, expecting(value, spread), 6);
      return lag === 0.9 || margin === 0;
    }),
    { seed: 1 },
  );
});

Deno.test("a reversal counts at the expected time, and not half a cycle from it", () => {
  const cycles = [cycle(0.5, -1, 25), cycle(0, 1, 9)];
  assert.ok(chooseCycle(cycles, expecting(0.5), 6).margin > 3);
  assert.equal(chooseCycle(cycles, expecting(0), 6).margin, 0);
});

Deno.test("a person can forbid reversals, and limit the shift", async () => {
  const { traces, truth } = syntheticEvent({ stations: 20, bad: { reversed: 1 } });
  const reversed = truth.findIndex(({ role }) => role === "reversed");
  const late = (reversed + 1) % traces.length;
  traces[late].headers.b += 4;
  const free = (await measure(traces, { auto: true })).arrivals();
  assert.deepEqual([free[reversed].polarity, free[late].selected], [-1, true]);
  const bound = (await measure(traces, { auto: true, reversals: "never", shiftLimit: 2.5 }))
    .arrivals();
  assert.match(bound[reversed].reason, /^looks reversed/);
  assert.match(bound[late].reason, /^far off/);
});

Deno.test("a person's band is the one in which the wave is sought", async () => {
  const { traces } = syntheticEvent({ stations: 20, bad: {} });
  const keptIn = async (filter) =>
    (await measure(traces, { auto: true, filter })).arrivals().filter((r) => r.selected).length;
  // A hum from 2 to 4 Hz hides the wave at these stations, unless the band leaves it out.
  for (const { samples, headers: { delta } } of traces.slice(0, 4)) {
    const size = 3 * Math.max(...samples.map(Math.abs));
    samples.forEach((_, i) => {
      samples[i] += size * Math.sin(2 * Math.PI * (3 * i * delta + Math.sin(i * delta * 6) / 6));
    });
  }
  assert.ok(await keptIn({ low: 0.2, high: 0.8, order: 4 }) >= 19);
  assert.ok(await keptIn({ low: 1, high: 4 }) <= 16);
});

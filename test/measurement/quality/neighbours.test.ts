import assert from "node:assert/strict";
import { syntheticEvent } from "../../../example/synthetic-event.ts";
import { open } from "../../../mod.ts";
import { compareWithNeighbours } from "../../../src/measurement/quality/neighbours.ts";
import { assertDelays, measured, pulses } from "../../pulses.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const flagged = (event, pattern) =>
  event.arrivals().filter((row) => pattern.test(row.flags)).map((row) => row.station);
const LATE = Array.from({ length: 20 }, (_, i) => i === 7 ? 1 : 0);

Deno.test("a late clock is flagged, and its pick stays where the waveform is", async () => {
  const event = await measured(pulses(LATE));
  assert.deepEqual(flagged(event, /unlike its neighbours: 1.00 s late/), ["S07"]);
  assert.deepEqual(flagged(event, /neighbours/), ["S07"]);
  assertDelays(event, LATE, 0.005);
});

Deno.test("without coordinates, or with the same for all, nothing is flagged", async () => {
  for (const stla of [undefined, 0]) {
    assert.deepEqual(flagged(await measured(pulses(LATE, { stla })), /neighbours/), []);
  }
});

Deno.test("a reversal is flagged only where neighbours share it", async () => {
  const scale = (i) => ({ scale: i < 5 || i === 14 ? -1 : 1 });
  const event = await measured(pulses(LATE.map(() => 0), scale));
  assert.deepEqual(flagged(event, /nodal plane/), ["S00", "S01", "S02", "S03", "S04"]);
});

Deno.test("a true step of 1 s across the array draws no flag", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const options = { seed, stations: [20, 60, 200][seed % 3], step: 1, sampleRates: [1] };
    const { traces, truth } = syntheticEvent({ ...options, secondsBefore: 1, secondsAfter: 1 });
    const readings = traces.map(({ headers: { stla, stlo, t0 } }, i) => (
      { latitude: stla, longitude: stlo, residual: truth[i].arrival - t0, polarity: 1 }
    ));
    assert.deepEqual(compareWithNeighbours(readings).filter((c) => c.offInTime), [], `${seed}`);
  }
});

sharedTest("the published Fiji measurement draws few flags", async () => {
  const event = await open(shared("events/fiji-2011"));
  assert.equal(event.arrivals().filter((row) => row.selected && row.t3 !== null).length, 162);
  assert.ok(flagged(event, /neighbours/).length <= 3);
});

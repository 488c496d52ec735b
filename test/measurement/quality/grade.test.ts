import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { median } from "../../../src/signal/vectors.ts";
import { shared, sharedTest } from "../../shared-data.ts";
import { smallEvent } from "../events.ts";

async function handsFree(traces) {
  const event = await open(traces);
  event.auto();
  return event;
}

Deno.test("a clean event gets A, and loses it with an onset that is cycles early", async () => {
  const event = await handsFree(smallEvent({ stations: 14 }).traces);
  assert.equal(event.grade(), "A");
  assert.doesNotMatch(String(event), /Why/);
  const { t1, t2 } = event.arrivals()[0];
  event.pickOnset({ offset: t2 - t1 - 6, window: [5, 9] });
  event.mccc();
  assert.match(String(event), /Why [CD] +the onset is uncertain by/);
});

Deno.test("an event of six traces gets C, and its summary says why", async () => {
  const event = await handsFree(smallEvent({ stations: 6 }).traces);
  assert.match(String(event), /Grade +C,.*\n +Why C +there are only 6 traces/);
});

sharedTest("the Canadian event is good, and its times are stated to 0.03 s or better", async () => {
  const event = await open(shared("events/canada-2007"), { pick: "t1" });
  event.auto();
  assert.match(event.grade(), /[AB]/);
  const kept = event.arrivals().filter(({ selected }) => selected);
  assert.ok(median(kept.map((row) => row.uncertainty_s)) < 0.03);
});

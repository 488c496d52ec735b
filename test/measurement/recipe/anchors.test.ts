import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { formatRecipe, parseRecipe } from "../../../src/formats/archive/recipe-file.ts";
import { withAnchors } from "../../../src/measurement/recipe/editing.ts";
import { partialRecipe, replay } from "../../../src/measurement/recipe/recipe.ts";
import { measured, smallTraces, tableOf } from "../events.ts";

const first = await measured();
const measurement = unwrapMeasurement(first);
const edits = parseRecipe(
  formatRecipe(
    partialRecipe(measurement.decisions.all.map((action) => withAnchors(measurement, action))),
  ),
);

async function edited(traces) {
  const event = await open(traces);
  replay(unwrapMeasurement(event), edits);
  event.mccc();
  return event;
}

Deno.test("anchoring an onset changes no time", async () => {
  assert.equal(tableOf(await edited(smallTraces())), tableOf(first));
});

Deno.test("an anchored onset stays on the waveform when T0 moves and traces go", async () => {
  const traces = smallTraces().slice(3);
  for (const { headers } of traces) headers.t0 += 0.8;
  const before = first.arrivals().slice(3);
  (await edited(traces)).arrivals().forEach(({ t3 }, i) =>
    assert.ok(Math.abs(t3 - before[i].t3) < 0.02, `${t3} for ${before[i].t3}`)
  );
});

Deno.test("anchors that are not times are refused", () => {
  const onset = { set: "onset", value: 1, by: "person", anchors: { a: "soon" } };
  assert.throws(() => measurement.apply([onset]), /cannot anchor onset/);
});

import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { recipeOf, replay } from "../../../src/measurement/recipe/recipe.ts";
import { measured, smallTraces, tableOf, withPicks } from "../events.ts";

async function replayed(event, traces, edit = (_recipe) => {}) {
  const recipe = JSON.parse(JSON.stringify(recipeOf(unwrapMeasurement(event))));
  edit(recipe);
  const again = await open(traces);
  return { said: replay(unwrapMeasurement(again), recipe).join("\n"), table: tableOf(again) };
}

Deno.test("a recipe replays to the same table after its picks were saved", async () => {
  const traces = smallTraces({ bad: { dead: 1, reversed: 1 } });
  const event = await measured(traces);
  event.deselect("S002");
  event.filter({ low: 0.1, high: 2 });
  event.setPick("S003", "t0", traces[2].headers.t0 + 0.3);
  for (const input of [traces, withPicks(event)]) {
    assert.deepEqual(await replayed(event, input), { said: "", table: tableOf(event) });
  }
});

Deno.test("replay names the traces that differ, are missing or are new", async () => {
  const event = await measured(smallTraces().slice(0, 8));
  const other = smallTraces().slice(1);
  other[0].samples[5] += 1;
  other[1].headers.t0 += 0.01;
  const { said } = await replayed(event, other);
  assert.match(said, /not in the input \(XX.S001..BHZ\)/);
  assert.match(said, /not in the recipe \(XX.S009..BHZ\)/);
  assert.match(said, /other samples.*\(XX.S002..BHZ, XX.S003..BHZ\)/);
});

Deno.test("replay says when the same data give other results", async () => {
  const edit = (recipe) => recipe.settings.onset.value = 0.4;
  assert.match((await replayed(await measured(), smallTraces(), edit)).said, /results differ/);
});

Deno.test("replay says when picks that the recipe takes from the input have changed", async () => {
  const traces = withPicks(await measured());
  const event = await open(traces);
  traces[0].headers.t3 += 0.1;
  assert.match((await replayed(event, traces)).said, /takes picks from the input/);
});

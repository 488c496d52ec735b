import assert from "node:assert/strict";
import { measure, open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { parseRecipe } from "../../../src/formats/archive/recipe-file.ts";
import { recipeId, recipeOf } from "../../../src/measurement/recipe/recipe.ts";
import { smallTraces } from "../events.ts";

const released = (name) => new URL(`../../released/v1/${name}`, import.meta.url).pathname;

Deno.test("a released event keeps its rule for reversals and its id, and a new one has its own", async () => {
  const { id, settings } = parseRecipe(Deno.readTextFileSync(released("recipe.json")));
  const saved = unwrapMeasurement(await open(released("event.aimbat")));
  assert.deepEqual([settings.reversals.value, saved.decisions.get("reversals")], ["any", "any"]);
  assert.equal(recipeId(saved), id);

  const idWith = async (reversals) =>
    recipeId(unwrapMeasurement(await measure(smallTraces(), { reversals })));
  assert.equal(await idWith(undefined), await idWith("clear"));
  assert.notEqual(await idWith(undefined), await idWith("any"));
});

Deno.test("a reason of no words has the results' digest that the first release gave it", async () => {
  const measurement = unwrapMeasurement(await measure(smallTraces()));
  const [results, before] = [measurement.results(), recipeOf(measurement).digests.results];
  const withReason = (details) => {
    const reasons = results.mccc.reasons.with(0, { kind: "other", subject: "", details });
    measurement.adopt({ ...results, mccc: { ...results.mccc, reasons } });
    return recipeOf(measurement).digests.results;
  };
  assert.equal(withReason(""), before);
  assert.notEqual(withReason("noisy"), before);
});

import assert from "node:assert/strict";
import { AimbatError } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { formatRecipe, parseRecipe } from "../../../src/formats/archive/recipe-file.ts";
import { recipeOf } from "../../../src/measurement/recipe/recipe.ts";
import { measured } from "../../measurement/events.ts";

Deno.test("a recipe reads back as written, with who decided and why", async () => {
  const event = await measured();
  event.deselect("S001", { reason: 'a "glitch"' });
  const text = formatRecipe(recipeOf(unwrapMeasurement(event)));
  const recipe = parseRecipe("\uFEFF" + text);
  assert.deepEqual(recipe, JSON.parse(JSON.stringify(recipeOf(unwrapMeasurement(event)))));
  const selected = { value: false, by: "person", why: 'a "glitch"' };
  assert.deepEqual(recipe.traces, { "XX.S001..BHZ": { selected } });
  assert.deepEqual(recipe.settings.delta, { value: null, by: "default", resolved: 0.05 });
});

Deno.test("a faulty recipe is refused with its fault", () => {
  const recipe = (parts) => JSON.stringify({ format: "aimbat-recipe", version: 1, ...parts });
  const faults = [
    ["{", /not valid JSON/],
    ["[]", /"format"/],
    [recipe({ version: 3 }), /later release/],
    [recipe({ settings: { windw: { value: [1, 2] } } }), /"windw" is not a setting/],
    [recipe({ settings: { window: [1, 2] } }), /has no value/],
    [recipe({ settings: { window: { value: [2, 1] } } }), /later end/],
    [recipe({ setings: {} }), /"setings"/],
    [recipe({ complete: "false" }), /"complete"/],
    [recipe({ traces: null }), /"traces"/],
    [recipe({ digests: null }), /"digests"/],
  ];
  for (const [text, fault] of faults) {
    assert.throws(
      () => parseRecipe(text),
      (e) => e instanceof AimbatError && fault.test(e.message),
      text,
    );
  }
});

import assert from "node:assert/strict";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { partialRecipe } from "../../src/measurement/recipe/recipe.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import { NO_INSTRUCTIONS } from "../../src/opening/instructions.ts";
import { measureEvent } from "../../src/opening/measure-event.ts";
import { openEvent } from "../../src/opening/open-event.ts";
import { smallTraces } from "../measurement/events.ts";

const input = { kind: "sac", seismograms: smallTraces() };
const instructions = {
  ...NO_INSTRUCTIONS,
  configured: [
    { set: "weights", value: "lnco", by: "default" },
    { set: "maxLag", value: 1, by: "default" },
  ],
  recipe: partialRecipe([
    { set: "maxLag", value: 0.5, by: "person" },
    { set: "window", value: [-4, 4], by: "person" },
  ]),
  settings: { window: [-5, 5] },
};
const inForce = ({ decisions }) => ["weights", "maxLag", "window"].map((set) => decisions.get(set));

Deno.test("settings lie over the recipe, and the recipe over the configuration", () => {
  const measurement = openEvent(input, instructions, assert.fail);
  assert.deepEqual(inForce(measurement), ["lnco", 0.5, [-5, 5]]);
  assert.equal(measurement.canUndo, false);
});

Deno.test("in a picker, the recipe comes later, as work that can be undone", () => {
  const { measurement, resume } = pickerStart(input, instructions, assert.fail);
  assert.deepEqual(inForce(measurement), ["lnco", 1, [-5, 5]]);
  assert.equal(measurement.canUndo, false);
  resume();
  assert.deepEqual(inForce(measurement), ["lnco", 0.5, [-5, 5]]);
  assert.equal(measurement.canUndo, true);
});

Deno.test("measuring a saved event leaves it as it was", () => {
  const measurement = measureEvent(input, instructions, assert.fail);
  const before = arrivalRows(measurement);
  const other = { ...NO_INSTRUCTIONS, settings: { onset: 1 }, exclude: [before[0].station] };
  const again = measureEvent({ kind: "archive", measurement }, other, assert.fail);
  assert.deepEqual([before[0].selected, arrivalRows(again)[0].selected], [true, false]);
  assert.deepEqual(arrivalRows(measurement), before);
});

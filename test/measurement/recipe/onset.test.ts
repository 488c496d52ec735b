import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { View } from "../../../src/measurement/view.ts";
import { recipeCell } from "../../../src/picker/cell.ts";
import { inFolder, readCsv, succeeds } from "../../command.ts";

const v1 = (name) => fileURLToPath(new URL(`../../released/v1/${name}`, import.meta.url));
const DATA = v1("events/first");
/** The first release stated the sum of these two as `uncertainty_s`. */
const ERROR_BARS = ["uncertainty_s", "shape_uncertainty_s"];

Deno.test(
  "the first release's onset of 0 stays unpicked, with its numbers and its recipe_id",
  inFolder(async (at) => {
    const stored = Deno.readTextFileSync(v1("no-onset/recipe.json"));
    const typed = stored.replace('{"value":0,"by":"default"}', '{"value":0,"by":"person"}');
    assert.notEqual(typed, stored);
    Deno.writeTextFileSync(at("typed.json"), typed);
    const expected = readCsv(v1("no-onset/arrivals.csv"));
    const names = Object.keys(expected[0]).filter((name) => !ERROR_BARS.includes(name));
    const cells = (rows) => rows.map((row) => names.map((name) => row[name]));
    for (
      const input of [
        [v1("no-onset/event.aimbat")],
        [DATA, "--recipe", v1("no-onset/recipe.json")],
        [DATA, "--recipe", at("typed.json")],
      ]
    ) {
      const { stderr } = await succeeds("measure", ...input, "--out", at("out"));
      assert.match(stderr, /no onset was picked/);
      assert.doesNotMatch(stderr, /differ/);
      assert.deepEqual(cells(readCsv(at("out", "arrivals.csv"))), cells(expected));
    }
  }),
);

Deno.test(
  "an onset picked at exactly 0 is a pick, also when it is opened again",
  inFolder(async (at) => {
    await succeeds("measure", DATA, "--window", "-5", "5", "--onset", "0", "--out", at("out"));
    const event = await open(at("out", "event.aimbat"));
    assert.doesNotMatch(`${event}`, /no onset was picked/);
    const [row] = event.arrivals();
    assert.ok(row.onset_uncertainty_s > 0);
    assert.notEqual(row.recipe_id, readCsv(v1("no-onset/arrivals.csv"))[0].recipe_id);
    event.align({ window: [-6, 6] });
    assert.ok(unwrapMeasurement(event).onsetNeedsReview);
  }),
);

Deno.test("the cell of an event without an onset picks none", async () => {
  const saved = await open(v1("no-onset/event.aimbat"));
  const measurement = unwrapMeasurement(saved);
  const event = await open(DATA);
  new Function("event", recipeCell(new View(measurement.setup, measurement.results())))(event);
  const times = (rows) =>
    rows.map((row) => Object.entries(row).filter(([name]) => !ERROR_BARS.includes(name)));
  assert.deepEqual(times(event.arrivals()), times(saved.arrivals()));
});

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { open } from "../../../mod.ts";
import { unwrapMeasurement, wrapMeasurement } from "../../../src/api/event.ts";
import { formatRecipe, parseRecipe } from "../../../src/formats/archive/recipe-file.ts";
import { Measurement } from "../../../src/measurement/measurement.ts";
import { recipeOf, replay } from "../../../src/measurement/recipe/recipe.ts";
import { measured, smallTraces, tableOf, withPicks } from "../events.ts";

const raw = smallTraces({ bad: { reversed: 1 } });
const t0 = raw[3].headers.t0;

/** For each part of the recipe, calls that set it in different ways. */
const PARTS = [
  [(e) => e.deselect("S001"), (e) => e.select("S001")],
  [(e) => e.deselect("S002"), (e) => e.select("S002")],
  [(e) => e.setPolarity("S003", -1), (e) => e.setPolarity("S003", null)],
  ...["t0", "t1", "t2", "t3"].map((pick) =>
    [t0 + 0.1, null].map((time) => (e) => e.setPick("S004", pick, time))
  ),
  [(e) => e.filter({ low: 0.2, high: 2 }), (e) => e.filter(null)],
  [(e) => e.align({ window: [-5, 5] }), (e) => e.align({ window: [-4, 6], maxRounds: 2 })],
  [(e) => e.pickOnset({ offset: -0.2, window: [-1, 3] }), (e) => e.pickOnset({ offset: 0.1 })],
  [(e) => e.refine(), (e) => e.refine({ maxShift: 0.2 })],
  [(e) => e.mccc(), (e) => e.mccc({ weights: "lnco", maxLag: 0.3 })],
];
/** With these, a change of the event's settings makes the automatic rules decide again. */
const AUTOMATIC = [
  [(e) => e.auto()],
  [(e) => e.selectByQuality({ ccc: 0.96 }), (e) => e.selectByQuality()],
];
const BETWEEN = [(e) => e.undo(), (e) => e.redo(), (e) => e.arrivals()];
const anyCalls = fc.array(
  fc.oneof(fc.constantFrom(...PARTS.flat()), fc.constantFrom(...BETWEEN)),
  { maxLength: 14, size: "max" },
);
const RUNS = { seed: 2, numRuns: 25 };

const inputs = { "raw input": raw, "input that holds picks": withPicks(await measured(raw)) };
for (const [name, traces] of Object.entries(inputs)) {
  Deno.test(`on ${name}, any history gives what its recipe gives afresh`, () =>
    fc.assert(
      fc.asyncProperty(anyCalls, async (calls) => {
        const event = await open(traces);
        for (const call of calls) call(event);
        const used = unwrapMeasurement(event);
        const fresh = async () => unwrapMeasurement(await open(traces));
        const decided = new Measurement((await fresh()).gather, used.use, used.decisions);
        assert.deepEqual(used.results(), decided.results());

        const replayed = await fresh();
        assert.deepEqual(replay(replayed, parseRecipe(formatRecipe(recipeOf(used)))), []);
        assert.equal(tableOf(wrapMeasurement(replayed)), tableOf(event));
      }),
      RUNS,
    ));

  Deno.test(`on ${name}, the same last calls give the same table in any order`, () => {
    const lastCalls = fc.tuple(...PARTS.map((ways) => fc.constantFrom(...ways))).chain((calls) =>
      fc.tuple(
        fc.constant(calls),
        fc.shuffledSubarray([...calls, ...calls], { minLength: 2 * calls.length }),
      )
    );
    return fc.assert(
      fc.asyncProperty(anyCalls, lastCalls, async (before, [inOrder, shuffled]) => {
        const [tidy, untidy] = [await open(traces), await open(traces)];
        for (const call of inOrder) call(tidy);
        for (const call of [...before, ...shuffled]) call(untidy);
        assert.equal(tableOf(untidy), tableOf(tidy));
      }),
      { ...RUNS, numRuns: 10 },
    );
  });
}

for (const automatic of [AUTOMATIC, AUTOMATIC.slice(0, 1), AUTOMATIC.slice(1)]) {
  const name = automatic.map(([call]) => /e\.(\w+)/.exec(call)[1]).join(" and ");
  Deno.test(`with ${name} among them, the same calls give the same table in any order`, () => {
    const some = fc.subarray(PARTS).chain((parts) =>
      fc.tuple(...[...parts, ...automatic].map((ways) => fc.constantFrom(...ways)))
    );
    const orders = some.chain((calls) =>
      fc.tuple(fc.constant(calls), fc.shuffledSubarray(calls, { minLength: calls.length }))
    );
    return fc.assert(
      fc.asyncProperty(orders, async ([inOrder, shuffled]) => {
        const [tidy, untidy] = [await open(raw), await open(raw)];
        for (const call of inOrder) call(tidy);
        for (const call of [...shuffled, shuffled[0]]) call(untidy);
        assert.equal(tableOf(untidy), tableOf(tidy));
      }),
      { ...RUNS, numRuns: 6, endOnFailure: true },
    );
  });
}

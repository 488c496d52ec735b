import assert from "node:assert/strict";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { authored, setting } from "../../src/measurement/recipe/actions.ts";
import { SETTINGS, STEPS } from "../../src/measurement/recipe/settings.ts";
import { sortTraces } from "../../src/measurement/sort.ts";
import { View } from "../../src/measurement/view.ts";
import { recipeCell } from "../../src/picker/cell.ts";
import { packOpening, unpackOpening } from "../../src/picker/opening.ts";
import { PickerSession } from "../../src/picker/session.ts";
import { measured, smallTraces, tableOf } from "../measurement/events.ts";

const sessionOn = (event, options = {}) =>
  new PickerSession(unwrapMeasurement(event), options, { save: () => "saved" });
const viewOf = (event) =>
  new View(unwrapMeasurement(event).setup, unwrapMeasurement(event).results());

Deno.test("a picker that opens without a stack runs step a", async () => {
  const { status } = sessionOn(await open(smallTraces())).state();
  assert.deepEqual(status, { align: "done", sync: "todo", refine: "todo", mccc: "todo" });
});

Deno.test("a request that fails, or makes no sense, changes nothing", async () => {
  const event = await measured();
  const [session, table] = [sessionOn(event), tableOf(event)];
  const tooLong = { type: "act", changes: [{ set: "window", value: [-90, 90] }], through: "mccc" };
  assert.match(session.handle(tooLong).error, /too short/);
  for (const request of [null, 5, { type: "act" }, { type: "act", changes: [{ set: "x" }] }]) {
    assert.ok(session.handle(request).error);
  }
  assert.match(sessionOn(event, { mode: "view" }).handle({ type: "undo" }).error, /view only/);
  assert.equal(tableOf(event), table);
});

Deno.test("the browser gets the same traces as the host has", async () => {
  const { opening } = sessionOn(await open(smallTraces()));
  const essence = ({ gather }) =>
    gather.traces.map(({ id, begin, samples }) => [id, begin, samples]);
  assert.deepEqual(essence(unpackOpening(packOpening(opening))), essence(opening));
});

Deno.test("a station's name stays text in the recipe's cell", async () => {
  const traces = smallTraces();
  traces[0].headers.kstnm = '<b>&"\\`';
  const event = await measured(traces);
  event.deselect(traces[0].file, { reason: '"); throw 1; //' });
  const again = await open(traces);
  new Function("event", recipeCell(viewOf(event)))(again);
  assert.equal(tableOf(again), tableOf(event));
});

/** A value that is not the default, for each setting. */
const UNUSUAL = {
  startPick: "model",
  origin: "reference",
  phase: "P",
  model: "ak135",
  stationTerms: { "XX.S001": 0.2 },
  delta: 0.1,
  filter: { low: 0.3, high: 2, order: 3, passes: 2 },
  taper: { type: "cosine", width: 0.2 },
  wholeSamples: true,
  iccs: { maxRounds: 2, tolerance: 0.01, convergence: "coef", stackWeights: "coef" },
  window: [-6, 7],
  maxShift: 2,
  shiftLimit: 3,
  reversals: "never",
  onset: -0.4,
  fineWindow: [-2, 4],
  fineMaxShift: 0.3,
  maxLag: 0.2,
  weights: "lnco",
  nearbyChoices: true,
  attenuation: true,
  referenceHz: 2,
};

Deno.test("the recipe's cell repeats every setting, whoever gave it", async () => {
  // The cell holds the deselections that minima came to, and a call for each step.
  const names = Object.keys(SETTINGS).filter((name) => ![...STEPS, "minima"].includes(name));
  assert.deepEqual(Object.keys(UNUSUAL), names);
  for (const by of ["person", "default"]) {
    const event = await open(smallTraces());
    const { decisions } = unwrapMeasurement(event);
    const actions = authored(by, setting({ ...UNUSUAL, mccc: "run" }));
    unwrapMeasurement(event).replace(decisions.with(actions), "mccc");
    const cell = recipeCell(viewOf(event));
    const options = new Function(`return ${cell.match(/opened with (.*)/)[1]}`)();
    const again = await open(smallTraces(), options);
    new Function("event", cell)(again);
    for (const name of names) {
      assert.deepEqual(unwrapMeasurement(again).decisions.get(name), UNUSUAL[name], name);
    }
  }
});

Deno.test("each sort key orders the traces, and a dash reverses it", async () => {
  const view = viewOf(await measured());
  const values = {
    1: (i) => view.quality(i).ccc,
    2: (i) => view.quality(i).snr,
    3: (i) => view.quality(i).coh,
    t: (i) => view.pick(i, "t3") - view.pick(i, "t0"),
    STLA: (i) => view.traces[i].headers.stla,
  };
  for (const [key, value] of Object.entries(values)) {
    const sorted = sortTraces(view, key).map(value);
    assert.deepEqual(sorted, sorted.toSorted((a, b) => a - b), key);
    assert.deepEqual(sortTraces(view, `${key}-`).map(value), sorted.toReversed(), key);
  }
  assert.throws(() => sortTraces(view, "nothing"), /no trace has that header/);
});

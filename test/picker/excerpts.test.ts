import assert from "node:assert/strict";
import * as fc from "fast-check";
import { open } from "../../mod.ts";
import { notebookSession } from "../../src/api/picker.ts";
import { condition } from "../../src/gather/condition.ts";
import { arrayStack } from "../../src/measurement/steps/array-stack.ts";
import { View } from "../../src/measurement/view.ts";
import {
  checkWanted,
  cutExcerpt,
  cutExcerpts,
  packExcerpts,
  unpackExcerpts,
} from "../../src/picker/excerpts.ts";
import { imageContent } from "../../src/picker/first-screen.ts";
import { packFirstScreen, unpackOpening } from "../../src/picker/opening.ts";
import { Store } from "../../widgets/store.ts";
import { stackWiggle, wigglesIn } from "../../widgets/plots/on-axis.ts";
import { assertClose, noiseFrom, pulses } from "../pulses.ts";
import { check, seeds } from "../signal/twins.ts";

const BAND = { low: 0.5, high: 2, order: 2, passes: 1 };

/** S01 has another rate, and S03 is dead. */
async function sessionOf(options) {
  const each = (i) => ({ noise: 0.1, end: 600, rate: i === 1 ? 20 : 40, scale: i === 3 ? 0 : 1 });
  return notebookSession(await open(pulses([0, 0.2, -0.3, 0.1, 0.4, 0], each)), options);
}

Deno.test("an excerpt is that stretch of the whole record, resampled and filtered", async () => {
  const { measurement } = await sessionOf();
  const before = measurement.decisions;
  const wanted = { filter: BAND, traces: [{ index: 1, window: [25, 35], columns: 1000 }] };
  const { traces: [excerpt] } = unpackExcerpts(packExcerpts(cutExcerpts(measurement, wanted)));
  const { samples } = condition(measurement.gather.traces[1], 0.025, BAND);
  const first = Math.round(excerpt.begin / 0.025);
  assert.ok(excerpt.begin <= 25 && excerpt.samples.length > 400 && excerpt.samples.length < 500);
  assert.deepEqual(excerpt.samples, samples.slice(first, first + excerpt.samples.length));
  assert.equal(measurement.decisions, before);
});

Deno.test("any window of any record keeps its peak, within a column of its time", () => {
  const times = fc.integer({ min: -3000, max: 12_000 });
  check(
    seeds,
    fc.nat(9999),
    times,
    times,
    fc.integer({ min: 1, max: 300 }),
    (seed, at, a, b, columns) => {
      const samples = Float32Array.from({ length: 10_000 }, noiseFrom(seed));
      samples[at] = seed % 2 ? 9 : -9;
      const window = [Math.min(a, b) + 0.3, Math.max(a, b) + 0.7];
      const excerpt = cutExcerpt({ samples, begin: 0, delta: 1 }, { window, columns });
      assert.ok(excerpt.samples.length <= 3.5 * columns + 3);
      if (at < window[0] || at > window[1]) return;
      const found = excerpt.samples.indexOf(samples[at]);
      const column = (window[1] - window[0]) / columns;
      assert.ok(found >= 0 && Math.abs(excerpt.begin + found * excerpt.delta - at) <= column);
    },
  );
});

Deno.test("a stretch of the stack is that stretch of the whole stack", async () => {
  const { measurement } = await sessionOf();
  const view = new View(measurement.setup, measurement.shown);
  const whole = arrayStack(view);
  for (const within of [[-3, 4], [-100, 0], [560, 700]]) {
    const { samples, begin, delta } = arrayStack(view, "t1", { within });
    const first = Math.round((begin - whole.begin) / delta);
    assert.ok(begin <= Math.max(within[0], whole.begin) && samples.length > 200);
    assertClose(samples, whole.samples.subarray(first, first + samples.length), 1e-5);
  }
  assert.equal(arrayStack(view, "t1", { within: [700, 800] }).samples.length, 0);
});

/** A store on the first screen alone. Its requests wait in `asked` until they are called. */
function storeOn(session, opening = packFirstScreen(session.measurement, session.options)) {
  const asked = [];
  const host = {
    state: JSON.parse(JSON.stringify(session.state())),
    subscribe() {},
    excerpts: (wanted) =>
      new Promise((done) => asked.push(() => done(cutExcerpts(session.measurement, wanted)))),
  };
  const store = new Store(unpackOpening(opening), host);
  const drawn = () => wigglesIn(store, store.shown, store.screen.reference, store.screen.range, {});
  return { store, asked, drawn };
}
const tick = () => new Promise((done) => setTimeout(done));

Deno.test("the first screen needs no request, and knows a dead trace from a live one", async () => {
  for (const mode of ["align", "pick", "view"]) {
    const { store, asked, drawn } = storeOn(await sessionOf({ mode }));
    assert.deepEqual(store.view.selected, [0, 1, 2, 4, 5]);
    assert.equal(drawn().filter(({ gain }) => gain > 0).length, 5);
    if (mode === "align") assert.ok(stackWiggle(store).gain > 0);
    await tick();
    assert.equal(asked.length, 0);
  }
});

Deno.test("nothing is drawn from another filter, an earlier state or a coarser view", async () => {
  const lengths = (wiggles) => wiggles.map(({ samples }) => samples.length);
  const session = await sessionOf({ mode: "view" });
  const { store, asked, drawn } = storeOn(session);
  for (const change of [{ range: [25, 35] }, { preview: BAND }]) {
    store.show(change);
    assert.deepEqual(lengths(drawn()), [0, 0, 0, 0, 0, 0]);
    await tick();
    asked.pop()();
    await tick();
    assert.ok(lengths(drawn()).every((length) => length > 400));
  }

  const aligning = await sessionOf();
  const early = packFirstScreen(aligning.measurement, {});
  const trace = aligning.measurement.gather.traces[0].id;
  aligning.handle({ type: "act", changes: [{ set: "polarity", trace, value: -1 }] });
  assert.deepEqual(lengths([stackWiggle(storeOn(aligning, early).store)]), [0]);
});

Deno.test("a request for excerpts that makes no sense is refused", () => {
  const span = { index: 0, window: [0, 1], columns: 10 };
  checkWanted({ filter: null, traces: [span] }, 1);
  const flaws = [{ index: 1 }, { window: [1, 1] }, { window: [0, null] }, { columns: 1e9 }];
  for (
    const asked of [
      null,
      {},
      ...flaws.map((flaw) => ({ filter: null, traces: [{ ...span, ...flaw }] })),
    ]
  ) {
    assert.throws(() => checkWanted(asked, 1), /not understood/);
  }
});

Deno.test("the image of many traces follows their order, with much the same ones after a click", async () => {
  const event = await open(pulses(Array(1000).fill(0), { rate: 5, noise: 0.1 }));
  const { measurement } = notebookSession(event, { mode: "pick" });
  const view = new View(measurement.setup, {});
  const order = [...view.traces.keys()];
  const { drawn } = imageContent(view, order);
  assert.ok(drawn.every((index, row) => Math.abs(index - row * 1000 / drawn.length) < 5));
  const after = imageContent(view, order.filter((index) => index !== drawn[3])).drawn;
  const fresh = new Set(after).difference(new Set(drawn));
  assert.ok(fresh.size < 40, `${fresh.size} new traces`);
});

import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { measure, open, save } from "../../mod.ts";
import { mean } from "../../src/signal/vectors.ts";
import { inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { assertClose, demeaned } from "../pulses.ts";
import { quietly } from "../study/catalogue.ts";

const OWN_COLUMNS = /^(tstar|amplitude_ratio|log_amplitude|t3_elastic|reference_hz|attenuation)/;
const made = (options) =>
  syntheticEvent({ stations: 16, tstarSpread: 0.5, noise: 0.02, bad: {}, ...options });

/** The event, and what measuring it warned of. */
async function measured(traces, options = { attenuation: true }) {
  let event;
  const said = await quietly(async () => event = await measure(traces, { auto: true, ...options }));
  return { event, rows: event.arrivals(), said: `${said}\n${event}` };
}

const values = (rows, name) => rows.map((row) => row[name]);
const withHeaders = (trace, headers) => ({ ...trace, headers: { ...trace.headers, ...headers } });
const scaled = (trace, gain) => ({ ...trace, samples: trace.samples.map((v) => gain * v) });

Deno.test("attenuation changes no other column, and a rejected trace has none", async () => {
  const { event, rows: before } = await measured(
    made({ bad: { dead: 1, reversed: 1 } }).traces,
    {},
  );
  event.attenuation();
  const after = event.arrivals();
  const others = (row) =>
    Object.entries(row).filter(([name]) => !OWN_COLUMNS.test(name) && name !== "recipe_id");
  assert.deepEqual(after.map(others), before.map(others));
  assert.deepEqual(after.map((row) => row.tstar_s !== null), values(after, "selected"));
  const kept = after.filter((row) => row.selected);
  assertClose([mean(values(kept, "tstar_s"))], [0], 1e-4);
  assertClose([mean(kept.map((row) => Math.log(row.amplitude_ratio)))], [0], 1e-3);
  assertClose([mean(kept.map((row) => row.t3_elastic - row.t3))], [0], 1e-4);
  event.attenuation(null);
  assert.deepEqual(event.arrivals(), before);
});

Deno.test("another reference frequency moves the time as the docs say", async () => {
  const { event, rows } = await measured(made().traces);
  event.attenuation({ referenceHz: 0.2 });
  assertClose(
    values(event.arrivals(), "t3_elastic"),
    rows.map((row) => row.t3_elastic - row.tstar_s / Math.PI * Math.log(0.2 / 1)),
    2e-4,
  );
  assert.deepEqual(values(event.arrivals(), "tstar_s"), values(rows, "tstar_s"));
  assert.throws(() => event.attenuation({ referenceHz: 0 }), /reference frequency/);
});

Deno.test("gains move the amplitudes by as much, and leave t* alone", async () => {
  const { traces } = made({ stations: 8 });
  const options = { auto: false, window: [-1, 4], attenuation: true };
  const { rows } = await measured(traces, options);
  const logs = (rows) => rows.map((row) => Math.log(row.amplitude_ratio));
  const gains = fc.array(fc.double({ min: 0.3, max: 3, noNaN: true }), {
    minLength: 8,
    maxLength: 8,
  });
  await fc.assert(
    fc.asyncProperty(gains, async (gains) => {
      const now = (await measured(traces.map((one, i) => scaled(one, gains[i])), options)).rows;
      assertClose(values(now, "tstar_s"), values(rows, "tstar_s"), 2e-3);
      assertClose(logs(now), demeaned(logs(rows).map((v, i) => v + Math.log(gains[i]))), 5e-3);
    }),
    { seed: 1, numRuns: 8 },
  );
});

const ODD_ONES = {
  "a gain a thousand times the others'": [(one) => scaled(one, 1000), /unit or gain/, true],
  "another unit": [(one) => withHeaders(one, { idep: 50 }), /volts/, true],
  "a short-period sensor": [(one) => withHeaders(one, { kcmpnm: "EHZ", idep: 5 }), /short-/, false],
};
for (const [name, [change, reason, hasTstar]] of Object.entries(ODD_ONES)) {
  Deno.test(`a trace with ${name} has no amplitude, and says why`, async () => {
    const { traces } = made();
    const { rows } = await measured(traces.with(3, change(traces[3])));
    assert.deepEqual(rows.flatMap((row, i) => row.amplitude_ratio === null ? i : []), [3]);
    assert.match(rows[3].attenuation_reason, reason);
    assert.equal(rows[3].tstar_s !== null, hasTstar);
  });
}

Deno.test("a narrow band cannot resolve t*, so every value is empty with that reason", async () => {
  const { traces } = made();
  const { rows, said } = await measured(traces, {
    attenuation: true,
    filter: { low: 0.2, high: 0.3, order: 4 },
  });
  const kept = rows.filter((row) => row.selected);
  assert.ok(kept.length >= 8);
  for (const row of kept) {
    assert.deepEqual([row.tstar_s, row.t3_elastic], [null, null]);
    assert.match(row.attenuation_reason, /not resolved/);
  }
  assert.match(said, /no t\* for any trace/);
});

Deno.test("unlike pulse widths bring the advice to measure attenuation", async () => {
  const advice = async (tstarSpread, options) =>
    (await measured(made({ stations: 30, tstarSpread }).traces, options)).said;
  assert.match(await advice(1.5, {}), /event\.attenuation\(\)/);
  assert.match(await advice(1.5), /Prefer t3_elastic/);
  assert.doesNotMatch(await advice(0, {}), /event\.attenuation\(\)/);
  assert.match(await advice(0), /no better than t3/);
});

Deno.test(
  "attenuation is saved, reopened, replayed, and measured again after a change",
  inFolder(async (at) => {
    writeTraces(at("data"), made().traces);
    const flags = ["--attenuation", "--reference-hz", "0.5"];
    await succeeds("measure", at("data"), "--auto", ...flags, "--out", at("a"));
    await succeeds("measure", at("data"), "--recipe", at("a/recipe.json"), "--out", at("b"));
    const rows = readCsv(at("a/arrivals.csv"));
    assert.deepEqual(readCsv(at("b/arrivals.csv")), rows);
    assert.ok(rows.every((row) => row.tstar_s !== "" && Number(row.reference_hz) === 0.5));

    const event = await open(at("data"), { recipe: at("a/recipe.json") });
    await save(event, at("one.aimbat"));
    const again = await open(at("one.aimbat"));
    assert.deepEqual(again.arrivals(), event.arrivals());
    again.deselect(rows[0].file);
    const [first, ...rest] = again.arrivals();
    assert.equal(first.tstar_s, null);
    assertClose([mean(values(rest, "tstar_s"))], [0], 1e-4);
  }),
);

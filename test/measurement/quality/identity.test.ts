import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { inWords } from "../../../src/remedies.ts";
import { planeThrough } from "../../../src/measurement/quality/slowness.ts";
import { butterworth } from "../../../src/signal/butterworth.ts";
import { eventRows, summariseBand } from "../../../src/study/record.ts";
import { doubtsOf, measuredWith, oneWave, twoWaves } from "../../auto/two-waves.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const wordsOf = (event) =>
  doubtsOf(event).map(({ grade, cause, advice }) =>
    `${grade}: ${cause}. ${inWords(advice, "command")}`
  ).join("\n");

async function byHand({ traces }, window, offset) {
  const event = await open(traces);
  event.align({ window });
  event.pickOnset({ offset, window: [-1, 3] });
  event.refine();
  event.mccc();
  return event;
}

/** With the wave slower than T0 by these seconds per degree. */
function tilted(along, across = 0) {
  const made = oneWave();
  const { gcarc, az } = made.traces[0].headers;
  const delays = made.traces.map(({ headers: h }) =>
    along * (h.gcarc - gcarc) + across * (h.az - az)
  );
  const middle = delays.reduce((a, b) => a + b) / delays.length;
  made.traces.forEach(({ headers }, i) => headers.b += delays[i] - middle);
  return made;
}

Deno.test("a few clock errors do not tilt the plane of the residuals", () => {
  const residuals = Array.from({ length: 25 }, (_, i) => {
    const [x, y] = [i % 5, Math.floor(i / 5)];
    const error = (x === 4 && y < 3 ? 3 : 0) + 0.02 * Math.sin(7 * i);
    return {
      distanceDeg: 88 + x,
      azimuthDeg: (358 + y) % 360,
      residual: 0.7 * x - 0.2 * y + error,
    };
  });
  const { along, across } = planeThrough(residuals);
  assert.ok(Math.abs(along.misfit - 0.7) < 0.03 && Math.abs(across.misfit + 0.2) < 0.03);
  assert.equal(planeThrough(residuals.slice(0, 5)), undefined);
});

Deno.test("stations at one place tell no slowness", () => {
  const { along } = planeThrough(
    Array.from({ length: 9 }, (_, i) => ({ distanceDeg: 50, azimuthDeg: 10, residual: i / 9 })),
  );
  assert.ok(along.misfit === 0 && along.error > 100);
});

Deno.test("a wave of another slowness or direction is doubted, in a manual run too", async () => {
  const slow = await byHand(tilted(-1.5), [-6, 8], 0);
  assert.match(wordsOf(slow), /^D: the wave that was timed is not P: its slowness is/);
  assert.match(`${slow}`, /its slowness is/);
  assert.match(wordsOf(await byHand(tilted(0, 1.5), [-6, 8], 0)), /^D: .* across the path/);
});

Deno.test("a mantle's gradient is no wrong wave, and events.csv states it", async () => {
  const misfitOf = async (along) => {
    const event = await measuredWith(tilted(along).traces);
    assert.equal(wordsOf(event), "");
    const outcomes = [summariseBand(unwrapMeasurement(event), "")];
    const record = { files: {}, warnings: [], edits: [], reviews: { "": {} }, outcomes };
    return eventRows("a", record)[0].slowness_misfit_s_per_deg;
  };
  assert.ok(Math.abs(await misfitOf(0.3) - await misfitOf(0) - 0.3) < 0.02);
});

Deno.test("an onset picked on a later wave is doubted for the earlier one", async () => {
  const made = twoWaves({ delay: 12, size: 3 });
  assert.match(
    wordsOf(await byHand(made, [9, 16], 12)),
    /^D: an earlier arrival, 1\d\.\d s before/,
  );
  assert.equal(wordsOf(await byHand(made, [-3, 4], 0)), "");
});

Deno.test("an onset far from both T0 and the model is doubted", async () => {
  const made = oneWave();
  for (const { headers } of made.traces) headers.b += 15;
  assert.match(wordsOf(await measuredWith(made.traces)), /^C: the onset lies 1\d\.\d s after/);
});

/** Every third station gets other headers, and with `isGeophone` a 1 Hz sensor's pulse. */
function mixed(headers, isGeophone) {
  return oneWave({ noise: 0.01 }).traces.map((trace, i) =>
    i % 3 ? trace : {
      ...trace,
      headers: { ...trace.headers, ...headers },
      samples: isGeophone
        ? butterworth(trace.samples, trace.headers.delta, { low: 1, order: 2, passes: 1 })
        : trace.samples,
    }
  );
}

Deno.test("another instrument is named and flagged where its pulses differ", async () => {
  for (const headers of [{ kcmpnm: "SHZ" }, { kinst: "L4C" }]) {
    const event = await measuredWith(mixed(headers, true));
    assert.match(wordsOf(event), /^C: the instruments differ: the pulses of \d+ × (SHZ|L4C) /);
    assert.match(`${event}`, /Flagged .*instrument unlike the others'/);
    assert.doesNotMatch(`${event}`, /nodal/);
  }
});

Deno.test("another channel code with like pulses raises nothing", async () => {
  assert.doesNotMatch(`${await measuredWith(mixed({ kcmpnm: "HHZ" }, false))}`, /instrument/);
});

sharedTest("the public two-instruments event is blamed on its instruments", async () => {
  const event = await measuredWith(shared("synthetic-hard/two-instruments/XX.*"));
  assert.match(wordsOf(event), /^C: the instruments differ: .* 20 × SHZ .* 20 × BHZ/);
  assert.doesNotMatch(`${event}`, /nodal/);
});

sharedTest("two short-period sensors among six broadband ones are flagged", async () => {
  const event = await measuredWith(shared("cases/sacpz-mixed-sensors/data/*.SAC"), {}, {
    phase: "P",
    component: "Z",
  });
  const flagged = event.arrivals().filter(({ flags }) => /instrument unlike/.test(flags));
  assert.deepEqual(flagged.map(({ station }) => station), ["S2", "S4"]);
});

sharedTest("a depth phase of SKS does not pass for SKKS at Kaapvaal", async () => {
  const measure = (phase) => measuredWith(shared("events/kaapvaal-1997-10-06"), {}, { phase });
  await assert.rejects(
    measure("SKKS"),
    /no picks are kept.* where 7\.1 is predicted\.\nIt is likely .*sSKS/,
  );
  assert.equal(wordsOf(await measure("SKS")), "");
});

sharedTest("real events on the right wave raise no doubt", async () => {
  // An emergent onset, one in another earthquake's coda, and one with a large depth phase.
  for (const name of ["2023.337.10.35.51", "2023.358.02.00.31", "2023.344.14.11.39"]) {
    const event = await measuredWith(shared(`studies/qaidam/${name}`), {}, { phase: "P" });
    assert.equal(wordsOf(event), "", name);
  }
  assert.equal(wordsOf(await measuredWith(shared("events/canada-2007"), {}, { pick: "t1" })), "");
});

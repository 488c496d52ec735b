import assert from "node:assert/strict";
import { measure } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { inWords } from "../../../src/remedies.ts";
import { notesOnHeaders } from "../../../src/measurement/quality/headers.ts";
import { shared, sharedTest } from "../../shared-data.ts";
import { smallTraces } from "../events.ts";

async function notesOn(source, options = {}) {
  const measurement = unwrapMeasurement(await measure(source, options));
  return notesOnHeaders(measurement.setup, measurement.results().mccc)
    .map((note) => inWords(note, "command")).join("\n");
}
const withHeaders = (more) =>
  smallTraces().map((trace, i) => (
    { ...trace, headers: { ...trace.headers, ...more(i, trace.headers) } }
  ));

Deno.test("predictions and metres draw no note", async () => {
  assert.equal(await notesOn(smallTraces()), "");
});

Deno.test("measured picks in T0 are noted, unless T0 is predicted afresh", async () => {
  const rows = (await measure(smallTraces())).arrivals();
  const traces = withHeaders((i) => ({ t0: rows[i].t3 }));
  assert.match(await notesOn(traces), /T0 looks like picks that were aligned before/);
  assert.equal(await notesOn(traces, { pick: "model" }), "");
});

Deno.test("a T0 far from the model is noted", async () => {
  const notes = await notesOn(withHeaders((_, { t0 }) => ({ t0: t0 - 8 })), { window: [0, 15] });
  assert.match(notes, /^T0 lies [78]\.\d s before iasp91's P on 9 of 9 traces[^\n]*$/);
});

Deno.test("elevations in kilometres are noted, and those of a low coast are not", async () => {
  assert.match(await notesOn(withHeaders((i) => ({ stel: 0.131 + 0.207 * i }))), /kilometres/);
  for (const step of [0, 1, 0.3, 0.47, 0.7853982]) {
    assert.equal(await notesOn(withHeaders((i) => ({ stel: step * i - 1 }))), "", `${step}`);
  }
});

sharedTest("Canada has old picks and kilometres, and other real events have neither", async () => {
  assert.match(await notesOn(shared("events/canada-2007")), /aligned before.*\n.*kilometres/);
  assert.match(await notesOn(shared("events/canada-2007"), { pick: "t1" }), /^the elevations/);
  assert.equal(await notesOn(shared("events/fiji-2011")), "");
  assert.equal(await notesOn(shared("events/kaapvaal-1997-05-25"), { pick: "t1" }), "");
});

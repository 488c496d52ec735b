import assert from "node:assert/strict";
import { open } from "../../mod.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { assertClose, measured, pulses } from "../pulses.ts";

const DELAYS = [0, 0.1, -0.2, 0.3, 0.5, 0.2];
const peakTime = ({ times, samples }) => times[samples.indexOf(Math.max(...samples))];

Deno.test("traces and stack peak together on the last pick, and apart on T0", async () => {
  const event = await measured(pulses(DELAYS));
  const peak = peakTime(event.stack());
  assertClose(event.traces().map(peakTime), DELAYS.map(() => peak), 0.051);
  const onStart = event.traces({ relativeTo: "t0" }).map(peakTime);
  assertClose(onStart.map((time) => time - onStart[0]), DELAYS, 0.051);
});

Deno.test("traces follow the rows of arrivals, and a reversed one is not flipped", async () => {
  const input = pulses(DELAYS);
  input[2].samples.forEach((value, i, samples) => samples[i] = -value);
  const event = await measured(input);
  event.deselect("S01.sac");
  const facts = ({ station, selected, polarity }) => [station, selected, polarity];
  assert.deepEqual(event.traces().map(facts), event.arrivals().map(facts));
  assert.equal(event.traces()[2].polarity, -1);
  assert.deepEqual(event.traces()[2].samples, input[2].samples);
  event.filter({ low: 0.1, high: 1 });
  assert.notDeepEqual(event.traces()[2].samples, input[2].samples);
});

Deno.test("changing the arrays changes nothing in the event", async () => {
  const event = await measured(pulses(DELAYS));
  const before = structuredClone([event.stack(), event.traces()]);
  for (const { samples } of [event.stack(), ...event.traces()]) samples.fill(0);
  assert.deepEqual([event.stack(), event.traces()], before);
});

Deno.test("a pick that is not there gives no times and no stack", async () => {
  const event = await open(pulses(DELAYS));
  assert.equal(event.traces({ relativeTo: "t3" })[0].times, null);
  assert.throws(() => event.stack({ relativeTo: "t3" }), /no stack on T3/);
  assert.throws(() => event.traces({ relativeTo: "T3" as never }), /Give a pick, from t0 to t9/);
});

Deno.test("the grade and the notes are those of the summary", async () => {
  const event = await open(syntheticEvent({ stations: 12 }).traces);
  assert.deepEqual([event.grade(), event.notes()], [null, []]);
  event.mccc();
  assert.match(String(event), new RegExp(`Grade +${event.grade()},`));
  assert.match(event.notes().join(), /no onset was picked/);
});

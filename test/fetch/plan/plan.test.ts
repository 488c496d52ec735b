import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { nameEvents, readCatalogue } from "../../../src/fetch/plan/events.ts";
import { readQuakeml } from "../../../src/formats/xml/quakeml.ts";
import { groupIntoRequests, splitRequest } from "../../../src/fetch/plan/requests.ts";
import { arrayMiddle, reusedCodes } from "../../../src/fetch/plan/stations.ts";
import {
  isInReach,
  mergeSpans,
  planWindows,
  responseWindows,
  subtractSpans,
} from "../../../src/fetch/plan/windows.ts";
import { parseQuestion } from "../../../src/fetch/plan/question.ts";

const time = Date.UTC(2023, 11, 2, 16, 3, 37, 900);
const origin = { id: "a", time, latitude: 0, longitude: 0, depthKm: 0 };
const channel = (id, more) => ({
  ...{ id, latitude: 0, longitude: 60, start: -Infinity, end: Infinity, centre: "A" },
  ...more,
});
const three = (instrument, more) => [..."ZNE"].map((c) => channel(`XX.A.${instrument}${c}`, more));
const ask = (more) => parseQuestion({ network: "XX", eventId: "a", ...more });
const idsOf = (windows) => windows.map(({ channel }) => channel.id);

Deno.test("windows lie around iasp91's published P and S at 60 degrees, and join where they touch", () => {
  const seconds = (question) =>
    planWindows(origin, ask(question))([channel("XX.A..BHZ")])
      .flatMap(({ start, end }) => [start, end].map((t) => (t - time) / 1000));
  const near = (found, wanted) =>
    assert.ok(
      found.length === wanted.length && found.every((s, i) => Math.abs(s - wanted[i]) < 1.5),
      `${found}`,
    );
  const [p, s] = [608.3, 1102.7];
  near(seconds({ phase: ["S", "P"], before: 20, after: 30 }), [p - 225, p + 235, s - 225, s + 235]);
  near(seconds({ phase: ["S", "P"] }), [p - 325, s + 325]);
  near(seconds({ phase: "Pdiff" }), []);
});

Deno.test("a station gives its best seismometer that ran, unless channels are named", () => {
  const station = [...three("00.HH"), ...three("10.BH"), ...three("00.BH", { end: time })];
  assert.deepEqual(
    idsOf(planWindows(origin, ask({ phase: "P" }))(station)),
    idsOf(three("10.BH").map((channel) => ({ channel }))),
  );
  assert.equal(planWindows(origin, ask({ phase: "P", channel: "?H?" }))(station).length, 6);
});

Deno.test("each element of an array that has one station's code gives its best seismometer", () => {
  const elements = [...three("01.BH"), ...three("02.HH", { latitude: 0.3 })];
  const windows = planWindows(origin, ask({ phase: "P" }))([...elements, ...three("01.HH")]);
  assert.deepEqual(idsOf(windows), elements.map(({ id }) => id));
});

Deno.test("each epoch that an event uses has its response asked for", () => {
  const change = time + 86_400_000;
  const epochs = [{ end: 0 }, { start: 0, end: change }, { start: change }]
    .map((span) => channel("XX.A..BHZ", span));
  const used = [time, change].flatMap((time) =>
    planWindows({ ...origin, time }, ask({ phase: "P" }))(epochs)
  );
  assert.deepEqual(responseWindows(used, epochs).map(({ channel }) => channel), epochs.slice(1));
});

Deno.test("a reused code is warned of, and distance is from the experiment of the day", () => {
  const channels = [
    channel("XX.A..BHZ", { end: time - 1e9, networkYear: "1997", longitude: -60 }),
    channel("XX.B..BHZ", { start: time - 1e8, networkYear: "2023" }),
  ];
  assert.match(reusedCodes(channels)[0], /1997 and 2023/);
  assert.ok(isInReach(origin, channels, { distance: [59, 61] }));
  assert.ok(!isInReach({ ...origin, time: time - 5e8 }, channels, {}));
});

Deno.test("an array across the date line has its middle there", () => {
  const { longitude } = arrayMiddle([179, -179].map((longitude) => channel("", { longitude })));
  assert.ok(Math.abs(longitude) > 179.99);
});

Deno.test("events of one second get two names, and another catalogue's twin keeps the first's", () => {
  const entries = [origin, { ...origin, id: "b", longitude: 90 }].map((origin) => ({ origin }));
  const stored = nameEvents([...entries, entries[0]], [], assert.fail);
  assert.deepEqual(stored.map(({ name }) => name), ["2023.336.16.03.37", "2023.336.16.03.37_2"]);
  const warnings = [];
  const twin = { origin: { ...origin, id: "c", longitude: 90.2, time: time + 1500 } };
  assert.deepEqual(nameEvents([twin], stored, (message) => warnings.push(message)), [stored[1]]);
  assert.match(warnings[0], /keeps the origin/);
});

Deno.test("an event that is cut out of a catalogue keeps the depth that it has there", () => {
  const event = ([depth, magnitude]) =>
    `<event><origin><time><value>2020-01-01T00:00:00Z</value></time>
    <latitude><value>0</value></latitude><longitude><value>0</value></longitude>
    <depth><value>${depth}</value></depth></origin>
    <magnitude><mag><value>${magnitude}</value></mag></magnitude></event>`;
  const depthsOf = (...events) =>
    readCatalogue(
      `<quakeml><eventParameters>${events.map(event).join("")}</eventParameters></quakeml>`,
      assert.fail,
    ).map(({ origin, quakeml }) => [origin.depthKm, readQuakeml(quakeml).origins[0].depthKm]);
  assert.deepEqual(depthsOf([600, 7], [33, 2]), [[600, 600], [33, 33]]);
  assert.deepEqual(depthsOf([600, 7], [33000, 2]), [[0.6, 0.6], [33, 33]]);
});

const span = fc.tuple(fc.nat(40), fc.nat(15)).map(([start, n]) => ({ start, end: start + n + 1 }));

Deno.test("what is left of a span is each instant that nothing covers, once", () => {
  const count = (spans, t) => spans.filter(({ start, end }) => start <= t && t < end).length;
  fc.assert(
    fc.property(span, fc.array(span), (wanted, done) => {
      for (let t = 0; t < 60; t++) {
        assert.equal(
          count(subtractSpans(wanted, done), t),
          count(done, t) ? 0 : count([wanted], t),
        );
        assert.equal(count(mergeSpans(done), t), Math.sign(count(done, t)));
      }
    }),
    { seed: 1 },
  );
});

Deno.test("grouping and splitting requests loses no line and repeats none", () => {
  const window = fc.tuple(fc.nat(9), fc.boolean(), span)
    .map(([i, restricted, span]) => ({
      channel: channel(`XX.S${i}..BHZ`, { restricted }),
      ...span,
    }));
  const leaves = (request) =>
    request.length > 1 ? splitRequest(request, false).flatMap(leaves) : request;
  fc.assert(
    fc.property(fc.array(window), fc.nat(8), (windows, most) => {
      const lines = [...groupIntoRequests(windows, "dataselect", () => most)].flatMap(leaves);
      assert.deepEqual(
        lines.map((line) => windows.indexOf(line)).sort(),
        [...windows.keys()].sort(),
      );
    }),
    { seed: 1 },
  );
});

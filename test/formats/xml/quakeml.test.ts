import assert from "node:assert/strict";
import { readQuakeml } from "../../../src/formats/xml/quakeml.ts";

const tag = (name, text) => text === undefined ? "" : `<${name}>${text}</${name}>`;
const value = (name, text) => tag(name, tag("value", text));
const origin = (id, { second = 10, latitude = 10, depth = 35_000, type, error } = {}) =>
  `<origin publicID="${id}">${value("time", `2015-03-04T05:06:${second}Z`)}` +
  value("latitude", latitude) + value("longitude", 100) + tag("type", type) +
  tag("depth", tag("value", depth) + tag("uncertainty", error)) + "</origin>";
const magnitude = (size) => tag("magnitude", value("mag", size));
const read = (...events) =>
  readQuakeml(tag("quakeml", tag("eventParameters", events.map((e) => tag("event", e)).join(""))));
const prefers = tag("preferredOriginID", "b");

Deno.test("a bad entry of a catalogue costs only itself, with a warning", () => {
  const bad = [
    "",
    origin("a", { latitude: "" }),
    origin("a", { latitude: 100 }),
    origin("a", { second: 99 }),
    origin("a", { depth: "deep" }),
    origin("a", { depth: 35e6 }),
    origin("a") + tag("type", "not existing"),
  ];
  for (const entry of bad) {
    const { origins, warnings } = read(origin("a"), entry, origin("a"));
    assert.deepEqual(origins.map(({ id }) => id), ["1", "3"]);
    assert.match(warnings.join(), /^passed over event 2: /);
    assert.throws(() => read(entry), /event 1: /);
  }
  const [kept] = read(origin("a") + magnitude("6,1")).origins;
  assert.deepEqual([kept.magnitude, kept.depthKm], [undefined, 35]);
  assert.match(kept.notes[0], /no magnitude/);
});

Deno.test("the hypocentre goes before a preferred centroid, and a centroid alone is told of", () => {
  const centroid = origin("b", { second: 35, type: "centroid" });
  const tensor = tag("focalMechanism", tag("momentTensor", tag("derivedOriginID", "b")));
  for (
    const [event, second, note] of [
      [prefers + origin("a", { type: "hypocenter" }) + centroid, 10, /centroid.*used instead/],
      [centroid + origin("a"), 10, /used instead/],
      [centroid + origin("c", { second: 11 }) + origin("a", { type: "hypocenter" }), 10, /instead/],
      [prefers + origin("a") + origin("b", { second: 35 }) + tensor, 10, /centroid/],
      [prefers + origin("a") + origin("b", { latitude: "" }), 10, /no latitude.*instead/],
      [origin("a#cmtorigin", { second: 35 }) + origin("b"), 10, /centroid.*used instead/],
      [centroid, 35, /centroid, and the event has no hypocentre/],
      [prefers + origin("a") + origin("b", { second: 12, type: "hypocenter" }) + tensor, 12, /^$/],
    ]
  ) {
    const [{ time, notes = [] }] = read(event).origins;
    assert.equal(new Date(time).getUTCSeconds(), second);
    assert.match(notes.join(), note);
  }
});

Deno.test("depths are kilometres only where a large earthquake and the whole file say so", () => {
  const depths = (...events) => read(...events).origins.map(({ depthKm }) => depthKm);
  const large = origin("a", { depth: 560 }) + magnitude(6.5);
  assert.deepEqual(depths(large, origin("a", { depth: 12.3 })), [560, 12.3]);
  assert.match(read(large).origins[0].notes[0], /560, is taken as kilometres/);
  assert.deepEqual(depths(large, origin("a")), [0.56, 35]);
  assert.deepEqual(depths(large + tag("type", "nuclear explosion")), [0.56]);
  assert.deepEqual(depths(origin("a", { depth: 560, error: 1800 }) + magnitude(6)), [0.56]);
  assert.deepEqual(depths(origin("a", { depth: 560 }) + magnitude(2)), [0.56]);
});

import assert from "node:assert/strict";
import { Random } from "../../example/random.ts";
import { runningOn } from "../../src/earth/distance.ts";
import { assertClose } from "../pulses.ts";

Deno.test("an array's longitudes run on across 180° and 0°, and others stay as they are", () => {
  for (
    const [given, wanted] of [
      [[179.5, -179.5], [179.5, 180.5]],
      [[359.5, 0.5], [-0.5, 0.5]],
      [[-115, 246], [-115, -114]],
      [[245, 246], [245, 246]],
      [[-170, -179], [-170, -179]],
    ]
  ) assertClose(given.map(runningOn(given)), wanted, 1e-9);
});

Deno.test("wherever an array lies, its stations keep their places and distances", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 200; trial++) {
    const west = random.uniform(-180, 180);
    const offsets = Array.from({ length: 6 }, () => random.uniform(0, 90));
    const from = trial % 2 ? -180 : 0;
    const given = offsets.map((offset) => (west + offset - from + 360) % 360 + from);
    const run = given.map(runningOn(given));
    assertClose(run.map((x) => x - run[0]), offsets.map((x) => x - offsets[0]), 1e-9);
    assert.ok(Math.cos((run[0] - given[0]) * Math.PI / 180) > 1 - 1e-12);
  }
});

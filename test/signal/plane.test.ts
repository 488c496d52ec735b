import assert from "node:assert/strict";
import * as fc from "fast-check";
import { planeAt, varianceAt, weightedPlane } from "../../src/signal/plane.ts";
import { assertClose } from "../pulses.ts";

Deno.test("values on a plane are fitted, also where the places lie on a line or at one point", () => {
  const whole = fc.integer({ min: -20, max: 20 });
  const places = fc.array(fc.tuple(whole, whole), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(places, whole, whole, fc.boolean(), (given, a, b, isOnLine) => {
      const at = isOnLine ? given.map(([x]) => [x, 2 * x]) : given;
      const values = at.map(([x, y]) => 3 + (a * x + b * y) / 20);
      const plane = weightedPlane(at, values, at.map((_, i) => 1 + i));
      assertClose(at.map((place) => planeAt(plane, place)), values, 0.02);
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("a plane through a square's corners is surest at its centre", () => {
  const plane = weightedPlane([[-1, -1], [-1, 1], [1, -1], [1, 1]], [0, 0, 0, 4]);
  assertClose(plane.slopes, [1, 1], 1e-5);
  assertClose([[0, 0], [1, 1]].map((place) => varianceAt(plane, place)), [1 / 4, 3 / 4], 1e-5);
  assert.equal(plane.level, 1);
});

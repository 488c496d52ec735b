import assert from "node:assert/strict";
import * as fc from "fast-check";
import { nearestPlaces } from "../../src/earth/nearest.ts";
import { assertClose } from "../pulses.ts";

const radians = (degrees) => degrees * Math.PI / 180;
const haversine = (a, b) =>
  Math.sin(radians(a.latitude - b.latitude) / 2) ** 2 +
  Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude)) *
    Math.sin(radians(a.longitude - b.longitude) / 2) ** 2;

Deno.test("the nearest places are those that trying all pairs finds", () => {
  const place = fc.record({
    latitude: fc.integer({ min: -90, max: 90 }),
    longitude: fc.integer({ min: -180, max: 360 }),
  });
  fc.assert(
    fc.property(fc.array(place, { minLength: 6, maxLength: 120, size: "max" }), (places) => {
      const nearest = nearestPlaces(places, 5);
      places.forEach((_, i) => {
        const found = nearest[i];
        const away = (place) => haversine(place, places[i]);
        const all = places.toSpliced(i, 1).map(away).sort((a, b) => a - b);
        assert.ok(!found.includes(i));
        assertClose(found.map((j) => away(places[j])), all.slice(0, 5), 1e-12);
      });
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("a place without coordinates is near none, and few places give short lists", () => {
  const at = (longitude) => ({ latitude: 0, longitude });
  assert.deepEqual(nearestPlaces([at(0), at(null), at(3), at(1)], 5), [[3, 2], [], [3, 0], [0, 2]]);
  assert.deepEqual(nearestPlaces([at(0)], 5), [[]]);
});

import assert from "node:assert/strict";
import { geocentricLatitude, greatCircle, KM_PER_DEGREE } from "../../src/earth/distance.ts";
import { readSac } from "../../src/formats/sac/sac.ts";
import { shared, sharedTest } from "../shared-data.ts";

const near = (a, b, tolerance) => assert.ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);
const at = (latitude, longitude) => ({ latitude, longitude });

sharedTest("paths agree with the headers of the Fiji event", () => {
  const names = [...Deno.readDirSync(shared("events/fiji-2011"))].map((entry) => entry.name)
    .filter((name) => name.endsWith("BHZ"));
  assert.ok(names.length >= 162);
  for (const name of names) {
    const h = readSac(Deno.readFileSync(shared(`events/fiji-2011/${name}`))).headers;
    const path = greatCircle(at(h.evla, h.evlo), at(h.stla, h.stlo));
    near(path.distanceDeg, h.gcarc, 0.001);
    near(path.azimuthDeg, h.az, 0.001);
    near(path.backazimuthDeg, h.baz, 0.001);
  }
});

Deno.test("geocentric latitude is 11.5 minutes less at 45 degrees, and equal at the poles", () => {
  near(geocentricLatitude(45), 44.8076, 1e-4);
  for (const latitude of [-90, 0, 90]) near(geocentricLatitude(latitude), latitude, 1e-12);
  near(KM_PER_DEGREE, 111.195, 1e-3);
});

Deno.test("a path crosses the date line, and may be of no length or reach the antipode", () => {
  const path = greatCircle(at(0, 170), at(0, -170));
  near(path.distanceDeg, 20, 1e-9);
  near(path.azimuthDeg, 90, 1e-9);
  near(path.backazimuthDeg, 270, 1e-9);
  near(greatCircle(at(33, 12), at(33, 12)).distanceDeg, 0, 1e-9);
  near(greatCircle(at(33, 12), at(-33, -168)).distanceDeg, 180, 1e-9);
});

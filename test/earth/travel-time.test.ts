import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MODELS, PHASES, raysFrom, surfaceVelocity } from "../../src/earth/travel-time.ts";
import { readCsv } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";

function assertAgrees(rows) {
  assert.ok(rows.length > 50);
  for (const row of rows) {
    const ray = raysFrom(row.model, row.phase, +row.depth_km)(+row.distance_deg);
    const says = `${Object.values(row)}: ${ray?.time}, ${ray?.slowness}`;
    assert.equal(Boolean(ray), Boolean(row.time_s), says);
    if (!ray) continue;
    assert.ok(Math.abs(ray.time - row.time_s) < 0.05, says);
    assert.ok(Math.abs(ray.slowness - row.slowness_s_per_deg) < 0.1, says);
  }
}

sharedTest("times are those of TauP's table, and there are none in its shadows", () => {
  assertAgrees(readCsv(shared("traveltimes.csv")));
  assertAgrees(readCsv(shared("traveltimes-absent.csv")));
});

// The file is from ObsPy's TauP, by `python tools/taup-times.py 10`.
Deno.test("times are TauP's in triplications, from discontinuities and beside shadows", () => {
  assertAgrees(readCsv(new URL("taup-times.csv", import.meta.url)));
});

Deno.test("a vertical ray and a ray of no length have their times", () => {
  assert.equal(raysFrom("iasp91", "P", 0)(0).time, 0);
  // From ObsPy's TauP.
  assert.ok(Math.abs(raysFrom("ak135", "PKIKP", 0)(180).time - 1212.48) < 0.05);
  assert.ok(Math.abs(raysFrom("ak135", "PcP", 0)(0).time - 511.67) < 0.05);
});

const source = [
  fc.constantFrom(...MODELS),
  fc.oneof(fc.double({ min: 0, max: 800, noNaN: true }), fc.constantFrom(20, 35, 210, 410, 660)),
];
const distance = fc.integer({ min: 0, max: 180_000 }).map((n) => n / 1000);

Deno.test("an arrival is finite, and the same whatever was asked before", () => {
  const phases = fc.constantFrom(...PHASES);
  const same = (model, depthKm, phase, distances) => {
    const rays = raysFrom(model, phase, depthKm);
    const last = distances.map(rays).at(-1);
    const alone = raysFrom(model, phase, depthKm)(distances.at(-1));
    assert.deepEqual([last?.time, last?.slowness], [alone?.time, alone?.slowness]);
    if (last) assert.ok(last.time >= 0 && Math.abs(last.ellipticity(30, 70)) < 6);
  };
  const distances = fc.array(distance, { minLength: 1 });
  fc.assert(fc.property(...source, phases, distances, same), { seed: 8, numRuns: 500 });
});

Deno.test("P and S give way to their diffractions with no gap and no overlap", () => {
  const once = (model, depthKm, wave) => {
    const [direct, diffracted] = [wave, `${wave}diff`].map((p) => raysFrom(model, p, depthKm));
    for (let deg = 20; deg < 150; deg += 0.13) assert.ok(!direct(deg) !== !diffracted(deg));
  };
  fc.assert(fc.property(...source, fc.constantFrom("P", "S"), once), { seed: 8, numRuns: 40 });
});

Deno.test("a depth in metres or above the ground is refused", () => {
  for (const depth of [33000, -1, NaN]) assert.throws(() => raysFrom("ak135", "P", depth), /in km/);
});

Deno.test("a phase reaches the surface as the wave of its last leg", () => {
  const found = ["sP", "Pdiff", "SKS", "Sdiff"].map((phase) => surfaceVelocity("ak135", phase));
  assert.deepEqual(found, [5.8, 5.8, 3.46, 3.46]);
});

import assert from "node:assert/strict";
import { raysFrom } from "../../src/earth/travel-time.ts";

/** σ₀ alone acts at the pole, σ₂ joins it at the equator, and σ₁ changes sign with the azimuth. */
function coefficients(phase, depthKm, distanceDeg) {
  const { ellipticity } = raysFrom("ak135", phase, depthKm)(distanceDeg);
  return [
    ellipticity(90, 0),
    (ellipticity(45, 0) - ellipticity(45, 180)) / Math.sqrt(3),
    (ellipticity(0, 0) - ellipticity(0, 90)) / Math.sqrt(3),
  ];
}

function assertCoefficients(rows, tolerance) {
  for (const [phase, depthKm, distanceDeg, ...expected] of rows) {
    const found = coefficients(phase, depthKm, distanceDeg);
    const worst = Math.max(...found.map((sigma, m) => Math.abs(sigma - expected[m])));
    assert.ok(worst < tolerance, `${phase} from ${depthKm} km at ${distanceDeg}°: ${found}`);
  }
}

// The numbers below are from EllipticiPy, by Russell, Rudge, Irving and Cottaar (2022): its table
// ELCOR_replacement.dat, and the values that its tests expect.
Deno.test("the coefficients are those of EllipticiPy's table for ak135", () => {
  assertCoefficients([
    ["P", 0, 30, -0.6494, -0.2807, -0.1525],
    ["P", 300, 60, -0.4086, -0.3970, -0.5441],
    ["P", 700, 90, -0.1923, 0.1936, -0.8261],
    ["pP", 500, 50, -0.7998, -0.5947, -0.3737],
    ["sP", 700, 40, -1.1148, -0.6283, -0.2510],
    ["Pdiff", 0, 100, -0.5630, 0.5013, -0.7983],
    ["PKIKP", 100, 150, -2.1308, 1.0114, -0.2653],
    ["PKIKP", 0, 180, -2.6881, 0, 0],
    ["PKiKP", 500, 45, -1.2296, -0.9765, -0.5406],
    ["SKS", 300, 100, -0.8103, 0.9753, -1.4702],
    ["sS", 300, 60, -1.2157, -0.8416, -0.9331],
    ["pSKS", 500, 100, -1.2630, 0.7966, -1.4504],
    ["sSKS", 700, 110, -1.8528, 1.2151, -1.3290],
  ], 0.02);
});

Deno.test("the coefficients of PKP and SKP are those of the table, to about 1%", () => {
  assertCoefficients([
    ["PKP", 100, 150, -2.0882, 0.9830, -0.2863],
    ["PKP", 300, 165, -1.9850, 0.4267, -0.3422],
    ["SKP", 200, 140, -2.2571, 1.2450, -0.4638],
  ], 0.025);
});

Deno.test("the coefficients of reflected phases are those that EllipticiPy expects", () => {
  assertCoefficients([
    ["PcP", 700, 10, -1.19, -0.24, -0.03],
    ["PP", 300, 70, -0.69, -0.96, -0.72],
    ["SS", 0, 130, -1.11, -0.40, -2.59],
  ], 0.02);
});

Deno.test("whole corrections have the sign and size of EllipticiPy's", () => {
  for (const [phase, expected] of [["P", -0.37], ["S", -0.70]]) {
    const found = raysFrom("ak135", phase, 124)(65).ellipticity(45, 39);
    assert.ok(Math.abs(found - expected) < 0.01, `${phase}: ${found}`);
  }
});

// EllipticiPy's table leaves this part out, so it is checked against geometry instead.
Deno.test("a wave diffracted along the equator goes round a core that is wider there", () => {
  const widening = 1 / 392 / 3;
  for (const phase of ["Pdiff", "Sdiff"]) {
    const [near, far] = [110, 150].map(raysFrom("ak135", phase, 100));
    const added = far.ellipticity(0, 90) - near.ellipticity(0, 90);
    assert.ok(Math.abs(added / (far.time - near.time) / widening - 1) < 0.02, `${phase}: ${added}`);
  }
});

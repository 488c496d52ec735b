import assert from "node:assert/strict";
import { iccs } from "../../src/align/iccs.ts";
import { measureQuality } from "../../src/align/quality.ts";
import { makeCutter } from "../../src/align/window.ts";
import { DEFAULTS } from "../../src/measurement/recipe/settings.ts";
import { dot, sum, unit } from "../../src/signal/vectors.ts";
import { assertClose, pulses, T0 } from "../pulses.ts";

const cutter = makeCutter([-5, 5], 0.025, DEFAULTS.taper, false);
const DELAYS = [0, 0.21, -0.33, 0.12, 0.4, -0.15];

const members = () =>
  pulses(DELAYS, { noise: 0.2 }).map(({ samples }) => ({
    waveform: { samples, begin: 0, delta: 0.025 },
    pick: T0,
    polarity: 1,
    stacked: true,
    pickIsFixed: false,
    polarityIsFixed: false,
  }));

const MEASURES = {
  coef: (a, b) => 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)),
  resi: (a, b) => sum(a.map((v, i) => Math.abs(v - b[i]))) / Math.hypot(...a) / a.length,
};
for (const [convergence, measure] of Object.entries(MEASURES)) {
  Deno.test(`ICCS stops at the first round whose ${convergence} is within the tolerance`, () => {
    for (const tolerance of [0.03, 1e-3, 1e-4]) {
      const { stacks, converged } = iccs(members(), cutter, {
        ...DEFAULTS.iccs,
        maxRounds: 100,
        convergence,
        tolerance,
      });
      const changes = stacks.slice(1).map((stack, i) => measure(stack, stacks[i]));
      assert.ok(converged);
      assert.equal(changes.findIndex((change) => change <= tolerance), changes.length - 1);
    }
  });
}

Deno.test("ICCS says when it ran out of rounds, and moves no pick beyond the limit", () => {
  const { fits, converged } = iccs(members(), cutter, { ...DEFAULTS.iccs, maxRounds: 1 }, {
    maxShift: 0.1,
  });
  assert.equal(converged, false);
  assertClose(fits.map((fit) => fit.pick), DELAYS.map(() => T0), 0.1 + 1e-9);
});

Deno.test("a trace that is not stacked is measured, and moves no other", () => {
  const [first, ...rest] = members();
  const { fits } = iccs([{ ...first, stacked: false }, ...rest], cutter, DEFAULTS.iccs);
  assert.deepEqual(fits.slice(1), iccs(rest, cutter, DEFAULTS.iccs).fits);
  assertClose([fits[1].pick - fits[0].pick], [DELAYS[1]], 0.025);
});

Deno.test("a fixed pick stays where it is", () => {
  const traces = members().map((trace, i) => ({ ...trace, pickIsFixed: i === 1 }));
  assert.equal(iccs(traces, cutter, DEFAULTS.iccs).fits[1].pick, T0);
});

Deno.test("a cut has its ramps outside the window", () => {
  const { lead, weights } = makeCutter([-3, 6], 0.025, DEFAULTS.taper, false);
  assertClose([lead, weights.length], [-3.5, 401], 1e-12);
});

Deno.test("CCC is a cosine, COH one less a sine, and SNR a ratio of rms", () => {
  const [cut, stack] = [[1, -1, 3, -3], [0, 0, 1, -1]].map((v) => unit(Float32Array.from(v)));
  const { ccc, snr, coh } = measureQuality(cut, 1, stack, { window: [-2, 1], delta: 1 });
  assertClose([ccc, snr, coh], [Math.sqrt(0.9), 3, 1 - Math.sqrt(0.1)], 1e-6);
  assert.equal(measureQuality(cut, 1, stack, { window: [0, 3], delta: 1 }).snr, null);
});

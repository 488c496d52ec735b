import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";
import { cutAt } from "../../src/align/window.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { keptIndices } from "../../src/measurement/steps/results.ts";
import { cutterOf } from "../../src/measurement/steps/steps.ts";
import { correlatePairs } from "../../src/signal/pairs.ts";
import { noiseFrom } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { in16Bits, near, plainPeak } from "./twins.ts";

/** Every pair of the event's cuts, with white noise of `share` of their peak added. */
function assertFullSearch(event, window, maxLag, share, most = 40) {
  event.align({ window: [-5, 8] });
  event.pickOnset({ offset: 0.5, window });
  event.refine();
  const measurement = unwrapMeasurement(event);
  const { setup, shown: { refine } } = measurement;
  const cuts = keptIndices(refine).slice(-most).map((i) => {
    const { samples, max } = cutAt(setup.waveform(i), refine.picks[i], cutterOf(setup, window));
    const random = noiseFrom(i);
    const noisy = samples.map((value) => refine.polarities[i] * value + share * max * random());
    const norm = Math.hypot(...noisy);
    return in16Bits(noisy.map((value) => value / norm));
  });
  const peaks = correlatePairs(cuts, { maxLag, interpolate: true, keepCoefficients: true });
  let pair = 0;
  cuts.forEach((cut, i) => {
    for (const other of cuts.slice(i + 1)) {
      const full = plainPeak(other, cut, maxLag, 1, true);
      // Another peak would be a sample away. On a flat top, single precision is worth 0.02.
      near(peaks.lags[pair], full.lag, 0.05);
      // Where two samples tie within rounding, either one's parabola is right, at another height.
      const isTie = Math.abs(Math.abs(full.lag % 1) - 0.5) < 0.002;
      if (!isTie) near(peaks.coefficients[pair], full.coefficient, 5e-6);
      pair++;
    }
  });
  assert.ok(pair > 500);
}

for (const kind of ["clean-p", "noisy-p", "ringing-p", "long-s"]) {
  Deno.test(`on ${kind} traces, the search from lag 0 finds the full search's peak`, async () => {
    const event = await open(syntheticEvent({ kind, stations: 40, bad: { noise: 2 } }).traces);
    const window = kind === "long-s" ? [-3, 9] : [-1, 4];
    for (const [maxLag, share] of [[10, 0], [60, 0], [30, 0.03], [30, 0.3]]) {
      assertFullSearch(event, window, maxLag, share);
    }
  });
}

sharedTest("on Fiji's traces too, with and without white noise", async () => {
  const event = await open(shared("events/fiji-2011/*Z"));
  for (const share of [0, 0.02, 0.1, 0.25]) assertFullSearch(event, [-2.651, 2.935], 57, share, 60);
});

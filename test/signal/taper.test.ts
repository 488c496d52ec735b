import { taperWeights } from "../../src/signal/preprocess.ts";
import { allNear } from "./twins.ts";

Deno.test("each taper ramps both ends over half its width", () => {
  const ramps = {
    hanning: [0, 0.25, 0.75],
    hamming: [0.08, 0.31, 0.77],
    cosine: [0, 0.13397, 0.5],
  };
  for (const [type, ramp] of Object.entries(ramps)) {
    allNear(taperWeights(9, 0.6, type), [...ramp, 1, 1, 1, ...ramp.toReversed()], 1e-5);
  }
});

Deno.test("a taper of no width changes nothing", () => {
  allNear(taperWeights(3, 0, "hanning"), [1, 1, 1], 0);
});

import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  assertClose,
  assertDelays,
  column,
  measured,
  pulse,
  pulses,
  T0,
  wavelet,
} from "../pulses.ts";

const DELAYS = [0, 0.3137, -0.4519, 0.0061, 0.7793, -0.2284, 0.1125, -0.9042];
const RATES = [20, 40, 50, 100];
const RUNS = { seed: 2, numRuns: 10 };

for (const rates of [...RATES.map((rate) => [rate]), RATES]) {
  Deno.test(`delays at ${rates.join(", ")} Hz come within 1 ms, with one reversed`, async () => {
    const event = await measured(
      pulses(DELAYS, (i) => ({ rate: rates[i % rates.length], scale: i === 2 ? -1 : 1 })),
    );
    assertDelays(event, DELAYS);
    assert.deepEqual(column(event, "polarity"), [1, 1, -1, 1, 1, 1, 1, 1]);
  });
}

const VARIANTS = {
  "convergence by difference": { align: { convergence: "resi" } },
  "equal stack weights": { align: { stackWeights: "equal" } },
  "a hamming taper": { open: { taper: { type: "hamming", width: 0.1 } } },
  "a cosine taper": { open: { taper: { type: "cosine", width: 0.1 } } },
  "a wide hanning taper": { open: { taper: { type: "hanning", width: 0.4 } } },
  "pairs weighted by correlation": { mccc: { weights: "lnco" } },
  "pairs weighted by residual": { mccc: { weights: "lnre" } },
};
for (const [name, options] of Object.entries(VARIANTS)) {
  Deno.test(`${name} takes effect, and finds the delays and the reversed trace`, async () => {
    const traces = (noise) => pulses(DELAYS, (i) => ({ noise, scale: i === 5 ? -3 : 1 }));
    const event = await measured(traces(0), options);
    assertDelays(event, DELAYS);
    assert.deepEqual(column(event, "polarity"), [1, 1, 1, 1, 1, -1, 1, 1]);
    if (options.align?.convergence) return;
    const times = async (settings) => column(await measured(traces(0.3), settings), "t3");
    assert.notDeepEqual(await times(options), await times({}));
  });
}

Deno.test("a late pulse has a positive relative time and residual", async () => {
  const event = await measured(pulses([0, 0, 0, 0, 0.5]));
  for (const name of ["relative_s", "relative_residual_s"]) {
    assertClose(column(event, name), [-0.1, -0.1, -0.1, -0.1, 0.4], 0.001);
  }
});

Deno.test("one pulse at several rates and starting times has no delay", async () => {
  const rates = [100, 40, 20, 31.25, 40];
  const traces = rates.map((rate, i) => pulse(i, { rate, begin: 0.0113 * i }));
  assertDelays(await measured(traces), [0, 0, 0, 0, 0]);
});

Deno.test("any one of ten equal traces that is reversed is flipped, not moved", async () => {
  const delays = Array(10).fill(0);
  for (const reversed of [0, 4, 9]) {
    const signs = delays.map((_, i) => i === reversed ? -1 : 1);
    const event = await measured(pulses(delays, (i) => ({ scale: signs[i] })));
    assertDelays(event, delays);
    assert.deepEqual(column(event, "polarity"), signs);
  }
});

Deno.test("half the array reversed does not cancel the stack", async () => {
  const equal = Array(6).fill(0);
  for (const [delays, noise] of [[equal, 0], [equal, 0.005], [DELAYS, 0]]) {
    const event = await measured(pulses(delays, (i) => ({ noise, scale: i % 2 ? -1 : 1 })));
    assertDelays(event, delays);
    const signs = column(event, "polarity");
    assert.deepEqual(signs, signs.map((_, i) => i % 2 ? -signs[0] : signs[0]));
  }
});

Deno.test("coefficients stay within 1, half a sample apart and among zeros", async () => {
  const shape = (time) => Math.abs(time) < 0.5 ? wavelet(time) : 0;
  for (const options of [{}, { shape }]) {
    const event = await measured(pulses([0, 0.0125, 0, 0.0125, 0], options));
    for (const name of ["ccc", "coh", "cc_mean"]) {
      assert.ok(column(event, name).every((value) => value > 0.8 && value <= 1), name);
    }
  }
});

Deno.test("a waveform stored with a reference time 100 s later arrives at the same UTC", async () => {
  const traces = pulses([0, 0, 0, 0, 0]);
  Object.assign(traces[1].headers, { nzmin: 1, nzsec: 40, b: -100, o: -100, t0: T0 - 100 });
  const event = await measured(traces);
  assertDelays(event, [0, 0, 0, 0, 0], 1e-6);
  assert.equal(new Set(column(event, "arrival_utc")).size, 1);
  const [first, second] = column(event, "t3");
  assertClose([first - second], [100], 1e-6);
});

Deno.test("a record with a large offset that ends just outside the window keeps its time", async () => {
  for (const record of [{ end: 35.05 }, { begin: 24.95 }]) {
    const traces = pulses(DELAYS, (i) => i === 0 ? { offset: 1000, ...record } : {});
    assertDelays(await measured(traces), DELAYS);
  }
});

const noisy = (options = () => ({})) => pulses(DELAYS, (i) => ({ noise: 0.05, ...options(i) }));

Deno.test("shifting all traces leaves the relative times", async () => {
  const times = column(await measured(noisy()), "relative_s");
  await fc.assert(
    fc.asyncProperty(fc.double({ min: -3000, max: 3000, noNaN: true }), async (shift) => {
      const traces = noisy();
      for (const { headers } of traces) Object.assign(headers, { b: shift, t0: T0 + shift });
      assertDelays(await measured(traces), times, 1e-5);
    }),
    RUNS,
  );
});

Deno.test("scaling one trace, from metres to counts, leaves the relative times", async () => {
  const times = column(await measured(noisy()), "relative_s");
  await fc.assert(
    fc.asyncProperty(fc.nat(7), fc.integer({ min: -25, max: 25 }), async (which, power) => {
      const traces = noisy((i) => ({ scale: i === which ? 10 ** power : 1 }));
      assertDelays(await measured(traces), times, 1e-5);
    }),
    { ...RUNS, examples: [[0, -25], [0, 25]] },
  );
});

Deno.test("the order of the files changes nothing", async () => {
  const traces = noisy();
  const rows = (await measured(traces)).arrivals();
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(traces, { minLength: traces.length }), async (order) => {
      assert.deepEqual((await measured(order)).arrivals(), rows);
    }),
    RUNS,
  );
});

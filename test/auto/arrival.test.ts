import assert from "node:assert/strict";
import { readSac } from "../../src/formats/sac/sac.ts";
import { readCsv } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { doubtsOf, errorsOf, measuredWith, oneWave, twoWaves } from "./two-waves.ts";

/** At least `fewest` times are kept, and all lie within `within` seconds of the truth plus `late`. */
function assertTimes(event, truth, fewest, { late = 0, within = 0.3 } = {}) {
  const errors = errorsOf(event, truth);
  assert.ok(errors.length >= fewest, `${errors.length} kept`);
  assert.deepEqual(errors.filter((error) => !(Math.abs(error - late) < within)), []);
}

const OTHER_WAVES = {
  "a larger depth phase": { delay: 12, size: -4, along: 0.1 },
  "a larger wave from another direction": { delay: 7, size: 3, across: 1.2 },
  "a larger wave well after it": { delay: 20, size: 3 },
  "an earlier earthquake": { delay: -9, size: 1.5, along: -1.5 },
};
for (const [name, wave] of Object.entries(OTHER_WAVES)) {
  Deno.test(`the wave at T0 is timed in spite of ${name}`, async () => {
    for (const seed of [1, 2]) {
      const made = twoWaves({ ...wave, seed });
      const event = await measuredWith(made.traces);
      assertTimes(event, made.truth, 24);
      assert.deepEqual(doubtsOf(event), []);
    }
  });
}

Deno.test("where two waves cross, the traces that hold both at once are set aside", async () => {
  const made = twoWaves({ delay: 4, size: 2, along: 1.5 });
  const event = await measuredWith(made.traces);
  assertTimes(event, made.truth, 18);
  assert.match(`${event}`, /overlapped: another wave/);
});

Deno.test("a wave up to half a minute from T0 is found", async () => {
  for (const error of [-25, -15, 20]) {
    const made = oneWave({ secondsBefore: 60 });
    for (const { headers } of made.traces) headers.t0 += error;
    assertTimes(await measuredWith(made.traces), made.truth, 29);
  }
});

Deno.test("a person's window or onset says which of two waves is timed", async () => {
  for (const size of [0.5, 3]) {
    const made = twoWaves({ delay: 12, size });
    assertTimes(await measuredWith(made.traces, { window: [-3, 4] }), made.truth, 28);
    for (const settings of [{ window: [9, 16] }, { onset: 12 }]) {
      const event = await measuredWith(made.traces, settings);
      assertTimes(event, made.truth, 15, { late: 12, within: 2 });
    }
  }
});

const hard = (name) => [
  shared(`synthetic-hard/${name}/XX.*`),
  readCsv(shared(`synthetic-hard/${name}/truth.csv`))
    .map(({ station, arrival }) => ({ station, arrival: Number(arrival) })),
];

for (const name of ["second-quake", "depth-phase", "t0-early"]) {
  sharedTest(`the public ${name} event is timed on its P`, async () => {
    const [files, truth] = hard(name);
    assertTimes(await measuredWith(files), truth, 39, { within: 0.1 });
  });
}

sharedTest("a window that ends before the second quake holds the search too", async () => {
  const [files, truth] = hard("second-quake");
  assertTimes(await measuredWith(files, { window: [-2, 2.5] }), truth, 39, { within: 0.1 });
});

sharedTest("Fiji is timed as published with T0 moved by up to 20 s", async () => {
  const folder = shared("events/fiji-2011/");
  const traces = [...Deno.readDirSync(folder)].map(({ name }) => name).sort()
    .filter((name) => name.endsWith("BHZ")).filter((_, i) => i % 4 === 0)
    .map((file) => ({ ...readSac(Deno.readFileSync(folder + file)), file }));
  const truth = traces.map(({ headers }) => (
    { station: `${headers.knetwk}.${headers.kstnm}`, arrival: headers.t3 }
  ));
  for (const error of [-20, -15, -8, 8, 20]) {
    const moved = traces.map((
      { headers: { t0, t1: _1, t2: _2, t3: _3, ...headers }, ...trace },
    ) => (
      { ...trace, headers: { ...headers, t0: t0 + error } }
    ));
    assertTimes(await measuredWith(moved), truth, 39, { within: 0.5 });
  }
});

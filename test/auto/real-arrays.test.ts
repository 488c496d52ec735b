import assert from "node:assert/strict";
import { runPlanted, tableOf } from "../../bench/planted.ts";
import { publicEvents, scoreSteadiness, variantsOf } from "../../bench/steady.ts";
import { bandDifferences } from "../../src/study/band-differences.ts";
import { assertClose } from "../pulses.ts";
import { Random } from "../../example/random.ts";
import { measure, openStudy, readSac } from "../../mod.ts";
import { repeatErrors } from "../../src/study/model/repeats.ts";
import { median, rms, sum } from "../../src/signal/vectors.ts";
import { inFolder } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { quietly } from "../study/catalogue.ts";

async function keptOf(name, options) {
  let rows;
  await quietly(async () => {
    rows = (await measure(shared(`events/${name}`), { auto: true, ...options })).arrivals();
  });
  return rows.filter(({ selected }) => selected);
}

for (const passes of [1, 2]) {
  sharedTest(
    `the Mindanao aftershocks repeat their residuals after ${passes} passes`,
    inFolder(async (at) => {
      const study = await openStudy(shared("studies/qaidam"), { out: at("out"), phase: "P" });
      await quietly(() => study.measure({ auto: true, passes, jobs: 1 }));
      const sizes = repeatErrors(study.arrivals()).map(({ error }) => Math.abs(error));
      assert.ok(sizes.length >= 1190, `${sizes.length} compared`);
      assert.ok(sizes.filter((size) => size > 0.3).length <= 3);
      assert.ok(1.4826 * median(sizes) <= 0.02, `${1.4826 * median(sizes)} s`);
      assert.ok(Math.max(...sizes) < 2, "a trace is timed on its coda");
      assert.ok(study.arrivals().every(({ band_low_hz }) => band_low_hz >= 0.05));
      const bands = new Set(
        study.arrivals().map((row) => `${row.band_low_hz} ${row.band_high_hz}`),
      );
      assert.equal(bands.size === 1, passes === 2);
    }),
  );
}

sharedTest(
  "planted clock errors are measured, reversed stations timed, and noise is not",
  inFolder(async (at) => {
    let scored;
    await quietly(async () => scored = await runPlanted(at(), { passes: 2, seed: 7 }));
    const share = (kind, outcome) => {
      const planted = scored.filter((one) => one.kind.startsWith(kind));
      return planted.filter((one) => one.outcome === outcome).length / planted.length;
    };
    const met = share("clock", "right") >= 0.75 && share("clock", "wrong") <= 0.03 &&
      share("reversed", "right") >= 0.9 && share("noise", "dropped") >= 0.99;
    assert.ok(met, tableOf(scored));
  }),
);

for (const [name, phase, least] of [["1997-05-25", "SKKS", 44], ["1998-03-29", "SKS", 33]]) {
  sharedTest(`the early and late ${phase} of Kaapvaal are kept, in their own band`, async () => {
    const kept = await keptOf(`kaapvaal-${name}`, { phase });
    assert.ok(kept.length >= least, `${kept.length} kept`);
    assert.ok(kept[0].band_low_hz <= 0.1 && kept[0].band_high_hz <= 1);
    assert.ok(kept.every(({ polarity }) => polarity === 1));
  });
}

sharedTest("a station whose ground turns the pulse is not taken as reversed", async () => {
  const kept = await keptOf("canada-2007", { pick: "t1" });
  assert.ok(kept.some(({ station }) => station === "MATQ"));
  assert.ok(kept.every(({ polarity }) => polarity === 1));
});

/** Adds waves of about 5 s, three times as large as the whole record. */
function withMicroseism(trace, random) {
  const { samples, headers: { delta } } = trace;
  const size = 1.5 * rms(samples);
  const waves = Array.from({ length: 8 }, () => [0.2 + random.normal(0.035), random.uniform(0, 1)]);
  const swell = (time) =>
    sum(waves.map(([hz, turn]) => Math.sin(2 * Math.PI * (hz * time + turn))));
  return { ...trace, samples: samples.map((value, i) => value + size * swell(i * delta)) };
}

async function timesOf(traces) {
  let rows;
  await quietly(async () => rows = (await measure(traces, { auto: true, phase: "P" })).arrivals());
  return new Map(rows.filter((row) => row.selected).map((row) => [row.station, row.relative_s]));
}

sharedTest("a swell of the microseism is not taken for a weak pulse", async () => {
  const folder = shared("studies/qaidam/2023.344.14.11.39");
  const files = [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`).sort();
  const quiet = await Promise.all(files.map((file) => readSac(file)));
  const truth = await timesOf(quiet);
  // With these seeds, the microseism is the largest part of the stack.
  for (const seed of [4, 12, 13]) {
    const random = new Random(seed);
    const times = await timesOf(quiet.map((trace) => withMicroseism(trace, random)));
    const moves = [...times].map(([station, time]) => time - truth.get(station)).filter(isFinite);
    const right = moves.filter((move) => Math.abs(move - median(moves)) < 0.15).length;
    assert.ok(right >= Math.max(30, 0.9 * times.size), `seed ${seed}: ${right} of ${times.size}`);
  }
});

sharedTest(
  "the first arrival of an earthquake that starts gently is timed, not the strongest",
  async () => {
    const kept = await keptOf("qaidam-2024-08-02", { phase: "P" });
    assert.ok(kept.length >= 100 && kept.every(({ residual_s }) => Math.abs(residual_s) < 3));
    const { traces } = (await publicEvents()).find(({ name }) => name === "qaidam-2024-08-02");
    const times = new Map(kept.map(({ file, t3 }) => [file, t3]));
    for (const variant of variantsOf(traces)) {
      let event;
      await quietly(async () => event = await measure(variant, { auto: true, phase: "P" }));
      const rows = event.arrivals().filter(({ selected, file }) => selected && times.has(file));
      assert.ok(rows.length >= 0.8 * variant.length, `${rows.length} of ${variant.length}`);
      assertClose(rows.map(({ t3 }) => t3), rows.map(({ file }) => times.get(file)), 0.4);
    }
  },
);

sharedTest("Canada keeps 24 traces, and records of mixed rates are measured", async () => {
  assert.ok((await keptOf("canada-2007", { pick: "t1" })).length >= 24);
  const kept = await keptOf("../cases/auto-mixed-rates/data", { phase: "P" });
  assertClose(
    kept.map((row) => row.relative_residual_s),
    [-0.15, 0.15, -0.25, 0.25, -0.05, 0.05],
    0.02,
  );
});

sharedTest("broadband P and S are steady, and S in two groups is refused", async () => {
  const events = (await publicEvents()).filter(({ name }) => /kaapvaal .*(130|232|278)/.test(name));
  const scores = [];
  await quietly(async () => {
    for (const event of events) scores.push(await scoreSteadiness(event));
  });
  assert.deepEqual(scores.map(({ kept }) => kept >= 30), [true, true, true, false, true, true]);
  assert.equal(scores[3].choices[0], "refused");
  assert.ok(
    sum(scores.map(({ moved }) => moved)) <= 0.005 * sum(scores.map(({ compared }) => compared)),
  );
});

sharedTest("what is timed in a band lies in it, on the cycle of the other bands", async () => {
  const folder = shared("studies/qaidam/2023.336.12.01.00");
  const events = await measure(folder, { auto: true, phase: "P", bands: [[0.1, 0.3], [0.8, 2]] });
  const [low, high] = events.map((event) => event.arrivals());
  assert.ok(low[0].dominant_period_s > 3 && high[0].dominant_period_s < 1.3);
  const differences = bandDifferences([...low, ...high]).map((row) => row.difference_s);
  assert.ok(differences.length > 60 && differences.every((late) => Math.abs(late) < 0.5));
  assert.ok(Math.abs(sum(differences)) < 1e-6);
  await assert.rejects(
    measure(folder, { auto: true, phase: "P", bands: [{ low: 0.1, high: 0.3, order: 2 }] }),
    /period of 2\.\d s, which is outside the band/,
  );
});

sharedTest("a T0 that is no prediction of the phase lowers the grade", async () => {
  const folder = shared("studies/qaidam/2023.336.12.01.00");
  const rows = (await measure(folder, { auto: true, phase: "P" })).arrivals();
  const traces = await Promise.all(rows.map(async ({ file, t0 }, i) => {
    const trace = await readSac(`${folder}/${file}`);
    return { ...trace, headers: { ...trace.headers, t0: t0 + 5 * (i / rows.length - 0.5) } };
  }));
  const event = await measure(traces, { auto: true, phase: "P" });
  assert.equal(event.grade(), "C");
  assert.match(event.notes().join(), /T0 is no prediction of P/);
});

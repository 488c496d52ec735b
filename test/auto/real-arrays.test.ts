import assert from "node:assert/strict";
import { runPlanted, tableOf } from "../../bench/planted.ts";
import { measure, openStudy } from "../../mod.ts";
import { repeatErrors } from "../../src/study/repeats.ts";
import { median } from "../../src/signal/vectors.ts";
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

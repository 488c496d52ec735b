import assert from "node:assert/strict";
import { agreement, knownOf, pairsOf, readKnown } from "../../bench/attenuation-score.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { measure, save } from "../../mod.ts";
import { mean, median } from "../../src/signal/vectors.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { SHARED, shared, sharedTest } from "../shared-data.ts";
import { quietly } from "../study/catalogue.ts";

async function rowsOf(input, options = { auto: true }) {
  let event;
  await quietly(async () => event = await measure(input, { ...options, attenuation: true }));
  return event.arrivals();
}

for (const [name, end] of [["salton-004", 0.75], ["salton-006", 1.55]]) {
  sharedTest(`t* of ${name} follows the published values`, async () => {
    const rows = await rowsOf(shared(`events/${name}`), { window: [0, end] });
    const pairs = pairsOf(rows, readKnown(shared(`events/${name}/tstar.csv`)), "tstar");
    assert.equal(pairs.length, rows.length);
    const { r, rms } = agreement(pairs);
    assert.ok(r >= 0.85 && rms <= 0.08, `r ${r}, rms ${rms}`);
  });

  sharedTest(`hands-free, t* of ${name} follows them in any window, with true errors`, async () => {
    const known = readKnown(shared(`events/${name}/tstar.csv`));
    for (const fineWindow of [undefined, [-0.5, 1], [-1, 3]]) {
      const rows = await rowsOf(shared(`events/${name}`), { auto: true, fineWindow });
      const pairs = pairsOf(rows, known, "tstar");
      assert.ok(pairs.length >= 0.9 * rows.length);
      const { r, rms } = agreement(pairs);
      const ratio = median(pairs.map(({ stated }) => stated)) / rms;
      assert.ok(r >= 0.9 && ratio > 0.6 && ratio < 1.6, `${fineWindow}: r ${r}, ratio ${ratio}`);
    }
  });
}

sharedTest("a recipe without nearbyChoices keeps the t* of its fine window", async () => {
  const folder = shared("events/salton-006");
  const path = Deno.makeTempFileSync({ suffix: ".json" });
  try {
    let event;
    await quietly(async () => event = await measure(folder, { auto: true, attenuation: true }));
    await save(event, path);
    assert.deepEqual(await rowsOf(folder, { recipe: path }), event.arrivals());
    const recipe = JSON.parse(Deno.readTextFileSync(path));
    delete recipe.settings.nearbyChoices;
    Deno.writeTextFileSync(path, JSON.stringify(recipe));
    const rows = await rowsOf(folder, { recipe: path });
    const { rms } = agreement(pairsOf(rows, readKnown(`${folder}/tstar.csv`), "tstar"));
    assert.ok(rms > 0.1, "the fine window holds the second swing too");
  } finally {
    Deno.removeSync(path);
  }
});

sharedTest("t* and the elastic time of the attenuated event are found hands-free", async () => {
  const rows = await rowsOf(shared("synthetic-hard/attenuated"));
  const truth = readKnown(shared("synthetic-hard/attenuated/truth.csv"));
  for (const [quantity, most] of [["tstar", 0.06], ["elastic", 0.013]]) {
    const pairs = pairsOf(rows, truth, quantity);
    assert.ok(pairs.length >= 0.9 * rows.length);
    const { rms, covered } = agreement(pairs);
    assert.ok(rms <= most && covered >= 0.58 && covered <= 0.8, `${quantity} ${rms} ${covered}`);
  }
});

Deno.test("long-period S with t* spread over 2 s gets better times and true errors", async () => {
  const events = [];
  for (let seed = 1; seed <= 6; seed++) {
    const made = syntheticEvent({
      seed,
      stations: 40,
      kind: "long-s",
      tstarSpread: 2,
      noise: 0.02,
    });
    events.push([await rowsOf(made.traces), knownOf(made)]);
  }
  const scoreOf = (quantity) => agreement(events.flatMap((event) => pairsOf(...event, quantity)));
  for (const quantity of ["tstar", "elastic", "logAmplitude"]) {
    const { covered } = scoreOf(quantity);
    assert.ok(covered >= 0.58 && covered <= 0.8, `${quantity} covers ${covered}`);
  }
  assert.ok(scoreOf("tstar").r > 0.9);
  assert.ok(scoreOf("elastic").rms < 0.6 * scoreOf("t3").rms);
});

const SPECTRAL_RATIOS = `
import json, sys
import numpy as np, obspy
logs = []
for path, pick in json.loads(sys.argv[1]):
    trace = obspy.read(path)[0]
    start = trace.stats.starttime - trace.stats.sac.b + pick
    trace.trim(start - 2, start + 6).detrend("demean").taper(0.15)
    size = np.abs(np.fft.rfft(trace.data, 4096))
    band = np.linspace(0.3, 1.5, 17)  # Higher up, the weakest pulses are under the noise.
    logs.append(np.log(np.interp(band, np.fft.rfftfreq(4096, trace.stats.delta), size)))
ratios = np.array(logs) - np.mean(logs, axis=0)
print(json.dumps(list(-np.polyfit(band, ratios.T, 1)[0] / np.pi)))
`;

testNeeding(
  { ...SHARED, ObsPy: hasObspy() },
  "t* agrees with ObsPy's spectral ratios",
  async () => {
    const folder = shared("synthetic-hard/attenuated");
    const rows = (await rowsOf(folder)).filter((row) => row.tstar_s !== null);
    const picks = rows.map(({ file, t3 }) => [`${folder}/${file.split("/").at(-1)}`, t3]);
    const ratios = JSON.parse(python(SPECTRAL_RATIOS, JSON.stringify(picks)));
    const { r, rms } = agreement(
      rows.map((row, i) => ({ found: row.tstar_s, known: ratios[i] - mean(ratios), stated: 0 })),
    );
    assert.ok(r > 0.8 && rms < 0.1, `r ${r}, rms ${rms}`);
  },
);

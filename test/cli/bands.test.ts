import assert from "node:assert/strict";
import { measure } from "../../mod.ts";
import { mean } from "../../src/signal/vectors.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { smallEvent } from "../measurement/events.ts";
import { assertClose } from "../pulses.ts";

const BANDS = ["--bands", 0.2, 0.5, 0.5, 2];
const FOLDERS = ["0.2-0.5Hz", "0.5-2Hz"];
const event = smallEvent({ stations: 14, secondsBefore: 40, secondsAfter: 40 });

Deno.test(
  "each band has a folder that its recipe repeats, and all share one table and one onset",
  inFolder(async (at) => {
    writeTraces(at("data"), event.traces);
    await succeeds("measure", at("data"), "--auto", ...BANDS, "--out", at("out"));
    const rows = readCsv(at("out", "arrivals.csv"));
    const bands = FOLDERS.map((name) => readCsv(at("out", name, "arrivals.csv")));
    assert.deepEqual(rows, bands.flat());
    assert.deepEqual(bands.map(([r]) => `${r.band_low_hz}-${r.band_high_hz}Hz`), FOLDERS);
    assert.notEqual(bands[0][0].recipe_id, bands[1][0].recipe_id);
    // The first band's filter delays a pulse by 1.5 s.
    const errors = bands.map((band) =>
      mean(band.flatMap((row, i) => row.selected === "true" ? row.t3 - event.truth[i].arrival : []))
    );
    assertClose(errors, [0, 0], event.dominantPeriod / 5);
    assertClose([errors[0]], [errors[1]], 0.02);

    const scripted = await measure(at("data"), { auto: true, bands: [[0.2, 0.5], [0.5, 2]] });
    assert.deepEqual(
      scripted.map((e) => e.arrivals()[0].recipe_id),
      bands.map(([r]) => r.recipe_id),
    );

    const recipe = at("out", FOLDERS[0], "recipe.json");
    await succeeds("measure", at("data"), "--recipe", recipe, "--out", at("again"));
    assert.deepEqual(readCsv(at("again", "arrivals.csv")), bands[0]);

    await succeeds("export", at("out"), "--format", "fmtomo", "-o", at("tomo"));
    for (const name of FOLDERS) {
      assert.match(Deno.readTextFileSync(at("tomo", name, "sources.txt")), /^1\n1 1 \S+\n$/);
    }
  }),
);

Deno.test(
  "a saved event is measured in each band, past one that fails, with a word on the filter's delay",
  inFolder(async (at) => {
    writeTraces(at("data"), event.traces);
    await succeeds("measure", at("data"), "--fine-window", -1, 2, "--out", at("first"));
    const { code, stderr } = await aimbat(
      ...["measure", at("first", "event.aimbat"), ...BANDS, 30, 40, "--out", at("out")],
    );
    assert.equal(code, 1);
    assert.match(stderr, /band 0.2-0.5Hz delays the pulse by about 2.8 s/);
    assert.match(stderr, /error: band 30-40Hz/);
    const lows = readCsv(at("out", "arrivals.csv")).map((row) => row.band_low_hz);
    assert.deepEqual([...new Set(lows)], ["0.2", "0.5"]);
  }),
);

Deno.test("bands that make no sense are a wrong call", async () => {
  for (const flags of [[1, 2, 3], [2, 1], [1, 2, 1, 2], [1, 2, "--band", 1, 2]]) {
    assert.equal((await aimbat("measure", "none", "--out", "none", "--bands", ...flags)).code, 2);
  }
});

Deno.test(
  "results that a run with other bands left in the folder are named",
  inFolder(async (at) => {
    writeTraces(at("data"), event.traces);
    const leftOver = async (...flags) => {
      const { stderr } = await aimbat("measure", at("data"), "--auto", ...flags, "-o", at("out"));
      return [...stderr.matchAll(/out.(\S+) is from an earlier run/g)].map(([, name]) => name);
    };
    assert.deepEqual(await leftOver(), []);
    assert.deepEqual(await leftOver(...BANDS), ["event.aimbat"]);
    assert.deepEqual(await leftOver(), FOLDERS.map((name) => `${name}/event.aimbat`));
  }),
);

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { open, readSac } from "../../mod.ts";
import { mean, rms } from "../../src/signal/vectors.ts";
import { assertClose, column } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";

const FIJI = shared("events/fiji-2011/");

const records = () =>
  Promise.all(readdirSync(FIJI).filter((f) => f.endsWith("Z")).map((f) => readSac(FIJI + f)));

/** The author's delay, std, cc coeff and cc std, by file. */
function published() {
  const lines = readFileSync(FIJI + "20110915.19310408.mcp", "utf8").split("\n");
  const rows = lines.map((line) => line.trim().split(/\s+/)).filter((w) => /HZ$/.test(w[6]));
  return new Map(rows.map((words) => [words[6], words.slice(1, 5).map(Number)]));
}

async function fromT0(options = {}) {
  const cleared = (await records()).map((record) => ({
    ...record,
    headers: Object.fromEntries(
      Object.entries(record.headers).filter(([name]) => !/^(t[1-9]|user\d|kuser0)$/.test(name)),
    ),
  }));
  const event = await open(cleared, options);
  event.deselect("UW.HOOD");
  event.align({ window: [-10, 10] });
  event.pickOnset({ offset: 0.98, window: [-2.651, 2.935] });
  event.refine();
  event.mccc();
  return event;
}

function assertPublished(event, limits) {
  const [author, files] = [published(), column(event, "file")];
  assert.equal(files.length, 162);
  assert.deepEqual(files.toSorted(), [...author.keys()].sort());
  const misfits = column(event, "relative_s").map((time, i) => time - author.get(files[i])[0]);
  const largest = Math.max(...misfits.map(Math.abs));
  assert.ok(rms(misfits) <= limits.rms, `rms ${rms(misfits)}`);
  assert.ok(largest <= limits.largest, `largest ${largest}`);
  assertClose([mean(column(event, "travel_time_s"))], [681.795], 0.03);
}

sharedTest("Fiji from T0 alone gives the published delays", async () => {
  assertPublished(await fromT0(), { rms: 0.010, largest: 0.025 });
});

sharedTest("Fiji in whole samples is within the rounding of a sample of them", async () => {
  // An independent implementation gets 0.012 s and 0.022 s. A sample is 0.025 s.
  assertPublished(await fromT0({ wholeSamples: true }), { rms: 0.0125, largest: 0.025 });
});

sharedTest("Fiji's CCC, SNR and COH are those of the author's headers", async () => {
  const [event, all] = [await fromT0(), await records()];
  const headers = column(event, "file").map((file) => all.find((r) => r.file === file).headers);
  const factors = [["ccc", "user0", 0.02], ["snr", "user1", 0.06], ["coh", "user2", 0.12]];
  for (const [name, header, tolerance] of factors) {
    const ratios = column(event, name).map((value, i) => value / headers[i][header]);
    assertClose(ratios, ratios.map(() => 1), tolerance);
  }
});

sharedTest("MCCC in whole samples from Fiji's published T2 gives the published file", async () => {
  const event = await open(FIJI, { wholeSamples: true });
  event.mccc();
  assertPublished(event, { rms: 0.003, largest: 0.003 });
  const author = published();
  const rows = column(event, "file").map((file) => author.get(file));
  assertClose(column(event, "mccc_std_s"), rows.map((row) => row[1]), 0.003);
  assertClose(column(event, "cc_mean"), rows.map((row) => row[2]), 0.01);
  assertClose(column(event, "cc_std"), rows.map((row) => row[3]), 0.01);
});

sharedTest(
  "Fiji keeps namesakes apart, lists TA.109C twice and gives its depth in km",
  async () => {
    const rows = (await open(FIJI)).arrivals();
    const at = (station) => rows.filter((row) => row.station === station);
    for (const station of ["PFO", "SCI2"]) {
      assert.equal(new Set(at(station).filter((r) => r.selected).map((r) => r.network)).size, 2);
    }
    assert.deepEqual(at("109C").map((row) => row.selected), [true, false]);
    assert.match(at("109C")[1].reason, /no pick|duplicate/);
    assertClose(rows.map((row) => row.event_depth_km), rows.map(() => 644.6), 0.001);
  },
);

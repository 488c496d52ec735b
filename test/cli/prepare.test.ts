import assert from "node:assert/strict";
import { open, prepare, readSac, writeSac } from "../../mod.ts";
import { readMiniseed } from "../../src/formats/miniseed/miniseed.ts";
import { referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { removeTrend } from "../../src/signal/preprocess.ts";
import { dot, rms } from "../../src/signal/vectors.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";

const socal = (name) => shared(`events/socal-2012-01-01-s/${name}`);
const files = { stations: socal("stations.xml"), event: socal("event.xml") };
const call = (out, ...waveforms) => [
  ...["prepare", "--stations", files.stations, "--event", files.event, "--out", out],
  ...["--phase", "S", "--component", "T", "--waveforms", ...waveforms],
];
const startOf = ({ headers }) => referenceTime(headers) / 1000 + headers.b;

sharedTest(
  "socal gives 15 transverse traces like the expected ones, and --auto times at least 13",
  inFolder(async (at) => {
    const { stderr } = await succeeds(...call(at("sac"), socal("mseed")));
    assert.doesNotMatch(stderr, /warning/);
    const rows = readCsv(at("sac", "prepared.csv"));
    const known = JSON.parse(Deno.readTextFileSync(socal("rotation-check.json")));
    assert.equal(rows.length, 15);
    for (const { station, file, removed, units } of rows) {
      const ours = await readSac(at("sac", file));
      const theirs = await readSac(socal(`expected-transverse/${station}.__.BHT.sac`));
      const shift = (startOf(ours) - startOf(theirs)) * 40;
      assert.ok(Math.abs(shift - Math.round(shift)) < 0.04, `${station} is ${shift} samples late`);
      // The expected traces keep their trend, so both are compared without.
      const [a, b] = [ours.samples, theirs.samples.subarray(Math.round(shift))].map((samples) =>
        removeTrend(samples.subarray(0, ours.samples.length))
      );
      assert.ok(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) >= 0.999, station);
      assert.ok(Math.abs(rms(a) / rms(b) - 1) < 0.001);
      const { o, t0, kt0, kstnm, b: begin, e } = ours.headers;
      assert.ok(Math.abs(t0 - o - known[kstnm].iasp91_S_s) < 0.05, `${station}: T0`);
      assert.ok(t0 - begin >= 60 && e - t0 >= 60);
      assert.deepEqual([kt0, removed, units], ["S", "sensitivity", "m/s"]);
    }
    await succeeds("measure", at("sac"), "--auto", "--out", at("results"));
    const timed = readCsv(at("results", "arrivals.csv")).filter((row) => row.selected === "true");
    assert.ok(timed.length >= 13 && timed.every(({ t3 }) => t3));
  }),
);

sharedTest(
  "a second run leaves nothing of the first, and never removes other files or picks",
  inFolder(async (at) => {
    const [out, one] = [at("sac"), socal("mseed/CI.FMP.mseed")];
    await succeeds(...call(out, socal("mseed")));
    Deno.writeFileSync(at("cut.mseed"), Deno.readFileSync(one).subarray(0, 100));
    const { stderr } = await succeeds(...call(out, one, at("cut.mseed")));
    assert.match(stderr, /cut.mseed is left out.*removed 14/s);
    assert.deepEqual(Object.keys(contentsOf(out)).sort(), ["CI.FMP..BHT.sac", "prepared.csv"]);
    const trace = await readSac(at("sac", "CI.FMP..BHT.sac"));
    assert.match(
      (await aimbat(...call(out, out), "--response", "none")).stderr,
      /replace the input/,
    );

    assert.equal((await aimbat(...call(out, one), "--phase", "P")).code, 1);
    assert.deepEqual(Object.keys(contentsOf(out)), ["prepared.csv"]);
    assert.match(readCsv(at("sac", "prepared.csv"))[0].reason, /no samples near/);

    await writeSac({ ...trace, headers: { ...trace.headers, t1: 5 } }, at("sac", trace.file));
    const before = contentsOf(out);
    assert.match((await aimbat(...call(out, one))).stderr, /that have picks: CI.FMP/);
    assert.deepEqual(contentsOf(out), before);
  }),
);

sharedTest(
  "the library gives the same from SAC as from miniSEED, and removes no response twice",
  inFolder(async (at) => {
    const waveforms = socal("mseed/CI.ADO.mseed");
    for (
      const { start, samples, ...codes } of readMiniseed(Deno.readFileSync(waveforms)).segments
    ) {
      const headers = { knetwk: "CI", kstnm: "ADO", kcmpnm: codes.channel, delta: 0.025 };
      await writeSac(
        { headers: { ...headers, ...referenceTimeHeaders(start) }, samples },
        at("raw", codes.channel),
      );
    }
    const options = { ...files, phase: "S", component: "R" };
    const result = await prepare({ ...options, waveforms });
    assert.deepEqual(await prepare({ ...options, waveforms: at("raw") }), result);
    assert.equal((await open(result.seismograms)).arrivals()[0].channel, "BHR");
    await writeSac(result.seismograms[0], at("done.sac"));
    await assert.rejects(prepare({ ...options, waveforms: at("done.sac") }), /motion already/);
  }),
);

Deno.test("a wrong phase, reach or pre-filter is a wrong call", async () => {
  for (const wrong of [["--phase", "Q"], ["--before", 0], ["--pre-filter", 4, 3, 2, 1]]) {
    assert.equal((await aimbat(...call("nowhere", "nothing"), ...wrong)).code, 2);
  }
});

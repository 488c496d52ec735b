import assert from "node:assert/strict";
import { aimbat, contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { smallEvent, smallTraces } from "../measurement/events.ts";

const FLAGS = "--window -5 5 --onset -0.2 --fine-window -1 3".split(" ");
const COLUMNS = `event phase network station location channel file recipe_id origin_utc
  event_latitude event_longitude event_depth_km latitude longitude elevation_m distance_deg
  azimuth_deg backazimuth_deg selected reason polarity flags t0 t1 t2 t3 arrival_utc travel_time_s
  predicted_s prediction relative_s residual_s relative_residual_s uncertainty_s
  onset_uncertainty_s slowness_s_per_deg elevation_correction_s ellipticity_correction_s
  station_correction_s corrected_residual_s corrections band_low_hz band_high_hz dominant_period_s
  mccc_std_s cc_mean cc_std ccc snr coh grade shape_uncertainty_s`.split(/\s+/);

Deno.test(
  "measure finds the known delays, and its outputs give them again",
  inFolder(async (at) => {
    const { traces, truth } = smallEvent();
    const before = contentsOf(writeTraces(at("in"), traces));
    const { stdout } = await succeeds("measure", at("in"), "--out", at("a"), ...FLAGS);
    assert.match(stdout, /9 of 9 traces[^]*Mean correlation/);
    const rows = readCsv(at("a", "arrivals.csv"));
    assert.deepEqual(COLUMNS.filter((name) => !(name in rows[0])), []);
    const mean = truth.reduce((sum, { arrival }) => sum + arrival, 0) / truth.length;
    rows.forEach((row, i) => {
      assert.ok(Math.abs(row.relative_s - (truth[i].arrival - mean)) < 0.025, row.station);
      assert.match(row.t3, /\.\d{4,}$/);
      const travelTime = (Date.parse(row.arrival_utc) - Date.parse(row.origin_utc)) / 1000;
      assert.ok(Math.abs(travelTime - row.travel_time_s) < 0.0011);
    });
    const written = contentsOf(at("a"));
    const names = [`${rows[0].event}.mcp`, "arrivals.csv", "event.aimbat", "recipe.json"];
    assert.deepEqual(Object.keys(written).sort(), names);

    await succeeds("measure", at("in"), "--out", at("b"), "--recipe", at("a", "recipe.json"));
    assert.deepEqual(contentsOf(at("b"))["arrivals.csv"], written["arrivals.csv"]);
    await succeeds("measure", at("a", "event.aimbat"), "--out", at("b"));
    assert.deepEqual(contentsOf(at("b"))["arrivals.csv"], written["arrivals.csv"]);
    assert.deepEqual(contentsOf(at("in")), before);

    Deno.symlinkSync(at("a"), at("link"));
    for (const out of ["a", "link"]) {
      const onto = await aimbat("measure", at("a", "event.aimbat"), "--out", at(out), "--onset", 1);
      assert.match(onto.stderr, /would replace the input/);
      assert.deepEqual(contentsOf(at("a")), written);
    }
  }),
);

Deno.test(
  "bad traces and files are named, and change no other time",
  inFolder(async (at) => {
    const traces = smallTraces({ stations: 12 });
    writeTraces(at("good"), traces.slice(5));
    traces[0].samples.fill(0);
    traces[1].samples[9] = NaN;
    delete traces[2].headers.t0;
    traces[3].samples = traces[3].samples.slice(0, 380);
    traces[0].file = "=1+1,x.sac";
    traces[11].headers.khole = "@A1";
    const bytes = contentsOf(writeTraces(at("in"), traces))[traces[5].file];
    Deno.writeFileSync(at("in", "cut.sac"), bytes.slice(0, 900));
    Deno.writeFileSync(at("in", "empty.sac"), new Uint8Array());

    const { stderr } = await succeeds(
      "measure",
      at("in"),
      "-o",
      at("a"),
      ...FLAGS,
      "--exclude",
      "XX.S005",
    );
    assert.match(stderr, /cannot read .*cut\.sac[^]*cannot read .*empty\.sac/);
    await succeeds("measure", at("good"), "-o", at("b"), ...FLAGS);
    const [rows, good] = ["a", "b"].map((out) => readCsv(at(out, "arrivals.csv")));
    [/dead/, /NaN/, /no pick/, /too short/, /excluded/].forEach((reason, i) => {
      assert.equal(rows[i].selected, "false");
      assert.match(rows[i].reason, reason);
    });
    const times = ({ t3, relative_s }) => [t3, relative_s];
    assert.deepEqual(rows.slice(5).map(times), good.map(times));
    assert.deepEqual([rows[0].file, rows[11].location], ["'=1+1,x.sac", "'@A1"]);
  }),
);

Deno.test(
  "failed work exits with 1, a wrong call with 2, and neither writes",
  inFolder(async (at) => {
    const data = writeTraces(at("in"), smallTraces());
    const cases = [
      [1, /cannot find .*none/, at("none")],
      [1, /at least 5/, at("in", "XX.S00[1-4]*")],
      [1, /choose a window that they cover/, data, "--window", -300, 300],
      [1, /cannot read .*none.json/, data, "--recipe", at("none.json")],
      [2, /later end/, data, "--window", 5, -5],
      [2, /--onset takes numbers/, data, "--onset", "soon"],
      [2, /--windw/, data, "--windw"],
    ];
    await Promise.all(cases.map(async ([code, message, ...args]) => {
      const result = await aimbat("measure", ...args, "--out", at("out"));
      assert.match(result.stderr, message);
      assert.deepEqual([result.code, result.stdout], [code, ""], result.stderr);
    }));
    assert.equal((await aimbat("mesure")).code, 2);
    assert.throws(() => Deno.statSync(at("out")), Deno.errors.NotFound);
  }),
);

import assert from "node:assert/strict";
import { open, save } from "../../../mod.ts";
import { formatArrivals } from "../../../src/formats/tables/arrivals-csv.ts";
import { fmtomoFiles, formatFmtomo } from "../../../src/formats/tables/fmtomo.ts";
import { inFolder, succeeds } from "../../command.ts";
import { assertClose, measured, pulses } from "../../pulses.ts";

const traces = (headers = {}) => pulses([0, 0, 0, 0, 0.5], { stel: 166, noise: 0.01, ...headers });
const linesOf = (path) => Deno.readTextFileSync(path).trimEnd().split("\n");

Deno.test(
  "a pick file has the count, the source, the phase, and a late trace as positive",
  inFolder(async (at) => {
    await save(await measured(traces()), at("a.aimbat"));
    await succeeds("export", at("a.aimbat"), "--format", "fmtomo", "-o", at("a.ttr"));
    const [count, source, phase, ...picks] = linesOf(at("a.ttr"));
    assert.deepEqual([count, source, phase], ["5", "-20.00000 180.00000 600.000", "P"]);
    const last = picks[4].split(" ").map(Number);
    assertClose(last.slice(0, 4), [35.4, -115, -0.166, 0.4], 0.002);
    assert.ok(last[4] > 0 && last[4] < 0.01);
  }),
);

Deno.test(
  "a table gives a file for each event, under short names that the source list holds",
  inFolder(async (at) => {
    const rows = (await measured(traces())).arrivals();
    const names = ["../a very long name of an event 1", "../a very long name of an event 2"];
    const table = [...names, names[1]].flatMap((event) =>
      rows.map((row, i) => ({ ...row, event, selected: i > 0 }))
    );
    Deno.writeTextFileSync(at("arrivals.csv"), formatArrivals(table).replaceAll("\n", "\r\n"));
    await succeeds("export", at("arrivals.csv"), "--format", "fmtomo", "-o", at("out"));
    const [count, ...sources] = linesOf(at("out", "sources.txt"));
    assert.deepEqual([count, new Set(sources).size], ["3", 3]);
    for (const source of sources) {
      const picks = linesOf(at("out", source.match(/^1 1 ([\w.]{1,23})$/)[1])).slice(3);
      assertClose(picks.map((p) => +p.split(" ")[3]), [-0.125, -0.125, -0.125, 0.375], 0.002);
    }
  }),
);

Deno.test("what FMTOMO needs and the event lacks is named", async () => {
  const rows = (await measured(traces())).arrivals();
  const without = (column) => () =>
    formatFmtomo(rows.with(0, { ...rows[0], [column]: null }), assert.fail);
  assert.throws(without("latitude"), /no coordinates for XX.S00/);
  assert.throws(without("uncertainty_s"), /no uncertainty_s for XX.S00/);
  assert.throws(without("event_depth_km"), /EVDP/);
  assert.throws(without("elevation_m"), /sea level/);
  const unmeasured = (await open(traces())).arrivals();
  assert.throws(() => formatFmtomo(unmeasured, assert.fail), /no residuals/);
});

Deno.test("phases that fm3d cannot time get a warning, and no others", async () => {
  const rows = (await measured(traces())).arrivals();
  const warnings = (phase, distance_deg = 80) => {
    const said = [];
    formatFmtomo(rows.map((row) => ({ ...row, phase, distance_deg })), (text) => said.push(text));
    return said.join();
  };
  for (const phase of ["SKS", "SKKS", "PKIKP", "Pdiff", "Sdiff"]) {
    assert.match(warnings(phase), new RegExp(`fm3d cannot time ${phase}`));
  }
  assert.match(warnings("PKP"), /may not time PKP/);
  assert.match(warnings("P", 103), /turn into Pdiff/);
  for (const phase of ["P", "S", "pP", "PcP", "ScS", "PKiKP"]) assert.equal(warnings(phase), "");
});

Deno.test("longitudes run on in every file, also of an event that one side alone recorded", async () => {
  const rows = (await measured(traces())).arrivals();
  const event = (name, west) => {
    const own = rows.map((row, i) => (
      { ...row, event: name, event_longitude: -70, longitude: (west + i + 180) % 360 - 180 }
    ));
    return { first: own[0], rows: own };
  };
  const files = fmtomoFiles([event("both", 178), event("east", 181)], assert.fail);
  const longitudes = ([, text]) =>
    text.trim().split("\n").filter((line) => line.includes(" ")).map((line) => +line.split(" ")[1]);
  assert.deepEqual(longitudes(files[0]), [290, 178, 179, 180, 181, 182]);
  assert.deepEqual(longitudes(files[1]), [290, 181, 182, 183, 184, 185]);
});

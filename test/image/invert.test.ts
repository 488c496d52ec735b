import assert from "node:assert/strict";
import { invert, openStudy, save } from "../../mod.ts";
import { VelocityImage } from "../../src/api/image.ts";
import { greatCircle } from "../../src/earth/distance.ts";
import { invertTables, readImage } from "../../src/export/image.ts";
import { lsqr, MatrixBuilder } from "../../src/image/lsqr.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { noiseFrom } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { BODY, madeUpRows, offsetOf, writeRows } from "../../bench/image-delays.ts";
import { leftOutMisfits } from "../../bench/image-score.ts";

const SMALL = { side: 6, spacingKm: 36, events: 8 };
const COARSE = { spacingKm: 30 };
const largestChange = (a, b) =>
  Math.max(...a.model().map((node, i) => Math.abs(node.dv_percent - b[i].dv_percent)));

Deno.test(
  "a slow body under an array across 180° comes back in its place, with over a third of its strength",
  inFolder(async (at) => {
    const image = await invert(writeRows(at("t.csv"), madeUpRows({ longitude: 180 })));
    const slowest = image.model().reduce((a, b) => b.dv_percent < a.dv_percent ? b : a);
    const [east, north] = offsetOf(slowest, 180);
    assert.ok(
      Math.hypot(east - BODY.east, north - BODY.north, slowest.depth_km - BODY.depth) <
        BODY.radius * 0.75,
    );
    const inside = image.model().filter((node) => {
      const [east, north] = offsetOf(node, 180);
      return Math.hypot(east - BODY.east, north - BODY.north, node.depth_km - BODY.depth) <
        BODY.radius;
    });
    const strength = inside.reduce((sum, node) => sum + node.dv_percent, 0) / inside.length;
    assert.ok(strength < -4 / 3 && strength > -4, `${strength}`);
    assert.ok(inside.every(({ sampling }) => sampling > 0.5));
    assert.equal(image.model()[0].sampling, 0);
    assert.match(`${image}`, /predicts new sources better/);
  }),
);

Deno.test(
  "delays that belong to the stations give no better image than station terms, and it says so",
  inFolder(async (at) => {
    const random = noiseFrom(3), terms = Array.from({ length: 36 }, () => 0.3 * random());
    const rows = madeUpRows({ ...SMALL, percentAt: () => 0 })
      .map((row, i) => ({ ...row, residual_s: row.residual_s + terms[i % 36] }));
    const table = writeRows(at("t.csv"), rows);
    const image = await invert(table, COARSE);
    assert.match(`${image}`, /predicts no better than station terms/);
    const statics = image.stations().map(({ static_s }, s) => static_s - terms[s]);
    assert.ok(Math.max(...statics) - Math.min(...statics) < 0.1);
    const without = await invert(table, { ...COARSE, statics: 0 });
    assert.ok(without.stations().every(({ static_s }) => Math.abs(static_s) < 1e-6));
  }),
);

Deno.test(
  "a skipped cycle and a swarm of aftershocks hardly change the image",
  inFolder(async (at) => {
    const settings = { ...COARSE, smoothing: 0.5, statics: 0.05 };
    const of = (rows) => invert(writeRows(at("t.csv"), rows), settings);
    const rows = madeUpRows({ ...SMALL, noiseS: 0.005 });
    const clean = (await of(rows)).model();
    const peak = Math.max(...clean.map(({ dv_percent }) => -dv_percent));
    const skipped = await of(rows.with(50, { ...rows[50], residual_s: rows[50].residual_s + 1.5 }));
    assert.ok(largestChange(skipped, clean) < 0.1 * peak);
    assert.deepEqual(skipped.fits().flatMap(({ trust }, i) => trust < 0.25 ? [i] : []), [50]);
    const swarm = await of(
      madeUpRows({ ...SMALL, noiseS: 0.005, events: 30, sourceOf: (e) => Math.min(e, 7) }),
    );
    assert.deepEqual([swarm.summary().events, swarm.summary().sources], [30, 8]);
    assert.ok(largestChange(swarm, clean) < 0.05 * peak);
  }),
);

Deno.test(
  "a wild pick does not set the statics, and a site that was surveyed twice is one station",
  inFolder(async (at) => {
    const rows = madeUpRows(SMALL);
    const of = (rows) => invert(writeRows(at("t.csv"), rows), COARSE);
    const spoilt = await of(rows.map((row, i) => ({
      ...row,
      residual_s: row.residual_s + (i === 50 ? 3600 : 0),
      latitude: row.latitude + (i < 144 ? 0.006 : 0),
    })));
    const [clean, wild] = [await of(rows), spoilt].map((one) => one.summary().settings.staticsS);
    assert.ok(Math.abs(wild / clean - 1) < 0.2, `${wild} and ${clean}`);
    assert.equal(spoilt.stations().length, 36);
  }),
);

Deno.test(
  "the resolution tests have their strength on a grid of any number of layers",
  inFolder(async (at) => {
    const table = writeRows(at("t.csv"), madeUpRows(SMALL));
    for (const depthKm of [80, 120, 160]) {
      const image = await invert(table, { spacingKm: 40, depthKm });
      const { given, strength } = VelocityImage.unwrap(image).checkerboard;
      assert.ok(Math.max(...given) > 2 && strength > 0 && strength < 1, `${depthKm} km`);
    }
  }),
);

Deno.test(
  "a table of names, coordinates and residuals alone gives the same image as a full one",
  inFolder(async (at) => {
    const rows = madeUpRows(SMALL).map((row) => {
      const event = { latitude: row.event_latitude, longitude: row.event_longitude };
      const { distanceDeg: distance_deg, backazimuthDeg: backazimuth_deg } = greatCircle(
        event,
        row,
      );
      const unknown = { slowness_s_per_deg: null, uncertainty_s: null };
      return { ...row, ...unknown, distance_deg, backazimuth_deg, event_depth_km: 10 };
    });
    const names = ["event", "phase", "station", "latitude", "longitude", "residual_s"]
      .concat("event_latitude", "event_longitude", "event_depth_km");
    const lines = [names, ...rows.map((row) => names.map((name) => row[name]))];
    Deno.writeTextFileSync(at("typed.csv"), lines.map((cells) => cells.join(";")).join("\r\n"));
    const full = await invert(writeRows(at("t.csv"), rows), COARSE);
    assert.ok(largestChange(await invert(at("typed.csv"), COARSE), full.model()) < 0.01);
  }),
);

Deno.test(
  "the command and the library write the same bytes, which read back, and never replace a table",
  inFolder(async (at) => {
    const table = writeRows(at("t.csv"), madeUpRows(SMALL));
    const { stdout } = await succeeds(
      "invert",
      table,
      "--spacing-km",
      30,
      "--exclude-events",
      "E001",
      "--out",
      at("a"),
    );
    assert.match(
      stdout,
      /from 7 events.*30 km apart \(as given\).*by cross-validation.*station terms alone/s,
    );
    const image = await invert(table, { excludeEvents: ["E001"], spacingKm: 30 });
    await save(image, at("b"));
    assert.deepEqual(contentsOf(at("a")), contentsOf(at("b")));
    const [read, made] = [readImage(at("a")), VelocityImage.unwrap(image)];
    assert.deepEqual([read.grid, read.summary], [made.grid, made.summary]);
    assert.ok(read.dvPercent.every((value, i) => Math.abs(value - made.dvPercent[i]) < 1e-4));
    assert.deepEqual(read.madeFrom.options, { excludeEvents: ["E001"], spacingKm: 30 });
    assert.equal(readCsv(at("a", "fits.csv")).length, 7 * 36);
    Deno.writeTextFileSync(at("stations.csv"), "mine");
    assert.match(
      (await aimbat("invert", table, "--out", at())).stderr,
      /would replace .*stations.csv/,
    );
  }),
);

Deno.test(
  "what cannot give an image is refused with its cause",
  inFolder(async (at) => {
    const rows = madeUpRows(SMALL);
    const inBands = [1, 2].flatMap((hz) =>
      rows.map((row) => ({ ...row, recipe_id: `${hz}`, band_low_hz: hz / 2, band_high_hz: hz }))
    );
    const cases = [
      [rows.slice(0, 72), {}, /too few events for an image: 2 events/],
      [rows.map((row) => ({ ...row, distance_deg: 20 })), {}, /too few events.*nearer than 30°/s],
      [
        rows.map((row) => ({ ...row, backazimuth_deg: 10, slowness_s_per_deg: 6 })),
        {},
        /too few directions/,
      ],
      [
        rows.map((row, i) => ({ ...row, phase: i < 72 ? "S" : "P" })),
        {},
        /mix the phases P, S.*`phase`/s,
      ],
      [inBands, {}, /mix bands.*`band`/s],
      [inBands, { band: [3, 4] }, /The bands are 0.5 1, 1 2/],
      [rows.map((row) => ({ ...row, latitude: 1, longitude: 2 })), {}, /stand in 1 place/],
      [rows.map((row) => ({ ...row, latitude: -12345 })), {}, /no latitude or longitude/],
      [rows, { spacingKm: 1 }, /grid is too large.*`spacingKm`/s],
      [rows, { depthKm: 2000 }, /turn above the bottom/],
      [rows, { smoothing: -1 }, /smoothing is -1/],
      [rows, { smooth: 1 }, /smooth/],
    ];
    for (const [table, options, cause] of cases) {
      await assert.rejects(invert(writeRows(at("t.csv"), table), options), cause);
    }
    const chosen = await invert(writeRows(at("t.csv"), inBands), { ...COARSE, band: [1, 2] });
    assert.equal(chosen.fits().length, rows.length);
  }),
);

Deno.test(
  "progress rises to 1, and the work stops where it throws",
  inFolder(async (at) => {
    const table = writeRows(at("t.csv"), madeUpRows(SMALL));
    const run = (progress) =>
      invertTables([table], COARSE, { warn: assert.fail, note: assert.fail, progress });
    const told = [];
    await run((fraction) => told.push(fraction));
    assert.ok(told.length > 20 && told.every((fraction, i) => fraction > (told[i - 1] ?? 0)));
    assert.equal(told.at(-1), 1);
    await assert.rejects(run((fraction) => assert.ok(fraction < 0.1, "stopped")), /stopped/);
  }),
);

testNeeding({ ObsPy: hasObspy() }, "LSQR gives NumPy's least squares, also from a guess", () => {
  const random = noiseFrom(5), builder = new MatrixBuilder();
  const dense = Array.from(
    { length: 60 },
    () => Array.from({ length: 12 }, (_, j) => Math.fround(random() * (j + 1))),
  );
  for (const row of dense) {
    row.forEach((value, j) => builder.add(j, value));
    builder.endRow();
  }
  const [data, weights] = [0, 1].map((k) =>
    Float64Array.from(dense, () => k ? Math.max(0, random() + 0.5) : random())
  );
  const expected = JSON.parse(python(
    `import json, sys, numpy as np
A, d, w = map(np.array, json.loads(sys.argv[1]))
print(json.dumps(np.linalg.lstsq(A * w[:, None], d * w, rcond=None)[0].tolist()))`,
    JSON.stringify([dense, [...data], [...weights]]),
  ));
  for (const start of [undefined, new Float64Array(12).fill(0.1)]) {
    const { x } = lsqr({ matrix: builder.finish(12), weights, data, start });
    assert.ok(x.every((value, j) => Math.abs(value - expected[j]) < 0.01 * Math.max(...expected)));
  }
});

testNeeding(
  { ObsPy: hasObspy() },
  "SciPy's NetCDF reader finds the model on its axes",
  inFolder(async (at) => {
    const image = await invert(writeRows(at("t.csv"), madeUpRows(SMALL)), COARSE);
    await save(image, at("model.nc"));
    const [nodes, units] = JSON.parse(python(
      `import itertools, json, sys
from scipy.io import netcdf_file
v = netcdf_file(sys.argv[1], mmap=False).variables
axes = [v[name][:].tolist() for name in v["dv_percent"].dimensions]
nodes = [[*place, dv] for place, dv in zip(itertools.product(*axes), v["dv_percent"][:].ravel().tolist())]
print(json.dumps([nodes, v["longitude"].units.decode()]))`,
      at("model.nc"),
    ));
    assert.deepEqual(
      nodes,
      image.model().map((n) => [n.depth_km, n.latitude, n.longitude, n.dv_percent]),
    );
    assert.equal(units, "degrees_east");
  }),
);

sharedTest(
  "Qaidam's image predicts every third event, left out, to 0.10 s",
  inFolder(async (at) => {
    const study = await openStudy(shared("studies/qaidam"), { out: at("results"), phase: "P" });
    await study.measure({ auto: true, passes: 2 });
    const { image, terms } = await leftOutMisfits(at("results"), "P", 2);
    assert.ok(image <= 0.1 && image < 0.8 * terms, `${image} and ${terms}`);
  }),
);

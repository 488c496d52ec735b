import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { mergeStudies, openStudy } from "../../../mod.ts";
import { readContents } from "../../../src/batch/folder.ts";
import { inFolder, readCsv, succeeds } from "../../command.ts";
import { testNeeding } from "../../needs.ts";
import { hasNumpy, python } from "../../obspy.ts";
import { assertClose } from "../../pulses.ts";
import { SHARED, shared } from "../../shared-data.ts";
import { catalogue, quietly } from "../catalogue.ts";

const released = (name) => fileURLToPath(new URL(`../../released/v1/${name}`, import.meta.url));

Deno.test(
  "the terms are in the tables and the summary, and follow a rejection",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "clocks.csv"]);
    const { stdout } = await succeeds("batch", at("in"), "--auto", "--out", at("out"));
    const study = await openStudy(at("out"));
    for (const text of [stdout, `${study}`, Deno.readTextFileSync(at("out", "index.html"))]) {
      assert.match(text, /Terms.*8 stations from .* with a mean of zero\W[^]*Repeats/);
    }
    assert.deepEqual(study.events().map(({ name }) => name).sort(), ["a", "b", "clocks.csv-2"]);
    assert.equal(study.directions().length, readCsv(at("out", "directions.csv")).length);
    assert.ok(study.stations().every((row) => row.term_uncertainty_s > 0 && row.group === 1));

    for (const name of ["b", "clocks.csv-2"]) {
      await study.keep(await study.event(name), { verdict: "rejected" });
    }
    const [kept, ...rejected] = study.events();
    assert.deepEqual(rejected.map(({ term_s }) => term_s), [null, null]);
    assertClose(
      study.stations().map(({ term_s }) => term_s + kept.term_s),
      study.arrivals().map((row) => row.corrected_residual_s),
      1e-4,
    );
  }),
);

Deno.test("results of the first release give terms and directions as they are", () => {
  const { stations, events, directions, clocks } = readContents(released("results"), () => {});
  assert.ok(stations.some(({ term_s }) => term_s) && events.some(({ term_s }) => term_s));
  assert.ok(directions.length > 0);
  assert.deepEqual(clocks, []);
});

Deno.test(
  "an event of the first release that is named like a new table is kept",
  inFolder(async (at) => {
    for (const folder of ["events", "results"]) {
      cpSync(released(folder), at(folder), { recursive: true });
      Deno.renameSync(at(folder, "first"), at(folder, "clocks.csv"));
    }
    const manifest = at("results", "batch.json");
    Deno.writeTextFileSync(
      manifest,
      Deno.readTextFileSync(manifest).replace("first", "clocks.csv"),
    );
    const namesIn = (study) => study.events().map(({ name }) => name).sort();
    const study = await openStudy(at("events"), { out: at("results") });
    const said = await quietly(async () => {
      assert.deepEqual(study.clocks(), []);
      const merged = await mergeStudies([at("results")], { out: at("merged") });
      assert.deepEqual(namesIn(merged), ["clocks.csv-2", "second", "sparse"]);
      assert.deepEqual(readCsv(at("merged", "clocks.csv")), []);
      await study.measure({ auto: true });
    });
    assert.deepEqual(namesIn(study), ["clocks.csv", "second", "sparse"]);
    assert.match(said, /clocks.csv is not written/);
  }),
);

const NUMPY = `
import csv, json, sys, numpy as np
rows = [r for r in csv.DictReader(open(sys.argv[1])) if r["selected"] == "true"]
stations, s = np.unique([r["station"] for r in rows], return_inverse=True)
events, e = np.unique([r["event"] for r in rows], return_inverse=True)
matrix = np.hstack([np.eye(len(stations))[s], np.eye(len(events))[e]])
values = np.array([float(r["residual_s"]) - float(r["ellipticity_correction_s"]) for r in rows])
# At Qaidam, a station's delay changes by about 0.15 s with direction.
deviations = np.hypot([float(r["uncertainty_s"]) for r in rows], 0.1)
centres, source = [], []
for r in rows:
    at = np.array([float(r["event_latitude"]), float(r["event_longitude"])])
    if not any(np.hypot(*(at - c)) < 1.5 for c in centres): centres.append(at)
    source.append(next(k for k, c in enumerate(centres) if np.hypot(*(at - c)) < 1.5))
_, path, sharing = np.unique(np.array(source) * 1000 + s, return_inverse=True, return_counts=True)
# A tilt for each event, damped across the line, with a mean of zero over the sources.
places = np.array([[float(r["latitude"]), float(r["longitude"])] for r in rows])
places -= places.mean(axis=0)
of_event = np.array(source)[[list(e).index(k) for k in range(len(events))]]
shares = 1 / np.bincount(of_event)[of_event]
tilts = np.hstack([np.eye(len(events))[e] * places[:, [k]] for k in (0, 1)])
free = np.zeros((2 + tilts.shape[1], matrix.shape[1]))
held = np.hstack([free, np.vstack([1e4 * np.kron(np.eye(2), shares), 2 * np.eye(tilts.shape[1])])])
matrix = np.hstack([matrix, tilts])
plain = 1 / (deviations * np.sqrt(sharing[path]))
roots = plain
for _ in range(6):
    fit = np.linalg.lstsq(np.vstack([matrix * roots[:, None], held]), np.r_[values * roots, np.zeros(len(held))], rcond=None)[0]
    roots = np.sqrt(1 / np.maximum(1, abs(values - matrix @ fit) / deviations / 1.345)) * plain
terms = fit[:len(stations)]
print(json.dumps(dict(zip(stations, terms - terms.mean()))))`;

testNeeding(
  { ...SHARED, NumPy: hasNumpy() },
  "Qaidam's terms are those of a robust solution in NumPy, well within their errors",
  inFolder(async (at) => {
    await succeeds(
      "batch",
      shared("studies/qaidam"),
      "--auto",
      "--phase",
      "P",
      "--out",
      at("out"),
    );
    const theirs = JSON.parse(python(NUMPY, at("out", "arrivals.csv")));
    const stations = (await openStudy(at("out"))).stations();
    const gaps = stations.map(({ station, term_s }) => Math.abs(term_s - theirs[station]));
    assert.ok(Math.hypot(...gaps) / Math.sqrt(gaps.length) < 0.02, `${gaps}`);
    assert.ok(stations.every(({ term_uncertainty_s }, s) => gaps[s] < term_uncertainty_s));
  }),
);

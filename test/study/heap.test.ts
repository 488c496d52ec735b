import assert from "node:assert/strict";
import { measure, open, openStudy, readSac, save } from "../../mod.ts";
import { findEvents } from "../../src/batch/catalogue.ts";
import { parseOrientations } from "../../src/formats/tables/orientations-csv.ts";
import { choose } from "../../src/gather/choose.ts";
import { makeGather } from "../../src/gather/gather.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { column, demeaned, noiseFrom, pulse, pulses } from "../pulses.ts";
import { SHARED, shared, sharedTest } from "../shared-data.ts";

const DELAYS = [0, 0.3, -0.2, 0.1, -0.3, 0.2];
const STEPS = { window: [-5, 5], onset: -1, fineWindow: [-1, 3] };
const eventOf = (day) =>
  pulses(DELAYS, (i) => ({ nzjday: day, file: `${day}.S${i}.sac`, rate: 20 }));
const assertDelays = (event) =>
  demeaned(column(event, "t3")).forEach((time, i) =>
    assert.ok(Math.abs(time - demeaned(DELAYS)[i]) < 0.002, `${time} at ${i}`)
  );

/** Two horizontals that record a pulse on T and another on R. The first points to `azimuth`. */
function horizontals(i, azimuth, names, headersOf) {
  const [across, along] = [pulse(i, { delay: DELAYS[i] }), pulse(i, { delay: 1.2, scale: 2 })];
  const { backazimuthDeg } = makeGather([across]).traces[0];
  return names.map((kcmpnm, k) => {
    const angle = (azimuth + 90 * k - backazimuthDeg) * Math.PI / 180;
    return {
      file: `S${i}.${kcmpnm}.sac`,
      samples: across.samples.map((t, n) =>
        -t * Math.sin(angle) - along.samples[n] * Math.cos(angle)
      ),
      headers: { ...across.headers, kt0: "S", kcmpnm, ...headersOf(azimuth + 90 * k) },
    };
  });
}

const LAYOUTS = {
  "one folder": () => "",
  "a folder for each station": ({ headers }) => headers.kstnm,
  "networks above stations": ({ headers }) => `XX/${headers.kstnm}`,
  "years above events": ({ headers }) => `2020/${headers.nzjday}`,
};
for (const [layout, folderOf] of Object.entries(LAYOUTS)) {
  Deno.test(
    `events are told by their headers in ${layout}`,
    inFolder(async (at) => {
      for (const trace of [100, 101].flatMap(eventOf)) {
        writeTraces(at("in", folderOf(trace)), [trace]);
      }
      Deno.writeTextFileSync(at("in", "README"), "notes");
      await succeeds("batch", at("in"), "--window", -5, 5, "--out", at("in", "out"));
      const rows = readCsv(at("in", "out", "events.csv")).map(({ name, kept }) =>
        `${name} ${kept}`
      );
      assert.deepEqual(rows.sort(), ["20200409.12000000 6", "20200410.12000000 6"]);
      assert.equal(findEvents(at("in"), at("other"), () => {}).length, 2);
    }),
  );
}

Deno.test(
  "an event's own folder names it, also with a stray file or a level further down",
  inFolder((at) => {
    writeTraces(at("in", "a"), eventOf(100));
    writeTraces(at("in", "b"), [...eventOf(101), pulse(9, { nzyear: 1970, file: "0.sac" })]);
    writeTraces(at("in", "c", "sac"), eventOf(102));
    Deno.symlinkSync(at("in", "c"), at("in", "c", "sac", "loop"));
    Deno.writeFileSync(
      at("in", "cut.sac"),
      Deno.readFileSync(at("in", "b", "0.sac")).slice(0, 400),
    );
    const warnings = [];
    const events = findEvents(at("in"), at("out"), (text) => warnings.push(`${text}`));
    assert.deepEqual(events.map(({ name, path }) => [name, [path].flat().length]), [
      ["a", 1],
      ["b", 6],
      ["c", 6],
    ]);
    assert.match(
      warnings.join("\n"),
      /cut.sac.*ends inside its header.*no other station has: b.0.sac/s,
    );
  }),
);

Deno.test(
  "one event opens from a folder for each station",
  inFolder(async (at) => {
    for (const trace of eventOf(100)) writeTraces(at("in", trace.headers.kstnm), [trace]);
    assertDelays(await measure(at("in"), STEPS));
  }),
);

Deno.test("horizontals of any azimuth rotate to T, by their headers or their names", async () => {
  const random = noiseFrom(1);
  const records = DELAYS.flatMap((_, i) =>
    i < 2
      ? horizontals(i, 0, ["BHN", "BHE"], () => i ? {} : { cmpaz: 0 })
      : horizontals(i, 180 + 180 * random(), ["BH1", "BH2"], (cmpaz) => ({ cmpaz }))
  );
  const event = await measure(records, { ...STEPS, phase: "S" });
  assertDelays(event);
  assert.deepEqual([...new Set(column(event, "channel"))], ["BHT"]);
});

Deno.test(
  "unoriented sensors are warned of, and a table of orientations or of stations turns them",
  inFolder(async (at) => {
    const turns = [0, 0, 70, 0, 160, 40];
    const records = turns.flatMap((turn, i) => horizontals(i, turn, ["BH1", "BH2"], () => ({})));
    const data = writeTraces(at("in"), records);
    const flags = ["--phase", "S", "--window", -5, 5, "--out", at("out")];
    assert.match((await succeeds("measure", data, ...flags)).stderr, /may be unoriented.*orient/s);
    const table = (heading) => [heading, ...turns.map((turn, i) => `XX.S0${i},${turn}`)].join("\n");
    Deno.writeTextFileSync(at("orientations.csv"), table("station,azimuth_error_deg"));
    Deno.writeTextFileSync(at("stations.csv"), table("station,azimuth"));
    for (const option of ["orientations", "stations"]) {
      assertDelays(await measure(data, { ...STEPS, phase: "S", [option]: at(`${option}.csv`) }));
    }
  }),
);

Deno.test("a mirrored sensor's second channel is reversed before the turn", () => {
  const [north, east] = horizontals(1, 25, ["BHN", "BHE"], () => ({}));
  const orientations = parseOrientations("station;azimuth_error_deg;mirrored\nS01;25,0;TRUE");
  const mirrored = [north, { ...east, samples: east.samples.map((value) => -value) }];
  const [{ samples }] = choose(mirrored, { component: "T", orientations }, {}, assert.fail);
  const expected = pulse(1, { delay: DELAYS[1] }).samples;
  assert.ok(samples.every((value, i) => Math.abs(value - expected[i]) < 1e-5));
});

Deno.test(
  "a vertical that points down is turned, and an older recipe still replays it as stored",
  inFolder(async (at) => {
    const data = writeTraces(
      at("in"),
      pulses(DELAYS, (i) => i === 2 && { scale: -1, cmpinc: 180 } || {}),
    );
    const event = await measure(data, STEPS);
    assertDelays(event);
    assert.deepEqual(column(event, "polarity"), DELAYS.map(() => 1));
    await save(event, at("recipe.json"));
    const { upright, digests: _, ...older } = JSON.parse(Deno.readTextFileSync(at("recipe.json")));
    assert.equal(upright, true);
    Deno.writeTextFileSync(at("recipe.json"), JSON.stringify(older));
    const replayed = await open(data, { recipe: at("recipe.json") });
    assert.deepEqual(column(replayed, "polarity"), [1, 1, -1, 1, 1, 1]);
    await save(event, at("event.aimbat"));
    assert.deepEqual((await open(at("event.aimbat"))).arrivals(), event.arrivals());
  }),
);

Deno.test(
  "FDSN's text gives the elevations of the event's date, also when a study is run from its settings",
  inFolder(async (at) => {
    writeTraces(at("in"), eventOf(100));
    const row = (i, metres, from, to) =>
      `XX|S0${i}|${35 + i / 10}|-115|${metres}|Site|${from}|${to}`;
    Deno.writeTextFileSync(
      at("stations.txt"),
      [
        "#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime",
        ...DELAYS.map((_, i) => row(i, 100 * i, "2019-01-01T00:00:00", "2021-01-01T00:00:00")),
        row(1, 999, "2021-01-01T00:00:00", ""),
      ].join("\n"),
    );
    await (await openStudy(at("in"), { out: at("a"), stations: at("stations.txt") })).measure(
      STEPS,
    );
    await succeeds("batch", at("in"), "--settings", at("a", "settings.json"), "--out", at("b"));
    for (const out of ["a", "b"]) {
      const heights = readCsv(at(out, "arrivals.csv")).map((row) => Number(row.elevation_m));
      assert.deepEqual(heights, [0, 100, 200, 300, 400, 500]);
    }
  }),
);

sharedTest(
  "Fiji's two verticals whose headers wrongly say down stay as they are stored",
  async () => {
    const event = await measure(shared("events/fiji-2011"), { reversals: "never" });
    const rows = event.arrivals().filter(({ station }) => ["BUCK", "PINE"].includes(station));
    assert.deepEqual(rows.map(({ polarity, ccc }) => [polarity, ccc > 0.8]), [[1, true], [
      1,
      true,
    ]]);
  },
);

testNeeding(
  { ...SHARED, ObsPy: hasObspy() },
  "R and T of real records are ObsPy's",
  async () => {
    const paths = ["N", "E"].map((c) =>
      shared(`studies/kaapvaal/1997.130.07.57.29.XA.SA22.BH${c}.sac`)
    );
    const records = await Promise.all(paths.map((path) => readSac(path)));
    const expected = JSON.parse(python(
      `import json, sys, obspy
from obspy.signal.rotate import rotate_ne_rt
n, e = (obspy.read(path)[0] for path in sys.argv[1:])
print(json.dumps([part.tolist() for part in rotate_ne_rt(n.data, e.data, float(n.stats.sac.baz))]))`,
      ...paths,
    ));
    ["R", "T"].forEach((component, k) => {
      const [{ samples }] = choose(records, { component }, {}, assert.fail);
      const peak = expected[k].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      assert.ok(samples.every((value, i) => Math.abs(value - expected[k][i]) < 0.005 * peak));
    });
  },
);

sharedTest(
  "Kaapvaal's flat folder is measured as it is, for P and S",
  inFolder(async (at) => {
    const study = await openStudy(shared("studies/kaapvaal"), { out: at("out") });
    await study.measure({ auto: true, phase: ["P", "S"], passes: 2 });
    const kept = readCsv(at("out", "arrivals.csv")).filter(({ selected }) => selected === "true");
    for (const [phase, channel] of [["P", "BHZ"], ["S", "BHT"]]) {
      const rows = kept.filter((row) => row.phase === phase);
      assert.ok(new Set(rows.map(({ event }) => event)).size >= 10 && rows.length > 200);
      assert.ok(rows.every((row) => row.channel === channel));
    }
  }),
);

Deno.test(
  "SAC files in a subfolder of an event that has its own are named, and one cause is told once",
  inFolder(async (at) => {
    writeTraces(at("in", "a"), eventOf(100).slice(0, 5));
    writeTraces(at("in", "a", "more"), eventOf(100).slice(5));
    for (const day of [101, 102]) writeTraces(at("in", `${day}`), eventOf(day).slice(day - 98));
    const { stderr } = await aimbat("batch", at("in"), "--auto", "--out", at("out"));
    assert.match(stderr, /a: passed over the SAC files in the subfolders more/);
    assert.equal(stderr.match(/error:/g).length, 1);
    assert.match(stderr, /error: 101: [^]*failed in the same way: 102\./);
  }),
);

/** Stations and events from SAC headers, tables and pole-zero files, and layouts that people have. */
import assert from "node:assert/strict";
import { greatCircle } from "../../src/earth/distance.ts";
import { raysFrom } from "../../src/earth/travel-time.ts";
import { writeSac } from "../../src/formats/sac/sac.ts";
import { referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { prepareFiles } from "../../src/prepare/files/raw-files.ts";
import { inWords } from "../../src/remedies.ts";
import { rms } from "../../src/signal/vectors.ts";
import { testNeeding } from "../needs.ts";
import { inFolder, readCsv, succeeds } from "../command.ts";
import { hasObspy, python } from "../obspy.ts";
import { shared, sharedTest } from "../shared-data.ts";
import { channel, origin, place, reasonOf, run, vertical } from "./made-up.ts";

/** A made-up channel in counts of a 100,000,000th, with its event and place in the header. */
function writeChannel(path, { segment }, headers = {}, change = Math.round) {
  const reference = Math.floor(segment.start);
  const file = writeSac({
    headers: {
      ...referenceTimeHeaders(origin.time),
      ...{ o: 0, evla: origin.latitude, evlo: origin.longitude, evdp: origin.depthKm },
      ...{ knetwk: "XX", kstnm: "A", kcmpnm: segment.channel, cmpaz: 0, cmpinc: 0 },
      ...{ stla: place.latitude, stlo: place.longitude, delta: 1 / segment.sampleRate },
      b: (reference - origin.time) / 1000,
      ...headers,
    },
    samples: Float32Array.from(segment.samples, (value) => change(1000 * (value - 5e6))),
  });
  Deno.writeFileSync(path, file);
}
const prepare = (files, more) => prepareFiles(files, { phase: "S", component: "Z", ...more });
const warningsOf = ({ warnings }) => warnings.map((text) => inWords(text, "command")).join("\n");
const peakOf = ({ prepared }) => Math.max(...prepared[0].seismogram.samples.map(Math.abs));
/** A million counts for a metre a second, with a pole and a zero that cancel. */
const FLAT = "ZEROS 2\n-1 0\nPOLES 1\n-1 0\nCONSTANT 1e6\n";

Deno.test(
  "a response is removed from raw counts, and never again in silence",
  inFolder((at) => {
    Deno.mkdirSync(at("responses", "deep"), { recursive: true });
    Deno.writeTextFileSync(at("responses", "deep", "SACPZ.XX.A.--.BHZ"), FLAT);
    writeChannel(at("raw.sac"), vertical());
    writeChannel(at("metres.sac"), vertical(), {}, (count) => count / 1e12);
    writeChannel(at("nanometres.sac"), vertical(), {}, (count) => count / 7);
    const from = (...names) =>
      prepare({ waveforms: names.map((name) => at(`${name}.sac`)), stations: at("responses") });
    const [raw, all] = [from("raw"), from("metres", "nanometres", "raw")];
    assert.ok(Math.abs(peakOf(raw) / peakOf(run([vertical()])) - 1) < 0.01);
    assert.deepEqual([raw.prepared[0].removal.removed, raw.warnings], ["full", []]);
    assert.deepEqual(all.prepared[0].seismogram, raw.prepared[0].seismogram);
    assert.match(warningsOf(all), /raw and processed copies of XX.A..BHZ/);
    assert.match(reasonOf(from("metres")), /ground motion already/);
    assert.match(warningsOf(from("nanometres")), /removed twice/);
    assert.match(warningsOf(prepare({ waveforms: at("raw.sac") })), /no response is known/);
  }),
);

Deno.test(
  "a table of orientations turns the horizontals, and ends the warning of a placeholder",
  inFolder((at) => {
    const sunk = (cmpaz) => ({ cmpaz, cmpinc: 90, stel: -3000 });
    writeChannel(at("1.sac"), channel("BH1", 70, 0), sunk(0));
    writeChannel(at("2.sac"), channel("BH2", 160, 0), sunk(90));
    Deno.writeTextFileSync(at("turns.csv"), "network,station,azimuth_error_deg\nXX,A,70\n");
    const [files, settings] = [{ waveforms: at("*.sac") }, { component: "T", response: "none" }];
    const stated = prepare(files, settings);
    assert.match(warningsOf(stated), /XX.A may be unoriented[^]*aimbat orient/);
    const turned = prepare({ ...files, orientations: at("turns.csv") }, settings);
    assert.deepEqual(turned.warnings, []);
    writeChannel(at("1.sac"), channel("BH1", 70, 0), sunk(70));
    writeChannel(at("2.sac"), channel("BH2", 160, 0), sunk(160));
    assert.deepEqual(
      turned.prepared[0].seismogram,
      prepare(files, settings).prepared[0].seismogram,
    );
  }),
);

Deno.test(
  "a table's place goes before the header's",
  inFolder((at) => {
    writeChannel(at("a.sac"), vertical());
    Deno.writeTextFileSync(at("places.csv"), "station,lat,lon,elevation\nA,35.25,50,120\n");
    const { prepared } = prepare({ waveforms: at("a.sac"), stations: at("places.csv") });
    const { stla, stel } = prepared[0].seismogram.headers;
    assert.deepEqual([stla, stel], [35.25, 120]);
    Deno.writeTextFileSync(at("places.csv"), "station;lat;lon;elevation\nA;35,25;50;1.520\n");
    assert.throws(
      () => prepare({ waveforms: at("a.sac"), stations: at("places.csv") }),
      /thousands/,
    );
  }),
);

/** Noise under the names of real channels, their pole-zero files, and what ObsPy makes of them. */
const POLE_ZEROS = `
import sys, json, numpy, obspy
from obspy.io.sac import attach_paz
out, start = sys.argv[1], obspy.UTCDateTime(float(sys.argv[2]))
inventory = obspy.read_inventory().select(station="FUR", channel="BHZ")
inventory.write(f"{out}/responses", "SACPZ")
counts = (numpy.random.default_rng(1).normal(0, 1000, 6000) * numpy.hanning(6000)).round()
tr = obspy.Trace(counts.astype("int32"), dict(
    network="GR", station="FUR", channel="BHZ", sampling_rate=20, starttime=start))
tr.write(f"{out}/raw.mseed")
attach_paz(tr, f"{out}/responses", tovel=True)
tr.stats.paz.sensitivity = 1
tr.detrend().simulate(paz_remove=tr.stats.paz, pre_filt=[0.02, 0.04, 6, 8], taper=False, pitsasim=False)
print(json.dumps(tr.data.tolist()))
`;

testNeeding(
  { ObsPy: hasObspy() },
  "removing a pole-zero file's response agrees with ObsPy within 0.1%",
  inFolder((at) => {
    const site = { latitude: 48.162899, longitude: 11.2752 };
    const travel = raysFrom("iasp91", "S", 100)(greatCircle(origin, site).distanceDeg).time;
    const start = Math.round(origin.time / 1000 + travel - 150);
    const expected = JSON.parse(python(POLE_ZEROS, at(), `${start}`));
    Deno.writeTextFileSync(
      at("event.csv"),
      `time,lat,lon,depth\n${new Date(origin.time).toISOString()},0,0,100`,
    );
    const files = { waveforms: at("raw.mseed"), stations: at("responses"), event: at("event.csv") };
    const { headers, samples } =
      prepare(files, { preFilter: [0.02, 0.04, 6, 8] }).prepared[0].seismogram;
    const first = Math.round(20 * (referenceTime(headers) / 1000 + headers.b - start));
    const error = rms(samples.map((value, i) => value - expected[first + i])) / rms(samples);
    assert.ok(error < 0.001, `off by ${error}`);
  }),
);

Deno.test("sensors of one station are all kept if they stand apart, and else the best is", () => {
  const sensor = (location, latitude) => {
    const { segment, epoch } = vertical({ location, latitude });
    return { segment: { ...segment, location }, epoch };
  };
  const { prepared } = run([sensor("00", 35), sensor("10", 35), sensor("20", 35.1)]);
  assert.deepEqual(prepared.map(({ station }) => station), ["XX.A.00", "XX.A.20"]);
});

for (
  const [name, flags, counts] of [
    ["stations-in-subfolders", "waveforms=data stations=data events=catalog.xml", [6, 6]],
    ["text-catalogues", "waveforms=data stations=stations.txt events=events.scml", [6, 6]],
    ["dmt-raw-and-processed", "waveforms=dmt stations=dmt events=dmt/EVENTS-INFO/catalog.ml", [
      6,
      6,
    ]],
    ["array-by-location", "waveforms=data stations=stations.xml events=catalog.xml", [6, 6, 6]],
    ["sac-without-event", "waveforms=data events=catalog.xml", [6, 6, 6]],
    ["sacpz-mixed-sensors", "waveforms=data stations=data", [8]],
  ]
) {
  sharedTest(
    `prepare gives every trace of the layout ${name}`,
    inFolder(async (at) => {
      const words = flags.split(" ").map((flag) => flag.split("="))
        .flatMap(([flag, path]) => [`--${flag}`, shared(`cases/${name}/${path}`)]);
      await succeeds("prepare", ...words, "--phase", "P", "--jobs", 1, "--out", at("events"));
      assert.deepEqual(readCsv(at("events", "prepared.csv")).map((row) => +row.stations), counts);
    }),
  );
}

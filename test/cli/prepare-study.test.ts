import assert from "node:assert/strict";
import { Random } from "../../example/random.ts";
import { miniseedFile, stationXmlFile } from "../../example/raw-files.ts";
import { NETWORK } from "../../example/kinds.ts";
import { prepare, prepareStudy, readSac, writeSac } from "../../mod.ts";
import { writeSac as sacBytes } from "../../src/formats/sac/sac.ts";
import { readQuakeml } from "../../src/formats/xml/quakeml.ts";
import { readStationXml } from "../formats/xml/epochs.ts";
import { writeFile } from "../../src/io/disk.ts";
import { prepareEvent } from "../prepare/made-up.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds } from "../command.ts";

const MIDNIGHT = Date.UTC(2021, 0, 1);
const [RATE, HALF] = [10, 3 * 3600];
const STATIONS = stationXmlFile(["A", "B", "C"].map((code, i) => ({
  ...{ code, latitude: 0, longitude: 50 + i, elevationM: 0 },
  sensor: { name: "Broadband", period: 120, damping: 0.707, gain: 6e8 },
  channels: [{ code: "BHZ", azimuthDeg: 0, dipDeg: -90 }],
}))).replaceAll("<SampleRate>40", `<SampleRate>${RATE}`);
/** Three hours either side of the new year. */
const RECORDS = ["A", "B", "C"].map((station, i) => {
  const random = new Random(1, i);
  return {
    ...{ network: NETWORK, station, location: "", channel: "BHZ", sampleRate: RATE },
    start: MIDNIGHT - 1000 * HALF,
    samples: Float64Array.from({ length: 2 * HALF * RATE }, () => Math.round(random.normal(500))),
  };
});
const part = (segment, from, to) => ({
  ...segment,
  start: segment.start + 1000 * from,
  samples: segment.samples.subarray(from * RATE, to * RATE),
});

const eventXml = (time, depth = "<depth><value>30000</value></depth>") =>
  `<event publicID="smi:x/${time}"><origin><time><value>${time}</value></time>${depth}
  <latitude><value>0</value></latitude><longitude><value>0</value></longitude></origin></event>`;
const quakeml = (...events) => `<quakeml><eventParameters>${events}</eventParameters></quakeml>`;
/** The first one's P arrives at midnight. */
const EVENTS = {
  "2020.366.23.51.05": eventXml("2020-12-31T23:51:05.25Z"),
  "2021.001.01.30.00": eventXml("2021-01-01T01:30:00Z"),
};
const [FIRST, SECOND] = Object.keys(EVENTS);

function writeArchive(at, ...more) {
  for (const record of RECORDS) {
    for (const [year, day, from] of [[2020, 366, 0], [2021, "001", HALF]]) {
      const name = `${NETWORK}.${record.station}..BHZ.D.${year}.${day}`;
      const path = at("sds", `${year}`, NETWORK, record.station, "BHZ.D", name);
      writeFile(path, miniseedFile([part(record, from, from + HALF)]));
    }
  }
  writeFile(at("stations.xml"), STATIONS);
  writeFile(at("events.xml"), quakeml(...Object.values(EVENTS), ...more));
  return { waveforms: at("sds"), stations: at("stations.xml"), events: at("events.xml") };
}

function writeFetched(at) {
  writeFile(at("raw", "stations", "all.xml"), STATIONS);
  for (const [name, event] of Object.entries(EVENTS)) {
    writeFile(at("raw", "events", `${name}.xml`), quakeml(event));
    writeFile(at("raw", "waveforms", name, "1.mseed"), miniseedFile(RECORDS));
  }
  return ["prepare", at("raw"), "--phase", "P", "--component", "Z", "--out", at("events")];
}

/** From the unbroken records in memory, with no file or index. */
function expected(name, settings = {}) {
  const [origin] = readQuakeml(quakeml(EVENTS[name])).origins;
  const how = { phase: "P", component: "Z", ...settings };
  const { prepared } = prepareEvent(RECORDS, readStationXml(STATIONS), origin, how);
  assert.equal(prepared.length, 3);
  return prepared.map(({ seismogram }) => seismogram);
}

function assertPrepared(folder, name, settings) {
  const { "prepared.csv": _, ...files } = contentsOf(folder);
  const wanted = expected(name, settings).map((trace) => [trace.file, sacBytes(trace)]);
  assert.deepEqual(files, Object.fromEntries(wanted));
}

Deno.test(
  "an SDS archive gives what its unbroken records give, also over midnight",
  inFolder(async (at) => {
    const noDepth = eventXml("2021-01-01T01:00:00Z", "");
    const source = writeArchive(at, eventXml("2019-05-05T00:00:00Z"), noDepth);
    writeFile(at("sds", "2018", `${NETWORK}.A..BHZ.D.2018.100`), "never opened");
    const { stdout, stderr } = await succeeds(
      ...["prepare", "--waveforms", source.waveforms, "--stations", source.stations],
      ...["--events", source.events, "--phase", "P", "--out", at("events")],
    );
    assert.match(stdout, /2 prepared, 2 left out, 0 failed/);
    assert.match(stderr, /no depth.*no records of 2019.125.00.00.00/s);
    assert.doesNotMatch(stderr, /2018/);
    for (const name of [FIRST, SECOND]) assertPrepared(at("events", name), name);
    const statuses = readCsv(at("events", "prepared.csv")).map(({ status }) => status);
    assert.deepEqual(statuses, ["left out", "prepared", "left out", "prepared"]);

    const { waveforms, stations } = source;
    const one = { waveforms, stations, event: at("one.xml"), phase: "P", component: "Z" };
    writeFile(at("one.xml"), quakeml(eventXml("2020-12-31T12:00:00Z"), EVENTS[FIRST]));
    assert.deepEqual((await prepare(one)).seismograms.map(sacBytes), expected(FIRST).map(sacBytes));
    await assert.rejects(prepare({ ...one, event: source.events }), /3 of its 4 events/);
  }),
);

Deno.test(
  "an earthquake that a catalogue lists twice is named in a warning, once for all phases",
  inFolder(async (at) => {
    const warnings = async (...more) => {
      const source = writeArchive(at, ...more);
      const { stderr } = await succeeds(
        ...["prepare", "--waveforms", source.waveforms, "--stations", source.stations],
        ...["--events", source.events, "--phases", "P", "PP", "--out", at("events")],
      );
      return stderr.match(/may be one earthquake: .*/g);
    };
    const elsewhere = eventXml("2021-01-01T01:30:02Z").replace("<value>0<", "<value>5<");
    assert.equal(await warnings(EVENTS[SECOND], eventXml("2021-01-01T01:30:15Z"), elsewhere), null);
    assert.deepEqual(await warnings(eventXml("2021-01-01T01:30:03Z")), [
      `may be one earthquake: ${SECOND} and 2021.001.01.30.03.`,
    ]);
  }),
);

Deno.test(
  "one file of mixed stations gives a folder for each event and phase",
  inFolder(async (at) => {
    const source = { ...writeArchive(at), waveforms: at("all") };
    const minutes = Array.from({ length: HALF / 30 }, (_, i) => 60 * i).reverse();
    const mixed = minutes.flatMap((from) => RECORDS.map((record) => part(record, from, from + 60)));
    writeFile(at("all", "2020", "dump"), miniseedFile(mixed));
    const options = { phase: ["P", "PcP"], out: at("all", "events") };
    const rows = await prepareStudy(source, options);
    assert.equal(rows.length, 4);
    for (const { name, phase } of rows) {
      assertPrepared(at("all", "events", name), name.replace(`-${phase}`, ""), { phase });
    }
    assert.deepEqual(await prepareStudy(source, options), rows);
  }),
);

Deno.test(
  "a second run does only the events whose records, settings or files have changed",
  inFolder(async (at) => {
    const call = writeFetched(at);
    writeFile(at("raw", "events", "broken.xml"), "<quakeml>");
    assert.match((await succeeds(...call)).stderr, /broken is left out/);
    assert.match((await succeeds(...call)).stdout, /2 prepared \(2 already done\), 1 left out/);

    writeFile(at("raw", "waveforms", SECOND, "1.mseed"), miniseedFile(RECORDS.slice(1)));
    assert.match((await succeeds(...call)).stdout, /\(1 already done\).*Traces +5/s);
    assert.equal(Object.keys(contentsOf(at("events", SECOND))).length, 3);

    Deno.renameSync(at("events", FIRST, `${NETWORK}.A..BHZ.sac`), at("events", FIRST, ".a.1.part"));
    assert.match((await succeeds(...call)).stdout, /\(1 already done\)/);
    assertPrepared(at("events", FIRST), FIRST);
  }),
);

Deno.test(
  "an event with picks is never prepared anew, and costs only itself",
  inFolder(async (at) => {
    const call = writeFetched(at);
    await succeeds(...call);
    const path = at("events", FIRST, `${NETWORK}.A..BHZ.sac`);
    const trace = await readSac(path);
    await writeSac({ ...trace, headers: { ...trace.headers, t1: 5 } }, path);
    const before = contentsOf(at("events", FIRST));
    await succeeds(...call);
    const { code, stderr } = await aimbat(...call, "--units", "displacement");
    assert.equal(code, 1);
    assert.match(stderr, /23.51.05: .*have picks/);
    assert.deepEqual(contentsOf(at("events", FIRST)), before);
    assertPrepared(at("events", SECOND), SECOND, { units: "displacement" });
  }),
);

Deno.test("a study's input is named in one way", async () => {
  const calls = ["raw --event e", "raw other", "raw --phases P S", "--events e", "", "raw -j 0"];
  for (const call of calls) {
    const words = call.split(" ").filter(Boolean);
    assert.equal((await aimbat("prepare", ...words, "--phase", "P", "-o", "none")).code, 2, call);
  }
  const asForFetch = await aimbat("prepare", "raw", "--phase", "P", "S", "-o", "none");
  assert.match(asForFetch.stderr, /Give --phases P S/);
  await assert.rejects(
    prepareStudy({ events: "e" }, { phase: "P", out: "none" }),
    /needs its waveforms/,
  );
  await assert.rejects(prepareStudy("none", { phase: "P", out: "none" }), /among the input/);
});

Deno.test(
  "a bad record is named by its place in the file, for the events that need it",
  inFolder(async (at) => {
    const source = writeArchive(at);
    const path = at("sds", "2021", NETWORK, "B", "BHZ.D", `${NETWORK}.B..BHZ.D.2021.001`);
    // Record 56 ends 190 s before the second event's P, in the margin of its window.
    writeFile(path, Deno.readFileSync(path).with(56 * 4096 + 52, 30));
    const [first, second] = await prepareStudy(source, { phase: "P", out: at("events") });
    assert.deepEqual([first.warnings, second.stations], [null, 3]);
    assert.match(second.warnings, new RegExp(`2021.001: the record at byte ${56 * 4096} `));
  }),
);

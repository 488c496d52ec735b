import assert from "node:assert/strict";
import { readMiniseed } from "../../src/formats/miniseed/miniseed.ts";
import { readQuakeml } from "../../src/formats/xml/quakeml.ts";
import { readStationXml } from "./xml/epochs.ts";
import { shared, sharedTest } from "../shared-data.ts";

function corpus(folder) {
  const expected = JSON.parse(Deno.readTextFileSync(shared("corpus/expected.json")));
  const names = [...Deno.readDirSync(shared(`corpus/${folder}`))].map((f) => `${folder}/${f.name}`);
  assert.ok(names.length >= 5);
  return names.map((name) => [name, Deno.readFileSync(shared(`corpus/${name}`)), expected[name]]);
}

const text = (bytes) => new TextDecoder().decode(bytes);
const ms = (iso) =>
  iso ? Date.parse(`${iso.slice(0, 19)}Z`) + 1000 * Number(iso.slice(19, -1)) : undefined;
const near = (a, b, within, name) => assert.ok(Math.abs(a - b) <= within, `${name}: ${a}, ${b}`);

sharedTest("every miniSEED file of the corpus gives an independent reader's values", () => {
  for (const [name, bytes, { traces }] of corpus("mseed")) {
    const { segments } = readMiniseed(bytes);
    assert.equal(segments.length, traces.length, name);
    segments.forEach(({ network, station, location, channel, start, sampleRate, samples }, i) => {
      const trace = traces[i];
      assert.deepEqual(
        [[network, station, location, channel].join("."), sampleRate, samples.length],
        [trace.id, trace.sampling_rate, trace.npts],
        name,
      );
      assert.deepEqual([...samples.slice(0, 3), samples.at(-1)], [...trace.first, trace.last]);
      near(start, ms(trace.starttime), 0.0005, name);
      near(samples.reduce((a, b) => a + b), trace.sum, 1e-5, name);
    });
  }
});

sharedTest(
  "every StationXML file of the corpus gives ObsPy's channels, or says it has none",
  () => {
    for (const [name, bytes, { stations }] of corpus("stationxml")) {
      const expected = stations.flatMap(({ network, station, channels }) =>
        channels.map((c) => [
          [network, station, c.location, c.channel, ms(c.start), ms(c.end)],
          [c.latitude, c.longitude, c.elevation, c.depth, c.azimuth, c.dip, c.sensitivity],
        ])
      );
      if (!stations.length) {
        assert.throws(() => readStationXml(text(bytes)), /no channels/);
        continue;
      }
      // ObsPy drops a channel that has no coordinates.
      if (name.includes("without_coordinates")) {
        const [{ latitude, longitude, placeFault }] = readStationXml(text(bytes));
        assert.deepEqual([latitude, longitude, placeFault], [
          42.6137,
          11.804,
          "it has no coordinates",
        ]);
        continue;
      }
      const found = readStationXml(text(bytes)).map((c) => [
        [c.network, c.station, c.location, c.channel, c.start, c.end],
        [c.latitude, c.longitude, c.elevationM, c.depthM, c.azimuthDeg, c.dipDeg]
          .concat(c.response.sensitivity),
      ]);
      assert.deepEqual(found, expected, name);
    }
  },
);

sharedTest("every QuakeML file of the corpus gives ObsPy's preferred origins", () => {
  for (const [name, bytes, { events }] of corpus("quakeml")) {
    const expected = events.map(({ id, time, latitude, longitude, depth_m, magnitude }) => (
      { id, time: ms(time), latitude, longitude, depthKm: depth_m / 1000, magnitude }
    ));
    // ObsPy drops this event for its type, "quarry", which has no bearing on its origin.
    if (name === "quakeml/usgs_event.xml") {
      expected.push({
        id: expected[0].id.replace("ci37285320", "uw60916552"),
        time: Date.parse("2014-11-14T21:07:48.200Z"),
        latitude: 42.138,
        longitude: -120.2807,
        depthKm: 0,
        magnitude: 1.6,
      });
    }
    const { origins } = readQuakeml(text(bytes));
    // ObsPy puts the Tohoku earthquake 29 m deep, for this file's depths are kilometres.
    if (name === "quakeml/iris_events.xml") {
      [29, 9].forEach((depthKm, i) =>
        Object.assign(expected[i], { depthKm, notes: origins[i].notes })
      );
      assert.match(origins[0].notes[0], /taken as kilometres/);
    }
    assert.deepEqual(origins, expected, name);
  }
});

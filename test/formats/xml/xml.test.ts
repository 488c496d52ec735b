import assert from "node:assert/strict";
import * as fc from "fast-check";
import { quakemlFile, stationXmlFile } from "../../../example/raw-files.ts";
import { AimbatError } from "../../../src/errors.ts";
import { readQuakeml } from "../../../src/formats/xml/quakeml.ts";
import { readAllEpochs } from "../../../src/formats/xml/station-xml.ts";
import { channelId } from "../../../src/gather/trace.ts";
import { parseTime } from "../../../src/formats/xml/xml.ts";

const QUAKE = quakemlFile();
const STATIONS = stationXmlFile([{
  ...{ code: "A", latitude: 40, longitude: -114, elevationM: 1800 },
  sensor: { name: "Geophone", period: 1, damping: 0.7, gain: 1e9 },
  channels: [{ code: "SHZ", azimuthDeg: 0, dipDeg: -90 }],
}]);

Deno.test("a time is UTC unless it has a zone, and keeps its microseconds", () => {
  const noon = Date.UTC(2020, 1, 29, 12);
  for (const text of ["T12:00:00", " 12:00Z", "T17:30:00+05:30", "T04:00:00.0-0800"]) {
    assert.equal(parseTime(`2020-02-29${text}`, "time"), noon);
  }
  assert.equal(parseTime("2020-02-29T12:00:00.00025Z", "time"), noon + 0.25);
  for (const text of ["2021-02-29", "01/02/2020", "2020-01-01T25:00"]) {
    assert.throws(() => parseTime(text, "time"), /not a time/);
  }
});

Deno.test("a byte-order mark and blank lines before the declaration change nothing", () => {
  assert.deepEqual(readQuakeml(`\ufeff\n${QUAKE}`), readQuakeml(QUAKE));
});

Deno.test("a symmetric FIR filter is written out whole, and stages go by their numbers", () => {
  const wholes = { NONE: [1, 2], ODD: [1, 2, 1], EVEN: [1, 2, 2, 1] };
  for (const [symmetry, whole] of Object.entries(wholes)) {
    const stage = `<Stage number="2"><FIR><Symmetry>${symmetry}</Symmetry>
      <NumeratorCoefficient>1</NumeratorCoefficient><NumeratorCoefficient>2</NumeratorCoefficient>
      </FIR><Decimation><InputSampleRate>80</InputSampleRate><Factor>2</Factor>
      <Delay>0.5</Delay><Correction>0.4</Correction></Decimation></Stage>`;
    const [{ response }] = readAllEpochs(STATIONS.replace("<Stage ", `${stage}<Stage `));
    const [sensor, fir] = response.stages;
    assert.deepEqual([sensor.transfer, sensor.poles[0].re], ["radians", -0.7 * 2 * Math.PI]);
    assert.deepEqual(fir.numerators, whole);
    assert.deepEqual(fir.decimation, { inputRate: 80, factor: 2, delay: 0.5, correction: 0.4 });
  }
});

Deno.test("XML that cannot be trusted is refused with its cause", () => {
  const twoOrigins = QUAKE.replace(
    /<origin .*<\/origin>/s,
    "$&$&<preferredOriginID>smi:local/other</preferredOriginID>",
  );
  const entity = '<!DOCTYPE quakeml [<!ENTITY a "b">]><quakeml>&a;</quakeml>';
  for (
    const [read, text, cause] of [
      [readQuakeml, STATIONS, /not QuakeML/],
      [readQuakeml, "#EventID|Time", /not XML/],
      [readQuakeml, QUAKE.slice(0, 400), /cut off/],
      [readQuakeml, twoOrigins, /none of its 2 origins/],
      [readQuakeml, QUAKE.replace("49.6", "49,6"), /latitude is "49,6"/],
      [readQuakeml, QUAKE.replace("49.6", "149.6"), /not on the globe/],
      [readQuakeml, entity, /entity/],
      [readQuakeml, "<a>".repeat(100_000), /nested too deeply/],
    ]
  ) assert.throws(() => read(text), cause);
});

Deno.test("a channel that cannot be read is listed with its codes and its fault", () => {
  const [epoch] = readAllEpochs(STATIONS.replace("<Dip>-90", "<Dip>up"));
  assert.equal(channelId(epoch), "XX.A..SHZ");
  assert.match(epoch.fault, /^its Dip is "up"/);
});

Deno.test("damaged XML is read or refused, and never crashes or gives NaN", () => {
  const words = fc.constantFrom("", "NaN", "1e999", "-", "<", "&", "0x10", "<a/>", "9999-99-99");
  for (const [read, text] of [[readQuakeml, QUAKE], [readAllEpochs, STATIONS]]) {
    const parts = text.split(/(<\w+>[^<]*<\/\w+>| \w+="[^"]*")/);
    const change = fc.tuple(fc.nat(parts.length - 1), fc.option(words));
    fc.assert(
      fc.property(fc.array(change, { maxLength: 3 }), (changes) => {
        const changed = [...parts];
        for (const [at, word] of changes) {
          changed[at] = word === null ? "" : parts[at].replace(/(?<=[>"])[^<"]+/, word);
        }
        try {
          JSON.stringify(read(changed.join("")), (_, value) => {
            assert.ok(typeof value !== "number" || Number.isFinite(value));
            return value;
          });
        } catch (error) {
          if (!(error instanceof AimbatError)) throw error;
        }
      }),
      { seed: 1, numRuns: 500 },
    );
  }
});

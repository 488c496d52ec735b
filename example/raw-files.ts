/** The least of miniSEED 2, StationXML and QuakeML that the raw example needs. */
import type { Segment } from "../src/formats/miniseed/miniseed.ts";
import type { Site } from "./array.ts";
import { NETWORK, SOURCE } from "./kinds.ts";

/** A mass on a damped spring, whose output follows ground velocity at shorter periods. */
export interface Sensor {
  name: string;
  /** The free period, in seconds. */
  period: number;
  /** Of critical damping; under 1. */
  damping: number;
  /** Counts per m/s, well above the free frequency. */
  gain: number;
}

export interface Station extends Site {
  code: string;
  sensor: Sensor;
  channels: { code: string; azimuthDeg: number; dipDeg: number }[];
}

export const SAMPLE_RATE = 40;
const [RECORD_POWER, HEADER_BYTES] = [12, 64];
const RECORD_BYTES = 2 ** RECORD_POWER;
const PER_RECORD = (RECORD_BYTES - HEADER_BYTES) / 4;

/** Big-endian records of 32-bit integers. Starts are rounded to the format's 0.1 ms. */
export function miniseedFile(segments: readonly Segment[]): Uint8Array {
  const records = segments.flatMap((segment) =>
    Array.from({ length: Math.ceil(segment.samples.length / PER_RECORD) }, (_, i) => ({
      ...segment,
      start: segment.start + 1000 * i * PER_RECORD / segment.sampleRate,
      samples: segment.samples.subarray(i * PER_RECORD, (i + 1) * PER_RECORD),
    }))
  );
  const bytes = new Uint8Array(records.length * RECORD_BYTES);
  records.forEach(({ network, station, location, channel, start, sampleRate, samples }, i) => {
    const record = bytes.subarray(i * RECORD_BYTES);
    const view = new DataView(bytes.buffer, record.byteOffset);
    const codes = station.padEnd(5) + location.padEnd(2) + channel + network.padEnd(2);
    record.set(new TextEncoder().encode(`${String(i + 1).padStart(6, "0")}D ${codes}`));
    const ticks = Math.round(10 * start);
    const date = new Date(Math.floor(ticks / 10));
    const year = date.getUTCFullYear();
    const day = Math.floor((+date - Date.UTC(year, 0, 0)) / 86_400_000);
    record.set([date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()], 24);
    const words = { 20: year, 22: day, 28: ticks % 10_000, 30: samples.length, 32: sampleRate };
    const layout = { 34: 1, 38: 1, 44: HEADER_BYTES, 46: 48, 48: 1000 }; // one blockette, 1000
    for (const [at, value] of Object.entries({ ...words, ...layout })) view.setUint16(+at, value);
    record.set([3, 1, RECORD_POWER], 52); // 32-bit integers, big-endian
    samples.forEach((count, k) => view.setInt32(HEADER_BYTES + 4 * k, Math.round(count)));
  });
  return bytes;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const tags = (values: Record<string, string | number>) =>
  Object.entries(values).map(([name, value]) => `<${name}>${value}</${name}>`).join("");

function responseXml({ period, damping, gain }: Sensor): string {
  const [free, hertz] = [2 * Math.PI / period, 5];
  const omega = 2 * Math.PI * hertz;
  const amplitude = omega ** 2 / Math.hypot(free ** 2 - omega ** 2, 2 * damping * free * omega);
  const units = tags({ InputUnits: tags({ Name: "m/s" }), OutputUnits: tags({ Name: "count" }) });
  const sensitivity = tags({ Value: gain * amplitude, Frequency: hertz });
  const root = (name: string, number: number, Real: number, Imaginary: number) =>
    `<${name} number="${number}">${tags({ Real, Imaginary })}</${name}>`;
  const [re, im] = [-damping * free, free * Math.sqrt(1 - damping ** 2)];
  return `<Response>
  <InstrumentSensitivity>${sensitivity}${units}</InstrumentSensitivity>
  <Stage number="1">
    <PolesZeros>
      ${units}
      <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType>
      ${tags({ NormalizationFactor: 1 / amplitude, NormalizationFrequency: hertz })}
      ${root("Zero", 0, 0, 0)}${root("Zero", 1, 0, 0)}
      ${root("Pole", 2, re, im)}${root("Pole", 3, re, -im)}
    </PolesZeros>
    <StageGain>${sensitivity}</StageGain>
  </Stage>
</Response>`;
}

function stationXml({ code, latitude, longitude, elevationM, sensor, channels }: Station): string {
  const place = tags({ Latitude: latitude, Longitude: longitude, Elevation: elevationM });
  const since = 'startDate="2000-01-01T00:00:00Z"';
  const epochs = channels.map(({ code, azimuthDeg, dipDeg }) =>
    `<Channel code="${code}" locationCode="" ${since}>
${place}${tags({ Depth: 0, Azimuth: azimuthDeg, Dip: dipDeg, SampleRate: SAMPLE_RATE })}
<Sensor>${tags({ Description: sensor.name })}</Sensor>
${responseXml(sensor)}
</Channel>`
  );
  return `<Station code="${code}" ${since}>
${place}<Site>${tags({ Name: "Synthetic" })}</Site>
${epochs.join("\n")}
</Station>`;
}

export function stationXmlFile(stations: readonly Station[]): string {
  return `${DECLARATION}
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">
${tags({ Source: "aimbat-ts, synthetic", Created: new Date(SOURCE.origin).toISOString() })}
<Network code="${NETWORK}">
${stations.map(stationXml).join("\n")}
</Network>
</FDSNStationXML>
`;
}

export function quakemlFile(): string {
  const value = (value: string | number) => tags({ value });
  return `${DECLARATION}
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
  <eventParameters publicID="smi:local/synthetic">
    <event publicID="smi:local/synthetic/event">
      <origin publicID="smi:local/synthetic/origin">
        <time>${value(new Date(SOURCE.origin).toISOString())}</time>
        ${tags({ latitude: value(SOURCE.latitude), longitude: value(SOURCE.longitude) })}
        <depth>${value(1000 * SOURCE.depthKm)}</depth>
      </origin>
      <magnitude publicID="smi:local/synthetic/magnitude">
        <mag>${value(SOURCE.magnitude)}</mag>
      </magnitude>
    </event>
  </eventParameters>
</q:quakeml>
`;
}

/** Holdings for the test centre: the raw example's earthquake, again every day. */
import { SOURCE } from "../../../example/kinds.ts";
import { writeRawEvent } from "../../../example/raw-event.ts";
import { recordsIn } from "./holdings.ts";

let raw;

function readRaw() {
  const folder = Deno.makeTempDirSync();
  const { waveforms, stations, event, truth } = writeRawEvent(folder);
  const files = truth.map(({ station }) => Deno.readFileSync(`${waveforms}/${station}.mseed`));
  const [stationXml, quakeml] = [stations, event].map((path) => Deno.readTextFileSync(path));
  Deno.removeSync(folder, { recursive: true });
  return { files, stationXml, quakeml, truth };
}

/**
 * Network XX, stations S001 and on (at most 30), with 150 s either side of P on three channels.
 * Event i has the id `ev${i}`, comes i days after 2020-03-14, and has magnitude 6.6 - 0.1 i.
 * `truth` has each station's arrival, in seconds after any origin.
 */
export function exampleHoldings({ events = 1, stations = 6 } = {}) {
  raw ??= readRaw();
  const days = [...Array(events).keys()];
  const origins = days.map((day) => SOURCE.origin + day * 86_400_000);
  const later = (file, day) => {
    const copy = file.slice();
    for (const { bytes } of recordsIn(copy)) {
      const view = new DataView(copy.buffer, bytes.byteOffset);
      view.setUint16(22, view.getUint16(22) + day);
    }
    return copy;
  };
  let count = 0;
  return {
    quakeml: days.map((day) =>
      raw.quakeml.replace(/(?<=<time><value>)[^<]*/, new Date(origins[day]).toISOString())
        .replace(/(?<=<mag><value>)[^<]*/, (SOURCE.magnitude - day / 10).toFixed(1))
        .replace(/synthetic\/(event|origin|magnitude)/g, `$1/ev${day}`)
    ),
    stationXml: [
      raw.stationXml.replace(/<Station .*?<\/Station>\n/gs, (xml) => count++ < stations ? xml : ""),
    ],
    miniseed: days.flatMap((day) => raw.files.slice(0, stations).map((file) => later(file, day))),
    origins,
    truth: raw.truth.slice(0, stations),
  };
}

/** The seismograms in a pickle of AIMBAT's `SacGroup`. */
import { AimbatError, explaining } from "../../errors.ts";
import { type Headers, numberHeader, referenceTimeHeaders } from "../../gather/headers.ts";
import type { Seismogram } from "../../gather/trace.ts";
import { compressionOf, decompress } from "./compression.ts";
import { checkLimit } from "../limits.ts";
import { numberOf, numbersOf, samplesOf, textOf } from "./numpy.ts";
import { type Pickle, readPickle } from "./read.ts";
import { headersOf, OTHER_HEADERS, usableNumber, usableText } from "./trace.ts";
import { attributesOf, type Dict, itemsOf } from "./values.ts";
import { bytesOfText, damaged } from "../sac/layout.ts";

interface PickledSeismogram extends Seismogram {
  /** The SAC file that it came from, as the pickle names it. Nothing vouches for this name. */
  readonly path: string;
}

interface OpenGroup {
  pickle: Pickle;
  group: Dict;
  /** The attributes of each member of `saclist`. */
  traces: Dict[];
  unpackedBytes: number;
}

/** Protocols 0 and 1 have no mark of their own, but start by naming a class. */
export function looksLikePickle(bytes: Uint8Array): boolean {
  return bytes[0] === 0x80 && bytes[1] >= 2 && bytes[1] <= 5 || !!compressionOf(bytes) ||
    /^\(?[ci](copy_?reg\n|pysmo\.)/.test(String.fromCharCode(...bytes.subarray(0, 12)));
}

export function openGroup(bytes: Uint8Array): OpenGroup {
  const plain = decompress(bytes);
  if (plain !== bytes && !looksLikePickle(plain)) {
    throw new AimbatError("it is compressed, and holds no pickle.\nUnpack it first.");
  }
  const pickle = readPickle(plain);
  const group = attributesOf(pickle.value);
  const members = itemsOf(group?.get("saclist"));
  checkLimit("traces", members.length, "the pickle");
  const traces = members.map(attributesOf).filter((trace) => trace !== undefined);
  if (!group || traces.length === 0 || traces.length < members.length) {
    throw new AimbatError("the pickle holds no SacGroup with traces.\nMake one with sac2pkl.");
  }
  return { pickle, group, traces, unpackedBytes: plain.length };
}

/** The traces in the order of `saclist`, and the array stack if there is one. */
export function readGroup(
  bytes: Uint8Array,
): { seismograms: PickledSeismogram[]; stack?: PickledSeismogram } {
  const { group, traces, unpackedBytes } = openGroup(bytes);
  const { time, quake } = eventOf(group);
  // AIMBAT's `event` has the first file's reference time, which is the origin only where O is 0.
  const origin = time + 1000 * (usableNumber(numberOf(traces[0].get("o"))) ?? 0);
  let count = 0;
  const seismogramOf = (trace: Dict, label: string): PickledSeismogram =>
    explaining(label, () => {
      const [own, samples] = [headersOf(trace), samplesOf(trace.get("data"))];
      if (!samples) throw new AimbatError("its data are not a one-dimensional array of numbers.");
      // Traces can share one array, and so claim far more memory than the file has bytes.
      count += samples.length;
      if (count > unpackedBytes) throw damaged("the pickle claims more samples than it holds");
      const o = numberHeader(own, "o") ?? 0;
      const reference = new Date(Math.round(origin - 1000 * o)).getTime();
      const others = trace.get(OTHER_HEADERS);
      const hasOwnClock = others instanceof Map && others.has("nzyear");
      const clock = hasOwnClock || Number.isNaN(reference)
        ? {}
        : { o, ...referenceTimeHeaders(reference) };
      const path = fileNameOf(trace) || label;
      const headers = { ...own, ...quake, ...clock, npts: samples.length };
      return { path, file: path.split(/[\\/]/).at(-1) || label, headers, samples };
    });
  const stack = attributesOf(group.get("stkdh"));
  return {
    seismograms: traces.map((trace, i) => seismogramOf(trace, `trace ${i + 1}`)),
    stack: stack && seismogramOf(stack, "the stack"),
  };
}

/** The time is in milliseconds since 1970, or NaN. */
function eventOf(group: Dict): { time: number; quake: Headers } {
  const event = numbersOf(group.get("event"));
  const [year, month, day, hour, minute, second, evla, evlo, evdp, mag] = Array.from(
    { length: 10 },
    (_, i) => usableNumber(event?.at(i)) ?? NaN,
  );
  // Some writers scale an unset depth from metres to km.
  const numbers = Object.entries({ evla, evlo, evdp: evdp < -12 ? NaN : evdp, mag });
  const kevnm = usableText(group.get("kevnm"));
  return {
    time: year > 0 && year <= 9999
      ? Date.UTC(year, month - 1, day, hour, minute) + 1000 * second
      : NaN,
    quake: {
      ...Object.fromEntries(numbers.filter(([, value]) => !Number.isNaN(value))),
      ...kevnm && { kevnm },
    },
  };
}

/** Python 2 kept a name as its bytes, which are mostly UTF-8. */
function fileNameOf(trace: Dict): string {
  const name = textOf(trace.get("filename")) ?? "";
  if (/[\u0100-\uffff]/.test(name)) return name;
  const decoded = new TextDecoder().decode(bytesOfText(name));
  return decoded.includes("\ufffd") ? name : decoded;
}

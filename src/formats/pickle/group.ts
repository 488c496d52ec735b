/** Writes AIMBAT's `SacGroup`: a new one, or one that was read with its headers changed. */
import { changed, type HeaderChanges, numberHeader, referenceTime } from "../../gather/headers.ts";
import { countKnownFacts, quakeOf } from "../../gather/quake.ts";
import type { Seismogram } from "../../gather/trace.ts";
import { type HeaderUse, isSelectedIn } from "../../measurement/recipe/input-decisions.ts";
import { measuredHeaders } from "../../measurement/table/measured-headers.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { View } from "../../measurement/view.ts";
import { compress, type Compression, compressionOf } from "./compression.ts";
import { openGroup } from "./input.ts";
import { headersOf, netstaOf, setHeaders, setTrace } from "./trace.ts";
import { attributesOf, type Dict, Global, itemsOf, PythonCall, type Value } from "./values.ts";
import { writePickle } from "./write.ts";
import { UNSET } from "../sac/layout.ts";
import { readSac } from "../sac/sac.ts";
import { STACK_FILE, stackFile } from "../sac/stack-file.ts";

/** Every Python from 3.4 on reads it. */
const PROTOCOL = 4;
/** SAC's names for the codes of IDEP and IZTYPE, from 5 on. */
const CODES = "unkn disp vel acc b day o a t0 t1 t2 t3 t4 t5 t6 t7 t8 t9".split(" ");

/** A measurement as a new pickle. `changes` are in the gather's order. */
export function makePickle(
  measurement: Measurement,
  compression?: Compression,
  changes: HeaderChanges[] = measuredHeaders(measurement),
): Uint8Array {
  const seismograms = measurement.gather.traces.map((trace, i) => (
    { ...trace, headers: changed(trace.headers, changes[i]) }
  ));
  return compress(newPickle(seismograms, measurement.use, stackOf(measurement)), compression);
}

/** Each seismogram's `file` becomes its `filename`. */
export function newPickle(
  seismograms: readonly Seismogram[],
  use: HeaderUse,
  stack?: Seismogram,
): Uint8Array {
  const { headers } = seismograms.reduce((best, next) =>
    countKnownFacts(quakeOf(next.headers)) > countKnownFacts(quakeOf(best.headers)) ? next : best
  );
  const { origin, latitude, longitude, depthKm, magnitude } = quakeOf(headers);
  const time = origin ?? referenceTime(headers);
  const date = time === undefined
    ? Array(6).fill(UNSET)
    : new Date(time).toISOString().split(/[-T:Z]/, 6).map((n, i) => i < 5 ? BigInt(+n) : +n);
  const saclist = seismograms.map((seismogram) => traceOf(seismogram));
  const site = (trace: PythonCall): Value[] =>
    ["stla", "stlo", "stel"].map((name) => attributesOf(trace)!.get(name)!);
  const code = (name: string): string =>
    headers[name] === 50 ? "volts" : CODES[(numberHeader(headers, name) ?? 5) - 5] ?? "unkn";
  const group: Dict = new Map(Object.entries<Value>({
    saclist,
    ifiles: seismograms.map(({ file }) => file),
    stadict: new Map(seismograms.map(({ headers }, i) => [netstaOf(headers), site(saclist[i])])),
    event: [...date, ...[latitude, longitude, depthKm, magnitude].map((n) => n ?? UNSET)],
    kevnm: headers.kevnm ?? "",
    idep: code("idep"),
    iztype: code("iztype"),
  }));
  setSelection(group, use);
  if (stack) group.set("stkdh", traceOf(stack));
  return writePickle({ value: instance("SacGroup", group), protocol: PROTOCOL });
}

/** The pickle that a measurement was read from, with `changes` in the gather's order. */
export function patchPickle(
  { bytes, seismograms }: { bytes: Uint8Array; seismograms: readonly Seismogram[] },
  changes: readonly HeaderChanges[],
  measurement: Measurement,
  stack: Seismogram | undefined = stackOf(measurement),
): Uint8Array {
  if (!stack && changes.every((some) => Object.keys(some).length === 0)) return bytes;
  const { pickle, group, traces } = openGroup(bytes);
  const bySamples = new Map(seismograms.map(({ samples }, i) => [samples, traces[i]]));
  measurement.gather.traces.forEach(({ samples }, i) =>
    setHeaders(bySamples.get(samples)!, changes[i])
  );
  setSelection(group, measurement.use);
  if (stack) group.set("stkdh", traceOf(stack, attributesOf(group.get("stkdh"))));
  return compress(writePickle(pickle), compressionOf(bytes));
}

function instance(name: string, attributes: Dict): PythonCall {
  const made = new PythonCall("new", new Global("pysmo.aimbat.sacpickle", name), []);
  made.state = attributes;
  return made;
}

function traceOf(seismogram: Seismogram, old?: Dict): PythonCall {
  const attributes: Dict = new Map(old);
  setTrace(attributes, seismogram);
  return instance("SacDataHdrs", attributes);
}

function stackOf(measurement: Measurement): Seismogram | undefined {
  const results = measurement.results();
  const bytes = results.align && stackFile(new View(measurement.setup, results));
  return bytes ? { ...readSac(bytes), file: STACK_FILE } : undefined;
}

function setSelection(group: Dict, use: HeaderUse): void {
  const [selist, delist]: Value[][] = [[], []];
  for (const member of itemsOf(group.get("saclist"))) {
    const trace = attributesOf(member)!;
    const selected = isSelectedIn(headersOf(trace), use);
    trace.set("selected", selected);
    (selected ? selist : delist).push(member);
  }
  group.set("selist", selist).set("delist", delist);
}

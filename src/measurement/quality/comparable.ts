/** Which traces can be compared in the width and the size of their pulses, and not just in time. */
import type { Estimate } from "../../attenuation/attenuation.ts";
import { numberHeader, textHeader } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import { commonest, largestSize, median } from "../../signal/vectors.ts";
import { type Reason, reason } from "../steps/reasons.ts";
import { keptIndices, type Results } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";
import { motionOf, unlikeInstruments } from "./instruments.ts";

/** No site amplifies a teleseismic wave so much, and a gain or a unit often does. */
const OTHER_UNIT = 30;
/** Peaks that agree this closely were made equal. */
const SAME_PEAK = 1e-3;

/**
 * The kept traces whose instrument is not the commonest, by index in the gather. A difference that
 * hardly moves a time can still pass for t*, so the headers count even where the pulses look alike.
 */
export function otherInstruments(setup: Setup, results: Results): Map<number, Reason> {
  const kept = keptIndices(results.mccc!);
  const found = new Map<number, string>();
  for (const nameOf of [sensorOf, motionOf]) {
    const names = kept.map((i) => nameOf(setup.gather.traces[i]));
    const usual = commonest(names.filter(Boolean));
    names.forEach((name, n) =>
      name && name !== usual && found.set(kept[n], `${name} among ${usual}`)
    );
  }
  for (const { indices, contrast } of unlikeInstruments(setup, results)) {
    for (const i of indices) found.set(i, contrast);
  }
  return new Map([...found].map(([i, details]) => [i, reason("otherInstrument", { details })]));
}

/** By SEED's channel codes. Ground motion counts as broadband, and an unknown code is empty. */
function sensorOf(trace: Trace): string {
  const removed = textHeader(trace.headers, "kinst");
  const isGroundMotion = removed === "rm full" || motionOf(trace) && !removed.startsWith("rm ");
  if (isGroundMotion || /^[BHCF][HL].$/.test(trace.channel)) return "broadband";
  if (/^.N.$/.test(trace.channel)) return "accelerometer";
  return /^[SEDG][HLP].$/.test(trace.channel) ? "short-period" : "";
}

/** Of traces with these logarithms of their amplitudes, those that lack the array's unit. */
export function otherUnits(
  traces: readonly Trace[],
  logAmplitudes: ReadonlyMap<number, Estimate>,
): Map<number, Reason> {
  const indices = [...logAmplitudes.keys()];
  const peaks = indices.map((i) => largestSize(traces[i].samples));
  const usualPeak = median(peaks);
  const isScaled = median(peaks.map((peak) => Math.abs(peak / usualPeak - 1))) < SAME_PEAK;
  const usualUnit = commonest(indices.map((i) => unitOf(traces[i])));
  const inUsualUnit = indices.filter((i) => unitOf(traces[i]) === usualUnit);
  // One of the traces' own values: a mean of two would lie between two units.
  const usualSize = inUsualUnit.map((i) => logAmplitudes.get(i)!.value).sort((a, b) => a - b)
    .at(inUsualUnit.length >> 1)!;
  return new Map(indices.flatMap((i): [number, Reason][] => {
    const [unit, { value, error }] = [unitOf(traces[i]), logAmplitudes.get(i)!];
    const details = isScaled
      ? "the records were scaled to one peak"
      : unit !== usualUnit
      ? `${unit || "no stated unit"} among ${usualUnit || "no stated unit"}`
      : Math.abs(value - usualSize) - 2 * error > Math.log(OTHER_UNIT)
      ? `over ${OTHER_UNIT} times ${
        value > usualSize ? "larger" : "smaller"
      } than the others, so its unit or gain differs`
      : "";
    return details ? [[i, reason("noAmplitude", { details })]] : [];
  }));
}

/** SAC's IDEP of volts. */
const VOLTS = 50;

/** As the headers state it, or empty. `prepare` writes metres, where SAC's own unit is the nanometre. */
export function unitOf(trace: Trace): string {
  const written = textHeader(trace.headers, "kuser2");
  if (/^m(\/s2?)?$/.test(written)) return written;
  return numberHeader(trace.headers, "idep") === VOLTS ? "volts" : motionOf(trace);
}

/** Verticals whose headers say that they point down. */
import { ifPossible } from "../errors.ts";
import { compareText, makeGather } from "../gather/gather.ts";
import { pointsDown } from "../gather/sensors.ts";
import type { Seismogram } from "../gather/trace.ts";
import { thinned } from "../signal/vectors.ts";
import { Measurement } from "./measurement.ts";
import { authored, setting } from "./recipe/actions.ts";
import { Decisions } from "./recipe/decisions.ts";

/** So many upright traces make a stack that shows a reversal. */
const ENOUGH_UPRIGHT = 20;

const beforeTurning = new WeakMap<Float32Array, Float32Array>();

/** The samples as they were read. They tell which file a trace came from, since names can repeat. */
export const asRead = (samples: Float32Array): Float32Array =>
  beforeTurning.get(samples) ?? samples;

/**
 * The records, with each vertical pointing up. CMPINC is believed unless step a then finds the trace
 * clearly reversed: processing often turns the samples and leaves the header, as in AIMBAT's own example.
 */
export function withVerticalsUp(
  records: readonly Seismogram[],
  phase?: string,
): readonly Seismogram[] {
  const { down, up = [] } = Object.groupBy(
    records,
    ({ headers }) => pointsDown(headers) ? "down" : "up",
  );
  if (!down) return records;
  const turned = new Map(down.map((record) => {
    const samples = record.samples.map((value) => -value);
    beforeTurning.set(samples, record.samples);
    return [record, { file: record.file, headers: { ...record.headers, cmpinc: 0 }, samples }];
  }));
  const others = thinned(up.toSorted((a, b) => compareText(a.file, b.file)), ENOUGH_UPRIGHT);
  const reversed = ifPossible(() => reversedAmong([...others, ...turned.values()], phase));
  return records.map((record) => {
    const one = turned.get(record);
    return one && reversed?.has(one.samples) ? { ...one, samples: record.samples } : one ?? record;
  });
}

function reversedAmong(records: readonly Seismogram[], phase?: string): Set<Float32Array> {
  const gather = makeGather(records);
  const actions = authored(
    "default",
    setting({ phase: phase ?? null, model: "iasp91", align: "run" }),
  );
  const { align } = new Measurement(gather, undefined, new Decisions(actions)).results();
  return new Set(
    gather.traces.filter((_, i) => align!.polarities[i] < 0).map(({ samples }) => samples),
  );
}

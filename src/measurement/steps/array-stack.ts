import type { TimeWindow } from "../../align/window.ts";
import { endOf, type Waveform } from "../../gather/trace.ts";
import { interpolate } from "../../signal/cut.ts";
import { envelopeLevel } from "../../signal/envelope.ts";
import { addScaled } from "../../signal/vectors.ts";
import type { PickName } from "../recipe/settings.ts";
import type { View } from "../view.ts";

/**
 * The stack of the selected traces, aligned on `pick`, over the time that all of them cover. Each is
 * scaled by its peak in the window and weighted as in ICCS. Times count from the pick.
 * With `among`, only the selected traces at those indices are stacked. With `within`, only the
 * samples that span those times are worked out, and there may be none.
 */
export function arrayStack(
  view: View,
  pick: PickName = view.lastPick,
  { among, within }: { among?: readonly number[]; within?: TimeWindow } = {},
): Waveform | undefined {
  const { delta, decisions } = view.setup;
  const members = view.selected.filter((i) => among?.includes(i) ?? true).flatMap((index) => {
    const time = view.pick(index, pick);
    return time === undefined ? [] : [{ index, time, waveform: view.waveform(index) }];
  });
  const begin = members.reduce((t, m) => Math.max(t, m.waveform.begin - m.time), -Infinity);
  const end = members.reduce((t, m) => Math.min(t, endOf(m.waveform) - m.time), Infinity);
  if (members.length === 0 || !(end > begin)) return undefined;

  const length = Math.floor((end - begin) / delta + 1e-6) + 1;
  const [from, to] = within?.map((time) => (time - begin) / delta) ?? [0, length];
  const skipped = Math.max(0, Math.floor(from));
  const total = new Float64Array(Math.max(0, Math.min(length, Math.ceil(to) + 1) - skipped));
  let [weights, offset] = [0, 0];
  for (const { index, time, waveform } of members) {
    const sampleAt = (t: number): number => (t - waveform.begin) / delta;
    const [first, last] = view.window(index) ?? [time + begin, time + end];
    const { mean, peak } = envelopeLevel(waveform.samples, [sampleAt(first), sampleAt(last)]);
    if (peak === 0) continue;
    const byCoefficient = decisions.get("iccs").stackWeights === "coef";
    const weight = byCoefficient ? Math.abs(view.quality(index)?.ccc ?? 1) : 1;
    const factor = view.polarity(index) * weight / peak;
    const start = sampleAt(time + begin) + skipped;
    addScaled(total, interpolate(waveform.samples, start, total.length), factor);
    offset += factor * mean;
    weights += weight;
  }
  const samples = new Float32Array(total.map((value) => (value - offset) / (weights || 1)));
  return { samples, begin: begin + skipped * delta, delta };
}

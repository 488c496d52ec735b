/** The stack of whitened traces that each trace is matched with. */
import type { Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import { rampEnds } from "../signal/preprocess.ts";
import { addScaled, unit } from "../signal/vectors.ts";
import { MATCHED_REACHES, TAPERS } from "./parameters.ts";
import { inSeconds, type Scales } from "./survey.ts";

export interface Member {
  /** In the gather. */
  index: number;
  record: Waveform;
  lag: number;
  polarity: number;
  coefficient: number;
}

/** Its waveforms have a norm of 1. */
export interface Template {
  whole: Waveform;
  /** The stack of the others. In a small array, noise would match its own share of the whole. */
  without(index: number): Waveform;
}

export function buildTemplate(members: readonly Member[], { reach, delta }: Scales): Template {
  const [first, end] = inSeconds(MATCHED_REACHES.template, reach).map((time) =>
    Math.round(time / delta)
  );
  const total = new Float64Array(end - first);
  const shares = new Map(members.map(({ index, record, lag, polarity, coefficient }) => {
    const stretch = unit(
      interpolate(record.samples, (lag - record.begin) / delta + first, total.length),
    );
    const weight = polarity * coefficient ** 2;
    addScaled(total, stretch, weight);
    return [index, { stretch, weight }];
  }));
  const waveformOf = (sum: Float64Array): Waveform => ({
    samples: unit(rampEnds(new Float32Array(sum), TAPERS.template)),
    begin: first * delta,
    delta,
  });
  const whole = waveformOf(total);
  return {
    whole,
    without(index) {
      const share = shares.get(index);
      if (!share) return whole;
      const rest = total.slice();
      addScaled(rest, share.stretch, -share.weight);
      return waveformOf(rest);
    },
  };
}

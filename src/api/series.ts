/** An event's stack and traces as plain arrays, for a script's own figures and sums. */
import { AimbatError } from "../errors.ts";
import type { Codes, Waveform } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { PickName } from "../measurement/recipe/settings.ts";
import { arrayStack } from "../measurement/steps/array-stack.ts";
import { View } from "../measurement/view.ts";

export interface Series {
  /** Of each sample, in seconds after the pick. */
  times: Float64Array;
  samples: Float32Array;
}

export interface TraceSeries extends Codes {
  file: string;
  selected: boolean;
  /** The samples are not flipped. Multiply them by this to match the stack. */
  polarity: 1 | -1;
  /** Of each sample, in seconds after the pick. Null if the trace lacks that pick. */
  times: Float64Array | null;
  samples: Float32Array;
}

export function stackSeries(measurement: Measurement, relativeTo?: PickName): Series {
  const { view, pick } = viewOn(measurement, relativeTo);
  const stack = arrayStack(view, pick);
  if (stack) return { times: timesOf(stack, 0), samples: stack.samples };
  throw new AimbatError(
    `there is no stack on ${pick.toUpperCase()}: no selected trace has that pick, or they share ` +
      "no stretch of time.\nRun the step that makes the pick, or give another relativeTo.",
  );
}

export function traceSeries(measurement: Measurement, relativeTo?: PickName): TraceSeries[] {
  const { view, pick } = viewOn(measurement, relativeTo);
  return view.traces.map(({ network, station, location, channel, file }, i) => {
    const [waveform, time] = [view.waveform(i), view.pick(i, pick)];
    return {
      network,
      station,
      location,
      channel,
      file,
      selected: view.reason(i) === null,
      polarity: view.polarity(i),
      times: time === undefined ? null : timesOf(waveform, time),
      samples: waveform.samples.slice(),
    };
  });
}

function viewOn(measurement: Measurement, pick?: PickName): { view: View; pick: PickName } {
  const view = new View(measurement.setup, measurement.results());
  return { view, pick: pick ?? view.lastPick };
}

const timesOf = ({ begin, delta, samples }: Waveform, pick: number): Float64Array =>
  Float64Array.from(samples, (_, i) => begin - pick + i * delta);

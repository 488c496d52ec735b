/** Synthetic events that hold a wave besides the wanted one. */
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { doubtsOnWave } from "../../src/measurement/quality/identity.ts";
import { median } from "../../src/signal/vectors.ts";

const RATE = 20;

export const oneWave = (options = {}) =>
  syntheticEvent({ stations: 30, bad: {}, sampleRates: [RATE], ...options });

/** The second is `delay` s later and `size` times as large, and slower by s/° `along` and `across`. */
export function twoWaves({ delay, size, along = 0, across = 0, ...options }) {
  const [made, clean] = [oneWave(options), oneWave({ ...options, noise: 0 })];
  const [distance, azimuth] = ["gcarc", "az"]
    .map((name) => median(made.traces.map(({ headers }) => headers[name])));
  made.traces.forEach(({ headers, samples }, i) => {
    const seconds = delay + along * (headers.gcarc - distance) + across * (headers.az - azimuth);
    const shift = Math.round(seconds * RATE);
    samples.forEach((_, k) => samples[k] += size * (clean.traces[i].samples[k - shift] ?? 0));
  });
  return made;
}

export function doubtsOf(event) {
  const measurement = unwrapMeasurement(event);
  return doubtsOnWave(measurement.setup, measurement.results());
}

/** Hands-free, after a person's settings. */
export async function measuredWith(input, settings = {}, options = {}) {
  const event = await open(input, options);
  unwrapMeasurement(event).apply(
    Object.entries(settings).map(([set, value]) => ({ set, value, by: "person" })),
  );
  event.auto();
  return event;
}

/** The seconds by which each kept time is late, given each station's true arrival. */
export function errorsOf(event, truth) {
  const arrivals = new Map(truth.map(({ station, arrival }) => [station, arrival]));
  const { gather, shown: { mccc } } = unwrapMeasurement(event);
  return gather.traces.flatMap(({ name }, i) =>
    mccc.reasons[i] === null ? mccc.picks[i] - arrivals.get(name) : []
  );
}

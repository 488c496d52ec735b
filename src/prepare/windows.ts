/** The times for which an event needs records. */
import { greatCircle } from "../earth/distance.ts";
import { raysFrom } from "../earth/travel-time.ts";
import type { TimeSpan } from "../gather/utc.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import { marginFor } from "./ground-motion.ts";
import { type PrepareSettings, wantedReach } from "./settings.ts";

/** Every phase that is predicted has arrived an hour after the origin. */
const HOUR_S = 3600;
/** More than a leap second and a sample, by which the cut can differ from this estimate. */
const SPARE_S = 10;

export function hourAfter({ time }: Origin): TimeSpan {
  return { start: time, end: time + 1000 * HOUR_S };
}

/** From `first` to `last` seconds after the origin at `time`, with all that is read around them. */
function widen(time: number, first: number, last: number, settings: PrepareSettings): TimeSpan {
  const [before, after] = wantedReach(settings).map((s) => s + marginFor(settings) + SPARE_S);
  return { start: time + 1000 * (first - before), end: time + 1000 * (last + after) };
}

/** All that any station on Earth can need. */
export const eventWindow = (origin: Origin, settings: PrepareSettings): TimeSpan =>
  widen(origin.time, 0, HOUR_S, settings);

/** What a station needs, wherever its epochs put it. Undefined where the phase does not arrive. */
export function stationWindows(
  origin: Origin & { depthKm: number },
  settings: PrepareSettings,
): (epochs: readonly ChannelEpoch[]) => TimeSpan | undefined {
  const rays = raysFrom(settings.model ?? "iasp91", settings.phase, Math.max(0, origin.depthKm));
  const known = new Map<number, number | undefined>();
  const timeAt = (distanceDeg: number): number | undefined =>
    known.get(distanceDeg) ?? known.set(distanceDeg, rays(distanceDeg)?.time).get(distanceDeg);
  return (epochs) => {
    const times = epochs.flatMap((epoch) => timeAt(greatCircle(origin, epoch).distanceDeg) ?? []);
    if (times.length === 0) return undefined;
    return widen(origin.time, Math.min(...times), Math.max(...times), settings);
  };
}

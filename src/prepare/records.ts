/** Raw records as they are read, and the earthquake that they are of. */
import { isInLeapSecond, steadyOf, utcAfter } from "../earth/leap-seconds.ts";
import { AimbatError } from "../errors.ts";
import { abridged } from "../abridged.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { SacFile } from "../formats/sac/sac.ts";
import { numberIn, referenceTime, timeOutOfRange } from "../gather/headers.ts";
import { codesOf, intendedInterval } from "../gather/trace.ts";
import { GROUND_MOTIONS, marginFor } from "./ground-motion.ts";
import { type PrepareSettings, wantedReach } from "./settings.ts";

/** Every phase that is predicted has arrived an hour after the origin. */
const HOUR_MS = 3_600_000;

export function segmentOfSac({ headers, samples }: SacFile, settings: PrepareSettings): Segment {
  const reference = referenceTime(headers);
  if (reference === undefined) throw new AimbatError("it has no reference time (NZYEAR, NZJDAY).");
  const flaw = timeOutOfRange(headers);
  if (flaw) throw new AimbatError(`${flaw}, so its time is not known.\nCorrect the header.`);
  const corrected = GROUND_MOTIONS.includes(numberIn(headers, "idep") ?? 0);
  if (corrected && settings.response !== "none") {
    throw new AimbatError(
      "IDEP says that it is ground motion already.\nGive raw counts, or set the response to none.",
    );
  }
  return {
    ...codesOf(headers),
    start: reference + 1000 * (numberIn(headers, "b") ?? 0),
    sampleRate: 1 / intendedInterval(numberIn(headers, "delta")!),
    samples: Float64Array.from(samples),
  };
}

/** Only what a cut can need, so that an array's day-long files fit in memory. */
export function trimmed(segment: Segment, origins: Origin[], settings: PrepareSettings): Segment {
  const { start, sampleRate, samples } = segment;
  if (!(sampleRate > 0)) return { ...segment, samples: new Float64Array() };
  const spare = 1000 * (Math.max(...wantedReach(settings)) + marginFor(settings));
  const index = (time: number): number =>
    Math.max(0, Math.round((time - start) * sampleRate / 1000));
  const spans = origins.map(({ time }) => [index(time - spare), index(time + HOUR_MS + spare)])
    .filter(([from, to]) => from < samples.length && to > 0);
  let from = Math.min(samples.length, ...spans.map(([from]) => from));
  while (from > 0 && isInLeapSecond(steadyOf(start) + 1000 * from / sampleRate)) from--;
  const to = Math.max(0, ...spans.map(([, to]) => to));
  return {
    ...segment,
    start: utcAfter(start, 1000 * from / sampleRate),
    samples: samples.slice(from, to),
  };
}

/** The one event, or of several the one whose waves the records can hold. */
export function chooseOrigin(origins: Origin[], segments: Segment[]): Origin & { depthKm: number } {
  const recorded = ({ time }: Origin): boolean =>
    segments.some(({ start, samples, sampleRate }) =>
      samples.length > 0 && start < time + HOUR_MS &&
      start + 1000 * samples.length / sampleRate > time
    );
  const fitting = origins.length === 1 ? origins : origins.filter(recorded);
  if (fitting.length !== 1) {
    const times = abridged(fitting.map(({ time }) => new Date(time).toISOString()), 5);
    throw new AimbatError(
      `${fitting.length} of its ${origins.length} events fit the records' times` +
        `${fitting.length > 0 ? `: ${times}` : ""}.\nGive a file with the one event.`,
    );
  }
  const [origin] = fitting;
  if (origin.depthKm === undefined) {
    throw new AimbatError("the origin has no depth.\nAdd one: the predicted times depend on it.");
  }
  return { ...origin, depthKm: origin.depthKm };
}

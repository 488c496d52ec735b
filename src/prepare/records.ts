/** Raw records as they are read, and the earthquake that they are of. */
import { AimbatError } from "../errors.ts";
import { abridged } from "../abridged.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { SacFile } from "../formats/sac/sac.ts";
import { numberHeader, referenceTime, timeOutOfRange } from "../gather/headers.ts";
import { codesOf, intendedInterval } from "../gather/trace.ts";
import { GROUND_MOTIONS } from "./ground-motion.ts";
import type { PrepareSettings } from "./settings.ts";
import { byFrontEnd, message, option } from "../remedies.ts";

export function sacToSegment({ headers, samples }: SacFile, settings: PrepareSettings): Segment {
  const reference = referenceTime(headers);
  if (reference === undefined) throw new AimbatError("it has no reference time (NZYEAR, NZJDAY).");
  const flaw = timeOutOfRange(headers);
  if (flaw) throw new AimbatError(`${flaw}, so its time is not known.\nCorrect the header.`);
  const corrected = GROUND_MOTIONS.includes(numberHeader(headers, "idep") ?? 0);
  if (corrected && settings.response !== "none") {
    throw new AimbatError(
      "IDEP says that it is ground motion already.\nGive raw counts, or set the response to none.",
    );
  }
  return {
    ...codesOf(headers),
    start: reference + 1000 * (numberHeader(headers, "b") ?? 0),
    sampleRate: 1 / intendedInterval(numberHeader(headers, "delta")!),
    samples: Float64Array.from(samples),
  };
}

/** The one event, or of several the one whose waves the records can hold. */
export function chooseOrigin(
  origins: Origin[],
  recorded: (origin: Origin) => boolean,
): Origin & { depthKm: number } {
  const fitting = origins.length === 1 ? origins : origins.filter(recorded);
  if (fitting.length !== 1) {
    const times = abridged(fitting.map(({ time }) => new Date(time).toISOString()), 5);
    const problem = `${fitting.length} of its ${origins.length} events fit the records' times` +
      (fitting.length > 0 ? `: ${times}` : "");
    const study = byFrontEnd({ command: option("events"), library: "`prepareStudy`" });
    throw new AimbatError(
      message`${problem}.\nGive a file with the one event, or prepare them all with ${study}.`,
    );
  }
  return withDepth(fitting[0]);
}

export function withDepth(origin: Origin): Origin & { depthKm: number } {
  if (origin.depthKm === undefined) {
    throw new AimbatError("the origin has no depth.\nAdd one: the predicted times depend on it.");
  }
  return { ...origin, depthKm: origin.depthKm };
}

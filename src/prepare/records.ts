/** Raw records as they are read, and the earthquake that they are of. */
import { AimbatError, UsageError } from "../errors.ts";
import { abridged } from "../abridged.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { SacFile } from "../formats/sac/sac.ts";
import { type Headers, numberHeader, referenceTime, timeOutOfRange } from "../gather/headers.ts";
import { zeroIsOrigin } from "../gather/origin.ts";
import { type Quake, quakeOf, sameQuake } from "../gather/quake.ts";
import { codesOf, intendedInterval } from "../gather/trace.ts";
import { GROUND_MOTIONS } from "./ground-motion.ts";
import type { ChannelFacts } from "./inventory.ts";
import type { PrepareSettings } from "./settings.ts";
import { byFrontEnd, message, option, withOption } from "../remedies.ts";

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
    samples: new Float64Array(samples),
  };
}

/** What a SAC header says of its channel. */
export function channelIn(headers: Headers): ChannelFacts {
  const incidence = numberHeader(headers, "cmpinc");
  return {
    latitude: numberHeader(headers, "stla"),
    longitude: numberHeader(headers, "stlo"),
    elevationM: numberHeader(headers, "stel"),
    depthM: numberHeader(headers, "stdp"),
    azimuthDeg: numberHeader(headers, "cmpaz"),
    // Many writers put SEED's dip of an upright sensor here.
    dipDeg: incidence === undefined || incidence === -90 ? incidence : incidence - 90,
  };
}

/** The event in a SAC header, if that gives its time and place. */
export function originIn(headers: Headers): Origin | undefined {
  const { name: id, origin: time, latitude, longitude, depthKm, magnitude } = quakeOf(
    zeroIsOrigin(headers) ? { ...headers, o: headers.o ?? 0 } : headers,
  );
  if (time === undefined || latitude === undefined || longitude === undefined) return undefined;
  return { id, time, latitude, longitude, depthKm, magnitude };
}

/** One origin for each earthquake that the files hold: the middle one, as their O is rounded. */
export function distinctOrigins(files: readonly { origin?: Origin }[]): Origin[] {
  const asQuake = (origin: Origin): Quake => ({ ...origin, name: origin.id, origin: origin.time });
  const groups: Origin[][] = [];
  for (
    const origin of files.flatMap(({ origin }) => origin ?? []).sort((a, b) => a.time - b.time)
  ) {
    const group = groups.findLast(([first]) => sameQuake(asQuake(first), asQuake(origin)));
    if (group) group.push(origin);
    else groups.push([origin]);
  }
  if (groups.length === 0) {
    const remedy = message`Give a catalogue ${withOption("events", "FILE")}, or one event ${
      withOption("event", "FILE")
    }.`;
    throw new UsageError(
      message`no waveform file holds its event, as SAC's O, EVLA, EVLO and EVDP.\n${remedy}`,
    );
  }
  return groups.map((group) => {
    const located = group.filter(({ depthKm }) => depthKm !== undefined);
    return located[located.length >> 1] ?? group[0];
  });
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

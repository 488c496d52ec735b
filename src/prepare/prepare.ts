/** Raw records, stations and an event in; a seismogram for each station out. */
import { namesByCause } from "../abridged.ts";
import { leapsBetween } from "../earth/leap-seconds.ts";
import { DEEPEST_KM, raysFrom } from "../earth/travel-time.ts";
import { AimbatError, attempt, ifPossible } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import { type ChannelEpoch, plainLocation } from "../formats/xml/station-xml.ts";
import { describeUnoriented } from "../gather/components.ts";
import { channelId } from "../gather/trace.ts";
import { report } from "../progress.ts";
import type { Message } from "../remedies.ts";
import { instrumentId, nearestEpoch, standApart } from "./epochs.ts";
import type { ListedEpoch } from "./inventory.ts";
import { mixtureWarnings } from "./mixture.ts";
import { looksUnoriented } from "./orientation.ts";
import type { PrepareSettings } from "./settings.ts";
import { type EventContext, type PreparedStation, prepareInstrument } from "./station.ts";

export interface LeftOut {
  /** `NET.STA`, `NET.STA.LOC` where its sensors stand apart, or the name of a file that cannot be read. */
  station: string;
  reason: string;
}

export interface Preparation {
  prepared: PreparedStation[];
  leftOut: LeftOut[];
  warnings: Message[];
}

/**
 * SEED's letters, best first: seismometers before accelerometers, and broad bands before short.
 * Older networks leave the sensor's letter blank.
 */
const [SENSORS, BANDS] = ["HLP _NG", "BHCFSEDGMLVU"];

/** Two places of one station may be a mistake in the metadata, but this many are an array. */
const LEAST_ELEMENTS = 3;

/** `stations` reads each `NET.STA` in its turn, so that only one's raw samples are in memory. */
export function prepareStations(
  stations: ReadonlyMap<string, () => Segment[]>,
  epochs: readonly ListedEpoch[],
  origin: Origin & { depthKm: number },
  settings: PrepareSettings,
): Preparation {
  // A catalogue's depth is negative above sea level, where the models have no rock.
  const depthKm = Math.max(0, origin.depthKm);
  const rays = raysFrom(settings.model ?? "iasp91", settings.phase, depthKm);
  const context: EventContext = {
    settings,
    origin,
    epochs: Map.groupBy(epochs, instrumentId),
    travelTime: (distanceDeg) => rays(distanceDeg)?.time,
  };
  const result: Preparation = { prepared: [], leftOut: [], warnings: [...origin.notes ?? []] };
  if (depthKm > 0 && depthKm < DEEPEST_KM / 1000) {
    result.warnings.push(
      `the event is only ${+(1000 * depthKm).toFixed(1)} m deep. QuakeML's depths are metres: ` +
        "if the file means kilometres, T0 is wrong.",
    );
  }
  for (const [i, station] of [...stations.keys()].sort().entries()) {
    report("Preparing", i / stations.size);
    for (const outcome of prepareStation(station, stations.get(station)!(), context)) {
      if ("reason" in outcome) result.leftOut.push(outcome);
      else result.prepared.push(outcome);
    }
  }
  // A whole array often shares a flaw.
  const notes = result.prepared.flatMap(({ station: name, notes }) =>
    notes.map((cause) => ({ name, cause }))
  );
  result.warnings.push(
    ...namesByCause(notes, 6).map(([names, note]) => `${names}: ${note}.`),
    ...mixtureWarnings(result.prepared),
  );
  const unoriented = result.prepared.filter(({ used }) => looksUnoriented(used));
  if (unoriented.length > 0) {
    result.warnings.push(describeUnoriented(unoriented.map(({ station }) => station)));
  }
  const ends = result.prepared.map(({ seismogram: { headers } }) =>
    origin.time + 1000 * (Number(headers.e) - Number(headers.o))
  );
  if (ends.some((end) => leapsBetween(origin.time, end) > 0)) {
    result.warnings.push(
      "a leap second follows the origin, and T0 counts it. A recorder that missed it is 1 s late.",
    );
  }
  return result;
}

/** An outcome for each place at which the station has an instrument. */
function prepareStation(
  station: string,
  segments: Segment[],
  context: EventContext,
): (PreparedStation | LeftOut)[] {
  const instruments = Map.groupBy(
    segments.map((segment) => ({ ...segment, location: plainLocation(segment.location) })),
    ({ location, channel }) => `${location}.${channel.slice(0, -1)}`,
  );
  const all = [...instruments.keys()].sort();
  const names = rankInstruments(all, context.settings.channels);
  if (names.length === 0) {
    const wanted = context.settings.channels?.join(" or ") ?? "seismometer";
    const only = all.map((name) => name.replace(/^\./, "")).join(", ");
    return [{ station, reason: `it has no ${wanted}, only ${only}` }];
  }
  const sites = groupBySite(names.map((name) => instruments.get(name)!), context);
  const epochs = sites.length < LEAST_ELEMENTS ? context.epochs : asElements(sites.flat(), context);
  return sites.map((site) => {
    const name = sites.length > 1 ? `${station}.${site[0][0].location}` : station;
    return { ...prepareBest(site, { ...context, epochs }), station: name };
  });
}

/**
 * The instruments of each place, in their order. A location whose place is not known goes with the
 * rest where they stand together. In an array it stands alone, so that it is named as left out.
 */
function groupBySite(instruments: Segment[][], { epochs, origin }: EventContext): Segment[][][] {
  const places = new Map<string, ChannelEpoch>();
  for (const segments of instruments) {
    const listed = epochs.get(instrumentId(segments[0])) ?? [];
    const place = ifPossible(() => nearestEpoch(listed, segments.map(channelId), origin.time));
    if (place && !places.has(place.location)) places.set(place.location, place);
  }
  const siteOf = (place: ChannelEpoch): string =>
    places.values().find((other) => !standApart(place, other))!.location;
  if (new Set(places.values().map(siteOf)).size <= 1) return [instruments];
  const siteAt = (location: string): string =>
    places.has(location) ? siteOf(places.get(location)!) : location;
  return [...Map.groupBy(instruments, ([{ location }]) => siteAt(location)).values()];
}

/** An array's elements are not expected at their station's place. */
function asElements(instruments: Segment[][], { epochs }: EventContext): EventContext["epochs"] {
  const listed = instruments.flatMap(([segment]) => epochs.get(instrumentId(segment)) ?? []);
  return Map.groupBy(listed.map((epoch) => ({ ...epoch, stationPlace: undefined })), instrumentId);
}

/** The seismogram of the first instrument that gives one, or why none does. */
function prepareBest(
  instruments: Segment[][],
  context: EventContext,
): Omit<PreparedStation, "station"> | Omit<LeftOut, "station"> {
  const reasons: string[] = [];
  for (const segments of instruments) {
    const prepared = attempt(() => prepareInstrument(segments, context));
    if (prepared instanceof AimbatError) reasons.push(prepared.message);
    else {
      prepared.notes.push(...reasons.map((reason) => `another instrument is used, as ${reason}`));
      return prepared;
    }
  }
  return { reason: reasons.join("; ") };
}

/** Of names such as `00.BH`, those to try, in order. */
function rankInstruments(names: string[], wanted: PrepareSettings["channels"]): string[] {
  if (wanted) {
    const fits = (code: string) => (name: string) => name === code || name.endsWith(`.${code}`);
    const codes = wanted.map((code) => code.toUpperCase().replace(/^--/, ""));
    return [...new Set(codes.flatMap((code) => names.filter(fits(code))))];
  }
  const rank = (name: string): number => {
    const [band, sensor] = name.slice(name.lastIndexOf(".") + 1);
    if (sensor === undefined) return 0;
    return SENSORS.includes(sensor)
      ? 100 * SENSORS.indexOf(sensor) + `${BANDS}${band}`.indexOf(band)
      : -1;
  };
  return names.filter((name) => rank(name) >= 0).sort((a, b) => rank(a) - rank(b));
}

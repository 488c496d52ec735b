/** Raw records, stations and an event in; a seismogram for each station out. */
import { abridged } from "../abridged.ts";
import { leapsBetween } from "../earth/leap-seconds.ts";
import { DEEPEST_KM, raysFrom } from "../earth/travel-time.ts";
import { AimbatError, attempt } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import { type BadEpoch, type ChannelEpoch, plainLocation } from "../formats/xml/station-xml.ts";
import { report } from "../progress.ts";
import type { Message } from "../remedies.ts";
import { instrumentId } from "./epochs.ts";
import { mixtureWarnings } from "./mixture.ts";
import type { PrepareSettings } from "./settings.ts";
import { type EventContext, type PreparedStation, prepareInstrument } from "./station.ts";

export interface LeftOut {
  /** `NET.STA`, or the name of a file that cannot be read. */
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

/** `stations` reads each `NET.STA` in its turn, so that only one's raw samples are in memory. */
export function prepareStations(
  stations: ReadonlyMap<string, () => Segment[]>,
  epochs: readonly (ChannelEpoch | BadEpoch)[],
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
    const outcome = prepareStation(stations.get(station)!(), context);
    if (typeof outcome === "string") result.leftOut.push({ station, reason: outcome });
    else result.prepared.push(outcome);
  }
  result.warnings.push(...groupNotes(result.prepared), ...mixtureWarnings(result.prepared));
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

/** Each note once, with its stations, since a whole array often shares a flaw. */
function groupNotes(prepared: PreparedStation[]): string[] {
  const all = prepared.flatMap(({ station, notes }) => notes.map((note) => ({ station, note })));
  return [...Map.groupBy(all, ({ note }) => note)]
    .map(([note, sharing]) => `${abridged(sharing.map(({ station }) => station), 6)}: ${note}.`);
}

/** The seismogram of the best instrument that gives one, or why none does. */
function prepareStation(segments: Segment[], context: EventContext): PreparedStation | string {
  const instruments = Map.groupBy(
    segments.map((segment) => ({ ...segment, location: plainLocation(segment.location) })),
    ({ location, channel }) => `${location}.${channel.slice(0, -1)}`,
  );
  const all = [...instruments.keys()].sort();
  const names = rankInstruments(all, context.settings.channels);
  if (names.length === 0) {
    const wanted = context.settings.channels?.join(" or ") ?? "seismometer";
    return `it has no ${wanted}, only ${all.map((name) => name.replace(/^\./, "")).join(", ")}`;
  }
  const reasons: string[] = [];
  for (const name of names) {
    const prepared = attempt(() => prepareInstrument(instruments.get(name)!, context));
    if (prepared instanceof AimbatError) reasons.push(prepared.message);
    else {
      prepared.notes.push(...reasons.map((reason) => `another instrument is used, as ${reason}`));
      return prepared;
    }
  }
  return reasons.join("; ");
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

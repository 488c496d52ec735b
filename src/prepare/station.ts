/** One instrument's raw segments as one seismogram. */
import { greatCircle, KM_PER_DEGREE } from "../earth/distance.ts";
import { continuousToUtc, isInLeapSecond, utcToContinuous } from "../earth/leap-seconds.ts";
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import { FROM_BACKAZIMUTH_DEG } from "../gather/components.ts";
import { referenceTimeHeaders } from "../gather/headers.ts";
import { combine, type Direction, rotationWeights } from "../gather/rotate.ts";
import { turned, UP } from "../gather/sensors.ts";
import { channelId, type Codes, endOf, type Seismogram } from "../gather/trace.ts";
import { epochsAt, instrumentId, nearestEpoch } from "./epochs.ts";
import {
  marginFor,
  planRemoval,
  type Removal,
  removalHeaders,
  removeResponse,
} from "./ground-motion.ts";
import type { ListedEpoch, OrientedEpoch } from "./inventory.ts";
import { describeRepairs, joinSegments } from "./join.ts";
import { orientChannels } from "./orientation.ts";
import { repairResponse } from "./response-flaws.ts";
import { leastReach, type PrepareSettings, wantedReach } from "./settings.ts";

/** What all stations share. */
export interface EventContext {
  settings: PrepareSettings;
  origin: Origin;
  /** By `instrumentId`. */
  epochs: Map<string, ListedEpoch[]>;
  /** Seconds; undefined in a shadow. */
  travelTime(distanceDeg: number): number | undefined;
}

export interface PreparedStation {
  station: string;
  seismogram: Seismogram;
  /** The channels that went into it. */
  used: OrientedEpoch[];
  removal: Removal;
  /** What was assumed or repaired. */
  notes: string[];
}

/** SAC's IZTYPE for a reference time that is none of the marked times. */
const UNKNOWN_ZERO = 5;

export const fileNameOf = (codes: Codes): string =>
  `${channelId(codes).replace(/^\.|[^\w.-]/g, "_")}.sac`;

/** Fails with an `AimbatError` whose message is the reason to leave the instrument out. */
export function prepareInstrument(
  segments: Segment[],
  context: EventContext,
): Omit<PreparedStation, "station"> {
  const { settings, origin } = context;
  const channels = Map.groupBy(segments, channelId);
  const ids = [...channels.keys()].sort();
  const listed = context.epochs.get(instrumentId(segments[0])) ?? [];

  // The epoch in force is that of the arrival, whose time in turn needs a place.
  const roughly = origin.time + 1000 * predict(nearestEpoch(listed, ids, origin.time), context);
  const inForce = epochsAt(listed, roughly, channels);
  const pointing = orientChannels(inForce.map(({ epoch }) => epoch));
  const recorded = inForce
    .map(({ epoch, notes }, i) => ({
      epoch,
      direction: pointing[i].direction &&
        turned(pointing[i].direction, /[E2Y]$/i.test(epoch.channel), epoch.orientation),
      notes: [...notes, ...pointing[i].notes],
    }))
    .filter(({ epoch }) => channels.has(channelId(epoch)));
  const oriented = recorded.filter(({ direction }) => direction);

  const isVertical = ({ direction }: typeof recorded[number]) => Math.abs(direction!.dipDeg) > 45;
  const { epoch: site } = oriented.find((c) => isVertical(c) === (settings.component === "Z")) ??
    recorded[0];
  const path = greatCircle(origin, site);
  const target = settings.component === "Z" ? UP : {
    azimuthDeg: (path.backazimuthDeg + FROM_BACKAZIMUTH_DEG[settings.component]) % 360,
    dipDeg: 0,
  };
  const weights = rotationWeights(target, oriented.map(({ direction }) => direction!));
  if (!weights) {
    const found = ids.map((id) => describe(id, recorded.find((c) => channelId(c.epoch) === id)));
    throw new AimbatError(`${settings.component} cannot be made from ${found.join(", ")}`);
  }
  const needed = oriented.filter((_, i) => weights[i] !== 0);
  const notes = needed.flatMap(({ notes }) => notes);
  const used = needed.map(({ epoch }) => {
    const repaired = repairResponse(epoch, channels.get(channelId(epoch))![0].sampleRate);
    if (settings.response !== "none") notes.push(...repaired.notes);
    return { ...epoch, response: repaired.response };
  });

  const predicted = predict(site, context);
  const [before, after] = wantedReach(settings);
  const records = used.map((epoch) =>
    joinSegments(
      channels.get(channelId(epoch))!,
      utcToContinuous(origin.time) + 1000 * predicted,
      [before + marginFor(settings), after + marginFor(settings)],
      leastReach(settings),
    )
  );
  const removal = planRemoval(used, Math.max(...records.map(({ delta }) => delta)), settings);
  const motions = records.map((record, i) => removeResponse(record, used[i], removal));
  const cut = combine(motions, weights.filter((weight) => weight !== 0), [before, after]);
  if (!cut.samples.every(Number.isFinite)) {
    throw new AimbatError("its response is zero or infinite");
  }
  notes.push(...records.flatMap((record, i) => describeRepairs(record, used[i].channel, cut)));

  // 32 bits hold a time 1,000 s from the reference only to 0.06 ms. So the reference lies just
  // before the first sample, and whole seconds from the origin, which O then holds exactly.
  let zero = utcToContinuous(Math.round(origin.time)) + 1000 * Math.floor(predicted + cut.begin);
  if (isInLeapSecond(zero)) zero -= 1000;
  const reference = continuousToUtc(zero);
  const t0 = (utcToContinuous(origin.time) - zero) / 1000 + predicted;
  // Other programs add O to the reference time with no regard to leap seconds.
  const o = (origin.time - reference) / 1000;
  const codes = { ...site, channel: site.channel.slice(0, -1) + settings.component };
  const headers = {
    ...referenceTimeHeaders(reference),
    iztype: UNKNOWN_ZERO,
    delta: cut.delta,
    npts: cut.samples.length,
    b: t0 + cut.begin,
    e: t0 + endOf(cut),
    o,
    t0,
    kt0: settings.phase,
    knetwk: codes.network,
    kstnm: codes.station,
    khole: codes.location,
    kcmpnm: codes.channel,
    stla: site.latitude,
    stlo: site.longitude,
    stel: site.elevationM,
    stdp: site.depthM,
    cmpaz: target.azimuthDeg,
    cmpinc: target.dipDeg + 90,
    evla: origin.latitude,
    evlo: origin.longitude,
    evdp: origin.depthKm,
    mag: origin.magnitude,
    gcarc: path.distanceDeg,
    dist: path.distanceDeg * KM_PER_DEGREE,
    az: path.azimuthDeg,
    baz: path.backazimuthDeg,
    lcalda: false,
    ...removalHeaders(removal),
  };
  const seismogram = { file: fileNameOf(codes), headers, samples: cut.samples };
  return { seismogram, used, removal, notes };
}

function predict(site: ChannelEpoch, { origin, settings, travelTime }: EventContext): number {
  const { distanceDeg } = greatCircle(origin, site);
  const time = travelTime(distanceDeg);
  if (time !== undefined) return time;
  throw new AimbatError(`${settings.phase} does not arrive at ${distanceDeg.toFixed(1)} degrees`);
}

function describe(id: string, found: { direction?: Direction } | undefined): string {
  const direction = found?.direction;
  const lack = found ? "no azimuth or dip" : "no usable metadata";
  const facts = direction ? `azimuth ${direction.azimuthDeg}, dip ${direction.dipDeg}` : lack;
  return `${id.split(".").at(-1)} (${facts})`;
}

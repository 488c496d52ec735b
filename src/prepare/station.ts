/** One instrument's raw segments as one seismogram. */
import { greatCircle, KM_PER_DEGREE } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { Origin } from "../formats/xml/quakeml.ts";
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import { referenceTimeHeaders } from "../gather/headers.ts";
import { channelId, type Codes, endOf, type Seismogram } from "../gather/trace.ts";
import { marginFor, removalFor, removalHeaders, toGround } from "./ground-motion.ts";
import type { Removal } from "./ground-motion.ts";
import { joinSegments } from "./join.ts";
import { combine, type Direction, weightsFor } from "./rotate.ts";
import { leastReach, type PrepareSettings, wantedReach } from "./settings.ts";

/** What all stations share. */
export interface Job {
  settings: PrepareSettings;
  origin: Origin;
  /** By `NET.STA.LOC.CHA`. */
  epochs: Map<string, ChannelEpoch[]>;
  /** Seconds; undefined in a shadow. */
  travelTime(distanceDeg: number): number | undefined;
}

export interface Prepared {
  station: string;
  seismogram: Seismogram;
  /** The channels that went into it. */
  used: ChannelEpoch[];
  removal: Removal;
  /** What was assumed or mended. */
  notes: string[];
}

/** Where a channel points if its metadata do not say. */
const NOMINAL: Record<string, Direction> = {
  Z: { azimuthDeg: 0, dipDeg: -90 },
  N: { azimuthDeg: 0, dipDeg: 0 },
  E: { azimuthDeg: 90, dipDeg: 0 },
};
/** SAC's IZTYPE for a reference time that is none of the marked times. */
const UNKNOWN_ZERO = 5;

export const fileNameOf = (codes: Codes): string =>
  `${channelId(codes).replace(/^\.|[^\w.-]/g, "_")}.sac`;

/** Fails with an `AimbatError` whose message is the reason to leave the instrument out. */
export function prepareInstrument(segments: Segment[], job: Job): Prepared {
  const { settings, origin } = job;
  const channels = Map.groupBy(segments, channelId);
  const ids = [...channels.keys()].sort();
  const known = ids.flatMap((id) => job.epochs.get(id) ?? []);
  if (known.length === 0) throw new AimbatError(`the StationXML does not list ${ids.join(", ")}`);

  // The epoch in force is that of the arrival, whose time in turn needs a place.
  const apart = ({ start = -Infinity, end = Infinity }: ChannelEpoch): number =>
    Math.max(0, start - origin.time, origin.time - end);
  const nearest = known.reduce((a, b) => apart(b) < apart(a) ? b : a);
  const roughly = origin.time + 1000 * predict(nearest, job);
  const epochs = ids.flatMap((id) => epochAt(job.epochs.get(id) ?? [], roughly) ?? []);
  if (epochs.length === 0) {
    const day = new Date(roughly).toISOString().slice(0, 19);
    throw new AimbatError(`the StationXML has no epoch of ${ids.join(", ")} at ${day}`);
  }

  const site = epochs[0];
  const path = greatCircle(origin, site);
  const target = settings.component === "Z" ? NOMINAL.Z : {
    azimuthDeg: (path.backazimuthDeg + (settings.component === "R" ? 180 : 270)) % 360,
    dipDeg: 0,
  };
  const oriented = epochs.filter(directionOf);
  const weights = weightsFor(target, oriented.map((epoch) => directionOf(epoch)!));
  if (!weights) {
    const found = ids.map((id) => describe(id, epochs.find((epoch) => channelId(epoch) === id)));
    throw new AimbatError(`${settings.component} cannot be made from ${found.join(", ")}`);
  }
  const used = oriented.filter((_, i) => weights[i] !== 0);
  const notes = used.filter(lacksDirection)
    .map(({ channel }) => `${channel} has no azimuth or dip, and is taken to point as it is named`);

  const predicted = predict(site, job);
  const [before, after] = wantedReach(settings);
  const records = used.map((epoch) =>
    joinSegments(
      channels.get(channelId(epoch))!,
      origin.time + 1000 * predicted,
      [before + marginFor(settings), after + marginFor(settings)],
      leastReach(settings),
    )
  );
  const removal = removalFor(used, Math.max(...records.map(({ delta }) => delta)), settings);
  const motions = records.map((record, i) => toGround(record, used[i], removal));
  const cut = combine(motions, weights.filter((weight) => weight !== 0), [before, after]);
  if (!cut.samples.every(Number.isFinite)) {
    throw new AimbatError("its response is zero or infinite");
  }
  records.forEach(({ bridged }, i) => {
    const times = bridged.filter((t) => t > cut.begin && t < endOf(cut)).map((t) => t.toFixed(1));
    if (times.length === 0) return;
    notes.push(`${used[i].channel} has a gap bridged by a line at ${times.join(", ")} s from T0`);
  });

  // 32 bits hold a time 1,000 s from the reference only to 0.06 ms. So the reference lies just
  // before the first sample, and whole seconds from the origin, which O then holds exactly.
  const reference = Math.round(origin.time) + 1000 * Math.floor(predicted + cut.begin);
  const o = (origin.time - reference) / 1000;
  const codes = { ...site, channel: site.channel.slice(0, -1) + settings.component };
  const headers = {
    ...referenceTimeHeaders(reference),
    iztype: UNKNOWN_ZERO,
    delta: cut.delta,
    npts: cut.samples.length,
    b: o + predicted + cut.begin,
    e: o + predicted + endOf(cut),
    o,
    t0: o + predicted,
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
  return { station: `${site.network}.${site.station}`, seismogram, used, removal, notes };
}

function predict(site: ChannelEpoch, { origin, settings, travelTime }: Job): number {
  const { distanceDeg } = greatCircle(origin, site);
  const time = travelTime(distanceDeg);
  if (time !== undefined) return time;
  throw new AimbatError(`${settings.phase} does not arrive at ${distanceDeg.toFixed(1)} degrees`);
}

/** Where an old epoch was never closed, the one that began last is in force. */
function epochAt(epochs: ChannelEpoch[], time: number): ChannelEpoch | undefined {
  return epochs.filter(({ start = -Infinity, end = Infinity }) => start <= time && time < end)
    .sort((a, b) => (b.start ?? -Number.MAX_VALUE) - (a.start ?? -Number.MAX_VALUE))[0];
}

function lacksDirection({ azimuthDeg, dipDeg }: ChannelEpoch): boolean {
  return dipDeg === undefined || azimuthDeg === undefined && Math.abs(dipDeg) !== 90;
}

function directionOf(epoch: ChannelEpoch): Direction | undefined {
  const nominal: Direction | undefined = NOMINAL[epoch.channel.slice(-1)];
  const dipDeg = epoch.dipDeg ?? nominal?.dipDeg;
  if (dipDeg === undefined) return undefined;
  const azimuthDeg = epoch.azimuthDeg ?? (Math.abs(dipDeg) === 90 ? 0 : nominal?.azimuthDeg);
  return azimuthDeg === undefined ? undefined : { azimuthDeg, dipDeg };
}

function describe(id: string, epoch: ChannelEpoch | undefined): string {
  const direction = epoch && directionOf(epoch);
  const lack = epoch ? "no azimuth or dip" : "no epoch in the StationXML";
  const facts = direction ? `azimuth ${direction.azimuthDeg}, dip ${direction.dipDeg}` : lack;
  return `${id.split(".").at(-1)} (${facts})`;
}

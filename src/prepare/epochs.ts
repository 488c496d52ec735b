/** Which of a channel's epochs is in force, and what is doubtful about its place. */
import { kmBetween, type Place } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import { type BadEpoch, type ChannelEpoch, isReadable } from "../formats/xml/station-xml.ts";
import { channelId, type Codes } from "../gather/trace.ts";
import type { ListedEpoch, OrientedEpoch } from "./inventory.ts";
import { hasPoles, isAtRate } from "./response.ts";

/** A teleseismic P wave crosses this in under 4 ms. */
const SAME_PLACE_KM = 0.05;
/** SEED asks that a station's channels lie within this distance. */
const SAME_STATION_KM = 1;

/** `NET.STA.LOC.CH`: what the components of one sensor share. */
export const instrumentId = (codes: Codes): string => channelId(codes).slice(0, -1);

export const standApart = (a: Place, b: Place): boolean => kmBetween(a, b) > SAME_PLACE_KM;
const kmFromStation = (epoch: ChannelEpoch): number =>
  epoch.stationPlace ? kmBetween(epoch, epoch.stationPlace) : 0;

const unreadable = ({ channel, fault }: BadEpoch): string =>
  `an entry of ${channel} in the StationXML cannot be read: ${fault}`;

/** Of the channels `ids`, the epoch that is nearest to `time` (UTC ms). */
export function nearestEpoch(listed: ListedEpoch[], ids: string[], time: number): ChannelEpoch {
  const own = listed.filter((epoch) => ids.includes(channelId(epoch)));
  if (own.length === 0) {
    throw new AimbatError(`the inventory of stations does not list ${ids.join(", ")}`);
  }
  if (!own.some(isReadable)) throw new AimbatError(unreadable(own[0] as BadEpoch));
  const apart = ({ start = -Infinity, end = Infinity }: ListedEpoch): number =>
    Math.max(0, start - time, time - end);
  return own.filter(isReadable)
    .sort((a, b) => apart(a) - apart(b) || kmFromStation(a) - kmFromStation(b))[0];
}

/**
 * The epoch in force for each channel of one instrument, in the order of their names. Fails if no
 * channel of `records` (by `NET.STA.LOC.CHA`) has one.
 */
export function epochsAt(
  listed: ListedEpoch[],
  time: number,
  records: Map<string, Segment[]>,
): { epoch: OrientedEpoch; notes: string[] }[] {
  const current = listed.filter(({ start = -Infinity, end = Infinity }) =>
    start <= time && time < end
  );
  const recorded = current.filter((epoch) => records.has(channelId(epoch)));
  if (!recorded.some(isReadable)) {
    if (recorded.length > 0) throw new AimbatError(unreadable(recorded[0] as BadEpoch));
    const [ids, day] = [[...records.keys()].sort(), new Date(time).toISOString().slice(0, 19)];
    throw new AimbatError(`the StationXML has no epoch of ${ids.join(", ")} at ${day}`);
  }
  const channels = Map.groupBy(current, channelId);
  return [...channels.keys()].sort().flatMap((id) => {
    const rivals = channels.get(id)!;
    const [epoch, ...others] = likeliestFirst(rivals.filter(isReadable), records.get(id)?.[0]);
    if (!epoch) return [];
    const notes = [
      ...rivals.flatMap((rival) => isReadable(rival) ? [] : unreadable(rival)),
      ...others.flatMap((other) => disagreement(epoch, other)),
      ...placeNotes(epoch),
    ];
    return { epoch, notes: [...new Set(notes)] };
  });
}

/**
 * By what else is known: the record's rate and the station's place. Then the one that began last,
 * as when an old epoch was never closed, and of copies the one that says most.
 */
function likeliestFirst(epochs: ChannelEpoch[], record: Segment | undefined): ChannelEpoch[] {
  const merits = (epoch: ChannelEpoch): number[] => [
    Number(!record || isAtRate(epoch, record.sampleRate)),
    Number(kmFromStation(epoch) <= SAME_STATION_KM),
    epoch.start ?? -Number.MAX_VALUE,
    Number(hasPoles(epoch)),
    Number(epoch.response !== undefined),
    -kmFromStation(epoch),
  ];
  return epochs.map((epoch) => ({ epoch, merits: merits(epoch) }))
    .sort((a, b) => b.merits.map((merit, i) => merit - a.merits[i]).find(Boolean) ?? 0)
    .map(({ epoch }) => epoch);
}

const RESPONSE_PARTS: ((epoch: ChannelEpoch) => unknown)[] = [
  ({ response }) => response?.sensitivity,
  ({ response }) => response?.inputUnits?.toUpperCase(),
  (epoch) => hasPoles(epoch) ? epoch.response!.stages : undefined,
];

function disagreement(used: ChannelEpoch, other: ChannelEpoch): string[] {
  const differ = (of: (epoch: ChannelEpoch) => unknown): boolean => {
    const [a, b] = [used, other].map((epoch) => JSON.stringify(of(epoch)));
    return a !== undefined && b !== undefined && a !== b;
  };
  const km = kmBetween(used, other);
  const points = [
    km > SAME_PLACE_KM && `place (by ${km.toFixed(2)} km)`,
    Math.abs(used.elevationM! - other.elevationM!) > 1000 * SAME_PLACE_KM && "elevation",
    (differ((e) => e.azimuthDeg) || differ((e) => e.dipDeg)) && "orientation",
    differ((e) => e.sampleRate) && "sample rate",
    RESPONSE_PARTS.some(differ) && "response",
  ].filter(Boolean);
  if (points.length === 0) return [];
  const since = ({ start }: ChannelEpoch): string =>
    start === undefined ? "with no start" : `from ${new Date(start).toISOString().slice(0, 10)}`;
  return [
    `two epochs of ${used.channel} overlap and disagree in ${points.join(" and ")}: the one ` +
    `${since(used)} at ${used.latitude}, ${used.longitude} is used, not the one ${since(other)}`,
  ];
}

function placeNotes(epoch: ChannelEpoch): string[] {
  const { channel, placeFault } = epoch;
  if (placeFault) return [`${channel} is given its station's place, as ${placeFault}`];
  const km = kmFromStation(epoch);
  if (km <= SAME_STATION_KM) return [];
  return [`${channel} is listed ${km.toFixed(1)} km from its station, and its own place is used`];
}

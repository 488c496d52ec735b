/** All that is known of the channels, from StationXML, tables, SAC headers and pole-zero files. */
import type { Warn } from "../errors.ts";
import type { PoleZeroEntry } from "../formats/sac/pole-zero.ts";
import {
  type BadEpoch,
  type ChannelEpoch,
  isReadable,
  plainLocation,
  type Response,
  type Stage,
} from "../formats/xml/station-xml.ts";
import {
  azimuthErrorOf,
  factsFromRows,
  type Orientation,
  type SensorEntry,
} from "../gather/sensors.ts";
import { channelId, type Codes } from "../gather/trace.ts";
import { withoutUndefined } from "../defined.ts";
import { magnitude } from "../signal/deconvolve.ts";
import { hasPoles, parseUnits, shapeAt } from "./response.ts";
import type { PrepareSettings } from "./settings.ts";

/** With how far its sensor's horizontals are turned, where a table of orientations says. */
export type OrientedEpoch = ChannelEpoch & { orientation?: Orientation };
export type ListedEpoch = OrientedEpoch | BadEpoch;

/** What one source says of a channel. */
export type ChannelFacts = Partial<Omit<ChannelEpoch, keyof Codes | "start" | "end">>;

/** A channel of which there are records, with what their SAC header says. */
export type RecordedChannel = Codes & { header?: ChannelFacts };

/** The maps are by the station's code alone, since a table may name no network. */
export interface Inventory {
  epochs: ReadonlyMap<string, readonly ListedEpoch[]>;
  rows: ReadonlyMap<string, readonly SensorEntry[]>;
  poleZeros: ReadonlyMap<string, readonly PoleZeroEntry[]>;
  orientations: readonly Orientation[];
}

/** Hz: where the gain of a pole-zero file is stated. Every seismometer records there. */
const GAIN_HZ = 1;
const MOTION_UNITS = ["M", "M/S", "M/S**2"];

/** Where no response is known at all, and none is asked for, the records stay as they are. */
export function settleResponse<Settings extends Partial<PrepareSettings>>(
  settings: Settings,
  { epochs, rows, poleZeros }: Inventory,
  warn: Warn,
): Settings {
  const { response = "auto", units, preFilter } = settings;
  const isKnown = epochs.size + poleZeros.size > 0 ||
    [...rows.values()].flat().some((row) => row.sensitivity);
  if (isKnown || response !== "auto" || units || preFilter) return settings;
  warn(
    "no response is known, so the records stay as they are, and unlike instruments bias the " +
      "times.\nGive StationXML or SAC pole-zero files for the stations, or set the response to none.",
  );
  return { ...settings, response: "none" };
}

/**
 * The epochs of a station whose channels were `recorded` at `time` (UTC ms).
 * StationXML counts first, then a table, then the header, then a pole-zero file.
 */
export function describeStation(
  inventory: Inventory,
  recorded: readonly RecordedChannel[],
  time: number,
): ListedEpoch[] {
  const [{ network, station }] = recorded;
  const listed = (inventory.epochs.get(station) ?? []).filter((epoch) => epoch.network === network);
  const isCurrent = ({ start = -Infinity, end = Infinity }: Partial<ChannelEpoch>): boolean =>
    start <= time && time < end;
  const poleZerosOf = (codes: Codes): PoleZeroEntry | undefined =>
    inventory.poleZeros.get(station)
      ?.filter((entry) => channelId(entry) === channelId(codes) && isCurrent(entry))
      .sort((a, b) => (b.start ?? 0) - (a.start ?? 0))[0];

  const described = recorded.flatMap(({ header, ...own }): ChannelEpoch[] => {
    const codes = { ...own, location: plainLocation(own.location) };
    if (listed.some((epoch) => channelId(epoch) === channelId(codes))) return [];
    const row = factsFromRows(inventory.rows.get(station.toUpperCase()) ?? [], codes, time);
    const { sensitivity, inputUnits } = row ?? {};
    const response = sensitivity ? { sensitivity, inputUnits, stages: [] } : undefined;
    const facts: ChannelFacts = Object.assign(
      {},
      ...[poleZerosOf(codes), header, row].map((one) => withoutUndefined(one ?? {})),
    );
    const { latitude, longitude, elevationM, depthM = 0, azimuthDeg, dipDeg, sensor } = facts;
    if (latitude === undefined || longitude === undefined) return [];
    const place = { latitude, longitude, elevationM, depthM };
    return [{ ...codes, ...place, azimuthDeg, dipDeg, sensor, response }];
  });
  return [...listed, ...described].map((epoch) => {
    if (!isReadable(epoch)) return epoch;
    const poleZeros = hasPoles(epoch) ? undefined : poleZerosOf(epoch);
    const response = poleZeros && responseOf(poleZeros);
    const orientation = azimuthErrorOf(inventory.orientations, epoch);
    return { ...epoch, ...withoutUndefined({ response, orientation }) };
  });
}

/**
 * From the motion to which the sensor is flat, as StationXML gives it. On a response to displacement,
 * the water level would cut into the long periods.
 */
function responseOf({ channel, zeros, poles, constant, inputUnits }: PoleZeroEntry): Response {
  const motion = parseUnits(inputUnits);
  if (!motion) return { inputUnits, stages: [] };
  const flatOrder = /^.[NG]/.test(channel) ? 2 : 1;
  const dropped = zeros.filter(({ re, im }) => !re && !im)
    .slice(0, Math.max(0, flatOrder - motion.order));
  const stage: Stage = {
    kind: "poles-zeros",
    transfer: "radians",
    a0: constant / motion.metres,
    poles,
    zeros: zeros.filter((zero) => !dropped.includes(zero)),
    inputUnits: MOTION_UNITS[motion.order + dropped.length],
  };
  const gain = magnitude(shapeAt(stage, GAIN_HZ));
  return {
    sensitivity: Math.sign(constant) * gain,
    frequency: GAIN_HZ,
    inputUnits: stage.inputUnits,
    stages: [{ ...stage, gain }],
  };
}

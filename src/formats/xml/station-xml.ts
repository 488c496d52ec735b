/** FDSN StationXML 1.0 to 1.2: each channel's place, orientation and response over time. */

import type { Place } from "../../earth/distance.ts";
import { AimbatError, attempt } from "../../errors.ts";
import type { Codes } from "../../gather/trace.ts";
import { readResponse, type Response } from "./station-xml-response.ts";
import {
  checkCoordinates,
  child,
  children,
  numberAt,
  parseTime,
  readXml,
  textAt,
  type XmlElement,
} from "./xml.ts";

export type { Complex, Response, Stage, Transfer } from "./station-xml-response.ts";

interface StationEntry extends Codes {
  /** UTC ms. Undefined is open. */
  start?: number;
  end?: number;
}

/** A channel that is listed but cannot be read. If its dates are at fault, it has none. */
export interface BadEpoch extends StationEntry {
  fault: string;
}

export interface ChannelEpoch extends StationEntry, Place {
  /** Where the Station element lies. */
  stationPlace?: Place;
  /** Why the channel's own place is not used, and its station's is. */
  placeFault?: string;
  /** Of the sensor, above sea level. */
  elevationM?: number;
  /** Of the sensor, below the ground. */
  depthM: number;
  /** Clockwise from north. */
  azimuthDeg?: number;
  /** Down from the horizontal: -90 is up. */
  dipDeg?: number;
  /** Hz. */
  sampleRate?: number;
  sensor?: string;
  response?: Response;
}

export const isReadable = (epoch: ChannelEpoch | BadEpoch): epoch is ChannelEpoch =>
  !("fault" in epoch);

/** A blank location is written as "--" too. */
export const plainLocation = (code: string): string => code.trim().replace(/^--$/, "");

function placeOf(element: XmlElement): Place {
  const [latitude, longitude] = [numberAt(element, "Latitude"), numberAt(element, "Longitude")];
  if (latitude === undefined || longitude === undefined) {
    throw new AimbatError("it has no coordinates");
  }
  checkCoordinates(latitude, longitude);
  return { latitude, longitude };
}

function readPlace(channel: XmlElement, station: XmlElement) {
  const [own, stationPlace] = [channel, station].map((e) => attempt(() => placeOf(e)));
  if (stationPlace instanceof AimbatError) return placeOf(channel);
  if (own instanceof AimbatError) return { ...stationPlace, stationPlace, placeFault: own.message };
  // Some writers put zeros for what they were not told.
  const isZero = ({ latitude, longitude }: Place) => latitude === 0 && longitude === 0;
  if (isZero(stationPlace)) return own;
  if (!isZero(own)) return { ...own, stationPlace };
  return { ...stationPlace, stationPlace, placeFault: "its coordinates are 0, 0" };
}

function readChannel(channel: XmlElement, station: XmlElement) {
  const sensor = (name: string) => textAt(channel, "Sensor", name);
  return {
    ...readPlace(channel, station),
    elevationM: numberAt(channel, "Elevation") ?? numberAt(station, "Elevation"),
    depthM: numberAt(channel, "Depth") ?? 0,
    azimuthDeg: numberAt(channel, "Azimuth"),
    dipDeg: numberAt(channel, "Dip"),
    sampleRate: numberAt(channel, "SampleRate"),
    sensor: sensor("Description") ?? sensor("Model") ?? sensor("Type"),
    response: readResponse(child(channel, "Response")),
  };
}

/** A Channel element, after the two that it lies in. */
export type ChannelElements = [network: XmlElement, station: XmlElement, channel: XmlElement];

export function readEpoch([network, station, channel]: ChannelElements): ChannelEpoch | BadEpoch {
  const codeOf = ({ attributes }: XmlElement) => attributes.code?.trim() ?? "";
  const codes = {
    network: codeOf(network),
    station: codeOf(station),
    location: plainLocation(channel.attributes.locationCode ?? ""),
    channel: codeOf(channel),
  };
  const date = (name: string) =>
    parseTime(channel.attributes[name], name) ?? parseTime(station.attributes[name], name);
  const dates = attempt(() => ({ start: date("startDate"), end: date("endDate") }));
  if (dates instanceof AimbatError) return { ...codes, fault: dates.message };
  const facts = attempt(() => readChannel(channel, station));
  return { ...codes, ...dates, ...facts instanceof AimbatError ? { fault: facts.message } : facts };
}

export const channelsIn = (text: string): ChannelElements[] =>
  children(readXml(text, "FDSNStationXML", "StationXML"), "Network").flatMap((network) =>
    children(network, "Station").flatMap((station) =>
      children(station, "Channel").map((channel): ChannelElements => [network, station, channel])
    )
  );

/** Every channel's epochs in the file's order, the bad ones too. Errors name no file. */
export function readAllEpochs(text: string): (ChannelEpoch | BadEpoch)[] {
  const epochs = channelsIn(text).map(readEpoch);
  if (epochs.length > 0) return epochs;
  throw new AimbatError("it lists no channels: ask the data centre for level=response");
}

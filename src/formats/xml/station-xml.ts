/** FDSN StationXML 1.0 to 1.2: each channel's place, orientation and response over time. */

import { AimbatError, explaining } from "../../errors.ts";
import { readResponse, type Response } from "./station-xml-response.ts";
import {
  checkCoordinates,
  child,
  children,
  numberAt,
  parseTime,
  readXml,
  required,
  textAt,
  type XmlElement,
} from "./xml.ts";

export type { Complex, Response, Stage, Transfer } from "./station-xml-response.ts";

export interface ChannelEpoch {
  network: string;
  station: string;
  location: string;
  channel: string;
  /** UTC ms. Undefined is open. */
  start?: number;
  end?: number;
  latitude: number;
  longitude: number;
  /** Of the sensor, above sea level. */
  elevationM: number;
  /** Of the sensor, below the ground. */
  depthM: number;
  /** Clockwise from north. */
  azimuthDeg?: number;
  /** Down from the horizontal: -90 is up. */
  dipDeg?: number;
  sensor?: string;
  response?: Response;
}

function readChannel(channel: XmlElement, station: XmlElement) {
  const [latitude, longitude] = [numberAt(channel, "Latitude"), numberAt(channel, "Longitude")];
  if (latitude === undefined || longitude === undefined) return undefined;
  checkCoordinates(latitude, longitude);
  const date = (name: string) =>
    parseTime(channel.attributes[name], name) ?? parseTime(station.attributes[name], name);
  const sensor = (name: string) => textAt(channel, "Sensor", name);
  const elevationM = numberAt(channel, "Elevation") ?? numberAt(station, "Elevation");
  return {
    start: date("startDate"),
    end: date("endDate"),
    latitude,
    longitude,
    elevationM: required(elevationM, "Elevation"),
    depthM: numberAt(channel, "Depth") ?? 0,
    azimuthDeg: numberAt(channel, "Azimuth"),
    dipDeg: numberAt(channel, "Dip"),
    sensor: sensor("Description") ?? sensor("Model") ?? sensor("Type"),
    response: readResponse(child(channel, "Response")),
  };
}

const codeOf = (element: XmlElement) =>
  explaining(`a ${element.name}`, () => required(element.attributes.code, "code").trim());

/** The epochs of all channels that have coordinates, in the file's order. Errors name no file. */
export function readStationXml(text: string): ChannelEpoch[] {
  const epochs: ChannelEpoch[] = [];
  let channels = 0;
  for (const network of children(readXml(text, "FDSNStationXML", "StationXML"), "Network")) {
    for (const station of children(network, "Station")) {
      for (const channel of children(station, "Channel")) {
        channels++;
        const codes = {
          network: codeOf(network),
          station: codeOf(station),
          // Data centres write a blank location as "--" too.
          location: (channel.attributes.locationCode ?? "").trim().replace(/^--$/, ""),
          channel: codeOf(channel),
        };
        const id = Object.values(codes).join(".");
        const epoch = explaining(id, () => readChannel(channel, station));
        if (epoch) epochs.push({ ...codes, ...epoch });
      }
    }
  }
  if (epochs.length) return epochs;
  const cause = channels ? "none of its channels has coordinates" : "it lists no channels";
  throw new AimbatError(`${cause}: ask the data centre for level=response`);
}

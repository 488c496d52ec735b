/** What a file of stations says of places and directions, whether StationXML or a table. */
import { withoutUndefined } from "../defined.ts";
import type { Warn } from "../errors.ts";
import type { SensorEntry } from "../gather/sensors.ts";
import { parseStationTable } from "./tables/station-table.ts";
import { isReadable, readAllEpochs } from "./xml/station-xml.ts";

export function parseStations(text: string, warn: Warn): SensorEntry[] {
  if (!text.trimStart().startsWith("<")) return parseStationTable(text, warn);
  return readAllEpochs(text).filter(isReadable).map((epoch) => {
    const { network, station, location, channel, start, end } = epoch;
    const { latitude, longitude, elevationM, azimuthDeg, dipDeg } = epoch;
    const facts = { latitude, longitude, elevationM, azimuthDeg, dipDeg };
    return withoutUndefined({ network, station, location, channel, start, end, ...facts });
  });
}

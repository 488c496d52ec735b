import { AimbatError } from "../../../src/errors.ts";
import { isReadable, readAllEpochs } from "../../../src/formats/xml/station-xml.ts";

/** The epochs that can be read. If there is none, it fails with the first one's fault. */
export function readStationXml(text) {
  const epochs = readAllEpochs(text);
  if (epochs.some(isReadable)) return epochs.filter(isReadable);
  const { network, station, location, channel, fault } = epochs[0];
  throw new AimbatError(`${[network, station, location, channel].join(".")}: ${fault}`);
}

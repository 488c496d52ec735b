/** A data centre's files, read and prepared. */
import { AimbatError, explaining } from "../errors.ts";
import { abridged } from "../abridged.ts";
import { isMiniseed, readMiniseed, type Segment } from "../formats/miniseed/miniseed.ts";
import { type Origin, readQuakeml } from "../formats/xml/quakeml.ts";
import { looksLikeSac, readSac } from "../formats/sac/sac.ts";
import { readAllEpochs } from "../formats/xml/station-xml.ts";
import { type LeftOut, type Preparation, prepareEvent } from "../prepare/prepare.ts";
import { chooseOrigin, segmentOfSac, trimmed } from "../prepare/records.ts";
import { checkSettings, type PrepareSettings } from "../prepare/settings.ts";
import { report } from "../progress.ts";
import { readBytes, readText } from "./disk.ts";
import { findFiles, type Found } from "./find.ts";
import { basename } from "node:path";

export interface RawFiles {
  /** miniSEED or SAC files: names, patterns or folders. */
  waveforms: string | readonly string[];
  /** StationXML files: names, patterns or folders. */
  stations: string | readonly string[];
  /** A QuakeML file. */
  event: string;
}

export function prepareFiles(files: RawFiles, settings: PrepareSettings): Preparation {
  checkSettings(settings);
  const { origins, warnings } = readText(files.event, readQuakeml);
  const epochs = find(files.stations, "StationXML files")
    .filter(({ path, inFolder }) => !inFolder || isStationXml(path))
    .flatMap(({ path }) => readText(path, readAllEpochs));
  if (epochs.length === 0) {
    throw new AimbatError(
      `there is no channel in ${files.stations}.\nAsk for StationXML with level=response.`,
    );
  }
  const { segments, unread, passedOver, flaws } = readWaveforms(files, origins, settings);
  const origin = explaining(`cannot use ${files.event}`, () => chooseOrigin(origins, segments));
  const result = prepareEvent(segments, epochs, origin, settings);
  result.leftOut.push(...unread);
  result.warnings.unshift(...warnings.map((text) => `${basename(files.event)}: ${text}`), ...flaws);
  if (passedOver.length > 0) {
    result.warnings.unshift(
      `passed over files that are not waveforms: ${abridged(passedOver, 20)}`,
    );
  }
  return result;
}

function isStationXml(path: string): boolean {
  return readText(path, (text) => text.slice(0, 10_000).includes("FDSNStationXML"));
}

function find(paths: string | readonly string[], what: string): Found[] {
  try {
    return findFiles([paths].flat());
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    throw new AimbatError(error.message.replace("Give SAC files", `Give ${what}`));
  }
}

function readWaveforms(
  { waveforms }: RawFiles,
  origins: Origin[],
  settings: PrepareSettings,
): { segments: Segment[]; unread: LeftOut[]; passedOver: string[]; flaws: string[] } {
  const found = find(waveforms, "miniSEED or SAC files");
  const segments: Segment[] = [];
  const unread: LeftOut[] = [];
  const passedOver: string[] = [];
  const flaws: string[] = [];
  for (const [i, { path, inFolder }] of found.entries()) {
    report("Reading", i / found.length);
    try {
      const bytes = readBytes(path);
      const isSac = !isMiniseed(bytes) && (looksLikeSac(bytes) || /\.sac$/i.test(path));
      if (inFolder && !isMiniseed(bytes) && !isSac && !/\.(m|mini)?seed\d?$/i.test(path)) {
        passedOver.push(basename(path));
        continue;
      }
      const read = isSac
        ? { segments: [segmentOfSac(readSac(bytes), settings)], warnings: [] }
        : readMiniseed(bytes);
      flaws.push(...read.warnings.map((text) => `${basename(path)}: ${text}`));
      for (const segment of read.segments) segments.push(trimmed(segment, origins, settings));
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      unread.push({
        station: basename(path),
        reason: error.message.replaceAll("\n", " ").replace(/\.$/, ""),
      });
    }
  }
  if (segments.length > 0) return { segments, unread, passedOver, flaws };
  const [first] = unread;
  throw new AimbatError(
    `there is no usable waveform in ${abridged([waveforms].flat(), 3)}.\n` +
      (first ? `${first.station}: ${first.reason}.` : "Give miniSEED or SAC files."),
  );
}

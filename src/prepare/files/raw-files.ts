/** A data centre's files of one event, read and prepared. */
import { abridged } from "../../abridged.ts";
import { AimbatError, explaining } from "../../errors.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { touch } from "../../gather/utc.ts";
import type { FoundFile } from "../../io/find.ts";
import type { Message } from "../../remedies.ts";
import { settleResponse } from "../inventory.ts";
import type { Preparation } from "../prepare.ts";
import { chooseOrigin, distinctOrigins } from "../records.ts";
import { checkSettings, type PrepareSettings } from "../settings.ts";
import { eventWindow, hourAfter } from "../windows.ts";
import { EventRecords, holdsSamples, indexFiles, type WaveformIndex } from "./event-records.ts";
import {
  findWaveforms,
  findWaveformsDeep,
  type Paths,
  readInventory,
  readOrigins,
} from "./inputs.ts";
import { spanByName } from "./waveform-files.ts";

export interface RawFiles {
  /** miniSEED or SAC files: names, patterns or folders. */
  waveforms: string | readonly string[];
  /** StationXML, SAC pole-zero files or tables: names, patterns or folders (the SAC headers). */
  stations?: string | readonly string[];
  /** QuakeML, SeisComP's XML or a table (the SAC headers). */
  event?: string;
  /** A table of how far each sensor is turned, as `orient` writes it. */
  orientations?: string;
}

export function prepareFiles(files: RawFiles, given: PrepareSettings): Preparation {
  checkSettings(given);
  const warnings: Message[] = [];
  const warn = (message: Message): void => void warnings.push(message);
  const listed = files.event === undefined ? undefined : readOrigins(files.event, warn);
  const inventory = readInventory(files, warn);
  const settings = settleResponse(given, inventory, warn);
  const index = indexWaveforms(files.waveforms, listed, settings);
  const origins = listed ?? distinctOrigins(index.files);
  const origin = explaining(
    `cannot use ${files.event ?? abridged([files.waveforms].flat(), 3)}`,
    () => chooseOrigin(origins, (origin) => holdsSamples(index, hourAfter(origin))),
  );
  const result = new EventRecords(index, inventory, origin, settings, true).prepare();
  result.warnings.unshift(...warnings);
  return result;
}

/** Subfolders are searched where the folders themselves hold no waveform, as in an SDS archive. */
function indexWaveforms(
  waveforms: Paths,
  origins: Origin[] | undefined,
  settings: PrepareSettings,
): WaveformIndex {
  const windows = origins?.map((origin) => eventWindow(origin, settings));
  const isNear = ({ path }: FoundFile): boolean => {
    const span = spanByName(path);
    return !span || !windows || windows.some((window) => touch(span, window));
  };
  let unread: WaveformIndex["unread"] = [];
  for (const find of [findWaveforms, findWaveformsDeep]) {
    const index = indexFiles(find(waveforms).filter(isNear), settings);
    if (index.files.some(({ pieces }) => pieces.length > 0)) return index;
    unread = index.unread;
  }
  const [first] = unread;
  throw new AimbatError(
    `there is no usable waveform in ${abridged([waveforms].flat(), 3)}.\n` +
      (first
        ? `${first.station}: ${first.reason}.`
        : "Give miniSEED or SAC files of the event's day."),
  );
}

/** The records that one event needs: where they lie, and reading them a station at a time. */
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { abridged } from "../../abridged.ts";
import { AimbatError, attempt } from "../../errors.ts";
import { readMiniseed, type Segment } from "../../formats/miniseed/miniseed.ts";
import {
  type ByteRange,
  describeFlaws,
  type Flaw,
  spanOf,
  walkRecords,
} from "../../formats/miniseed/walk.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { isReadable } from "../../formats/xml/station-xml.ts";
import { channelId } from "../../gather/trace.ts";
import { type TimeSpan, touch } from "../../gather/utc.ts";
import type { FoundFile } from "../../io/find.ts";
import { report } from "../../progress.ts";
import {
  describeStation,
  type Inventory,
  type ListedEpoch,
  type RecordedChannel,
} from "../inventory.ts";
import { type LeftOut, type Preparation, prepareStations } from "../prepare.ts";
import { describeProcessing, dropProcessedCopies } from "../processed.ts";
import type { PrepareSettings } from "../settings.ts";
import { eventWindow, stationWindows } from "../windows.ts";
import { type FileIndex, indexFile, openToRead, readSacSegment } from "./waveform-files.ts";

/** Waveform files, with what each holds. */
export interface WaveformIndex {
  files: (FileIndex & { path: string })[];
  unread: LeftOut[];
  /** The names of files that are not waveforms. */
  passedOver: string[];
}

/** A failure as a phrase for one cell of a table. */
export const asPhrase = (message: string): string =>
  message.replaceAll("\n", " ").replace(/\.$/, "");

export function indexFiles(
  found: readonly FoundFile[],
  settings: PrepareSettings,
  cache?: string,
): WaveformIndex {
  const waveforms: WaveformIndex = { files: [], unread: [], passedOver: [] };
  for (const [i, file] of found.entries()) {
    report("Reading", i / found.length);
    const [index, name] = [attempt(() => indexFile(file, settings, cache)), basename(file.path)];
    if (index instanceof AimbatError) {
      waveforms.unread.push({ station: name, reason: asPhrase(index.message) });
    } else if (index.kind === "other") waveforms.passedOver.push(name);
    else if (index.kind !== "metadata") waveforms.files.push({ ...index, path: file.path });
  }
  return waveforms;
}

export const passedOverWarnings = (passedOver: string[]): string[] =>
  passedOver.length === 0
    ? []
    : [`passed over files that are not waveforms: ${abridged(passedOver, 20)}`];

/** Whether any sample lies in the span. */
export function holdsSamples({ files }: WaveformIndex, span: TimeSpan): boolean {
  return files.some(({ path, kind, pieces }) => {
    const near = pieces.filter((piece) => touch(piece, span));
    if (kind === "sac" || near.length === 0) return near.length > 0;
    using file = openToRead(path);
    return near.some((piece) =>
      walkRecords(file.read, piece).some((entry) =>
        "record" in entry && touch(spanOf(entry.record), span)
      )
    );
  });
}

interface StationRecords {
  epochs: ListedEpoch[];
  window?: TimeSpan;
  /** Each channel that was met, needed or not, so that a station is never dropped without a reason. */
  channels: Map<string, RecordedChannel>;
  /** The needed bytes of each file. */
  parts: Map<WaveformIndex["files"][number], ByteRange[]>;
}

export class EventRecords {
  readonly #stations = new Map<string, StationRecords>();
  readonly #damage: string[] = [];

  /** With `everyStation`, one whose records are all of another time is named too. */
  constructor(
    readonly waveforms: WaveformIndex,
    inventory: Inventory,
    readonly origin: Origin & { depthKm: number },
    readonly settings: PrepareSettings,
    everyStation: boolean,
  ) {
    const [widest, windowOf] = [eventWindow(origin, settings), stationWindows(origin, settings)];
    for (const file of waveforms.files) {
      const meet = (codes: RecordedChannel, { from, to }: ByteRange, span: TimeSpan): void => {
        if (!everyStation && !touch(span, widest)) return;
        const name = `${codes.network}.${codes.station}`;
        const station: StationRecords = this.#stations.get(name) ??
          { epochs: [], channels: new Map(), parts: new Map() };
        if (!station.channels.has(channelId(codes))) {
          this.#stations.set(name, station);
          station.channels.set(channelId(codes), codes);
          station.epochs = describeStation(inventory, [...station.channels.values()], origin.time);
          station.window = windowOf(station.epochs.filter(isReadable));
        }
        const { window, parts } = station;
        if (!window || !touch(span, window)) return;
        const ranges = parts.get(file) ?? parts.set(file, []).get(file)!;
        if (ranges.at(-1)?.to === from) ranges.at(-1)!.to = to;
        else ranges.push({ from, to });
      };
      const near = file.pieces.filter((piece) => touch(piece, widest));
      const pieces = near.length === 0 && everyStation ? file.pieces.slice(0, 1) : near;
      if (pieces.length === 0) continue;
      if (file.channel) {
        meet(file.channel, pieces[0], pieces[0]);
        continue;
      }
      using opened = openToRead(file.path);
      const flaws: Flaw[] = [];
      for (const entry of pieces.values().flatMap((piece) => walkRecords(opened.read, piece))) {
        if ("record" in entry) meet(entry.record.codes, entry, spanOf(entry.record));
        else flaws.push(entry);
      }
      this.#damage.push(...describeFlaws(flaws).map((text) => `${basename(file.path)}: ${text}`));
    }
  }

  get isEmpty(): boolean {
    return this.#stations.size === 0;
  }

  /** Of all that `prepare` reads. It stays the same when other days or stations are added. */
  digest(): string {
    const hash = createHash("sha256");
    hash.update(JSON.stringify([this.origin, this.settings, this.waveforms.unread]));
    const widest = eventWindow(this.origin, this.settings);
    for (const { epochs, channels, parts } of this.#stations.values()) {
      const inForce = epochs
        .filter(({ start = -Infinity, end = Infinity }) => touch({ start, end }, widest));
      hash.update(JSON.stringify([[...channels.keys()], inForce]));
      for (const [{ path }, ranges] of parts) hash.update(readRanges(path, ranges));
    }
    return hash.digest("hex");
  }

  prepare(): Preparation {
    const flaws = [...passedOverWarnings(this.waveforms.passedOver), ...this.#damage];
    const [copied, fractional]: string[][] = [[], []];
    const readers = new Map([...this.#stations].map(([name, records]) => [name, () => {
      const sorted = dropProcessedCopies(this.#read(records, flaws));
      copied.push(...sorted.dropped);
      fractional.push(...sorted.fractional);
      return sorted.kept;
    }]));
    const epochs = [...this.#stations.values()].flatMap(({ epochs }) => epochs);
    const result = prepareStations(readers, epochs, this.origin, this.settings);
    result.leftOut.push(...this.waveforms.unread);
    result.warnings.unshift(...flaws, ...describeProcessing(copied, fractional, result.prepared));
    return result;
  }

  #read({ channels, parts }: StationRecords, flaws: string[]): Segment[] {
    const segments = [...parts].flatMap(([{ path, kind }, ranges]) => {
      try {
        if (kind === "sac") return [readSacSegment(path, this.settings)];
        const { segments, warnings } = readMiniseed(readRanges(path, ranges), fileOffsets(ranges));
        flaws.push(...warnings.map((text) => `${basename(path)}: ${text}`));
        return segments;
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
        flaws.push(`${basename(path)}: ${asPhrase(error.message)}.`);
        return [];
      }
    });
    const read = new Set(segments.map(channelId));
    const nothing = { start: this.origin.time, sampleRate: 1, samples: new Float64Array() };
    const silent = [...channels].filter(([id]) => !read.has(id));
    return [
      ...segments,
      ...silent.map(([, { header: _, ...codes }]) => ({ ...codes, ...nothing })),
    ];
  }
}

function readRanges(path: string, ranges: readonly ByteRange[]): Uint8Array {
  using file = openToRead(path);
  const bytes = new Uint8Array(ranges.reduce((sum, { from, to }) => sum + to - from, 0));
  let done = 0;
  for (const { from, to } of ranges) {
    bytes.set(file.read(from, to - from), done);
    done += to - from;
  }
  return bytes;
}

/** Where each byte of `readRanges` lies in the file. They are asked for in order. */
function fileOffsets(ranges: readonly ByteRange[]): (at: number) => number {
  let [index, passed] = [0, 0];
  return (at) => {
    while (at >= passed + ranges[index].to - ranges[index].from) {
      passed += ranges[index].to - ranges[index].from;
      index++;
    }
    return ranges[index].from + at - passed;
  };
}

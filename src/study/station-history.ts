/** One station through the events of a study, as plain data for a screen. */
import type { TimeWindow } from "../align/window.ts";
import { greatCircle } from "../earth/distance.ts";
import { AimbatError } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import { csvText } from "../formats/tables/csv.ts";
import { compareText } from "../gather/gather.ts";
import type { Trace, Waveform } from "../gather/trace.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { arrayStack } from "../measurement/steps/array-stack.ts";
import { lastAlignment } from "../measurement/steps/results.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { View } from "../measurement/view.ts";
import { median } from "../signal/vectors.ts";
import { checksumOf } from "../store/store.ts";
import type { StationEdit } from "./edits/edits.ts";
import { currentVerdict } from "./edits/verdicts.ts";
import type { StudyFolder } from "./folder.ts";
import { STATION_COLUMNS } from "./model/stations.ts";
import { ARCHIVE, inBand } from "./names.ts";
import { stretchOf } from "./stretch.ts";

/** A station has a trace for each event, band and channel. */
export interface TracePlace {
  /** Of the event's folder. */
  name: string;
  band: string;
  file: string;
}

export interface StationEvent extends TracePlace {
  channel: string;
  /** Of the origin, or else of the records, in UTC. Null if the files tell neither. */
  date: string | null;
  backazimuthDeg: number | null;
  /** Seconds, against the mean of the kept traces. One that was set aside may have it too. */
  residual: number | null;
  uncertainty: number | null;
  polarity: 1 | -1;
  /** Never in a rejected event. */
  kept: boolean;
  inRejectedEvent: boolean;
  /** Why it is not kept. */
  reason: string | null;
  flags: string | null;
}

/** Times are seconds from when the array expects the arrival at the station. */
export interface StationTrace extends TracePlace {
  span: TimeWindow;
  /** Even samples over `span`, filtered but never flipped. Null outside the record. */
  trace: (number | null)[];
  stack: (number | null)[];
  /** The measured arrival. */
  pick: number | null;
}

export interface StationHistory {
  /** `NET.STA` */
  station: string;
  phase: string;
  /** In order of date, with those that have none last. */
  events: StationEvent[];
  /** Those of the first page of events. */
  traces: StationTrace[];
  /** What a person has decided about this station. */
  edits: StationEdit[];
}

/** In how many events a station is kept. Rejected events are not counted. */
export interface StationCount {
  /** `NET.STA` */
  station: string;
  phase: string;
  events: number;
  kept: number;
}

/** From `stations.csv`. There are none while that table is not as the study wrote it. */
export function stationCounts(folder: StudyFolder): StationCount[] {
  const file = "stations.csv";
  const bytes = folder.store.get(file);
  if (!bytes || checksumOf(file, [bytes]) !== folder.manifest().tables[file]) return [];
  const read = ["network", "station", "phase", "events", "events_kept"] as const;
  return readTable(STATION_COLUMNS, new TextDecoder().decode(bytes), read).map((
    { network, station, phase, events, events_kept: kept },
  ) => ({ station: `${network}.${station}`, phase, events, kept }));
}

/** Events whose waveforms are read at a time. */
export const PAGE = 15;

/** `station` is `NET.STA`. Only the first page of events has its waveforms read. */
export function stationHistory(
  folder: StudyFolder,
  station: string,
  phase: string,
): StationHistory {
  const editsOf = folder.editsNow();
  const events = folder.manifest().events.flatMap(({ name }) => {
    const record = folder.record(name)?.value;
    return record?.outcomes.flatMap(({ band }) => {
      const inRejectedEvent =
        currentVerdict(editsOf(record), band, () => []).verdict === "rejected";
      const event = { name, band, date: record.date, inRejectedEvent };
      return stationEventsIn(folder.arrivals(name, record, band), event, station, phase);
    }) ?? [];
  }).sort(byDate);
  const edits = folder.stationEdits().filter((edit) => edit.station === station);
  const first = events.slice(0, PAGE).map(({ name }) => name);
  return { station, phase, events, edits, traces: stationTraces(folder, station, first) };
}

/** The station's waveforms in a page of events. Names that the study lacks are passed over. */
export function stationTraces(
  folder: StudyFolder,
  station: string,
  names: readonly string[],
): StationTrace[] {
  return folder.manifest().events.filter(({ name }) => names.includes(name)).flatMap(({ name }) =>
    folder.record(name)?.value.outcomes.flatMap(({ band }) =>
      stationTracesIn(folder.archive(name, inBand(band, ARCHIVE)), { name, band }, station)
    ) ?? []
  );
}

const READ = [
  "network",
  "station",
  "channel",
  "file",
  "phase",
  "origin_utc",
  "backazimuth_deg",
  "selected",
  "reason",
  "polarity",
  "flags",
  "residual_s",
  "relative_residual_s",
  "uncertainty_s",
] as const;
type Row = Pick<Arrival, typeof READ[number]>;

const isOf = (name: string, { network, station }: Pick<Row, "network" | "station">): boolean =>
  `${network}.${station}` === name;

/** What one event's `arrivals.csv` says of the station. */
function stationEventsIn(
  table: string,
  { date, ...place }: Pick<StationEvent, "name" | "band" | "inRejectedEvent"> & {
    date?: string | null;
  },
  station: string,
  phase: string,
): StationEvent[] {
  const rows = rowsAbout(station, table);
  const timed = rows.find((row) => row.relative_residual_s !== null);
  const mean = timed && timed.residual_s! - timed.relative_residual_s!;
  return rows.filter((row) => isOf(station, row) && row.phase === phase).map((row) => ({
    ...place,
    file: row.file,
    channel: row.channel,
    date: date ?? row.origin_utc,
    backazimuthDeg: row.backazimuth_deg,
    residual: row.relative_residual_s ??
      (row.residual_s === null || mean === undefined ? null : rounded(row.residual_s - mean)),
    uncertainty: row.uncertainty_s,
    polarity: row.polarity,
    kept: row.selected && !place.inRejectedEvent,
    reason: place.inRejectedEvent ? "the event is rejected" : row.reason,
    flags: row.flags,
  }));
}

/** At least the station's rows and one that is kept. To parse all would take 50 times as long. */
function rowsAbout(station: string, table: string): Row[] {
  const code = `${csvText(station.slice(station.indexOf(".") + 1))},`;
  const lines = table.split("\n");
  const kept = lines.findIndex((line) => line.includes(",true,"));
  const few = lines.filter((line, i) => i === 0 || i === kept || line.includes(code));
  try {
    return readTable(ARRIVAL_COLUMNS, few.join("\n"), READ);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    // A cell may hold a line break.
    return readTable(ARRIVAL_COLUMNS, table, READ);
  }
}

const byDate = (a: StationEvent, b: StationEvent): number =>
  Number(!a.date) - Number(!b.date) || compareText(a.date ?? "", b.date ?? "");

/** The median delay of so many neighbours is what is expected: two of them may be wrong. */
const NEIGHBOURS = 5;
/** More traces than this would not change the look of a stack, and each has to be filtered. */
const STACKED = 40;
/** A stretch starts so many periods before the arrival, and ends twice as far after it... */
const LEAD_PERIODS = 2.5;
/** ...but at least so many seconds, to show a clock error of a second or two. */
const LEAST_LEAD = 3;
const SAMPLES = 361;

/**
 * The station's traces in one measurement. Each is placed by its neighbours' times and not by its
 * own pick, so that a clock error shows as a shift against the stack, and a reversal as a flip.
 */
function stationTracesIn(
  measurement: Measurement,
  place: Omit<TracePlace, "file">,
  station: string,
): StationTrace[] {
  const view = new View(measurement.setup, measurement.results());
  const period = lastAlignment(view.results)?.dominantPeriod || 0;
  const lead = Math.max(LEAST_LEAD, Math.round(LEAD_PERIODS * period));
  const span: TimeWindow = [-lead, 2 * lead];
  const stretch = (waveform: Waveform | undefined, time: number): (number | null)[] =>
    Array.from(waveform && stretchOf(waveform, time, span, SAMPLES) || [], rounded);
  const others = view.selected
    .filter((i) => !isOf(station, view.traces[i]) && view.residual(i) !== undefined);

  return view.traces.flatMap((trace, index) => {
    if (!isOf(station, trace)) return [];
    const distances = view.traces.map((other) => distanceBetween(trace, other));
    const near = others.toSorted((a, b) => distances[a] - distances[b]);
    const around = trace.latitude === undefined ? near : near.slice(0, NEIGHBOURS);
    const expected = (view.pick(index, "t0") ?? NaN) + median(around.map((i) => view.residual(i)!));
    return [{
      ...place,
      file: trace.file,
      span,
      trace: stretch(view.waveform(index), expected),
      stack: stretch(arrayStack(view, view.lastPick, { among: near.slice(0, STACKED) }), 0),
      pick: rounded((view.pick(index, view.lastPick) ?? NaN) - expected),
    }];
  });
}

/** Degrees. A station without coordinates is as far as can be. */
function distanceBetween(a: Trace, b: Trace): number {
  const [from, to] = [a, b].map(({ latitude = NaN, longitude = NaN }) => ({ latitude, longitude }));
  const { distanceDeg } = greatCircle(from, to);
  return Number.isNaN(distanceDeg) ? 180 : distanceDeg;
}

const rounded = (value: number): number | null =>
  Number.isFinite(value) ? Math.round(value * 1000) / 1000 + 0 : null;

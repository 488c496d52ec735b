/** One station's history, from a study's folder. */
import { join } from "node:path";
import { explaining } from "../../errors.ts";
import { readArchive } from "../../formats/archive/archive.ts";
import { bandOf, inBand } from "../../study/record.ts";
import {
  byDate,
  PAGE,
  stationEventsIn,
  type StationHistory,
  type StationTrace,
  stationTracesIn,
} from "../../study/station-history.ts";
import { readBytes } from "../disk.ts";
import { readStationEdits } from "./edit-files.ts";
import { readManifest, StudyFolder } from "./folder.ts";

/** `station` is `NET.STA`. Only the first page of events has its waveforms read. */
export function stationHistory(folder: string, station: string, phase: string): StationHistory {
  const study = new StudyFolder(folder);
  const events = [...study.records()].flatMap(([name, { outcomes, date }]) =>
    outcomes.map(bandOf).flatMap((band) =>
      study.read(
        join(name, inBand(band, "arrivals.csv")),
        (table) => stationEventsIn(table, { name, band, date }, station, phase),
      )
    )
  ).sort(byDate);
  const edits = readStationEdits(folder).filter((edit) => edit.station === station);
  const first = events.slice(0, PAGE).map(({ name }) => name);
  return { station, phase, events, edits, traces: stationTraces(folder, station, first) };
}

/** The station's waveforms in a page of events. Names that the study lacks are passed over. */
export function stationTraces(
  folder: string,
  station: string,
  names: readonly string[],
): StationTrace[] {
  const [study, listed] = [new StudyFolder(folder), readManifest(folder)?.events ?? []];
  return listed.filter((name) => names.includes(name)).flatMap((name) =>
    (study.record(name)?.outcomes ?? []).flatMap((outcome) => {
      const path = join(folder, name, outcome.archive);
      const bytes = readBytes(path);
      const measurement = explaining(`cannot read ${path}`, () => readArchive(bytes));
      return stationTracesIn(measurement, { name, band: bandOf(outcome) }, station);
    })
  );
}

/** The part of a study that a figure shows: one phase, and perhaps a band, grades and stations. */
import { AimbatError, UsageError } from "../../errors.ts";
import type { Grade } from "../../measurement/quality/grade.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { commonest } from "../../signal/vectors.ts";
import type { StudyContents } from "../../study/reading.ts";
import type { StationStatistics } from "../../study/model/stations.ts";

export interface StudyChoice {
  /** By default, that with the most kept picks. */
  phase?: string;
  /** As `NET.STA` or `STA`. */
  stations?: string | readonly string[];
  /** Only what was measured between these corners, in Hz. */
  band?: readonly [low: number, high: number];
  /** Leaves out the events of a worse grade, or of none. */
  minGrade?: Grade;
}

export interface Chosen {
  contents: StudyContents;
  phase: string;
  /** The choice in a few words, for a legend. */
  heading: string;
  /** The kept picks of the phase and band, at every station and of every grade. */
  series: Arrival[];
  /** Those of them that have the grade. */
  graded: Arrival[];
  /** Those of them at the stations. */
  rows: Arrival[];
  /** Those that were named, in that order; else all. */
  stations: StationStatistics[];
  named: boolean;
  /** A band or a grade was chosen, so the terms in the study's tables do not apply. */
  narrowed: boolean;
}

export const nameOf = ({ network, station }: { network: string; station: string }): string =>
  network ? `${network}.${station}` : station;

const bandOf = (row: Arrival): string =>
  row.band_low_hz === null ? "no filter" : `${row.band_low_hz}–${row.band_high_hz} Hz`;

function listed(names: Iterable<string>): string {
  const all = [...new Set(names)].sort();
  return all.slice(0, 8).join(", ") + (all.length > 8 ? ` and ${all.length - 8} more` : "");
}

export function checkChoice({ phase, stations, band, minGrade }: StudyChoice): void {
  const wrong = (name: string, value: unknown, wanted: string): UsageError =>
    new UsageError(`${name} is ${JSON.stringify(value)}.\nGive ${wanted}.`);
  if (phase !== undefined && typeof phase !== "string") {
    throw wrong("phase", phase, "one name, such as P");
  }
  if (minGrade !== undefined && !["A", "B", "C", "D"].includes(minGrade)) {
    throw wrong("the least grade", minGrade, "A, B, C or D");
  }
  if (
    band !== undefined && !(Array.isArray(band) && band.length === 2 && band.every(Number.isFinite))
  ) {
    throw wrong("band", band, "its two corners in Hz, such as [0.5, 2]");
  }
  const names = [stations].flat();
  if (
    stations !== undefined && !(names.length > 0 && names.every((name) => typeof name === "string"))
  ) {
    throw wrong("stations", stations, 'one name or more, such as ["UW.HOOD"]');
  }
}

export function choose(contents: StudyContents, choice: StudyChoice): Chosen {
  const { band, minGrade } = choice;
  const kept = contents.arrivals.filter((row) => row.selected);
  if (kept.length === 0) throw new AimbatError("the study has no kept picks.\nMeasure it first.");

  const phase = choice.phase ?? commonest(kept.map((row) => row.phase))!;
  const ofPhase = kept.filter((row) => row.phase === phase);
  if (ofPhase.length === 0) {
    throw new AimbatError(
      `the study has no kept pick of ${phase}.\nIt has ${listed(kept.map((row) => row.phase))}.`,
    );
  }
  const bandText = band && `${band[0]}–${band[1]} Hz`;
  const series = band ? ofPhase.filter((row) => bandOf(row) === bandText) : ofPhase;
  if (series.length === 0) {
    throw new AimbatError(
      `no ${phase} was measured at ${bandText}.\nIts bands are ${listed(ofPhase.map(bandOf))}.`,
    );
  }
  const graded = minGrade ? series.filter(({ grade }) => grade && grade <= minGrade) : series;
  const gradeText = minGrade && (minGrade === "A" ? "grade A" : `grades A–${minGrade}`);
  if (graded.length === 0) {
    throw new AimbatError(
      `no event has ${gradeText}.\nThe grades are ${
        listed(series.map(({ grade }) => grade ?? "none"))
      }.`,
    );
  }

  const all = contents.stations.filter((station) => station.phase === phase);
  const named = choice.stations !== undefined;
  const stations = named
    ? [...new Set([choice.stations!].flat().map((name) => stationNamed(all, name, phase)))]
    : all;
  const names = new Set(stations.map(nameOf));
  const rows = named ? graded.filter((row) => names.has(nameOf(row))) : graded;
  const heading = [phase, bandText, gradeText].filter(Boolean).join(", ");
  if (rows.length === 0) {
    throw new AimbatError(
      `no pick of ${heading} was kept at ${listed(names)}.\nName other stations.`,
    );
  }
  return {
    contents,
    phase,
    heading,
    series,
    graded,
    rows,
    stations,
    named,
    narrowed: graded.length < ofPhase.length,
  };
}

function stationNamed(all: StationStatistics[], name: string, phase: string): StationStatistics {
  const isIt = (text: string): boolean => text.toUpperCase() === name.toUpperCase();
  const found = all.filter((one) => isIt(nameOf(one)) || isIt(one.station));
  if (found.length === 1) return found[0];
  throw new AimbatError(
    found.length === 0
      ? `no station named "${name}" recorded ${phase}.\nThe stations are ${
        listed(all.map(nameOf))
      }.`
      : `several stations are named "${name}".\nGive one of ${listed(found.map(nameOf))}.`,
  );
}

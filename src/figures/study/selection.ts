/** The part of a study that a figure shows: one phase, and perhaps a band, grades and stations. */
import * as v from "npm:valibot@1.6.0";
import { abridged } from "../../abridged.ts";
import { AimbatError, UsageError } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import type { Grade } from "../../measurement/quality/grade.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { NUMBER, parse, rule } from "../../schema.ts";
import { commonest } from "../../signal/vectors.ts";
import type { StudyContents } from "../../study/reading.ts";
import type { StationStatistics } from "../../study/model/stations.ts";

export interface SelectionOptions {
  /** By default, that with the most kept picks. */
  phase?: string;
  /** As `NET.STA` or `STA`. */
  stations?: string | readonly string[];
  /** Only what was measured between these corners, in Hz. */
  band?: readonly [low: number, high: number];
  /** Leaves out the events of a worse grade, or of none. */
  minGrade?: Grade;
}

export interface Selection {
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

const bandOf = (row: Arrival): string =>
  row.band_low_hz === null ? "no filter" : `${row.band_low_hz}–${row.band_high_hz} Hz`;

const listed = (names: Iterable<string>): string => abridged([...new Set(names)].sort(), 8);

const OPTIONS = v.partial(v.object({
  phase: rule("one name, such as P", v.string()),
  minGrade: rule("A, B, C or D", v.picklist(["A", "B", "C", "D"])),
  band: rule("its two corners in Hz, such as [0.5, 2]", v.strictTuple([NUMBER, NUMBER])),
  stations: rule(
    'one name or more, such as ["UW.HOOD"]',
    v.union([v.string(), v.pipe(v.array(v.string()), v.nonEmpty())]),
  ),
}));

export function checkSelection(options: SelectionOptions): void {
  parse(OPTIONS, options, "the options", UsageError);
}

export function select(contents: StudyContents, choice: SelectionOptions): Selection {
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
    const grades = listed(series.map(({ grade }) => grade ?? "none"));
    throw new AimbatError(`no event has ${gradeText}.\nThe grades are ${grades}.`);
  }

  const all = contents.stations.filter((station) => station.phase === phase);
  const named = choice.stations !== undefined;
  const stations = named
    ? [...new Set([choice.stations!].flat().map((name) => stationNamed(all, name, phase)))]
    : all;
  const names = new Set(stations.map(stationName));
  const rows = named ? graded.filter((row) => names.has(stationName(row))) : graded;
  const heading = [phase, bandText, gradeText].filter(Boolean).join(", ");
  if (rows.length === 0) {
    throw new AimbatError(
      `no pick of ${heading} was kept at ${listed(names)}.\nName other stations.`,
    );
  }
  const narrowed = graded.length < ofPhase.length;
  return { contents, phase, heading, series, graded, rows, stations, named, narrowed };
}

function stationNamed(all: StationStatistics[], name: string, phase: string): StationStatistics {
  const isIt = (text: string): boolean => text.toUpperCase() === name.toUpperCase();
  const found = all.filter((one) => isIt(stationName(one)) || isIt(one.station));
  if (found.length === 1) return found[0];
  const names = listed((found.length > 0 ? found : all).map(stationName));
  throw new AimbatError(
    found.length > 0
      ? `several stations are named "${name}".\nGive one of ${names}.`
      : `no station named "${name}" recorded ${phase}.\nThe stations are ${names}.`,
  );
}

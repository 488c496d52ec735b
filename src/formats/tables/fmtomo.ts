/** FMTOMO's teleseismic picks and their source list. docs/guides/publishing.md describes both. */
import { abridged } from "../../abridged.ts";
import { runningOn } from "../../earth/distance.ts";
import { AimbatError, type Warn } from "../../errors.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import {
  CORRECTIONS,
  type Delay,
  type DelayColumns,
  DELAYS,
} from "../../measurement/table/corrections.ts";
import { mean } from "../../signal/vectors.ts";
import { fixed } from "./csv.ts";
import { quakeKey, stationCode } from "./measurements.ts";

const columnOf = <Name extends Delay>(name: Name) => `${name}_correction_s` as const;

/** The layout has no room for a comment, so a file of this name beside the picks has it. */
export const CORRECTIONS_NOTE = "corrections.txt";

/** Says what was taken out of the residuals, and what was not. */
export function correctionsNote(applied: readonly Delay[], clocks = false): string {
  const list = (taken: boolean): string =>
    (taken ? DELAYS : CORRECTIONS).filter((name) => applied.includes(name) === taken).join(", ") ||
    "none";
  return `Corrections subtracted from the residuals: ${list(true)}. ` +
    `Not subtracted: ${list(false)}. ` +
    (applied.includes("elevation")
      ? "The stations are put at sea level, so that FMTOMO does not count their height again."
      : "The stations are at their true height, or at sea level where that is unknown.") +
    (clocks ? " The times are corrected for the stations' clocks." : "");
}

export const SOURCE_LIST = "sources.txt";
/** The longest name that FMTOMO reads from the source list is 23 characters, with ".ttr". */
const LONGEST_STEM = 19;

/** fm3d gives these a time of -1 s, and no error. */
const UNTIMED = ["SKS", "SKKS", "PKIKP", "Pdiff", "Sdiff"];
/** The other phases through the outer core, which its tables also know only by their branches. */
const THROUGH_CORE = /^(?!.*KiK).*K/;
/** In degrees. From here on, P and S from the deepest sources are Pdiff and Sdiff. */
const SHADOW = 97;

/** One measurement's picks. They are numbers until the array's longitudes are known. */
interface PickFile {
  phase: string;
  source: [latitude: number, longitude: number, depth: number];
  /** A column of numbers each, since a million small lists would take several times the memory. */
  picks: [
    latitude: number[],
    longitude: number[],
    depth: number[],
    residual: number[],
    error: number[],
  ];
  isDiffracted: boolean;
  /** The stations whose elevation is unknown. */
  level: string[];
}

const listLacking = (rows: readonly Arrival[], ...columns: (keyof Arrival)[]): string =>
  abridged(
    rows.filter((row) => columns.some((column) => !Number.isFinite(row[column])))
      .map(stationCode),
  );

/** Gives the sum of the corrections of each of an event's picks, or null where none is asked for. */
export function sumCorrections(
  picks: readonly Arrival[],
  corrections: readonly Delay[],
  format: string,
  warn: Warn,
): (row: DelayColumns) => number | null {
  const applied = DELAYS.filter((name) => corrections.includes(name));
  const { event } = picks[0];
  // The export itself names the stations that have no crust.
  for (const name of applied.filter((name) => name !== "crust")) {
    const stations = listLacking(picks, columnOf(name));
    if (!stations) continue;
    if (name !== "station" || picks.every((row) => row.station_correction_s === null)) {
      throw new AimbatError(
        `cannot export event ${event} to ${format}: no ${columnOf(name)} for ${stations}.\n` +
          `Leave ${name} out of the corrections, or exclude the event.`,
      );
    }
    warn(`event ${event}: no station term for ${stations}, so none is subtracted there.`);
  }
  return (row) =>
    applied.length > 0 ? applied.reduce((sum, name) => sum + (row[columnOf(name)] ?? 0), 0) : null;
}

function makePickFile(
  rows: readonly Arrival[],
  warn: Warn,
  corrections: readonly Delay[],
): PickFile {
  const { event, phase, event_latitude, event_longitude, event_depth_km } = rows[0];
  const refusal = (cause: string): AimbatError =>
    new AimbatError(`cannot export event ${event} to FMTOMO: ${cause}`);
  const kept = rows.filter((row) => row.selected);
  const lacking = (...columns: (keyof Arrival)[]): string => listLacking(kept, ...columns);
  if (kept.every((row) => row.residual_s === null)) {
    throw refusal("it has no residuals.\nRun `aimbat measure`, and export its event.aimbat.");
  }
  if (event_latitude === null || event_longitude === null || event_depth_km === null) {
    throw refusal("its place or depth is unknown.\nSet EVLA, EVLO and EVDP, and measure again.");
  }
  for (
    const [what, stations, remedy] of [
      ["coordinates", lacking("latitude", "longitude"), "Set STLA and STLO, or deselect them"],
      ["residual", lacking("residual_s"), "Give them a T0, or deselect them"],
      ["uncertainty_s", lacking("uncertainty_s"), "FMTOMO weights by it: measure the event again"],
    ]
  ) if (stations) throw refusal(`no ${what} for ${stations}.\n${remedy}.`);
  const correction = sumCorrections(kept, corrections, "FMTOMO", warn);
  const residualOf = (row: Arrival): number => row.residual_s! - (correction(row) ?? 0);
  const meanResidual = mean(kept.map(residualOf));
  return {
    phase,
    source: [event_latitude, event_longitude, event_depth_km],
    picks: [
      kept.map((row) => row.latitude!),
      kept.map((row) => row.longitude!),
      kept.map((row) => corrections.includes("elevation") ? 0 : -(row.elevation_m ?? 0) / 1000),
      kept.map((row) => residualOf(row) - meanResidual),
      // A pick's weight is the inverse of its uncertainty, which must not round to zero.
      kept.map((row) => Math.max(row.uncertainty_s!, 1e-5)),
    ],
    isDiffracted: /^[PS]$/.test(phase) && kept.some((row) => (row.distance_deg ?? 0) > SHADOW),
    level: kept.filter((row) => row.elevation_m === null).map(stationCode),
  };
}

/** Gives the text of each of `files`, all of which go into one grid. */
function makeWriter(files: readonly PickFile[], warn: Warn): (file: PickFile) => string {
  for (const phase of new Set(files.map(({ phase }) => phase))) {
    const verb = UNTIMED.includes(phase) ? "cannot" : THROUGH_CORE.test(phase) && "may not";
    if (!verb) continue;
    warn(
      `FMTOMO's fm3d ${verb} time ${phase}: it then gives every ray -1 s, and no error.\n` +
        `Exclude the phase, or check the times that your fm3d gives.`,
    );
  }
  const level = [...new Set(files.values().flatMap(({ level }) => level))];
  if (level.length > 0) warn(`no elevation for ${abridged(level)}. They are put at sea level.`);
  const far = files.filter(({ isDiffracted }) => isDiffracted).length;
  if (far > 0) {
    warn(
      `${far} of the pick files reach past ${SHADOW}°, where P and S turn into Pdiff and Sdiff.\n` +
        "FMTOMO's fm3d cannot time those: look for times of -1 s.",
    );
  }
  const east = runningOn(files.values().flatMap(({ picks: [, longitudes] }) => longitudes));
  const place = (latitude: number, longitude: number): string =>
    `${fixed(latitude, 5)} ${fixed(east(longitude), 5)}`;
  return ({ phase, source, picks: [latitudes, longitudes, depths, residuals, errors] }) => {
    const lines = latitudes.map((latitude, i) =>
      `${place(latitude, longitudes[i])} ${fixed(depths[i], 4)} ` +
      `${fixed(residuals[i], 5)} ${fixed(errors[i], 5)}`
    );
    const sourceLine = `${place(source[0], source[1])} ${fixed(source[2], 3)}`;
    return [lines.length, sourceLine, phase, ...lines, ""].join("\n");
  };
}

/** The pick file of one measurement's rows. */
export function formatFmtomo(
  rows: readonly Arrival[],
  warn: Warn,
  corrections: readonly Delay[] = [],
): string {
  const file = makePickFile(rows, warn, corrections);
  return makeWriter([file], warn)(file);
}

/**
 * A pick file for each measurement that has `rows`, and the source list, by their relative paths.
 * Where events were measured in several bands, each band has a folder, since one inversion takes one
 * band. `first` is a measurement's first row before any was left out, so filters cannot hide a band.
 */
export function fmtomoFiles(
  measurements: Iterable<{ first: Arrival; rows: readonly Arrival[] }>,
  warn: Warn,
  corrections: readonly Delay[] = [],
): [path: string, text: string][] {
  const all = Array.from(measurements, ({ first, rows }) => ({
    event: first.event,
    onArray: [quakeKey(first), first.phase, first.latitude, first.longitude].join(" "),
    band: bandName(first.band_low_hz, first.band_high_hz),
    file: rows.length > 0 ? makePickFile(rows, warn, corrections) : undefined,
  }));
  const severalBands = Map.groupBy(all, ({ onArray }) => onArray).values()
    .some((same) => same.some(({ band }) => band !== same[0].band));
  const kept = all.filter(({ file }) => file);
  const textOf = makeWriter(kept.map(({ file }) => file!), warn);
  const folders = Map.groupBy(kept, ({ band }) => severalBands ? `${band}/` : "");
  return [...folders].flatMap(([folder, group]): [string, string][] => {
    const taken = new Set<string>();
    const names = group.map(({ event, file }) => `${freeStem(event, file!.phase, taken)}.ttr`);
    const list = [names.length, ...names.map((name) => `1 1 ${name}`), ""].join("\n");
    const files = group.map(({ file }, i): [string, string] => [folder + names[i], textOf(file!)]);
    return [...files, [folder + SOURCE_LIST, list]];
  });
}

/** The pick files of a source list that are named as `freeStem` names them. Others are a user's. */
export const parseSourceList = (text: string): string[] =>
  text.match(/(?<=^1 1 )\w[\w.]*\.\w+\.ttr$/gm) ?? [];

/** Matches what `bandName` gives. */
export const BAND_FOLDER = /^(unfiltered|[\d.e-]+(inf)?Hz)$/;

/** The name of a band's folder, such as "0.1-1Hz". */
export function bandName(low: number | null, high: number | null): string {
  return low === null && high === null ? "unfiltered" : `${low ?? 0}-${high ?? "inf"}Hz`;
}

/** Event and phase, cut to fit, and numbered where that repeats. Letter case tells no files apart. */
function freeStem(event: string, phase: string, taken: Set<string>): string {
  for (let number = 1;; number++) {
    const end = `.${phase.slice(0, 6)}${number > 1 ? `.${number}` : ""}`;
    const stem = (event.slice(0, LONGEST_STEM - end.length) + end).replace(/[^\w.]|^\./g, "_");
    if (taken.has(stem.toLowerCase())) continue;
    taken.add(stem.toLowerCase());
    return stem;
  }
}

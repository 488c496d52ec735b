/** FMTOMO's teleseismic picks and their source list. docs/formats.md describes both. */
import { AimbatError } from "../../errors.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { type Correction, CORRECTIONS } from "../../measurement/table/corrections.ts";
import { abridged } from "../../abridged.ts";
import { mean } from "../../signal/vectors.ts";
import { fixed } from "./csv.ts";

const columnOf = (correction: Correction) => `${correction}_correction_s` as const;

export const FMTOMO_COLUMNS = [
  ...[
    "event",
    "phase",
    "event_latitude",
    "event_longitude",
    "event_depth_km",
    "recipe_id",
  ] as const,
  ...["network", "station", "location", "channel", "file", "selected"] as const,
  ...["latitude", "longitude", "elevation_m", "residual_s", "uncertainty_s"] as const,
  ...["band_low_hz", "band_high_hz"] as const,
  ...CORRECTIONS.map(columnOf),
];

type FmtomoArrival = Pick<Arrival, typeof FMTOMO_COLUMNS[number]>;

/** The layout has no room for a comment, so a file of this name beside the picks has it. */
export const CORRECTIONS_NOTE = "corrections.txt";

/** Says what was taken out of the residuals, and what was not. */
export function correctionsNote(applied: readonly Correction[]): string {
  const list = (taken: boolean): string =>
    CORRECTIONS.filter((name) => applied.includes(name) === taken).join(", ") || "none";
  return `Corrections subtracted from the residuals: ${list(true)}. Not subtracted: ${
    list(false)
  }. ` +
    (applied.includes("elevation")
      ? "The stations are put at sea level, so that FMTOMO does not count their height again."
      : "The stations are at their true height.");
}

export const SOURCE_LIST = "sources.txt";
/** The longest name that FMTOMO reads from the source list is 23 characters, with ".ttr". */
const LONGEST_STEM = 19;

/** The pick file of one measurement's rows. */
export function formatFmtomo(
  rows: readonly FmtomoArrival[],
  warn: (text: string) => void,
  corrections: readonly Correction[] = [],
): string {
  const { event, phase, event_latitude, event_longitude, event_depth_km } = rows[0];
  const refusal = (cause: string): AimbatError =>
    new AimbatError(`cannot export event ${event} to FMTOMO: ${cause}`);
  const kept = rows.filter((row) => row.selected);
  const lacking = (...columns: (keyof FmtomoArrival)[]): string =>
    abridged(
      kept.filter((row) => columns.some((column) => !Number.isFinite(row[column])))
        .map((row) => `${row.network}.${row.station}`),
    );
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
  const applied = CORRECTIONS.filter((name) => corrections.includes(name));
  for (const name of applied) {
    const stations = lacking(columnOf(name));
    if (!stations) continue;
    if (name !== "station" || kept.every((row) => row.station_correction_s === null)) {
      throw refusal(`no ${columnOf(name)} for ${stations}.\nLeave ${name} out of the corrections.`);
    }
    warn(`event ${event}: no station term for ${stations}, so none is subtracted there.`);
  }
  const residualOf = (row: FmtomoArrival): number =>
    applied.reduce((rest, name) => rest - (row[columnOf(name)] ?? 0), row.residual_s!);
  const level = lacking("elevation_m");
  if (level) warn(`event ${event}: no elevation for ${level}. They are put at sea level.`);

  const meanResidual = mean(kept.map(residualOf));
  const picks = kept.map((row) =>
    [
      fixed(row.latitude!, 5),
      fixed(row.longitude!, 5),
      fixed(applied.includes("elevation") ? 0 : -(row.elevation_m ?? 0) / 1000, 4),
      fixed(residualOf(row) - meanResidual, 5),
      // A pick's weight is the inverse of its uncertainty, which must not round to zero.
      fixed(Math.max(row.uncertainty_s!, 1e-5), 5),
    ].join(" ")
  );
  const source = [fixed(event_latitude, 5), fixed(event_longitude, 5), fixed(event_depth_km, 3)];
  return [kept.length, source.join(" "), phase, ...picks, ""].join("\n");
}

/**
 * A pick file for each measurement in a table, the source list and the note on corrections, by their
 * relative paths. Where events were measured in several bands, each band has a folder, since
 * one inversion takes one band.
 */
export function fmtomoFiles(
  rows: Iterable<FmtomoArrival>,
  warn: (text: string) => void,
  corrections: readonly Correction[] = [],
): [path: string, text: string][] {
  const eventOf = (row: FmtomoArrival): string =>
    [row.event, row.phase, row.event_latitude, row.event_longitude].join("\0");
  const measurements = [...Map.groupBy(rows, (r) => `${eventOf(r)}\0${r.recipe_id}`).values()]
    .flatMap(splitAtRepeats);
  if (measurements.length === 0) throw new AimbatError("the table has no rows to export.");
  const firsts = measurements.map(([first]) => first);
  const onOneArray = Map.groupBy(
    firsts,
    (row) => `${eventOf(row)} ${row.latitude} ${row.longitude}`,
  );
  const severalBands = [...onOneArray.values()].some((same) =>
    new Set(same.map((row) => bandName(row.band_low_hz, row.band_high_hz))).size > 1
  );
  const folders = Map.groupBy(
    measurements,
    ([first]) => severalBands ? `${bandName(first.band_low_hz, first.band_high_hz)}/` : "",
  );
  const picks = [...folders].flatMap(([folder, group]) => {
    const taken = new Set<string>();
    const files = group.map((
      rows,
    ): [string, string] => [
      `${freeStem(rows[0], taken)}.ttr`,
      formatFmtomo(rows, warn, corrections),
    ]);
    const list = [files.length, ...files.map(([name]) => `1 1 ${name}`), ""].join("\n");
    return [...files, [SOURCE_LIST, list]].map((
      [name, text],
    ): [string, string] => [folder + name, text]);
  });
  return [...picks, [CORRECTIONS_NOTE, correctionsNote(corrections) + "\n"]];
}

/** A catalogue may hold one earthquake twice. A measurement has each trace once. */
function splitAtRepeats(rows: FmtomoArrival[]): FmtomoArrival[][] {
  const [parts, seen]: [FmtomoArrival[][], Set<string>] = [[[]], new Set()];
  for (const row of rows) {
    const trace = [row.network, row.station, row.location, row.channel, row.file].join("\0");
    if (seen.has(trace)) {
      parts.push([]);
      seen.clear();
    }
    seen.add(trace);
    parts.at(-1)!.push(row);
  }
  return parts;
}

/** The name of a band's folder, such as "0.1-1Hz". */
export function bandName(low: number | null, high: number | null): string {
  return low === null && high === null ? "unfiltered" : `${low ?? 0}-${high ?? "inf"}Hz`;
}

/** Event and phase, cut to fit, and numbered where that repeats. Letter case tells no files apart. */
function freeStem({ event, phase }: FmtomoArrival, taken: Set<string>): string {
  for (let number = 1;; number++) {
    const end = `.${phase.slice(0, 6)}${number > 1 ? `.${number}` : ""}`;
    const stem = (event.slice(0, LONGEST_STEM - end.length) + end).replace(/[^\w.]|^\./g, "_");
    if (taken.has(stem.toLowerCase())) continue;
    taken.add(stem.toLowerCase());
    return stem;
  }
}

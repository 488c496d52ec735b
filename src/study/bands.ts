/** One event measured in several bands, for finite-frequency tomography. */
import { searchPeaks } from "../auto/auto.ts";
import type { Peaks } from "../auto/detect.ts";
import { BAND_COLUMNS, bandDifferences } from "./band-differences.ts";
import { formatTable } from "../formats/tables/columns.ts";
import { inWords, joinMessages, type Message, message, option } from "../remedies.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import type { Input } from "../formats/input-files.ts";
import { resultFiles } from "../formats/result-files.ts";
import { formatArrivals } from "../formats/tables/arrivals-csv.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import type { Expectations } from "../measurement/context.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { keptIndices } from "../measurement/steps/results.ts";
import { arrivalRows } from "../measurement/table/arrivals.ts";
import { report } from "../progress.ts";
import type { Instructions } from "../opening/instructions.ts";
import { openToMeasure, runSteps } from "../opening/measure-event.ts";
import type { Band } from "../signal/butterworth.ts";
import { median } from "../signal/vectors.ts";
import { expectationsAt, sitesOf, type StationPriors } from "./model/station-priors.ts";
import { ARRIVALS, BANDS, inBand } from "./names.ts";

export type PassBand = Required<Band>;

/**
 * By the band's name, such as 0.5-2Hz. The name is empty where no bands were asked for. Beside
 * named bands, the empty name is the event in hands-free's own band, where the onset is sharpest.
 * It gives the others their onset and their cycles, and is no result itself.
 */
export type ByBand<T> = Map<string, T>;

/** The names of the bands that are results. */
export const resultBands = (names: readonly string[]): string[] =>
  names.length > 1 ? names.filter(Boolean) : [...names];

export interface MeasuredBands {
  measured: { name: string; measurement: Measurement }[];
  /** Why, for each band that could not be measured. */
  failures: Message[];
}

/** Without `bands`, one measurement. A band that fails does not stop the others, unless all do. */
export function measureBands(
  input: Input,
  instructions: Instructions,
  bands: readonly PassBand[] | undefined,
  warn: Warn,
  known?: StationPriors,
): MeasuredBands {
  const opened = openBands(input, instructions, bands, warn);
  const [{ setup, gather }] = opened.values();
  const expected = known && expectationsAt(known, setup.phase, gather.quake, sitesOf(setup));
  if (expected) warnIfUnknown(expected, setup.phase, warn);
  const usualBand = bands ? undefined : known?.bands.get(setup.phase);
  // All bands keep the cycles that the first found.
  let peaks: Peaks | undefined;
  const results = sharingOnset(
    opened,
    (each) =>
      runSteps(
        expecting(each, expected, usualBand),
        instructions,
        (trial) => peaks ??= searchPeaks(trial),
      ),
  );
  const sorted = sortOutBands(results, warn);
  if (sorted.measured.length === 0) throw new AimbatError(joinMessages(sorted.failures, "\n"));
  return sorted;
}

export const expecting = (
  opened: Measurement,
  expected: Expectations = {},
  usualBand?: Band,
): Measurement => opened.trial(opened.decisions, { ...opened.context, expected, usualBand });

export function warnIfUnknown(expected: Expectations, phase: string, warn: Warn): void {
  if (Object.keys(expected).length > 0) return;
  warn(`no other event has ${phase} at these stations, so nothing is known of them.`);
}

export function openBands(
  input: Input,
  instructions: Instructions,
  bands: readonly PassBand[] | undefined,
  warn: Warn,
): ByBand<Measurement> {
  const { auto, settings } = instructions;
  const all = (bands ?? []).map((filter): [string, Instructions] => [
    bandName(filter.low, filter.high),
    { ...instructions, settings: { ...settings, filter } },
  ]);
  if (!bands || auto) all.unshift(["", instructions]);
  const warnings = new Map<string, Message>();
  try {
    return new Map(
      all.map((
        [name, given],
      ) => [
        name,
        openToMeasure(input, given, (text) => warnings.set(inWords(text, "command"), text)),
      ]),
    );
  } finally {
    warnings.forEach((text) => warn(text));
  }
}

/** Each band as `measure` leaves it but with the shared onset, or why it failed. */
export function sharingOnset(
  opened: ByBand<Measurement>,
  measure: (opened: Measurement, band: string) => Measurement,
): ByBand<Measurement | AimbatError> {
  const results: ByBand<Measurement | AimbatError> = new Map();
  for (const [band, each] of opened) {
    const reference = results.get("");
    results.set(
      band,
      attempt(() => {
        const measurement = measure(each, band);
        if (reference && !(reference instanceof AimbatError)) shareOnset(measurement, reference);
        return measurement;
      }),
    );
  }
  return results;
}

export function sortOutBands(
  results: ByBand<Measurement | AimbatError>,
  warn: Warn,
): MeasuredBands {
  if (results.size > 1 && results.get("") instanceof AimbatError) {
    warn("no onset was found for all bands to share, so each band's holds its filter's delay.");
  }
  const { measured, failures }: MeasuredBands = { measured: [], failures: [] };
  for (const name of resultBands([...results.keys()])) {
    const result = results.get(name)!;
    const failure = result instanceof AimbatError ? result.parts : name && leakFromBand(result);
    if (failure) failures.push(message`${name && `band ${name}: `}${failure}`);
    else if (!(result instanceof AimbatError)) {
      if (name) checkDelay(result, name, warn);
      measured.push({ name, measurement: result });
    }
  }
  return { measured, failures };
}

/** A pulse's period may lie this factor beyond a corner, where the filter is still near its half power. */
const PAST_CORNER = 1.1;

/** A filter lets through some of what lies beyond its corners, and that may be all there is. */
function leakFromBand(measurement: Measurement): string | undefined {
  const { low, high } = measurement.decisions.get("filter")!;
  const period = measurement.results().refine!.dominantPeriod;
  if (period * high! * PAST_CORNER >= 1 && period * low! <= PAST_CORNER) return undefined;
  return `what passes the filter has a period of ${
    period.toFixed(1)
  } s, which is outside the band.\n` +
    "The records hold too little of the wave at these periods.";
}

/** The files of each band in a folder of its own, and one table for all, by their names. */
export function bandFiles(
  measured: MeasuredBands["measured"],
  filesOf: typeof resultFiles = resultFiles,
): Map<string, Uint8Array[]> {
  report("Writing", 0);
  const files = new Map(
    measured.flatMap(({ name, measurement }) =>
      Object.entries(filesOf(measurement)).map(([file, pieces]) => [inBand(name, file), pieces])
    ),
  );
  if (measured[0]?.name) {
    const rows = measured.flatMap(({ measurement }) => arrivalRows(measurement));
    files.set(ARRIVALS, [new TextEncoder().encode(formatArrivals(rows))]);
    files.set(BANDS, [new TextEncoder().encode(formatTable(BAND_COLUMNS, bandDifferences(rows)))]);
  }
  return files;
}

/**
 * A causal filter delays a pulse, the more the narrower its band, and an onset picked on the
 * filtered stack with it. So the onset moves to the reference's, and the window stays on the pulse.
 */
function shareOnset(measurement: Measurement, reference: Measurement): void {
  const [{ sync, mccc }, wanted] = [measurement.results(), reference.results().mccc!];
  const { decisions } = measurement;
  if (decisions.action("onset")?.by !== "automatic") return;
  const lags = keptIndices(mccc!).filter((i) => wanted.reasons[i] === null)
    .map((i) => mccc!.picks[i]! - wanted.picks[i]!);
  if (lags.length === 0) return;
  const lag = median(lags);
  const rounded = (seconds: number): number => +seconds.toFixed(4);
  const [start, end] = sync!.window.map((edge) => rounded(edge + lag));
  const changes = [
    ...setting({ onset: rounded(sync!.offset - lag) }, "shared by all bands: a filter delays it"),
    ...setting({ fineWindow: [start, end] }, decisions.action("fineWindow")?.why),
  ];
  measurement.apply(authored("automatic", changes), "mccc");
}

/** Warns where a person's fine window ends before the filtered pulse has come through. */
function checkDelay({ decisions }: Measurement, name: string, warn: Warn): void {
  const [{ low, high, order, passes }, window] = [
    decisions.get("filter")!,
    decisions.get("fineWindow"),
  ];
  if (passes === 2 || !window || decisions.action("fineWindow")?.by === "automatic") return;
  // The group delay of a Butterworth band-pass at its centre.
  const delay = 1 / (Math.PI * (high! - low!) * Math.sin(Math.PI / (2 * order)));
  if (window[1] > 2 * delay) return;
  warn(
    message`band ${name} delays the pulse by about ${
      delay.toFixed(1)
    } s, and the fine window ends ${window[1]} s after the onset.
Give a longer ${option("fineWindow")}, or leave it to ${option("auto")}.`,
  );
}

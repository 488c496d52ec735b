/** `--bands`: one event measured in several bands, for finite-frequency tomography. */
import { AimbatError, UsageError } from "../errors.ts";
import { formatArrivals } from "../formats/tables/arrivals-csv.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import { writeFile } from "../io/disk.ts";
import type { Input, Warn } from "../formats/input-files.ts";
import { writeResults } from "../io/output.ts";
import { join } from "node:path";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { arrivalsOf } from "../measurement/table/arrivals.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { keptIn } from "../measurement/steps/results.ts";
import { median } from "../signal/vectors.ts";
import { Arguments, type Flag } from "./flags/flags.ts";
import { measureEvent } from "../opening/measure-event.ts";
import { labInstructions } from "./configuration.ts";
import { settingsOf } from "../io/instructions.ts";
import { measureOptions } from "./flags/measure.ts";

export const BANDS_FLAG: Record<string, Flag> = {
  bands: {
    takes: "HZ…",
    numeric: true,
    help: "LOW HIGH LOW HIGH …: measure in each band, into a folder each and one table",
  },
};

export interface BandRun {
  /** Of the band's folder. */
  name: string;
  /** The flags, with this band as `--band`. */
  args: Arguments;
}

/** Undefined without `--bands`. Fails on a wrong call, before any file is read. */
export function bandsOf(args: Arguments): BandRun[] | undefined {
  const corners = args.numbers("bands");
  if (!corners) return void settingsOf(measureOptions(args));
  if (args.texts("band")) throw new UsageError("--band and --bands clash.\nGive one of them.");
  if (corners.length % 2 !== 0) {
    throw new UsageError(`--bands has ${corners.length} numbers.\nGive LOW HIGH for each band.`);
  }
  const runs = Array.from({ length: corners.length / 2 }, (_, i): BandRun => {
    const band = corners.slice(2 * i, 2 * i + 2);
    const own = new Arguments({ ...args.values, bands: undefined, band });
    settingsOf(measureOptions(own));
    return { name: bandName(band[0], band[1]), args: own };
  });
  const twice = runs.find(({ name }, i) => runs.findIndex((run) => run.name === name) < i);
  if (twice) throw new UsageError(`--bands has ${twice.name} twice.\nGive each band once.`);
  return runs;
}

export interface MeasuredBands {
  measured: { name: string; measurement: Measurement; files: string[] }[];
  /** Why, for each band that could not be measured. */
  failures: string[];
}

/**
 * Measures each band into a folder of its own in `folder`, and writes all rows to its arrivals.csv.
 * A band that fails does not stop the others. It throws if all do.
 */
export function measureBands(
  input: Input,
  args: Arguments,
  folder: string,
  warn: Warn,
): MeasuredBands {
  const said = new Set<string>();
  const warnOnce: Warn = (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
  const reference = args.on("auto") && !args.texts("onset")
    ? onsetReference(input, args, warnOnce)
    : undefined;
  const { measured, failures }: MeasuredBands = { measured: [], failures: [] };
  for (const { name, args: own } of bandsOf(args)!) {
    try {
      const measurement = measureEvent(input, labInstructions(measureOptions(own)), warnOnce);
      if (reference) shareOnset(measurement, reference);
      checkDelay(measurement, name, warn);
      measured.push({ name, measurement, files: [] });
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      failures.push(`band ${name}: ${error.message}`);
    }
  }
  if (measured.length === 0) throw new AimbatError(failures.join("\n"));
  for (const band of measured) band.files = writeResults(band.measurement, join(folder, band.name));
  const rows = measured.flatMap(({ measurement }) => arrivalsOf(measurement));
  writeFile(join(folder, "arrivals.csv"), formatArrivals(rows));
  return { measured, failures };
}

/** The event in the band that `--auto` would choose, where the onset is sharpest. */
function onsetReference(input: Input, args: Arguments, warn: Warn): Measurement | undefined {
  const without = { bands: undefined, poles: undefined, "zero-phase": undefined };
  try {
    return measureEvent(
      input,
      labInstructions(measureOptions(new Arguments({ ...args.values, ...without }))),
      warn,
    );
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    warn("no onset was found for all bands to share, so each band's holds its filter's delay.");
  }
}

/**
 * A causal filter delays a pulse, the more the narrower its band, and an onset picked on the
 * filtered stack with it. So the onset moves to the reference's, and the window stays on the pulse.
 */
function shareOnset(measurement: Measurement, reference: Measurement): void {
  const [{ sync, mccc }, wanted] = [measurement.results(), reference.results().mccc!];
  const { decisions } = measurement;
  if (decisions.action("onset")?.by !== "automatic") return;
  const lags = keptIn(mccc!).filter((i) => wanted.reasons[i] === null)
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
    `band ${name} delays the pulse by about ${delay.toFixed(1)} s, and the fine window ends ` +
      `${window[1]} s after the onset.\nGive a longer --fine-window, or leave it to --auto.`,
  );
}

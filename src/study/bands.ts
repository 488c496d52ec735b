/** One event measured in several bands, for finite-frequency tomography. */
import type { Expectations } from "../auto/expected.ts";
import { AimbatError } from "../errors.ts";
import type { Input, Warn } from "../formats/input-files.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { authored, setting } from "../measurement/recipe/actions.ts";
import { keptIn } from "../measurement/steps/results.ts";
import type { Instructions } from "../opening/instructions.ts";
import { measureEvent } from "../opening/measure-event.ts";
import type { Band } from "../signal/butterworth.ts";
import { median } from "../signal/vectors.ts";
import { expectationsFor, type Known } from "./known.ts";

export type PassBand = Required<Band>;

export interface MeasuredBands {
  /** `name` is the band's, such as 0.5-2Hz. It is empty where no bands were asked for. */
  measured: { name: string; measurement: Measurement }[];
  /** Why, for each band that could not be measured. */
  failures: string[];
}

/** Without `bands`, one measurement. A band that fails does not stop the others, unless all do. */
export function measureBands(
  input: Input,
  instructions: Instructions,
  bands: readonly PassBand[] | undefined,
  warn: Warn,
  known?: Known | ((opened: Measurement) => Expectations),
  withEdits = (instructions: Instructions, _band: string): Instructions => instructions,
): MeasuredBands {
  const said = new Set<string>();
  const warnOnce: Warn = (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
  const expect = known && ((opened: Measurement): Expectations => {
    const expected = typeof known === "function" ? known(opened) : expectationsFor(known, opened);
    if (Object.keys(expected).length === 0) {
      warnOnce(
        `no other event has ${opened.setup.phase} at these stations, so nothing is known of them.`,
      );
    }
    return expected;
  });
  const measureIn = (filter?: Band, name = ""): Measurement => {
    const settings = { ...instructions.settings, ...filter && { filter } };
    return measureEvent(input, withEdits({ ...instructions, settings }, name), warnOnce, expect);
  };
  if (!bands) return { measured: [{ name: "", measurement: measureIn() }], failures: [] };

  const sharesOnset = instructions.auto && instructions.settings.onset === undefined;
  const reference = sharesOnset ? onsetReference(measureIn, warn) : undefined;
  const { measured, failures }: MeasuredBands = { measured: [], failures: [] };
  for (const band of bands) {
    const name = bandName(band.low, band.high);
    try {
      const measurement = measureIn(band, name);
      if (reference) shareOnset(measurement, reference);
      checkDelay(measurement, name, warn);
      measured.push({ name, measurement });
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      failures.push(`band ${name}: ${error.message}`);
    }
  }
  if (measured.length === 0) throw new AimbatError(failures.join("\n"));
  return { measured, failures };
}

/** The event in the band that hands-free would choose, where the onset is sharpest. */
function onsetReference(measure: () => Measurement, warn: Warn): Measurement | undefined {
  try {
    return measure();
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

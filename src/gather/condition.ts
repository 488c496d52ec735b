import { AimbatError } from "../errors.ts";
import { type Band, butterworth } from "../signal/butterworth.ts";
import { resample } from "../signal/resample.ts";
import { rampEnds } from "../signal/taper.ts";
import { removeTrend } from "../signal/trend.ts";
import type { Waveform } from "./trace.ts";

/** The part of a record that is ramped before filtering, half at each end. */
const RECORD_TAPER = 0.05;
const MOST_RESAMPLED = 100_000_000;

/** A record at the common interval, and filtered. Its first sample keeps its time. */
export function condition(record: Waveform, delta: number, band: Band | null): Waveform {
  if (record.samples.length * record.delta / delta > MOST_RESAMPLED) {
    throw new AimbatError(`an interval of ${delta} s gives too many samples.\nUse a longer one.`);
  }
  let samples = resample(record.samples, record.delta, delta);
  if (band) {
    checkBand(band, delta);
    samples = butterworth(rampEnds(removeTrend(samples), RECORD_TAPER), delta, band);
  }
  return { samples, begin: record.begin, delta };
}

export function checkBand(band: Band, delta: number): void {
  const [top, nyquist] = [band.high ?? band.low ?? 0, 0.5 / delta];
  if (top >= nyquist) {
    throw new AimbatError(
      `the filter's corner at ${top} Hz is not under the Nyquist frequency, ${nyquist} Hz.\n` +
        "Lower the corner.",
    );
  }
}

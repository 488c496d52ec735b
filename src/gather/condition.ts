import { AimbatError, UsageError } from "../errors.ts";
import { type Band, butterworth } from "../signal/butterworth.ts";
import { resample } from "../signal/resample.ts";
import { rampEnds, removeTrend } from "../signal/preprocess.ts";
import type { Waveform } from "./trace.ts";

/** The part of a record that is ramped before filtering, half at each end. */
const RECORD_TAPER = 0.05;
/** In one record: 400 MB. */
const MOST_RESAMPLED = 100_000_000;
/** To all the records of an event, by an interval finer than any of theirs: 1.2 GB. */
const MOST_ADDED = 300_000_000;
/** Times are found between samples anyway, so an interval this many times finer gains nothing. */
const MOST_REFINEMENT = 100;
/** The filter against aliasing grows with the ratio of the intervals. This takes 1 kHz to 100 s. */
const MOST_COARSENING = 100_000;
/** Records that stay this short are cheap at any interval. */
const CHEAP_SAMPLES = 500_000;

const samplesAt = (delta: number, { samples, delta: own }: Waveform): number =>
  samples.length * own / delta;

/** Fails on an interval that a user asks for and that would only fill the memory. */
export function checkInterval(records: readonly Waveform[], delta: number): void {
  const finest = records.reduce((least, record) => Math.min(least, record.delta), Infinity);
  const isFutile = finest / delta > MOST_REFINEMENT &&
    records.some((record) => samplesAt(delta, record) > CHEAP_SAMPLES);
  const added = records.reduce((sum, r) => sum + samplesAt(delta, r) - r.samples.length, 0);
  if (!isFutile && !(delta < finest && added > MOST_ADDED)) return;
  throw new UsageError(
    `an interval of ${delta} s gives too many samples: the records have one every ${finest} s.\n` +
      "Give a longer interval, or none. Times are measured to a fraction of a sample anyway.",
  );
}

/** A record at the common interval, and filtered. Its first sample keeps its time. */
export function condition(record: Waveform, delta: number, band: Band | null): Waveform {
  if (samplesAt(delta, record) > MOST_RESAMPLED) {
    throw new UsageError(`an interval of ${delta} s gives too many samples.\nUse a longer one.`);
  }
  checkCoarseness(record, delta);
  let samples = resample(record.samples, record.delta, delta);
  if (band) {
    checkBand(band, delta);
    samples = rampEnds(removeTrend(samples), RECORD_TAPER);
    butterworth(samples, delta, band, samples);
  }
  return { samples, begin: record.begin, delta };
}

function checkCoarseness(record: Waveform, delta: number): void {
  if (delta / record.delta <= MOST_COARSENING) return;
  throw new UsageError(
    `an interval of ${delta} s is too long for a record with a sample every ${record.delta} s.\nUse a shorter one.`,
  );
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

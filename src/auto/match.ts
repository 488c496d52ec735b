/**
 * Finds the common waveform in each trace with a matched filter. The traces are whitened first: with
 * a flat spectrum the correlation has one sharp peak, and no neighbours to skip to.
 */
import type { Polarity } from "../align/iccs.ts";
import type { Waveform } from "../gather/trace.ts";
import { interpolate } from "../signal/cut.ts";
import { dotsAt, run } from "../signal/dots.ts";
import { taperWeights } from "../signal/taper.ts";
import { removeTrend } from "../signal/trend.ts";
import { addScaled, dot, median, rms, sum, thinned, unit } from "../signal/vectors.ts";
import { autocorrelation, convolve, whiteningFilter } from "../signal/whiten.ts";
import { between, type Candidate, coarse } from "./records.ts";
import type { Scales } from "./survey.ts";

export interface Match extends Candidate {
  /** Seconds from T0 to the template's zero. */
  lag: number;
  polarity: Polarity;
  /** Correlation with the template, over all of its length. */
  coefficient: number;
  /** The match's height, in standard deviations of what the rest of the trace gives. */
  significance: number;
  /** The logarithm of the odds against the next best cycle or polarity. */
  margin: number;
}

/** Of the whitening filter. */
const TAPS = 20;
/** The share of a signal's power that is taken to be unlike the other stations', and so is noise. */
const UNLIKE = 0.25;
/** Matches are sought this many reaches out, or a later swing would stand in for an arrival beyond. */
const LOOKOUT = 2.5;
/** The logarithm of the odds against a reversed station. */
const REVERSAL_ODDS = 2.5;
/** The same against an arrival out of reach. */
const DISTANCE_ODDS = 5;
const [SEEDS, TEMPLATE_TRACES, ROUNDS] = [5, 48, 3];

interface Whitened extends Candidate {
  record: Waveform;
  /** The polarity that a person has fixed. */
  fixed?: Polarity;
}

/** `template` is the whitened stack. Its zero is the median lag, and its sign that of most traces. */
export function matchTraces(
  candidates: readonly Candidate[],
  scales: Scales,
  polarityOf: (candidate: Candidate) => Polarity | undefined,
): { matches: Match[]; template: Waveform } {
  const { delta, reach } = scales;
  const records = candidates.map((one) => coarse(one, [-7 * reach, 4 * reach], delta));
  const filter = commonFilter(thinned(records, TEMPLATE_TRACES), reach);
  const traces = candidates.map((candidate, i): Whitened => ({
    ...candidate,
    record: { ...records[i], samples: convolve(records[i].samples, filter) },
    fixed: polarityOf(candidate),
  }));

  const loudness = ({ record }: Whitened): number =>
    rms(between(record, -reach / 2, 2 * reach)) / rms(between(record, -5 * reach, -reach / 2)) || 0;
  const loudest = thinned(traces, 4 * TEMPLATE_TRACES).map((trace) => ({
    trace,
    size: loudness(trace),
  }))
    .sort((a, b) => b.size - a.size).slice(0, TEMPLATE_TRACES).map(({ trace }) => trace);
  const span = [-reach, 2.2 * reach].map((time) => Math.round(time / delta));
  const stackOf = (
    members: (Whitened & Pick<Match, "lag" | "polarity" | "coefficient">)[],
  ): Waveform => {
    const total = new Float64Array(span[1] - span[0]);
    for (const { record, lag, polarity, coefficient } of members) {
      const stretch = interpolate(
        record.samples,
        (lag - record.begin) / delta + span[0],
        total.length,
      );
      addScaled(total, unit(stretch), polarity * coefficient ** 2);
    }
    const taper = taperWeights(total.length, 0.1, "hanning");
    return {
      samples: unit(total.map((value, i) => value * taper[i])),
      begin: span[0] * delta,
      delta,
    };
  };
  const matchAll = (some: Whitened[], template: Waveform, signed: boolean): (Whitened & Match)[] =>
    some.map((trace) => ({ ...trace, ...matchOne(trace, template, scales, signed) }));

  // The loudest trace may be loud with a glitch, so several are tried as the first template.
  const judges = thinned(loudest, 12);
  let template = thinned(loudest.slice(0, Math.max(SEEDS, loudest.length / 2)), SEEDS)
    .map((trace) => stackOf([{ ...trace, lag: 0, polarity: 1, coefficient: 1 }]))
    .map((seed) => ({ seed, fit: median(matchAll(judges, seed, false).map((m) => m.coefficient)) }))
    .reduce((best, next) => next.fit > best.fit ? next : best).seed;
  for (let round = 0; round < ROUNDS; round++) {
    const found = matchAll(loudest, template, round > 0);
    const cut = 0.6 * median(found.map((match) => match.coefficient));
    const good = found.filter((match) => match.coefficient >= cut);
    const middle = median(good.map((match) => match.lag));
    const sign = sum(good.map((match) => match.polarity * (match.fixed ?? 1))) < 0 ? -1 : 1;
    template = stackOf(good.map((match) => (
      { ...match, lag: match.lag - middle, polarity: sign * match.polarity as Polarity }
    )));
  }
  return { matches: matchAll(traces, template, true), template };
}

/** One filter for all, so that the waveform stays common. */
function commonFilter(records: readonly Waveform[], reach: number): Float64Array {
  const correlationOf = (stretch: Float32Array): Float64Array => {
    const taper = taperWeights(stretch.length, 0.6, "hanning");
    const tapered = removeTrend(stretch).map((value, i) => value * taper[i]);
    const length = dot(taper, taper) || 1;
    return autocorrelation(tapered, TAPS).map((value) => value / length);
  };
  const total = new Float64Array(TAPS + 1);
  for (const record of records) {
    const noise = correlationOf(between(record, -Infinity, -reach / 2));
    const signal = correlationOf(between(record, -reach, 2.5 * reach));
    const power = noise[0] + UNLIKE * signal[0];
    if (power > 0) total.forEach((_, k) => total[k] += (noise[k] + UNLIKE * signal[k]) / power);
  }
  // A floor under the spectrum, so that empty bands are not raised without limit.
  total[0] *= 1 + 1e-3;
  return whiteningFilter(total);
}

/** With `signed`, the template's sign is the majority's, and reversal needs evidence. */
function matchOne(
  { record, fixed }: Whitened,
  template: Waveform,
  { reach, period }: Scales,
  signed: boolean,
): Omit<Match, keyof Candidate> {
  const { samples, delta } = record;
  const lags = Math.round((signed ? LOOKOUT : 1) * reach / delta);
  const first = Math.round((template.begin - record.begin) / delta) - lags;
  const heights = dotsAt(samples, template.samples, run(first, 2 * lags + 1));
  const peaks = peaksOf(heights).filter(({ height }) => !signed || !fixed || fixed * height > 0);
  if (peaks.length === 0) {
    return { lag: 0, polarity: fixed ?? 1, coefficient: 0, significance: 0, margin: 0 };
  }

  const highest = peaks.reduce((a, b) => Math.abs(b.height) > Math.abs(a.height) ? b : a);
  const at = first + Math.round(highest.place);
  const stretch = samples.subarray(Math.max(0, at), at + template.samples.length);
  const variance = signed ? chanceVariance(samples, template.samples, at) : 1;
  const [best, ...others] = peaks.map((peak) => ({
    ...peak,
    odds: peak.height ** 2 / (2 * variance) - (signed && peak.height < 0 ? REVERSAL_ODDS : 0) -
      (Math.abs(peak.place - lags) * delta > reach ? DISTANCE_ODDS : 0),
  })).sort((a, b) => b.odds - a.odds);
  const next = others.find(({ place, height }) =>
    height * best.height < 0 || Math.abs(place - best.place) * delta > period / 5
  );
  return {
    lag: (best.place - lags) * delta,
    polarity: best.height < 0 ? -1 : 1,
    coefficient: Math.min(1, Math.abs(best.height) / Math.sqrt(dot(stretch, stretch)) || 0),
    significance: Math.abs(best.height) / Math.sqrt(variance),
    margin: best.odds - (next?.odds ?? 0),
  };
}

/** The highs and lows, located between samples by a parabola. */
function peaksOf(values: Float32Array): { place: number; height: number }[] {
  const peaks = [];
  for (let i = 1; i < values.length - 1; i++) {
    const [before, value, after] = [values[i - 1], values[i], values[i + 1]];
    if (value * (value - before) <= 0 || value * (value - after) < 0) continue;
    const shift = (after - before) / (2 * (2 * value - before - after));
    peaks.push({ place: i + shift, height: value + shift * (after - before) / 4 });
  }
  return peaks;
}

const templateCorrelations = new WeakMap<Float32Array, Float64Array>();

/** The variance of the match's height, from the trace up to the template's end, less the template. */
function chanceVariance(samples: Float32Array, template: Float32Array, at: number): number {
  const [height] = dotsAt(samples, template, [at]);
  const rest = samples.slice(0, at + template.length);
  for (let i = Math.max(0, at); i < rest.length; i++) rest[i] -= height * template[i - at];
  if (!templateCorrelations.has(template)) {
    templateCorrelations.set(template, autocorrelation(template, TAPS));
  }
  const shape = templateCorrelations.get(template)!;
  // Bartlett's weights keep the sum positive.
  const terms = autocorrelation(rest, TAPS).map((value, lag) =>
    value * shape[lag] * (lag === 0 ? 1 : 2 * (1 - lag / (TAPS + 1)))
  );
  return Math.max(sum(terms) / Math.max(1, rest.length - TAPS), 1e-12 * height ** 2);
}

/**
 * Finds the common waveform in each trace with a matched filter. The traces are whitened first: with
 * a flat spectrum the correlation has one sharp peak, and no neighbours to skip to.
 */
import type { Polarity } from "../align/iccs.ts";
import { condition } from "../gather/condition.ts";
import type { Waveform } from "../gather/trace.ts";
import { autocorrelation, convolve, whiteningFilter } from "../signal/autocorrelation.ts";
import type { Band } from "../signal/butterworth.ts";
import { removeTrend, taperWeights } from "../signal/preprocess.ts";
import { dot, mapSamples, median, rms, sum, thinned } from "../signal/vectors.ts";
import { type Match, matchOne, type WhitenedRecord } from "./match-trace.ts";
import {
  CLEAR_MARGIN,
  COARSEST_GRID,
  HIGH_PASS_SHARE,
  HIGHEST_ON_GRID,
  JUDGING_TRACES,
  MATCHED_REACHES,
  RANKED_TRACES,
  RECORD_REACHES,
  SEEDS,
  TAPERS,
  TAPS,
  TEMPLATE_LIKENESS,
  TEMPLATE_ROUNDS,
  TEMPLATE_TRACES,
  UNLIKE_POWER,
  WATER_LEVEL,
} from "./parameters.ts";
import { between, type Candidate, coarse } from "./records.ts";
import { inSeconds, type Scales } from "./survey.ts";
import { buildTemplate, type Member, type Template } from "./template.ts";

export interface Matching {
  matches: Match[];
  /** The whitened stack. Its zero is the median lag, and its sign that of most traces. */
  template: Waveform;
}

/**
 * Where the stations' waveforms differ at short periods, the cycles are clearer without those. So a
 * doubtful matching is tried on a coarser grid, for as long as that helps.
 */
export function matchTraces(
  candidates: readonly Candidate[],
  scales: Scales,
  polarityOf: (candidate: Candidate) => Polarity | undefined,
): Matching {
  const clarity = ({ matches }: Matching): number => median(matches.map(({ margin }) => margin));
  let best = matchOnGrid(candidates, scales, polarityOf);
  for (
    let delta = 2 * scales.delta;
    delta <= scales.period / COARSEST_GRID && clarity(best) < CLEAR_MARGIN;
    delta *= 2
  ) {
    const coarser = matchOnGrid(candidates, { ...scales, delta }, polarityOf);
    if (!(clarity(coarser) > clarity(best))) break;
    best = coarser;
  }
  return best;
}

function matchOnGrid(
  candidates: readonly Candidate[],
  scales: Scales,
  polarityOf: (candidate: Candidate) => Polarity | undefined,
): Matching {
  const { delta, reach, band } = scales;
  const highPass = { low: HIGH_PASS_SHARE / scales.period, order: 2, passes: 1 } as const;
  const records = candidates.map((one) => {
    const record = coarse(one, inSeconds(RECORD_REACHES, reach), delta);
    return { ...record, ...condition(record, delta, highPass) };
  });
  const filter = commonFilter(thinned(records, TEMPLATE_TRACES), reach);
  const whitened = records.map((record) => ({
    ...record,
    samples: convolve(record.samples, filter),
  }));
  const traces = candidates.map((candidate, i): WhitenedRecord & { wide: Waveform } => ({
    ...candidate,
    record: band ? condition(whitened[i], delta, onGrid(band, delta)) : whitened[i],
    wide: whitened[i],
    scale: records[i].scale,
    fixed: polarityOf(candidate),
  }));

  const [wave, noise] = [MATCHED_REACHES.wave, MATCHED_REACHES.noise].map((part) =>
    inSeconds(part, reach)
  );
  const loudness = ({ record }: WhitenedRecord): number =>
    rms(between(record, ...wave)) / rms(between(record, ...noise)) || 0;
  const loudest = thinned(traces, RANKED_TRACES).map((trace) => ({ trace, size: loudness(trace) }))
    .sort((a, b) => b.size - a.size).slice(0, TEMPLATE_TRACES).map(({ trace }) => trace);
  const matchAll = <T extends WhitenedRecord>(
    some: T[],
    template: Template,
    signed: boolean,
  ): (T & Match)[] =>
    some.map((trace) => ({
      ...trace,
      ...matchOne(trace, template.without(trace.index), scales, signed),
    }));

  // The loudest trace may be loud with a glitch, so several are tried as the first template.
  const judges = thinned(loudest, JUDGING_TRACES);
  let template = thinned(loudest.slice(0, Math.max(SEEDS, loudest.length / 2)), SEEDS)
    .map((trace) => buildTemplate([{ ...trace, lag: 0, polarity: 1, coefficient: 1 }], scales))
    .map((seed) => ({ seed, fit: median(matchAll(judges, seed, false).map((m) => m.coefficient)) }))
    .reduce((best, next) => next.fit > best.fit ? next : best).seed;
  let members: (Member & { wide: Waveform })[] = [];
  for (let round = 0; round < TEMPLATE_ROUNDS; round++) {
    const found = matchAll(loudest, template, round > 0);
    const cut = TEMPLATE_LIKENESS * median(found.map((match) => match.coefficient));
    const good = found.filter((match) => match.coefficient >= cut);
    const middle = median(good.map((match) => match.lag));
    const sign = sum(good.map((match) => match.polarity * (match.fixed ?? 1))) < 0 ? -1 : 1;
    members = good.map((match) => (
      { ...match, lag: match.lag - middle, polarity: sign * match.polarity as Polarity }
    ));
    template = buildTemplate(members, scales);
  }
  // A band-pass delays the template, and the onset is read from it.
  const { whole } = band
    ? buildTemplate(members.map((one) => ({ ...one, record: one.wide })), scales)
    : template;
  return { matches: matchAll(traces, template, true), template: whole };
}

/** The band without a corner that lies beyond what the grid holds. */
function onGrid({ low, high, ...shape }: Band, delta: number): Band | null {
  const [lower, upper] = [low, high].map((corner) =>
    corner && corner * delta < HIGHEST_ON_GRID ? corner : undefined
  );
  return lower || upper ? { ...shape, low: lower, high: upper } : null;
}

/** One filter for all, so that the waveform stays common. */
function commonFilter(records: readonly Waveform[], reach: number): Float64Array {
  const correlationOf = (stretch: Float32Array): Float64Array => {
    const taper = taperWeights(stretch.length, TAPERS.spectrum, "hanning");
    const tapered = mapSamples(removeTrend(stretch), (value, i) => value * taper[i]);
    const length = dot(taper, taper) || 1;
    return autocorrelation(tapered, TAPS).map((value) => value / length);
  };
  const total = new Float64Array(TAPS + 1);
  for (const record of records) {
    const noise = correlationOf(between(record, -Infinity, MATCHED_REACHES.noise[1] * reach));
    const signal = correlationOf(between(record, ...inSeconds(MATCHED_REACHES.whitened, reach)));
    const power = noise[0] + UNLIKE_POWER * signal[0];
    if (power > 0) {
      total.forEach((_, k) => total[k] += (noise[k] + UNLIKE_POWER * signal[k]) / power);
    }
  }
  total[0] *= 1 + WATER_LEVEL;
  return whiteningFilter(total);
}

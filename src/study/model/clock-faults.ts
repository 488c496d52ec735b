/** The steps and drifts in one station's history that the Earth cannot explain. */
import { scatterOf } from "../../signal/vectors.ts";
import { type DatedResidual, HistoryFit, type Shape } from "./history-fit.ts";

/** The readings `from` through `to`. A drift starts from nothing, and a step is there at once. */
interface FaultSpan {
  kind: "step" | "drift";
  from: number;
  to: number;
}

/** `size` is in seconds for a step, and in seconds a year for a drift. */
export type Fault = FaultSpan & { size: number };

/** Fewer events that are off may be wrong picks. */
export const FEWEST_EVENTS = 3;
/** Standard errors. Some hundreds of spans are tried at each station, and real errors have tails. */
const SIGNIFICANT = 5;
/** And so many without the pick that speaks most for it. */
const WITHOUT_ONE = 3.5;
/** A drift must beat a step by this in chi-square, as it would by chance once in twenty times. */
const DRIFT_COST = 4;
/** And so must a fault that begins and ends within the study beat one that needs a single change. */
const RETURN_COST = 4;
/** A station with more faults than this is beyond repair. */
const MOST_FAULTS = 8;

/** Faults may overlap, and then add up. */
export function findClockFaults(readings: readonly DatedResidual[]): Fault[] {
  if (countEvents(readings) < 2 * FEWEST_EVENTS) return [];
  let spans = spansIn(readings, ["step", "drift"]);
  // A drift that was taken for a stair needs more spans to patch it than the stair's own steps.
  if (spans.length > 1 && spans.some(isDrift)) {
    const costOf = (spans: FaultSpan[]): number =>
      fitWith(readings, spans).chiSquare + SIGNIFICANT ** 2 * spans.length +
      DRIFT_COST * spans.filter(isDrift).length;
    const steps = spansIn(readings, ["step"]);
    if (costOf(steps) < costOf(spans)) spans = steps;
  }
  while (spans.length > 0) {
    const tests = spans.map((span, k) => judged(span, fitWith(readings, spans.toSpliced(k, 1))));
    const sigmas = tests.map(({ sigmas }) => sigmas);
    const weakest = Math.min(...sigmas);
    if (weakest >= SIGNIFICANT * unrest(fitWith(readings, spans))) {
      return spans.map((span, k) => ({ ...span, size: tests[k].size }));
    }
    spans = spans.toSpliced(sigmas.indexOf(weakest), 1);
  }
  return [];
}

const isDrift = ({ kind }: FaultSpan): boolean => kind === "drift";

/** Takes the best span while there is one. */
function spansIn(
  readings: readonly DatedResidual[],
  kinds: readonly FaultSpan["kind"][],
): FaultSpan[] {
  const spans: FaultSpan[] = [];
  while (spans.length < MOST_FAULTS) {
    const found = bestSpan(fitWith(readings, spans), kinds);
    if (!found) break;
    spans.push(found);
    // The ends of the earlier ones were chosen while this one was still in the misfits.
    spans.slice(0, -1).forEach((span, k) => {
      spans[k] = bestSpan(fitWith(readings, spans.toSpliced(k, 1)), kinds, span) ?? span;
    });
  }
  return spans;
}

/** A span that rests on one pick is no fault of the clock, and counts as zero standard errors. */
function judged(span: FaultSpan, fit: HistoryFit): { size: number; sigmas: number } {
  const shape = shapeOf(span, fit.readings);
  const { size, sigmas } = fit.test(shape);
  const pulls = shape.map((value, i) => size * value * fit.misfits[i]);
  const strongest = pulls.indexOf(pulls.reduce((a, b) => Math.max(a, b)));
  fit.allow(fit.shape((_, i) => Number(i === strongest)));
  return { size, sigmas: fit.test(shape).sigmas >= WITHOUT_ONE ? sigmas : 0 };
}

export const countEvents = (readings: readonly DatedResidual[]): number =>
  new Set(readings.map(({ year }) => year)).size;

/** How many times more than the array this station scatters, if it does. */
const unrest = (fit: HistoryFit): number =>
  Math.max(1, scatterOf(fit.sourceMisses()), scatterOf(fit.pickMisses()));

function shapeOf({ kind, from, to }: FaultSpan, readings: readonly DatedResidual[]): Shape {
  const shape = new Float64Array(readings.length);
  for (let i = from; i <= to; i++) {
    shape[i] = kind === "step" ? 1 : readings[i].year - readings[from].year;
  }
  return shape;
}

function fitWith(readings: readonly DatedResidual[], spans: readonly FaultSpan[]): HistoryFit {
  const fit = new HistoryFit(readings);
  for (const span of spans) fit.allow(shapeOf(span, readings));
  return fit;
}

/** The span that improves the fit most, if it is significant. `hint` is one more place to start. */
function bestSpan(
  fit: HistoryFit,
  kinds: readonly FaultSpan["kind"][],
  hint?: FaultSpan,
): FaultSpan | undefined {
  const { readings } = fit;
  // The phases of one event are never parted.
  const starts = [...readings.keys()].filter((i) => readings[i].year !== readings[i - 1]?.year);
  const count = starts.push(readings.length) - 1;
  const spanOf = ({ kind, from, to }: FaultSpan): FaultSpan => (
    { kind, from: starts[from], to: starts[to + 1] - 1 }
  );
  const gainOf = (events: FaultSpan): number =>
    events.from < 0 || events.to >= count || events.to - events.from + 1 < FEWEST_EVENTS
      ? -Infinity
      : fit.test(shapeOf(spanOf(events), readings)).sigmas ** 2 -
        (isDrift(events) ? DRIFT_COST : 0) -
        (events.from > 0 && events.to < count - 1 ? RETURN_COST : 0);

  const guesses = guessesFor(fit, starts).filter(({ kind }) => kinds.includes(kind));
  if (hint) {
    guesses.push({ ...hint, from: starts.indexOf(hint.from), to: starts.indexOf(hint.to + 1) - 1 });
  }
  const [best] = guesses.map((guess) => climbed(guess, gainOf, count))
    .sort((a, b) => b.gain - a.gain);
  return best.gain >= SIGNIFICANT ** 2 ? spanOf(best.span) : undefined;
}

/** Where to start looking, with ends that count events: running sums find the largest mean misfit. */
function guessesFor({ misfits, weights }: HistoryFit, starts: readonly number[]): FaultSpan[] {
  const count = starts.length - 1;
  const running = (values: Float64Array): number[] => {
    let [total, i] = [0, 0];
    return starts.map((start) => {
      for (; i < start; i++) total += values[i];
      return total;
    });
  };
  const [pulls, totals] = [running(misfits), running(weights)];
  const strongest = (allowed: (from: number, end: number) => boolean): FaultSpan => {
    let [most, span]: [number, FaultSpan] = [0, { kind: "step", from: 0, to: FEWEST_EVENTS - 1 }];
    for (let from = 0; from < count; from++) {
      // Long spans are tried more coarsely.
      for (let end = count; end - from >= FEWEST_EVENTS; end -= 1 + (end - from >> 3)) {
        const weight = totals[end] - totals[from];
        const score = (pulls[end] - pulls[from]) ** 2 / (weight * (totals[count] - weight));
        if (score > most && end - from < count && allowed(from, end)) {
          [most, span] = [score, { kind: "step", from, to: end - 1 }];
        }
      }
    }
    return span;
  };
  const steps = [strongest(() => true), strongest((_, end) => end === count)];
  return [
    ...steps,
    ...steps.map((step): FaultSpan => ({ ...step, kind: "drift" })),
    { kind: "drift", from: 0, to: count - 1 },
    { kind: "drift", from: 0, to: steps[1].from - 1 },
  ];
}

/** Moves one end at a time while that gains. A start with under half the gain needed is left. */
function climbed(
  span: FaultSpan,
  gainOf: (span: FaultSpan) => number,
  count: number,
): { span: FaultSpan; gain: number } {
  let gain = gainOf(span);
  for (let moved = gain > SIGNIFICANT ** 2 / 2; moved;) {
    moved = false;
    for (let stride = 1; stride < count; stride = stride < 4 ? stride + 1 : 2 * stride) {
      for (const [end, sign] of [["from", -1], ["from", 1], ["to", -1], ["to", 1]] as const) {
        const next = { ...span, [end]: span[end] + sign * stride };
        const more = gainOf(next);
        if (more > gain) [span, gain, moved] = [next, more, true];
      }
    }
  }
  return { span, gain };
}

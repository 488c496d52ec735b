/** How far an event's kept times can be trusted. docs/method/iccs-mccc.md shows what each grade holds. */
import { mean, median } from "../../signal/vectors.ts";
import { keptIndices, type Results } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";
import { doubtsOnWave } from "./identity.ts";

export type Grade = "A" | "B" | "C" | "D";

export interface Grading {
  grade: Grade;
  /** What keeps the event from a better grade, in words. */
  causes: string[];
}

/** The worst value that A, B and C allow. */
type Limits = readonly [number, number, number];

/** The median uncertainty, in periods. The Qaidam events, with and without added noise, set these. */
const UNCERTAINTY: Limits = [0.012, 0.03, 0.06];
/** The onset's uncertainty, in periods: on the right swing, on the right cycle, or next to it. */
const ONSET: Limits = [0.5, 1, 2];
/** The error from unlike widths, in periods. A step of 1 s in t* across an array gives P more. */
const SHAPE: Limits = [0.04, Infinity, Infinity];
/** The mean correlation of pairs. At 0.5, a trace holds as much else as it does of the waveform. */
const CORRELATION: Limits = [0.8, 0.65, 0.5];
/** The share of the traces kept. Where most are lost, some of the rest have passed by luck. */
const SHARE: Limits = [0.6, 0.4, 0.2];
/** The traces kept. Fewer make a poor stack, and leave none to check another by. */
const COUNT: Limits = [10, 8, 5];
/** An older saved event's uncertainties include the shapes', and are about this much larger. */
const WITH_SHAPE = 3;

/** The median uncertainty of the kept traces, in seconds. */
export function usualUncertainty({ mccc }: Results): number {
  return mccc ? median(keptIndices(mccc).map((i) => mccc.uncertainties?.[i] ?? Infinity)) : NaN;
}

/** The seconds by which the pulses' unlike widths move the times. 0 where it is not known. */
export function usualShapeError({ mccc }: Results): number {
  return mccc ? median(keptIndices(mccc).map((i) => mccc.shapeUncertainties?.[i] ?? 0)) : 0;
}

/** Undefined before MCCC. */
export function gradeOf(setup: Setup, results: Results): Grade | undefined {
  return gradeWithReasons(setup, results)?.grade;
}

/** The worst of the grades that each aspect of the measurement earns. */
export function gradeWithReasons(setup: Setup, results: Results): Grading | undefined {
  const { refine, mccc } = results;
  if (!refine || !mccc?.uncertainties) return undefined;
  const kept = keptIndices(mccc);
  const timed = mccc.picks.filter((pick) => pick !== null).length;
  const correlation = mean(kept.map((i) => mccc.fits[i]!.ccMean));
  const uncertainty = usualUncertainty(results) / refine.dominantPeriod;
  const onset = mccc.onsetUncertainty ?? 0;
  const aspects: { grade: Grade; cause: string }[] = [
    ...doubtsOnWave(setup, results),
    {
      grade: atMost(uncertainty / (mccc.shapeUncertainties ? 1 : WITH_SHAPE), UNCERTAINTY),
      cause: `the times are uncertain by ${(100 * uncertainty).toFixed(1)}% of a period`,
    },
    {
      grade: atMost(onset / refine.dominantPeriod, ONSET),
      cause: `the onset is uncertain by ${onset.toFixed(2)} s`,
    },
    {
      grade: atMost(usualShapeError(results) / refine.dominantPeriod, SHAPE),
      cause: "the pulses differ much in width",
    },
    {
      grade: atLeast(correlation, CORRELATION),
      cause: `the traces correlate at only ${correlation.toFixed(2)}`,
    },
    {
      grade: worst([atLeast(kept.length / timed, SHARE), atLeast(kept.length, COUNT)]),
      cause: kept.length === setup.gather.traces.length
        ? `there are only ${kept.length} traces`
        : `only ${kept.length} of ${setup.gather.traces.length} traces are kept`,
    },
  ];
  const grade = worst(aspects.map(({ grade }) => grade));
  const causes = aspects.filter((aspect) => aspect.grade === grade && grade !== "A");
  return { grade, causes: causes.map(({ cause }) => cause) };
}

const worst = (grades: Grade[]): Grade => grades.reduce((a, b) => b > a ? b : a);

const atMost = (value: number, [a, b, c]: Limits): Grade =>
  value <= a ? "A" : value <= b ? "B" : value <= c ? "C" : "D";

const atLeast = (value: number, [a, b, c]: Limits): Grade => atMost(-value, [-a, -b, -c]);

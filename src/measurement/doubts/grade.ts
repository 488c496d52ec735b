import { mean, median } from "../../signal/vectors.ts";
import { keptIn, type Results } from "../steps/results.ts";

export type Grade = "A" | "B" | "C" | "D";

/** The least share and number of traces kept and mean correlation, and the most uncertainty in periods. */
const GRADES = [
  { grade: "A", share: 0.75, count: 10, correlation: 0.85, uncertainty: 0.05 },
  { grade: "B", share: 0.5, count: 8, correlation: 0.7, uncertainty: 0.075 },
  { grade: "C", share: 0.3, count: 5, correlation: 0.5, uncertainty: 0.1 },
] as const;

/** The median uncertainty of the kept traces, in seconds. */
export function usualUncertainty({ mccc }: Results): number {
  return mccc ? median(keptIn(mccc).map((i) => mccc.uncertainties?.[i] ?? Infinity)) : NaN;
}

/** How far an event's times can be trusted. Undefined before MCCC. */
export function gradeOf(results: Results): Grade | undefined {
  const { refine, mccc } = results;
  if (!refine || !mccc?.uncertainties) return undefined;
  const kept = keptIn(mccc);
  const share = kept.length / mccc.picks.filter((pick) => pick !== null).length;
  const correlation = mean(kept.map((i) => mccc.fits[i]!.ccMean));
  const uncertainty = usualUncertainty(results) / refine.dominantPeriod;
  return GRADES.find((limit) =>
    share >= limit.share && kept.length >= limit.count && correlation >= limit.correlation &&
    uncertainty <= limit.uncertainty
  )?.grade ?? "D";
}

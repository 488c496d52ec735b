import { median } from "../signal/vectors.ts";
import { keptIn, type Results } from "./results.ts";

export type Grade = "A" | "B" | "C" | "D";

/** The least share and number of traces kept, and the largest median uncertainty in periods. */
const GRADES: [Grade, share: number, count: number, uncertainty: number][] = [
  ["A", 0.75, 10, 0.01],
  ["B", 0.5, 8, 0.025],
  ["C", 0.3, 5, 0.06],
];

/** How far an event's times can be trusted. Undefined before MCCC. */
export function gradeOf({ refine, mccc }: Results): Grade | undefined {
  if (!refine || !mccc?.uncertainties) return undefined;
  const kept = keptIn(mccc);
  const share = kept.length / mccc.picks.filter((pick) => pick !== null).length;
  const uncertainty = median(kept.map((i) => mccc.uncertainties![i] ?? Infinity)) /
    refine.dominantPeriod;
  return GRADES.find(([, least, count, most]) =>
    share >= least && kept.length >= count && uncertainty <= most
  )?.[0] ?? "D";
}

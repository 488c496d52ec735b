/** t* and amplitude as text, for figures and the picker alike. It loads no plotting library. */
import type { Estimate } from "../../attenuation/attenuation.ts";
import { counted } from "../../counted.ts";
import { describeReason, type Reason, reasonHeading } from "../../measurement/steps/reasons.ts";

/** In seconds, such as "−0.12 ± 0.03". An error never rounds to zero. */
export function tstarText({ value, error }: Estimate): string {
  const places = error < 0.005 ? 3 : 2;
  const size = Math.abs(value).toFixed(places);
  const sign = value < 0 && Number(size) > 0 ? "−" : "+";
  return `${sign}${size} ± ${Math.max(error, 0.001).toFixed(places)}`;
}

/** The ratio that has this natural logarithm. */
export function ratioText(logarithm: number): string {
  const ratio = Math.exp(logarithm);
  return ratio < 0.1 ? ratio.toPrecision(2) : ratio.toFixed(ratio < 10 ? 2 : 0);
}

/** A sentence for each kind of reason, with the details if its traces share them. */
export function summarizeReasons(reasons: readonly Reason[]): string[] {
  return [...Map.groupBy(reasons, reasonHeading)].map(([heading, alike]) => {
    const isShared = alike.every(({ details }) => details === alike[0].details);
    return `${counted(alike.length, "trace")}, ${isShared ? describeReason(alike[0]) : heading}.`;
  });
}

import { quickDot } from "../signal/dots.ts";
import type { Cutter } from "./window.ts";

/** The quality factors of Lou, van der Lee and Lloyd (2013). */
export interface Quality {
  /** Correlation with the stack. */
  ccc: number;
  /** The rms after the pick over that before it; null where there is nothing before it. */
  snr: number | null;
  /** One less the sine of the angle between the trace and the stack. */
  coh: number;
}

/** `cut` and `stack` have a norm of 1. */
export function measureQuality(
  cut: Float32Array,
  polarity: number,
  stack: Float32Array,
  { window, delta }: Cutter,
): Quality {
  const ccc = Math.max(-1, Math.min(1, polarity * quickDot(cut, stack)));
  const split = Math.max(0, Math.round(-window[0] / delta));
  const power = (part: Float32Array): number => quickDot(part, part) / part.length;
  const snr = Math.sqrt(power(cut.subarray(split)) / power(cut.subarray(0, split)));
  return {
    ccc,
    snr: Number.isFinite(snr) ? snr : null,
    coh: 1 - Math.sqrt(1 - Math.max(0, ccc) ** 2),
  };
}

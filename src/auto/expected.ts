import type { Polarity } from "../align/iccs.ts";

/**
 * What other events say of a station. It may choose between cycles and polarities that the waveform
 * cannot tell apart. It never moves a time within its cycle, and never makes noise a signal.
 */
export interface Expected {
  /** The usual residual for this direction, in seconds, up to a constant that all stations share. */
  delay?: number;
  /** One standard deviation of this event's residual about `delay`, in seconds. */
  spread?: number;
  /** The polarity around this date, and the logarithm of the odds for it. */
  polarity?: { sign: Polarity; odds: number };
  /** Its usual correlation with the stack, over that of the array's median station. */
  likeness?: number;
}

/** By trace id. */
export type Expectations = Readonly<Record<string, Expected>>;

/** What a measurement knows of the study that it belongs to. None of it is stored with the event. */
import type { Band } from "../signal/butterworth.ts";
import type { Polarity } from "../align/iccs.ts";

/**
 * What other events say of a station. It may choose between cycles and polarities that the waveform
 * cannot tell apart. It never moves a time within its cycle, and never makes noise a signal.
 */
export interface StationExpectation {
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
export type Expectations = Readonly<Record<string, StationExpectation>>;

export interface Context {
  /** Hands-free goes by it whenever it decides. */
  expected: Expectations;
  /** The band in which the study times this phase. Hands-free leaves it only for a cause. */
  usualBand?: Band;
  /** A person's changes are edits of a study's result, and hands-free does not decide anew for them. */
  isEditing: boolean;
}

export const NO_CONTEXT: Context = { expected: {}, isEditing: false };

/** The parts of a recipe: their names, their defaults and the values that they take. */
import type { IccsSettings, Polarity } from "../../align/iccs.ts";
import { type Weighting, WEIGHTINGS } from "../../align/mccc.ts";
import type { Taper, TimeWindow } from "../../align/window.ts";
import { type Model, MODELS } from "../../earth/travel-time.ts";
import type { Band } from "../../signal/butterworth.ts";

export const STEPS = ["align", "sync", "refine", "mccc"] as const;
export type Step = typeof STEPS[number];

/** A step is computed, or takes the picks that the input holds, or has not been asked for. */
export type StepMode = "run" | "input" | null;

/** Seconds by which stations are late, by name in capitals; a blank and a phase may follow it. */
export type StationTerms = Readonly<Record<string, number>>;

/** In seconds. A larger station term is in other units. */
export const LARGEST_TERM = 30;

/** Times are seconds. A null is worked out from the data; docs/formats.md says how. */
export interface Settings extends Record<Step, StepMode> {
  startPick: string;
  phase: string | null;
  /** Predicts the starting picks that are missing. With null, they stay missing. */
  model: Model | null;
  stationTerms: StationTerms | null;
  delta: number | null;
  filter: Band | null;
  taper: Taper;
  wholeSamples: boolean;
  iccs: IccsSettings;
  window: TimeWindow;
  maxShift: number | null;
  /** After the stack's T1, or where the input's T2 has it. */
  onset: number | "input";
  fineWindow: TimeWindow | null;
  fineMaxShift: number | null;
  maxLag: number | null;
  weights: Weighting;
}

export const PICKS = ["t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9"] as const;
export type PickName = typeof PICKS[number];

/** Decisions on one trace. Picks are on its own clock. */
export interface TraceSettings extends Record<PickName, number> {
  selected: boolean;
  polarity: Polarity;
  /** A stretch marked in plain picking. It is saved in the window's headers; no step reads it. */
  markedWindow: TimeWindow;
}

export const DEFAULTS: Settings = {
  startPick: "t0",
  phase: null,
  model: null,
  stationTerms: null,
  delta: null,
  filter: null,
  taper: { type: "hanning", width: 0.1 },
  wholeSamples: false,
  iccs: { maxRounds: 10, tolerance: 0.001, convergence: "coef", stackWeights: "coef" },
  window: [-15, 15],
  maxShift: null,
  onset: 0,
  fineWindow: null,
  fineMaxShift: null,
  maxLag: null,
  weights: "nowe",
  align: null,
  sync: null,
  refine: null,
  mccc: null,
};

/** The filter's shape unless another is asked for. One pass keeps the onset sharp. */
export const FILTER_SHAPE = { order: 2, passes: 1 } as const;

export interface Rule {
  /** What to tell a user who gave something else. */
  wanted: string;
  accepts(value: unknown): boolean;
}

const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isPositive = (value: unknown): value is number => isNumber(value) && value > 0;
const isWhole = (value: unknown, most: number): boolean =>
  isPositive(value) && Number.isInteger(value) && value <= most;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const oneOf = (...values: readonly unknown[]): Rule => ({
  wanted: `one of ${values.map(String).join(", ")}`,
  accepts: (value) => values.includes(value),
});
const orNull = (rule: Rule): Rule => ({ ...rule, accepts: (v) => v === null || rule.accepts(v) });

const TIME: Rule = { wanted: "a number of seconds", accepts: isNumber };
const DURATION: Rule = { wanted: "a positive number of seconds", accepts: isPositive };
const WINDOW: Rule = {
  wanted: "a start and a later end, in seconds",
  accepts: (v) => Array.isArray(v) && v.length === 2 && v.every(isNumber) && v[0] < v[1],
};
const TERM_NAME = /^[A-Z\d_-]+(\.[A-Z\d_-]+((\.[A-Z\d_-]*){2})?)?( [\w'+-]{1,16})?$/;
const MODE = oneOf("run", "input", null);

export const RULES: Record<keyof Settings, Rule> = {
  startPick: {
    wanted: "a time header: t0 to t9, a or f",
    accepts: oneOf(...PICKS, "a", "f").accepts,
  },
  phase: orNull({
    wanted: "a phase name, such as P or SKS",
    accepts: (v) => typeof v === "string" && /^[\w'+-]{1,16}$/.test(v),
  }),
  model: orNull(oneOf(...MODELS)),
  stationTerms: orNull({
    wanted:
      `seconds from -${LARGEST_TERM} to ${LARGEST_TERM} by STA, NET.STA or NET.STA.LOC.CHA, ` +
      'in capitals: { "UW.HOOD": 0.12 }',
    accepts: (v) =>
      isRecord(v) &&
      Object.entries(v).every(([name, term]) =>
        TERM_NAME.test(name) && isNumber(term) && Math.abs(term) <= LARGEST_TERM
      ),
  }),
  delta: orNull(DURATION),
  filter: orNull({
    wanted: "positive corners in Hz with the low under the high, 1 to 10 poles, and 1 or 2 passes",
    accepts: (v) =>
      isRecord(v) && (v.low ?? v.high) !== undefined &&
      [v.low, v.high].every((corner) => corner === undefined || isPositive(corner)) &&
      Number(v.low ?? 0) < Number(v.high ?? Infinity) &&
      isWhole(v.order, 10) && isWhole(v.passes, 2),
  }),
  taper: {
    wanted: "a type (hanning, hamming or cosine) and a width from 0 to 0.9",
    accepts: (v) =>
      isRecord(v) && oneOf("hanning", "hamming", "cosine").accepts(v.type) &&
      isNumber(v.width) && v.width >= 0 && v.width <= 0.9,
  },
  wholeSamples: oneOf(true, false),
  iccs: {
    wanted: "maxRounds from 1 to 1000, a tolerance, convergence (coef or resi) and " +
      "stackWeights (coef or equal)",
    accepts: (v) =>
      isRecord(v) && isWhole(v.maxRounds, 1000) && isNumber(v.tolerance) && v.tolerance >= 0 &&
      oneOf("coef", "resi").accepts(v.convergence) &&
      oneOf("coef", "equal").accepts(v.stackWeights),
  },
  window: WINDOW,
  maxShift: orNull(DURATION),
  onset: { ...TIME, accepts: (v) => v === "input" || isNumber(v) },
  fineWindow: orNull(WINDOW),
  fineMaxShift: orNull(DURATION),
  maxLag: orNull(DURATION),
  weights: oneOf(...WEIGHTINGS),
  align: MODE,
  sync: MODE,
  refine: MODE,
  mccc: MODE,
};

export const TRACE_RULES: Record<keyof TraceSettings, Rule> = {
  selected: oneOf(true, false),
  polarity: oneOf(1, -1),
  markedWindow: WINDOW,
  ...Object.fromEntries(PICKS.map((pick) => [pick, TIME])) as Record<PickName, Rule>,
};

export type Part = keyof Settings | keyof TraceSettings;

/** What a step reads, besides the step before it. */
export const READS: Record<Step, readonly Part[]> = {
  align: [
    ...["startPick", "delta", "filter", "taper", "wholeSamples", "iccs", "window"] as const,
    ...["maxShift", "selected", "polarity", "t0", "t1", "phase", "model"] as const,
  ],
  sync: ["onset", "fineWindow"],
  refine: ["fineMaxShift", "t2"],
  mccc: ["maxLag", "weights", "t3"],
};

/** The input does not record these, so setting one does not make its picks stale. */
export const UNRECORDED: readonly Part[] = [
  "delta",
  "taper",
  "wholeSamples",
  "iccs",
  "phase",
  "model",
];

/** The values that the parts of a recipe may take. */
import { utcIn } from "../../gather/origin.ts";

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

export const oneOf = (...values: readonly unknown[]): Rule => ({
  wanted: `one of ${values.map(String).join(", ")}`,
  accepts: (value) => values.includes(value),
});
export const orNull = (rule: Rule): Rule => ({
  ...rule,
  accepts: (v) => v === null || rule.accepts(v),
});

export const TIME: Rule = { wanted: "a number of seconds", accepts: isNumber };
export const DURATION: Rule = { wanted: "a positive number of seconds", accepts: isPositive };
export const FREQUENCY: Rule = { wanted: "a positive number of Hz", accepts: isPositive };
export const WINDOW: Rule = {
  wanted: "a start and a later end, in seconds",
  accepts: (v) => Array.isArray(v) && v.length === 2 && v.every(isNumber) && v[0] < v[1],
};
export const PHASE: Rule = {
  wanted: "a phase name, such as P or SKS",
  accepts: (v) => typeof v === "string" && /^[\w'+-]{1,16}$/.test(v),
};
export const ORIGIN: Rule = {
  wanted: "a UTC time, such as 2011-09-15T19:31:04.08, or reference",
  accepts: (v) => v === "reference" || typeof v === "string" && utcIn(v) !== undefined,
};

/** In seconds. A larger station term is in other units. */
export const LARGEST_TERM = 30;
const CODE = String.raw`[\p{Lu}\p{Lo}\p{M}\d_-]`;
const TERM_NAME = new RegExp(
  String.raw`^${CODE}+(\.${CODE}+((\.${CODE}*){2})?)?( [\w'+\-]{1,16})?$`,
  "u",
);
export const STATION_TERMS: Rule = {
  wanted: `seconds from -${LARGEST_TERM} to ${LARGEST_TERM} by STA, NET.STA or NET.STA.LOC.CHA, ` +
    'in capitals: { "UW.HOOD": 0.12 }',
  accepts: (v) =>
    isRecord(v) &&
    Object.entries(v).every(([name, term]) =>
      TERM_NAME.test(name) && isNumber(term) && Math.abs(term) <= LARGEST_TERM
    ),
};

export const BAND: Rule = {
  wanted: "positive corners in Hz with the low under the high, 1 to 10 poles, and 1 or 2 passes",
  accepts: (v) =>
    isRecord(v) && (v.low ?? v.high) !== undefined &&
    [v.low, v.high].every((corner) => corner === undefined || isPositive(corner)) &&
    Number(v.low ?? 0) < Number(v.high ?? Infinity) &&
    isWhole(v.order, 10) && isWhole(v.passes, 2),
};

export const MINIMA: Rule = {
  wanted: "a number for each of ccc, snr and coh",
  accepts: (v) => isRecord(v) && [v.ccc, v.snr, v.coh].every(isNumber),
};

export const TAPER: Rule = {
  wanted: "a type (hanning, hamming or cosine) and a width from 0 to 0.9",
  accepts: (v) =>
    isRecord(v) && oneOf("hanning", "hamming", "cosine").accepts(v.type) &&
    isNumber(v.width) && v.width >= 0 && v.width <= 0.9,
};

export const ICCS: Rule = {
  wanted: "maxRounds from 1 to 1000, a tolerance, convergence (coef or resi) and " +
    "stackWeights (coef or equal)",
  accepts: (v) =>
    isRecord(v) && isWhole(v.maxRounds, 1000) && isNumber(v.tolerance) && v.tolerance >= 0 &&
    oneOf("coef", "resi").accepts(v.convergence) &&
    oneOf("coef", "equal").accepts(v.stackWeights),
};

/** The values that the parts of a recipe may take. */
import * as v from "npm:valibot@1.6.0";
import type { IccsSettings } from "../../align/iccs.ts";
import type { Taper, TimeWindow } from "../../align/window.ts";
import { PHASES } from "../../earth/phases.ts";
import { AimbatError } from "../../errors.ts";
import { parseUtcTime } from "../../gather/origin.ts";
import { NUMBER, recordOf, type Rule, rule } from "../../schema.ts";
import type { Band } from "../../signal/butterworth.ts";

const POSITIVE = v.pipe(NUMBER, v.gtValue(0));
const count = (most: number): v.GenericSchema<number> =>
  v.pipe(POSITIVE, v.integer(), v.maxValue(most));

export const TIME = rule("a number of seconds", NUMBER);
export const DURATION = rule("a positive number of seconds", POSITIVE);
export const FREQUENCY = rule("a positive number of Hz", POSITIVE);
export const WINDOW: Rule<TimeWindow> = rule(
  "a start and a later end, in seconds",
  v.pipe(v.strictTuple([NUMBER, NUMBER]), v.check(([start, end]) => start < end)),
);
export const PHASE = rule(
  "a phase name, such as P or SKS",
  v.pipe(v.string(), v.regex(/^[\w'+-]{1,16}$/)),
);

/** A header may have any label, but in a field only a phase that the models know is taken. */
export function checkTypedPhase(text: string): string {
  if (PHASES.some((phase) => phase === text)) return text;
  throw new AimbatError(
    `there is no phase "${text}".\nUse ${PHASES.join(", ")}, with these capitals.`,
  );
}

export const ORIGIN = rule(
  "a UTC time, such as 2011-09-15T19:31:04.08, or reference",
  v.pipe(v.string(), v.check((text) => text === "reference" || parseUtcTime(text) !== undefined)),
);

/** In seconds. A larger station term is in other units. */
export const LARGEST_TERM = 30;
const CODE = String.raw`[\p{Lu}\p{Lo}\p{M}\d_-]`;
const TERM_NAME = new RegExp(
  String.raw`^${CODE}+(\.${CODE}+((\.${CODE}*){2})?)?( [\w'+\-]{1,16})?$`,
  "u",
);
export const STATION_TERMS = rule(
  `seconds from -${LARGEST_TERM} to ${LARGEST_TERM} by STA, NET.STA or NET.STA.LOC.CHA, ` +
    'in capitals: { "UW.HOOD": 0.12 }',
  v.pipe(
    recordOf(v.pipe(NUMBER, v.minValue(-LARGEST_TERM), v.maxValue(LARGEST_TERM))),
    v.check((terms) => Object.keys(terms).every((name) => TERM_NAME.test(name))),
    v.readonly(),
  ),
);

const CORNER = v.optional(POSITIVE);
export const BAND: Rule<Band> = rule(
  "positive corners in Hz with the low under the high, 1 to 10 poles, and 1 or 2 passes",
  v.pipe(
    v.object({ low: CORNER, high: CORNER, order: count(10), passes: v.picklist([1, 2]) }),
    v.check(({ low, high }) => (low ?? high) !== undefined && (low ?? 0) < (high ?? Infinity)),
  ),
);

export const MINIMA = rule(
  "a number for each of ccc, snr and coh",
  v.pipe(v.object({ ccc: NUMBER, snr: NUMBER, coh: NUMBER }), v.readonly()),
);

export const TAPER: Rule<Taper> = rule(
  "a type (hanning, hamming or cosine) and a width from 0 to 0.9",
  v.object({
    type: v.picklist(["hanning", "hamming", "cosine"]),
    width: v.pipe(NUMBER, v.minValue(0), v.maxValue(0.9)),
  }),
);

export const ICCS: Rule<IccsSettings> = rule(
  "maxRounds from 1 to 1000, a tolerance, convergence (coef or resi) and " +
    "stackWeights (coef or equal)",
  v.object({
    maxRounds: count(1000),
    tolerance: v.pipe(NUMBER, v.minValue(0)),
    convergence: v.picklist(["coef", "resi"]),
    stackWeights: v.picklist(["coef", "equal"]),
  }),
);

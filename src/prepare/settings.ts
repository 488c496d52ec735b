/** What `prepare` can be asked for, and the check of it. */
import type { Reach } from "../gather/rotate.ts";
import * as v from "npm:valibot@1.6.0";
import { MODELS, PHASES } from "../earth/travel-time.ts";
import { UsageError } from "../errors.ts";
import type { PreFilter } from "../signal/deconvolve.ts";

export const COMPONENTS = ["Z", "R", "T"] as const;
export const RESPONSES = ["auto", "full", "sensitivity", "none"] as const;
/** Each is the derivative of the one before. */
export const MOTIONS = ["displacement", "velocity", "acceleration"] as const;

/** Seconds: the most that is taken before or after a phase. */
export const LONGEST_REACH = 3600;

/** A number from `least` to `most`. `sentence` is all that is said of any other value. */
export const between = (least: number, most: number, sentence: string): v.GenericSchema<number> =>
  v.pipe(v.number(sentence), v.minValue(least, sentence), v.maxValue(most, sentence));

function choice<const T extends string>(name: string, known: readonly T[]): v.GenericSchema<T> {
  return v.picklist(known, ({ input }) => {
    const wrong = input === undefined ? "is not given" : `cannot be ${JSON.stringify(input)}`;
    return `the ${name} ${wrong}.\nUse ${known.join(", ")}.`;
  });
}

const REACH = between(
  1,
  LONGEST_REACH,
  `before and after are seconds from T0.\nGive 1 to ${LONGEST_REACH}.`,
);
const CORNERS = v.pipe(
  v.array(v.pipe(v.number(), v.finite())),
  v.length(4),
  v.everyItem((hertz, i, all) => hertz > (all[i - 1] ?? 0)),
);
const INSTRUMENTS = v.pipe(
  v.array(v.pipe(v.string(), v.regex(/^((\w*|--)\.)?\w[\w ]?$/))),
  v.nonEmpty(),
);

const PREPARE_SETTINGS = v.pipe(
  v.object({
    /** The phase whose predicted time becomes T0. */
    phase: choice("phase", PHASES),
    /** Up, away from the source, or 90 degrees clockwise from that. */
    component: choice("component", COMPONENTS),
    /** `iasp91` or `ak135` (`iasp91`). */
    model: v.optional(choice("model", MODELS)),
    /** What to remove (`auto`: the full response where it is given, else the sensitivity). */
    response: v.optional(choice("response", RESPONSES)),
    /** The ground motion to give, in metres and seconds (`velocity`). */
    units: v.optional(choice("units", MOTIONS)),
    /** Seconds before T0 (120, or as few as 60 where the record holds no more). */
    before: v.optional(REACH),
    /** Seconds after T0 (as `before`). */
    after: v.optional(REACH),
    /** Four corners in Hz (0.005, 0.01, and 0.8 and 0.9 of the Nyquist frequency). */
    preFilter: v.nullish(v.custom<PreFilter>(
      (corners) => v.is(CORNERS, corners),
      "the pre-filter is four rising frequencies.\nTry 0.005 0.01 4 8.",
    )),
    /** The instruments to use, best first, as `BH` or with a location as `00.BH` (any). */
    channels: v.nullish(v.custom<readonly string[]>(
      (codes) => v.is(INSTRUMENTS, codes),
      "channels is a list of codes without their last letter.\nTry BH or 00.HH.",
    )),
  }),
  v.check(
    ({ response, preFilter, units }) => response !== "none" || !(preFilter || units),
    "with the response none, units and a pre-filter do not apply.",
  ),
);

export type PrepareSettings = v.InferOutput<typeof PREPARE_SETTINGS>;

/** For a schema whose messages are whole sentences. */
export function parseOptions<T>(schema: v.GenericSchema<unknown, T>, options: unknown): T {
  const result = v.safeParse(schema, options, { abortEarly: true });
  if (!result.success) throw new UsageError(result.issues[0].message);
  return result.output;
}

export function checkSettings({ phase, component, ...rest }: PrepareSettings): void {
  // Valibot has only its own words for a key that is absent.
  parseOptions(PREPARE_SETTINGS, { phase, component, ...rest });
}

export const wantedReach = ({ before = 120, after = 120 }: Partial<PrepareSettings>): Reach => [
  before,
  after,
];
export const leastReach = ({ before = 60, after = 60 }: PrepareSettings): Reach => [before, after];

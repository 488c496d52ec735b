/** What `prepare` can be asked for, and the check of it. */
import { type Model, MODELS, type Phase, PHASES } from "../earth/travel-time.ts";
import { UsageError } from "../errors.ts";
import type { PreFilter } from "../signal/deconvolve.ts";

export const COMPONENTS = ["Z", "R", "T"] as const;
export const RESPONSES = ["auto", "full", "sensitivity", "none"] as const;
/** Each is the derivative of the one before. */
export const MOTIONS = ["displacement", "velocity", "acceleration"] as const;

export interface PrepareSettings {
  /** The phase whose predicted time becomes T0. */
  phase: Phase;
  /** Up, away from the source, or 90 degrees clockwise from that. */
  component: typeof COMPONENTS[number];
  /** `iasp91` or `ak135` (`iasp91`). */
  model?: Model;
  /** Seconds before T0 (120, or as few as 60 where the record holds no more). */
  before?: number;
  /** Seconds after T0 (as `before`). */
  after?: number;
  /** What to remove (`auto`: the full response where it is given, else the sensitivity). */
  response?: typeof RESPONSES[number];
  /** The ground motion to give, in metres and seconds (`velocity`). */
  units?: typeof MOTIONS[number];
  /** Four corners in Hz (0.005, 0.01, and 0.8 and 0.9 of the Nyquist frequency). */
  preFilter?: PreFilter;
  /** The instruments to use, best first, as `BH` or with a location as `00.BH` (any). */
  channels?: readonly string[];
}

/** Seconds before and after T0. */
export type Reach = readonly [before: number, after: number];

const LONGEST_REACH = 3600;

export const wantedReach = ({ before = 120, after = 120 }: PrepareSettings): Reach => [
  before,
  after,
];
export const leastReach = ({ before = 60, after = 60 }: PrepareSettings): Reach => [before, after];

export function checkSettings(settings: PrepareSettings): void {
  const { phase, component, model = "iasp91", response = "auto", units = "velocity" } = settings;
  const choices: [string, string, readonly string[]][] = [
    ["phase", phase, PHASES],
    ["component", component, COMPONENTS],
    ["model", model, MODELS],
    ["response", response, RESPONSES],
    ["units", units, MOTIONS],
  ];
  for (const [name, value, known] of choices) {
    if (known.includes(value)) continue;
    const wrong = value === undefined ? "is not given" : `cannot be ${JSON.stringify(value)}`;
    throw new UsageError(`the ${name} ${wrong}.\nUse ${known.join(", ")}.`);
  }
  if (!wantedReach(settings).every((s) => Number.isFinite(s) && s >= 1 && s <= LONGEST_REACH)) {
    throw new UsageError(`before and after are seconds from T0.\nGive 1 to ${LONGEST_REACH}.`);
  }
  const { preFilter, channels } = settings;
  const rises = (f: number, i: number, all: number[]): boolean =>
    Number.isFinite(f) && f > (all[i - 1] ?? 0);
  if (
    preFilter && !(Array.isArray(preFilter) && preFilter.length === 4 && preFilter.every(rises))
  ) {
    throw new UsageError("the pre-filter is four rising frequencies.\nTry 0.005 0.01 4 8.");
  }
  if (response === "none" && (preFilter || settings.units)) {
    throw new UsageError("with the response none, units and a pre-filter do not apply.");
  }
  const isCode = (code: string): boolean => /^((\w*|--)\.)?\w[\w ]?$/.test(code);
  if (channels && !(Array.isArray(channels) && channels.length > 0 && channels.every(isCode))) {
    throw new UsageError(
      "channels is a list of codes without their last letter.\nTry BH or 00.HH.",
    );
  }
}

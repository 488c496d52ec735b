/** The parts of a recipe, in two tables: the event's settings and the edits of one trace. */
import * as v from "npm:valibot@1.6.0";
import { type Weighting, WEIGHTINGS } from "../../align/mccc.ts";
import { REVERSALS } from "../../align/reversal.ts";
import type { TimeWindow } from "../../align/window.ts";
import { MODELS } from "../../earth/travel-time.ts";
import { oneOf, orNull, type Rule, rule, TEXT } from "../../schema.ts";
import * as rules from "./rules.ts";

export const STEPS = ["align", "sync", "refine", "mccc"] as const;
export type Step = typeof STEPS[number];

/** A step is computed, or takes the picks that the input holds, or has not been asked for. */
export type StepMode = "run" | "input" | null;

/** The type of each value comes from its rule. */
type Values<Table extends Record<string, { rule: Rule }>> = {
  [K in keyof Table]: v.InferOutput<Table[K]["rule"]>;
};

/** Times are seconds. A null is worked out from the data; docs/reference/formats.md says how. */
export type Settings = Values<typeof SETTINGS>;
/** Decisions on one trace. Picks are on its own clock. */
export type TraceSettings = Values<typeof TRACE_SETTINGS>;
export type StationTerms = NonNullable<Settings["stationTerms"]>;

export const PICKS = ["t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9"] as const;
export type PickName = typeof PICKS[number];

/** The filter's shape unless another is asked for. One pass keeps the onset sharp. */
export const FILTER_SHAPE = { order: 2, passes: 1 } as const;

/** What the tables say of one part, whose values are of type `T`. */
interface Entry<T> {
  label: string;
  /** What holds where nobody decides. A change needs a new recipe version, which keeps the old. */
  default: NoInfer<T> | undefined;
  rule: Rule<T>;
  /** The first step that reads it. That step and the later ones go stale when it changes. */
  step: Step | null;
  /** Whether a change makes its step run anew, where the input's picks had stood for that step. */
  outdatesInput: boolean;
  /** A value in words, with its unit. */
  words(value: NonNullable<NoInfer<T>>): string;
  /** A null in words, where "none" would mislead. */
  unset?: string;
}

/** A flag of the command that gives one setting. A switch takes no values. */
export interface SettingFlag<T> {
  name: string;
  /** Names of the values, such as "A B". */
  takes?: string;
  numeric?: boolean;
  choices?: readonly string[];
  help: string;
  value(texts: readonly string[]): T;
}

interface Setting<T> extends Entry<T> {
  default: NoInfer<T>;
  flag?: SettingFlag<NoInfer<T>>;
}

// These only make the compiler hold an entry to the type of its rule.
const eventEntry = <T>(entry: Setting<T>): Setting<T> => entry;
const traceEntry = <T>(entry: Entry<T>): Entry<T> => entry;

const figure = (value: number): number => Number(value.toPrecision(6));
const seconds = (value: number): string => `${figure(value)} s`;
const span = ([start, end]: TimeWindow): string => `${figure(start)} to ${seconds(end)}`;

/** Corners in Hz. A band may lack either. */
export function bandInWords(low?: number | null, high?: number | null): string {
  if (low && high) return `${figure(low)} to ${figure(high)} Hz`;
  return low ? `above ${figure(low)} Hz` : high ? `below ${figure(high)} Hz` : "all frequencies";
}

const TAPER_NAMES = { hanning: "Hann", hamming: "Hamming", cosine: "cosine" };
const WEIGHTING_WORDS: Record<Weighting, string> = {
  nowe: "all pairs weighted equally",
  lnco: "each pair weighted by its correlation",
  lnre: "pairs that fit poorly weighted less",
};

const switchFlag = <const T>(name: string, help: string, value: T): SettingFlag<T> => (
  { name, help, value: () => value }
);
const numberFlag = (name: string, takes: string, help: string): SettingFlag<number> => (
  { name, help, takes, numeric: true, value: ([text]) => Number(text) }
);
const windowFlag = (name: string, help: string): SettingFlag<TimeWindow> => (
  { name, help, takes: "A B", numeric: true, value: ([a, b]) => [Number(a), Number(b)] }
);
const nameFlag = <T extends string>(
  name: string,
  help: string,
  choices?: readonly T[],
): SettingFlag<T> => (
  { name, help, choices, takes: "NAME", value: ([text]) => text as T }
);

const duration = (label: string, step: Step): Setting<number | null> => (
  { label, default: null, rule: orNull(rules.DURATION), step, outdatesInput: true, words: seconds }
);
/** `planOf` reads a step's mode; no step does. */
const mode = (label: string): Setting<StepMode> => ({
  label,
  default: null,
  rule: oneOf("run", "input", null),
  step: null,
  outdatesInput: false,
  words: (mode) => mode === "run" ? "run" : "as in the input's picks",
  unset: "not done",
});

/** In the order of a stored recipe. */
export const SETTINGS = {
  /** The header that holds T0, or "model" to predict T0 for every trace. */
  startPick: eventEntry({
    label: "Starting pick",
    default: "t0",
    rule: rule(
      "a time header (t0 to t9, a or f) or model",
      oneOf<string[]>(...PICKS, "a", "f", "model"),
    ),
    step: "align",
    outdatesInput: true,
    words: (pick) => pick === "model" ? "predicted" : pick.toUpperCase(),
    flag: {
      name: "pick",
      takes: "HEADER",
      help: "the header that holds the starting pick, or model to predict it (t0)",
      value: ([header]) => header.toLowerCase(),
    },
  }),
  /** For files with no O: a UTC time, or "reference". It takes effect as the event is opened. */
  origin: eventEntry({
    label: "Origin time",
    default: null,
    rule: orNull(rules.ORIGIN),
    step: "align",
    outdatesInput: false,
    words: (origin) => origin === "reference" ? "the files' reference time" : origin,
    unset: "as in the files",
    flag: {
      name: "origin",
      takes: "TIME",
      help: "for files with no O: a UTC time, or reference if their reference time is the origin",
      value: ([time]) => time,
    },
  }),
  phase: eventEntry({
    label: "Phase",
    default: null,
    rule: orNull(rules.PHASE),
    step: "align",
    outdatesInput: false,
    words: String,
    flag: nameFlag("phase", "the phase (T0's label); predicts T0 for traces that have none"),
  }),
  /** Predicts the starting picks that are missing. With null, they stay missing. */
  model: eventEntry({
    label: "Model that predicts T0",
    default: null,
    rule: orNull(oneOf(...MODELS)),
    step: "align",
    outdatesInput: false,
    words: String,
    flag: nameFlag("model", "iasp91 or ak135, for predictions and corrections (iasp91)", MODELS),
  }),
  /** Seconds by which stations are late, by name in capitals; a blank and a phase may follow it. */
  stationTerms: eventEntry({
    label: "Station terms",
    default: null,
    rule: orNull(rules.STATION_TERMS),
    step: null,
    outdatesInput: false,
    words: (terms) => `${Object.keys(terms).length} given`,
  }),
  delta: eventEntry({
    ...duration("Sample interval", "align"),
    outdatesInput: false,
    flag: numberFlag("delta", "S", "the common sample interval (that of most traces)"),
  }),
  filter: eventEntry({
    label: "Filter",
    default: null,
    rule: orNull(rules.BAND),
    step: "align",
    outdatesInput: true,
    words: ({ low, high, order, passes }) =>
      `${bandInWords(low, high)}, Butterworth of order ${order}, ${
        passes === 2 ? "zero phase" : "causal"
      }`,
  }),
  taper: eventEntry({
    label: "Taper",
    default: { type: "hanning", width: 0.1 },
    rule: rules.TAPER,
    step: "align",
    outdatesInput: false,
    words: ({ type, width }) => `${TAPER_NAMES[type]}, over ${figure(100 * width)}% of each cut`,
  }),
  wholeSamples: eventEntry({
    label: "Lags in whole samples",
    default: false,
    rule: oneOf(true, false),
    step: "align",
    outdatesInput: false,
    words: (on) => on ? "yes" : "no",
    flag: switchFlag(
      "whole-samples",
      "the original's arithmetic: lags and cuts in whole samples",
      true,
    ),
  }),
  iccs: eventEntry({
    label: "ICCS",
    default: { maxRounds: 10, tolerance: 0.001, convergence: "coef", stackWeights: "coef" },
    rule: rules.ICCS,
    step: "align",
    outdatesInput: false,
    words: ({ maxRounds, tolerance, convergence, stackWeights }) =>
      `up to ${maxRounds} rounds, until successive stacks ${
        convergence === "coef" ? "correlate to within" : "differ by less than"
      } ${tolerance}${convergence === "coef" ? " of 1" : ""}; traces weighted ${
        stackWeights === "coef" ? "by their correlation" : "equally"
      }`,
  }),
  window: eventEntry({
    label: "Window around T0",
    default: [-15, 15],
    rule: rules.WINDOW,
    step: "align",
    outdatesInput: true,
    words: span,
    flag: windowFlag("window", "window of step a, in seconds around T0 (-15 15)"),
  }),
  maxShift: duration("Largest shift in step a", "align"),
  /** How far, in all, a trace's time may lie from its T0, beyond the array's median shift. */
  shiftLimit: eventEntry({
    ...duration("Largest shift from T0, beyond the array's", "align"),
    flag: numberFlag(
      "max-shift",
      "S",
      "how far a time may lie from its T0, beyond the array's median shift (no limit)",
    ),
  }),
  /** When a trace is taken as reversed: on `clear` evidence, on `any`, or `never`. */
  reversals: eventEntry({
    label: "Reversals",
    default: "clear",
    rule: oneOf(...REVERSALS),
    step: "align",
    outdatesInput: false,
    words: (when) => when === "never" ? "never" : `on ${when} evidence`,
    flag: switchFlag("no-reversals", "take no trace as reversed", "never"),
  }),
  /** After the stack's T1, or where the input's T2 has it. With null, none is picked. */
  onset: eventEntry({
    label: "Onset after the stack's T1",
    default: null,
    rule: orNull(rule(rules.TIME.wanted, v.union([rules.TIME, v.literal("input")]))),
    step: "sync",
    outdatesInput: true,
    words: (onset) => onset === "input" ? "as in the input's picks" : seconds(onset),
    unset: "not picked",
    flag: numberFlag(
      "onset",
      "S",
      "step b: the onset, in seconds after the stack's T1 (not picked)",
    ),
  }),
  fineWindow: eventEntry({
    label: "Window around T2",
    default: null,
    rule: orNull(rules.WINDOW),
    step: "sync",
    outdatesInput: true,
    words: span,
    flag: windowFlag("fine-window", "window of steps c and d, around T2 (step a's stretch)"),
  }),
  fineMaxShift: duration("Largest shift in step c", "refine"),
  maxLag: eventEntry({
    ...duration("MCCC's largest lag", "mccc"),
    unset: "automatic",
    flag: numberFlag(
      "max-lag",
      "S",
      "MCCC's largest lag (10 samples, or a quarter period if that is longer)",
    ),
  }),
  weights: eventEntry({
    label: "MCCC's weighting",
    default: "nowe",
    rule: oneOf(...WEIGHTINGS),
    step: "mccc",
    outdatesInput: true,
    words: (weighting) => WEIGHTING_WORDS[weighting],
    flag: nameFlag("weights", "MCCC's weighting: nowe, lnco or lnre (nowe)", WEIGHTINGS),
  }),
  /** Hands-free sets it, since other bands and windows would have done about as well as its own. */
  nearbyChoices: eventEntry({
    label: "Uncertainty from nearby bands and windows",
    default: false,
    rule: oneOf(true, false),
    step: "mccc",
    outdatesInput: false,
    words: (on) => on ? "included" : "not included",
  }),
  /** Whether t* and amplitude are measured after MCCC. */
  attenuation: eventEntry({
    label: "Attenuation and amplitude",
    default: false,
    rule: oneOf(true, false),
    step: null,
    outdatesInput: false,
    words: (on) => on ? "measured" : "not measured",
    flag: switchFlag(
      "attenuation",
      "also measure t*, amplitude and the time without attenuation's delay",
      true,
    ),
  }),
  /** The frequency at which `t3_elastic` holds, in Hz. */
  referenceHz: eventEntry({
    label: "Reference frequency of the elastic time",
    default: 1,
    rule: rules.FREQUENCY,
    step: null,
    outdatesInput: false,
    words: (hz) => `${figure(hz)} Hz`,
    flag: {
      name: "reference-hz",
      takes: "HZ",
      numeric: true,
      help: "with --attenuation: the frequency at which t3_elastic holds (1)",
      value: ([text]) => Number(text),
    },
  }),
  /** They are applied again after each change. What they deselect is among the traces' decisions. */
  minima: eventEntry({
    label: "Minima",
    default: null,
    rule: orNull(rules.MINIMA),
    step: null,
    outdatesInput: false,
    words: ({ ccc, snr, coh }) => `at least CCC ${ccc}, SNR ${snr} and COH ${coh}`,
  }),
  align: mode("Step a (ICCS-A)"),
  sync: mode("Step b (Sync)"),
  refine: mode("Step c (ICCS-B)"),
  mccc: mode("Step d (MCCC)"),
};

const PICK_READERS: Step[] = ["align", "align", "refine", "mccc"];

/** The label follows the trace's name. */
export const TRACE_SETTINGS = {
  selected: traceEntry({
    label: "selection",
    default: true,
    rule: oneOf(true, false),
    step: "align",
    outdatesInput: true,
    words: (selected) => selected ? "selected" : "deselected",
  }),
  polarity: traceEntry({
    label: "polarity",
    default: undefined,
    rule: oneOf(1, -1),
    step: "align",
    outdatesInput: true,
    words: (polarity) => polarity === 1 ? "not reversed" : "reversed",
  }),
  /** A stretch marked in plain picking. It is saved in the window's headers; no step reads it. */
  markedWindow: traceEntry({
    label: "window",
    default: undefined,
    rule: rules.WINDOW,
    step: null,
    outdatesInput: true,
    words: span,
  }),
  /** A doubt that only other events could raise. It is shown among the trace's flags. */
  flag: traceEntry({
    label: "flag",
    default: undefined,
    rule: TEXT,
    step: null,
    outdatesInput: false,
    words: String,
  }),
  ...Object.fromEntries(PICKS.map((pick, n): [PickName, Entry<number>] => [pick, {
    label: pick.toUpperCase(),
    default: undefined,
    rule: rules.TIME,
    step: PICK_READERS[n] ?? null,
    outdatesInput: true,
    words: seconds,
  }])) as Record<PickName, Entry<number>>,
};

export type SettingName = keyof Settings | keyof TraceSettings;

export const ENTRIES: Record<SettingName, Entry<unknown>> = { ...SETTINGS, ...TRACE_SETTINGS };
export const PARTS = Object.keys(ENTRIES) as SettingName[];

export const DEFAULTS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, entry]) => [name, entry.default]),
) as unknown as Settings;

/** A part's label as it stands within a sentence. */
export const partInWords = (part: SettingName): string =>
  ENTRIES[part].label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());

export function describeSetting(part: SettingName, value: unknown): string {
  const { words, unset = "none" } = ENTRIES[part];
  return value === null || value === undefined ? unset : words(value);
}

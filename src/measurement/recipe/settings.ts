/** The parts of a recipe, in two tables: the event's settings and the edits of one trace. */
import type { IccsSettings, Polarity } from "../../align/iccs.ts";
import { type Weighting, WEIGHTINGS } from "../../align/mccc.ts";
import { REVERSALS, type Reversals } from "../../align/reversal.ts";
import type { Taper, TimeWindow } from "../../align/window.ts";
import { type Model, MODELS } from "../../earth/travel-time.ts";
import type { Band } from "../../signal/butterworth.ts";
import * as rule from "./rules.ts";

export { isRecord, LARGEST_TERM } from "./rules.ts";

export const STEPS = ["align", "sync", "refine", "mccc"] as const;
export type Step = typeof STEPS[number];

/** A step is computed, or takes the picks that the input holds, or has not been asked for. */
export type StepMode = "run" | "input" | null;

/** Seconds by which stations are late, by name in capitals; a blank and a phase may follow it. */
export type StationTerms = Readonly<Record<string, number>>;

/** Times are seconds. A null is worked out from the data; docs/formats.md says how. */
export interface Settings extends Record<Step, StepMode> {
  /** The header that holds T0, or "model" to predict T0 for every trace. */
  startPick: string;
  /** For files with no O: a UTC time, or "reference". It takes effect as the event is opened. */
  origin: string | null;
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
  /** How far, in all, a trace's time may lie from its T0, beyond the array's median shift. */
  shiftLimit: number | null;
  /** When a trace is taken as reversed: on `clear` evidence, on `any`, or `never`. */
  reversals: Reversals;
  /** After the stack's T1, or where the input's T2 has it. With null, none is picked. */
  onset: number | "input" | null;
  fineWindow: TimeWindow | null;
  fineMaxShift: number | null;
  maxLag: number | null;
  weights: Weighting;
  /** Whether t* and amplitude are measured after MCCC. */
  attenuation: boolean;
  /** The frequency at which `t3_elastic` holds, in Hz. */
  referenceHz: number;
  /** They are applied again after each change. What they deselect is among the traces' decisions. */
  minima: Readonly<Record<"ccc" | "snr" | "coh", number>> | null;
}

export const PICKS = ["t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9"] as const;
export type PickName = typeof PICKS[number];

/** Decisions on one trace. Picks are on its own clock. */
export interface TraceSettings extends Record<PickName, number> {
  selected: boolean;
  polarity: Polarity;
  /** A stretch marked in plain picking. It is saved in the window's headers; no step reads it. */
  markedWindow: TimeWindow;
  /** A doubt that only other events could raise. It is shown among the trace's flags. */
  flag: string;
}

/** The filter's shape unless another is asked for. One pass keeps the onset sharp. */
export const FILTER_SHAPE = { order: 2, passes: 1 } as const;

/** What the tables say of one part, whose values are of type `T`. */
interface Entry<T> {
  label: string;
  /** What holds where nobody decides. A change needs a new recipe version, which keeps the old. */
  default: T | undefined;
  rule: rule.Rule;
  /** The first step that reads it. That step and the later ones go stale when it changes. */
  step: Step | null;
  /** Whether a change casts doubt on the picks that the input holds. */
  recorded: boolean;
  /** A value in words, with its unit. */
  words(value: NonNullable<T>): string;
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

type Setting<T> = Entry<T> & { default: T; flag?: SettingFlag<T> };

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

const secondsFlag = (name: string, help: string): SettingFlag<number> => (
  { name, help, takes: "S", numeric: true, value: ([text]) => Number(text) }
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
  { label, default: null, rule: rule.orNull(rule.DURATION), step, recorded: true, words: seconds }
);
/** `planOf` reads a step's mode; no step does. */
const mode = (label: string): Setting<StepMode> => ({
  label,
  default: null,
  rule: rule.oneOf("run", "input", null),
  step: null,
  recorded: false,
  words: (mode) => mode === "run" ? "run" : "as in the input's picks",
  unset: "not done",
});

/** In the order of a stored recipe. */
export const SETTINGS: { [K in keyof Settings]: Setting<Settings[K]> } = {
  startPick: {
    label: "Starting pick",
    default: "t0",
    rule: {
      ...rule.oneOf(...PICKS, "a", "f", "model"),
      wanted: "a time header (t0 to t9, a or f) or model",
    },
    step: "align",
    recorded: true,
    words: (pick) => pick === "model" ? "predicted" : pick.toUpperCase(),
    flag: {
      name: "pick",
      takes: "HEADER",
      help: "the header that holds the starting pick, or model to predict it (t0)",
      value: ([header]) => header.toLowerCase(),
    },
  },
  origin: {
    label: "Origin time",
    default: null,
    rule: rule.orNull(rule.ORIGIN),
    step: "align",
    recorded: false,
    words: (origin) => origin === "reference" ? "the files' reference time" : origin,
    unset: "as in the files",
    flag: {
      name: "origin",
      takes: "TIME",
      help: "for files with no O: a UTC time, or reference if their reference time is the origin",
      value: ([time]) => time,
    },
  },
  phase: {
    label: "Phase",
    default: null,
    rule: rule.orNull(rule.PHASE),
    step: "align",
    recorded: false,
    words: String,
    flag: nameFlag("phase", "the phase (T0's label); predicts T0 for traces that have none"),
  },
  model: {
    label: "Model that predicts T0",
    default: null,
    rule: rule.orNull(rule.oneOf(...MODELS)),
    step: "align",
    recorded: false,
    words: String,
    flag: nameFlag("model", "iasp91 or ak135, for predictions and corrections (iasp91)", MODELS),
  },
  stationTerms: {
    label: "Station terms",
    default: null,
    rule: rule.orNull(rule.STATION_TERMS),
    step: null,
    recorded: false,
    words: (terms) => `${Object.keys(terms).length} given`,
  },
  delta: {
    ...duration("Sample interval", "align"),
    recorded: false,
    flag: secondsFlag("delta", "the common sample interval (that of most traces)"),
  },
  filter: {
    label: "Filter",
    default: null,
    rule: rule.orNull(rule.BAND),
    step: "align",
    recorded: true,
    words: ({ low, high, order, passes }) =>
      `${bandInWords(low, high)}, Butterworth of order ${order}, ${
        passes === 2 ? "zero phase" : "causal"
      }`,
  },
  taper: {
    label: "Taper",
    default: { type: "hanning", width: 0.1 },
    rule: rule.TAPER,
    step: "align",
    recorded: false,
    words: ({ type, width }) => `${TAPER_NAMES[type]}, over ${figure(100 * width)}% of each cut`,
  },
  wholeSamples: {
    label: "Lags in whole samples",
    default: false,
    rule: rule.oneOf(true, false),
    step: "align",
    recorded: false,
    words: (on) => on ? "yes" : "no",
    flag: {
      name: "whole-samples",
      help: "the original's arithmetic: lags and cuts in whole samples",
      value: () => true,
    },
  },
  iccs: {
    label: "ICCS",
    default: { maxRounds: 10, tolerance: 0.001, convergence: "coef", stackWeights: "coef" },
    rule: rule.ICCS,
    step: "align",
    recorded: false,
    words: ({ maxRounds, tolerance, convergence, stackWeights }) =>
      `up to ${maxRounds} rounds, until successive stacks ${
        convergence === "coef" ? "correlate to within" : "differ by less than"
      } ${tolerance}${convergence === "coef" ? " of 1" : ""}; traces weighted ${
        stackWeights === "coef" ? "by their correlation" : "equally"
      }`,
  },
  window: {
    label: "Window around T0",
    default: [-15, 15],
    rule: rule.WINDOW,
    step: "align",
    recorded: true,
    words: span,
    flag: windowFlag("window", "window of step a, in seconds around T0 (-15 15)"),
  },
  maxShift: duration("Largest shift in step a", "align"),
  shiftLimit: {
    ...duration("Largest shift from T0, beyond the array's", "align"),
    flag: secondsFlag(
      "max-shift",
      "how far a time may lie from its T0, beyond the array's median shift (no limit)",
    ),
  },
  reversals: {
    label: "Reversals",
    default: "clear",
    rule: rule.oneOf(...REVERSALS),
    step: "align",
    recorded: false,
    words: (when) => when === "never" ? "never" : `on ${when} evidence`,
    flag: { name: "no-reversals", help: "take no trace as reversed", value: () => "never" },
  },
  onset: {
    label: "Onset after the stack's T1",
    default: null,
    rule: rule.orNull({ ...rule.TIME, accepts: (v) => v === "input" || rule.TIME.accepts(v) }),
    step: "sync",
    recorded: true,
    words: (onset) => onset === "input" ? "as in the input's picks" : seconds(onset),
    unset: "not picked",
    flag: secondsFlag("onset", "step b: the onset, in seconds after the stack's T1 (not picked)"),
  },
  fineWindow: {
    label: "Window around T2",
    default: null,
    rule: rule.orNull(rule.WINDOW),
    step: "sync",
    recorded: true,
    words: span,
    flag: windowFlag("fine-window", "window of steps c and d, around T2 (step a's stretch)"),
  },
  fineMaxShift: duration("Largest shift in step c", "refine"),
  maxLag: {
    ...duration("MCCC's largest lag", "mccc"),
    unset: "automatic",
    flag: secondsFlag(
      "max-lag",
      "MCCC's largest lag (10 samples, or a quarter period if that is longer)",
    ),
  },
  weights: {
    label: "MCCC's weighting",
    default: "nowe",
    rule: rule.oneOf(...WEIGHTINGS),
    step: "mccc",
    recorded: true,
    words: (weighting) => WEIGHTING_WORDS[weighting],
    flag: nameFlag("weights", "MCCC's weighting: nowe, lnco or lnre (nowe)", WEIGHTINGS),
  },
  attenuation: {
    label: "Attenuation and amplitude",
    default: false,
    rule: rule.oneOf(true, false),
    step: null,
    recorded: false,
    words: (on) => on ? "measured" : "not measured",
    flag: {
      name: "attenuation",
      help: "also measure t*, amplitude and the time without attenuation's delay",
      value: () => true,
    },
  },
  referenceHz: {
    label: "Reference frequency of the elastic time",
    default: 1,
    rule: rule.FREQUENCY,
    step: null,
    recorded: false,
    words: (hz) => `${figure(hz)} Hz`,
    flag: {
      name: "reference-hz",
      takes: "HZ",
      numeric: true,
      help: "with --attenuation: the frequency at which t3_elastic holds (1)",
      value: ([text]) => Number(text),
    },
  },
  minima: {
    label: "Minima",
    default: null,
    rule: rule.orNull(rule.MINIMA),
    step: null,
    recorded: false,
    words: ({ ccc, snr, coh }) => `at least CCC ${ccc}, SNR ${snr} and COH ${coh}`,
  },
  align: mode("Step a (ICCS-A)"),
  sync: mode("Step b (Sync)"),
  refine: mode("Step c (ICCS-B)"),
  mccc: mode("Step d (MCCC)"),
};

const PICK_READERS: Step[] = ["align", "align", "refine", "mccc"];

/** The label follows the trace's name. */
export const TRACE_SETTINGS: { [K in keyof TraceSettings]: Entry<TraceSettings[K]> } = {
  selected: {
    label: "selection",
    default: true,
    rule: rule.oneOf(true, false),
    step: "align",
    recorded: true,
    words: (selected) => selected ? "selected" : "deselected",
  },
  polarity: {
    label: "polarity",
    default: undefined,
    rule: rule.oneOf(1, -1),
    step: "align",
    recorded: true,
    words: (polarity) => polarity === 1 ? "not reversed" : "reversed",
  },
  markedWindow: {
    label: "window",
    default: undefined,
    rule: rule.WINDOW,
    step: null,
    recorded: true,
    words: span,
  },
  flag: {
    label: "flag",
    default: undefined,
    rule: { wanted: "a text", accepts: (value) => typeof value === "string" },
    step: null,
    recorded: false,
    words: String,
  },
  ...Object.fromEntries(PICKS.map((pick, n): [PickName, Entry<number>] => [pick, {
    label: pick.toUpperCase(),
    default: undefined,
    rule: rule.TIME,
    step: PICK_READERS[n] ?? null,
    recorded: true,
    words: seconds,
  }])) as Record<PickName, Entry<number>>,
};

export type Part = keyof Settings | keyof TraceSettings;

export const ENTRIES: Record<Part, Entry<unknown>> = { ...SETTINGS, ...TRACE_SETTINGS };
export const PARTS = Object.keys(ENTRIES) as Part[];

export const DEFAULTS = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, entry]) => [name, entry.default]),
) as unknown as Settings;

/** A part's label as it stands within a sentence. */
export const partInWords = (part: Part): string =>
  ENTRIES[part].label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());

export function inWords(part: Part, value: unknown): string {
  const { words, unset = "none" } = ENTRIES[part];
  return value === null || value === undefined ? unset : words(value);
}

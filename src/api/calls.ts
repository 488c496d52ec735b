/**
 * What each export and method takes, for `checkCall`. These rules settle the kind of each value.
 * Its range is mostly checked further down, where the commands' flags meet the same words.
 */
import * as v from "npm:valibot@1.6.0";
import type { ArrivalOptions } from "../export/options.ts";
import type { FetchOptions } from "../fetch/fetch.ts";
import type { DrawOptions, Style } from "../figures/drawing.ts";
import type { KindOptions } from "../figures/event/kinds.ts";
import type { FigureOptions } from "../figures/figure.ts";
import type { ImageFigureOptions } from "../figures/image/kinds.ts";
import type { StudyFigureOptions } from "../figures/study/kinds.ts";
import { DURATION, WINDOW } from "../measurement/recipe/rules.ts";
import { DEFAULTS, PICKS } from "../measurement/recipe/settings.ts";
import { type OpenOptions, SETTING_OPTIONS } from "../options/instructions.ts";
import type { PickerOptions } from "../picker/protocol.ts";
import type { PrepareSettings } from "../prepare/settings.ts";
import { NUMBER, oneOf, orNull, type Rule, rule, TEXT } from "../schema.ts";
import type { Band } from "../signal/butterworth.ts";

/** A value, or an object of options. That may be left out unless it `needs` some. */
export type Parameter = Rule | { options: Record<string, Rule>; needs?: readonly string[] };

/** The rules take more than the types promise, as the releases did. So only the names are tied. */
type Rules<Options> = Record<keyof Options, Rule>;

/** An object of named values, which a list, a Map or a promise is not. */
export const isPlain = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

const PLAIN = v.custom<Record<string, unknown>>(isPlain);

const either = (wanted: string, ...schemas: v.GenericSchema[]): Rule =>
  rule(wanted, v.union(schemas));
const oneOrMore = (wanted: string, item: Rule): Rule => either(wanted, item, v.array(item));
const numbers = (wanted: string, count: number): Rule =>
  rule(wanted, v.pipe(v.array(NUMERAL), v.length(count)));
const each = <Name extends string>(rule: Rule, ...names: Name[]): Record<Name, Rule> =>
  Object.fromEntries(names.map((name) => [name, rule])) as Record<Name, Rule>;

/** No setting has lists or objects deeper than this, and one that holds itself has no end. */
const DEEPEST = 4;

function isData(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) {
    return !["function", "symbol", "bigint"].includes(typeof value);
  }
  return (Array.isArray(value) || isPlain(value)) && depth < DEEPEST &&
    Object.values(value).every((item) => isData(item, depth + 1));
}

/** For a value that has its own rule further down, as each setting of a recipe has. */
const DATA = rule(
  "a number, a text, or a list or an object of those",
  v.custom((value) => isData(value)),
);
const NOTHING = oneOf(null, undefined);
/** A number, also as a script's command line gives it. */
const NUMERAL = rule(
  "a number",
  v.union([NUMBER, v.pipe(v.string(), v.trim(), v.nonEmpty(), v.transform(Number), NUMBER)]),
);
const LABEL = either("a text", TEXT, NUMBER);
const SWITCH = rule("true or false", oneOf(true, false, 1, 0, null));
/** Any value that JavaScript takes as true shows a part of a figure, unless it reads as "no". */
const SHOWN = rule(
  SWITCH.wanted,
  v.pipe(DATA, v.check((value) => typeof value !== "string" || !/^(false|no|off|0)$/i.test(value))),
);
const PATH = rule("a path, as a text", v.pipe(v.string(), v.regex(/^[^\0]+$/)));
const FILE = either(
  PATH.wanted,
  PATH,
  v.pipe(v.instance(URL), v.check((url) => url.protocol === "file:")),
);
const PATHS = oneOrMore("a path, or a list of paths", PATH);
const PICK = rule("a pick, from t0 to t9", v.picklist(PICKS));
/** `NET.STA`, `NET.STA.LOC.CHA` or a file's name; or a list of these. */
export type Stations = string | readonly string[];
const STATIONS = oneOrMore('a name such as "UW.HOOD", or a list of names', LABEL);

const isSamples = (value: unknown): value is ArrayLike<number> =>
  ArrayBuffer.isView(value) && "length" in value && typeof Reflect.get(value, 0) !== "bigint" ||
  Array.isArray(value) && value.every((sample) => typeof sample === "number");
const SEISMOGRAM = rule(
  "a seismogram: { file, headers, samples }, as `await readSac(path)` gives",
  v.pipe(
    PLAIN,
    v.object({ samples: v.custom(isSamples), headers: v.pipe(DATA, PLAIN), file: v.nullish(TEXT) }),
  ),
);
const SOURCE = either(
  "the name of a folder or of files, a list of names, or a list of seismograms { file, headers, samples }",
  PATHS,
  SEISMOGRAM,
  v.array(SEISMOGRAM),
);

const ORIENTATION_ROWS = rule(
  "the rows that `await orient(input)` gives",
  v.pipe(
    v.array(v.object({
      ...each(TEXT, "network", "station", "location", "fault"),
      ...each(orNull(NUMBER), "azimuth_error_deg", "uncertainty_deg"),
      ...each(NUMBER, "latitude", "longitude"),
    })),
    v.nonEmpty(),
  ),
);

const OPEN: Rules<OpenOptions> = {
  event: orNull(TEXT),
  component: TEXT,
  ...each(DATA, "pick", "origin", "phase", "model"),
  stationTerms: either(
    'a file, or seconds by station: { "UW.HOOD": 0.12 }',
    PATH,
    v.pipe(DATA, PLAIN),
    NOTHING,
  ),
  ...each(DATA, "delta", "taper", "wholeSamples"),
  stations: FILE,
  orientations: FILE,
  recipe: FILE,
  config: either(
    "true, false, or the path of a ttdefaults.conf",
    oneOf(true, false, null, ""),
    FILE,
  ),
};
const MEASURE = {
  ...OPEN,
  ...each(DATA, "auto", "exclude", "minima", ...SETTING_OPTIONS.filter((name) => !(name in OPEN))),
  bands: rule("a list of bands, such as [[0.5, 2], [1, 4]]", v.array(DATA)),
  known: PATH,
};

const STYLE: Record<keyof Style, v.GenericSchema> = {
  ...each(TEXT, "selected", "deselected", "window", "span"),
  ...each(NUMERAL, "fillOpacity", "windowOpacity", "spanOpacity", "fewestInSpan"),
  picks: v.array(v.pipe(PLAIN, v.object({ color: TEXT, dash: v.array(NUMBER) }))),
  qualityWeights: v.strictTuple([NUMERAL, NUMERAL, NUMERAL]),
};
const DRAW: Rules<DrawOptions> = {
  relativeTo: either(`${PICK.wanted}, or null for the origin`, PICK, oneOf(null, false)),
  range: orNull(rule(
    WINDOW.wanted,
    v.custom((value) => isSamples(value) && WINDOW.accepts(Array.from(value))),
  )),
  fill: rule("1, -1 or 0", oneOf(1, -1, 0, "1", "-1", true, false, null)),
  scale: orNull(NUMERAL),
  ...each(SHOWN, "scaleInWindow", "picks", "window", "phases", "stack", "deviation", "colors"),
  sort: orNull(rule('a sort key as a text, such as "1" or "dist-"', TEXT)),
  style: orNull(
    rule(
      'colours and opacities, such as { selected: "black" }',
      v.pipe(PLAIN, v.partial(v.object(STYLE))),
    ),
  ),
};
const LAYOUT: Rules<FigureOptions> = {
  width: either("millimetres, or single, medium or double", NUMBER, TEXT),
  height: NUMBER,
  columns: NUMBER,
  letters: SHOWN,
};

/** A mark of Observable Plot, a function, or a list of those. */
const isMark = (value: unknown, depth = 0): boolean =>
  Array.isArray(value)
    ? depth < DEEPEST * 2 && value.every((item) => item == null || isMark(item, depth + 1))
    : typeof value === "function" || isPlain(value) && typeof value.render === "function";
const FINISH = {
  ...LAYOUT,
  title: either("a text", LABEL, oneOf(null, false)),
  marks: rule(
    "marks, such as (Plot) => Plot.ruleX([0])",
    v.custom((value) => !value || isMark(value)),
  ),
};
const LABELS = orNull(oneOf("station", "file"));

/** What to draw, and how large. */
export interface PlotOptions
  extends DrawOptions, FigureOptions, Pick<KindOptions, "unit" | "marks" | "labels"> {
  /** Draws only these, in this order. */
  stations?: Stations;
  /** Above the first panel. */
  title?: string;
  /** Band-passes the drawn traces between these corners, in Hz. The picks stay. */
  band?: readonly [low: number, high: number];
  /** The same, with poles (2) and passes (1). With null, the traces are drawn unfiltered. */
  filter?: Partial<Band> | null;
}

const PLOT: Rules<PlotOptions> = {
  ...DRAW,
  ...FINISH,
  unit: TEXT,
  filter: DATA,
  labels: LABELS,
  stations: STATIONS,
  band: numbers("two corners in Hz, such as [0.5, 2]", 2),
};
const STUDY_PLOT: Rules<StudyFigureOptions> = {
  ...each(DATA, "phase", "stations", "band", "minGrade"),
  ...FINISH,
};
const IMAGE_PLOT: Rules<ImageFigureOptions> = {
  ...each(DATA, "depths", "line", "limit"),
  ...FINISH,
};

/** How the picker opens in a notebook, and the files that it writes. */
export interface NotebookPickerOptions extends PickerOptions {
  /** A JSON file that keeps each click, and is replayed whenever the cell runs. */
  recipe?: string;
  /** The `.aimbat` file that Save writes (the event's name, in the working folder). */
  save?: string;
}

const PICKER: Rules<NotebookPickerOptions> = {
  ...DRAW,
  ...each(PATH, "recipe", "save"),
  ...each(SHOWN, "rescaleOnZoom", "dividers"),
  mode: oneOf("align", "pick", "view"),
  baseline: oneOf("index", "zero", "degrees", "km", "azimuth", "backazimuth"),
  labels: LABELS,
  perPage: orNull(numbers("the most selected and deselected traces, such as [30, 10]", 2)),
};

const ROWS: Rules<Omit<ArrivalOptions, "corrections" | "pierce">> = {
  ...each(DATA, "minGrade", "unflagged", "elastic", "minUncertainty"),
  ...each(
    DATA,
    "events",
    "stations",
    "phases",
    "excludeEvents",
    "excludeStations",
    "excludePhases",
  ),
  ...each(DATA, "stationTerms", "clocks", "crust"),
};
const ARRIVALS: Rules<ArrivalOptions & { format: unknown }> = {
  ...each(DATA, "corrections", "pierce"),
  ...ROWS,
  format: TEXT,
};
const PREPARE: Rules<PrepareSettings> = {
  ...each(DATA, "phase", "component", "model", "before", "after"),
  ...each(DATA, "response", "units", "preFilter"),
  channels: orNull(rule('a list of codes, such as ["BH"]', v.array(TEXT))),
};
const CODES = oneOrMore("a text, or a list of texts", LABEL);
const DATE = either("a UTC time, such as 1997-04-01", TEXT, v.instance(Date));
const FETCH: Rules<FetchOptions> = {
  ...each(PATH, "out", "events", "credentials"),
  ...each(CODES, "network", "station", "location", "channel"),
  ...each(oneOrMore(CODES.wanted, TEXT), "phase", "centre", "eventId"),
  eventCentre: TEXT,
  ...each(DATE, "start", "end"),
  ...each(NUMBER, "minMagnitude", "maxMagnitude", "before", "after"),
  region: numbers("south, north, west and east, in degrees", 4),
  ...each(numbers("the least and the greatest, such as [30, 95]", 2), "depth", "distance"),
  ...each(SWITCH, "dryRun", "askAgain"),
};

const options = (options: Record<string, Rule>, ...needs: string[]): Parameter =>
  needs.length > 0 ? { options, needs } : { options };
const orTakenBack = (wanted: string, rule: Rule): Rule =>
  either(`${wanted}, or null to take it back`, rule, NOTHING);

/**
 * The parameters of each call, in order. An event, a study or a figure is not among them: the call
 * tells those apart itself.
 */
export const CALLS = {
  open: { source: SOURCE, options: options(OPEN) },
  measure: { source: SOURCE, options: options(MEASURE) },
  readSac: { path: PATH },
  writeSac: {
    seismogram: SEISMOGRAM,
    path: PATH,
    options: options({
      byteOrder: rule(
        "little or big",
        v.union([v.literal("little"), v.pipe(v.string(), v.regex(/^big/i))]),
      ),
      version: oneOf(6, 7),
    }),
  },
  resample: {
    seismogram: SEISMOGRAM,
    delta: rule(DURATION.wanted, v.pipe(NUMERAL, v.check((delta) => Number(delta) > 0))),
  },
  save: {
    path: PATH,
    options: options({ ...ARRIVALS, layout: TEXT, style: DRAW.style, dpi: orNull(NUMERAL) }),
  },
  "save of a figure": { path: PATH, options: options({ dpi: NUMERAL }) },
  "save of a study": { path: PATH, options: options({ ...ARRIVALS, image: PATHS }) },
  "save of a study's report": { options: options({ format: TEXT, image: PATHS }) },
  plot: {
    kind: rule('the name of a figure, such as "section"', TEXT),
    options: options(PLOT),
  },
  "plot of a study": {
    kind: rule('the name of a figure, such as "terms"', TEXT),
    options: options(STUDY_PLOT),
  },
  "plot of an image": {
    kind: either(
      'the name of a figure, such as "slice", or a list of names',
      TEXT,
      v.pipe(v.array(TEXT), v.nonEmpty()),
    ),
    options: options(IMAGE_PLOT),
  },
  "plot of orientations": { rows: ORIENTATION_ROWS, options: options(FINISH) },
  "save of orientations": { rows: ORIENTATION_ROWS, path: PATH, options: options({}) },
  orient: {
    input: either("the name of a folder, or a list of seismograms", PATH, v.array(SEISMOGRAM)),
    options: options({ origin: TEXT, stations: FILE }),
  },
  invert: {
    study: rule("a study, or the path of its results", PATH),
    options: options({
      ...ROWS,
      ...each(
        DATA,
        "phase",
        "band",
        "minDistance",
        "spacingKm",
        "depthKm",
        "smoothing",
        "damping",
        "statics",
      ),
    }),
  },
  "save of an image": { path: PATH, options: options({}) },
  compose: { options: options(LAYOUT) },
  picker: { options: options(PICKER) },
  viewer: { options: options({ file: PATH }) },
  travelTime: {
    question: options(
      {
        ...each(TEXT, "phase", "model"),
        ...each(NUMERAL, "depthKm", "distanceDeg"),
        ...each(NUMBER, "latitude", "azimuthDeg"),
      },
      "phase",
      "depthKm",
      "distanceDeg",
    ),
  },
  prepare: {
    options: options(
      { waveforms: PATHS, stations: PATHS, event: PATH, orientations: PATH, ...PREPARE },
      "waveforms",
    ),
  },
  prepareStudy: {
    source: either(
      "the folder that was fetched, or the paths of { waveforms, stations, events }",
      PATH,
      PLAIN,
    ),
    options: options({ out: PATH, jobs: NUMBER, orientations: PATH, ...PREPARE }, "out"),
  },
  "prepareStudy of a fetched folder": { source: options({ raw: PATH, stations: PATHS }, "raw") },
  "prepareStudy of an archive": {
    source: options({ waveforms: PATHS, stations: PATHS, events: PATH }, "waveforms"),
  },
  fetchStudy: { options: options(FETCH, "phase") },
  openStudy: { folder: PATH, options: options({ out: PATH, ...OPEN }) },
  mergeStudies: {
    folders: rule("a list of folders of results", v.pipe(v.array(PATH), v.nonEmpty())),
    options: options({ out: PATH }, "out"),
  },

  deselect: { stations: STATIONS, options: options({ reason: TEXT }) },
  select: { stations: STATIONS },
  selectByQuality: { minima: options(each(NUMBER, "ccc", "snr", "coh")) },
  setPolarity: { stations: STATIONS, polarity: orTakenBack("1, -1 for reversed", oneOf(1, -1)) },
  setPick: {
    stations: STATIONS,
    pick: PICK,
    time: orTakenBack("a number of seconds", NUMBER),
    options: options({ anchors: DATA }),
  },
  markWindow: { stations: STATIONS, window: orTakenBack(WINDOW.wanted, WINDOW) },
  filter: { options: options(each(DATA, "low", "high", "order", "passes")) },
  align: {
    options: options(
      each(DATA, "window", "maxShift", "shiftLimit", "reversals", ...Object.keys(DEFAULTS.iccs)),
    ),
  },
  pickOnset: {
    options: options({
      offset: either("a number of seconds, or null for no onset", NUMBER, oneOf(null, "input")),
      ...each(DATA, "window", "anchors"),
    }, "offset"),
  },
  refine: { options: options({ maxShift: DATA }) },
  mccc: { options: options(each(DATA, "maxLag", "weights", "nearbyChoices")) },
  attenuation: { options: options({ referenceHz: DATA }) },
  stack: { options: options({ relativeTo: PICK }) },
  traces: { options: options({ relativeTo: PICK }) },

  "a study's measure": {
    options: options({
      ...MEASURE,
      shard: numbers("share K of N, as [K, N]", 2),
      passes: NUMBER,
      jobs: NUMBER,
      settings: PATH,
    }),
  },
  arrivals: {
    options: options({ minGrade: rule("A, B, C or D", oneOf(..."ABCD")), phase: TEXT }),
  },
  event: { name: TEXT, which: options({ phase: TEXT, band: TEXT }) },
  keep: { options: options({ verdict: oneOf("accepted", "rejected", null), note: TEXT }) },
} satisfies Record<string, Record<string, Parameter>>;

export type CallName = keyof typeof CALLS;

/** The flags of all that draw, and the options that they stand for. It loads no plotting library. */
import { withoutUndefined } from "../../defined.ts";
import { UsageError } from "../../errors.ts";
import type { Baseline } from "../../figures/drawing.ts";
import type { FigureOptions } from "../../figures/figure.ts";
import { type PickName, PICKS } from "../../measurement/recipe/settings.ts";
import type { PickerOptions } from "../../picker/protocol.ts";
import { commandConfig } from "../configuration.ts";
import type { Arguments, Flag } from "./flags.ts";

const flag = (letter: string, help: string): Flag => ({ also: [`-${letter}`], help });
const numbers = (letter: string, takes: string, help: string): Flag => (
  { ...flag(letter, help), takes, numeric: true }
);

export const DRAW_FLAGS: Record<string, Flag> = {
  fill: {
    ...flag("f", "fill the positive (1) or negative (-1) wiggles, or none (0)"),
    takes: "SIGN",
    choices: ["1", "-1", "0"],
  },
  relative: numbers("r", "N", "times after the pick TN; with -1, after the origin"),
  rescale: flag("u", "scale the traces again after each zoom"),
  "show-picks": flag("k", "show the picks"),
  "show-window": flag("w", "show the window"),
  "show-phases": { help: "mark the other phases that the model predicts" },
  range: numbers("x", "A B", "the time axis, in seconds"),
  scale: numbers("y", "F", "a trace's height, in trace spacings (2); 0 for one common scale"),
  "scale-in-window": flag("Y", "scale each trace by its peak in the window"),
  "sample-rate": numbers("S", "HZ", "the common sample rate (that of most traces)"),
};

export const BASELINE_FLAGS: Record<Baseline, Flag> = {
  index: flag("i", "one trace under another, as SAC's p1"),
  zero: flag("z", "all on one baseline, as SAC's p2"),
  degrees: flag("d", "a record section, by distance in degrees"),
  km: flag("D", "a record section, by distance in km"),
  azimuth: flag("a", "by azimuth"),
  backazimuth: flag("b", "by back-azimuth"),
};

/** Those of `sacplot`, besides the baseline. */
export const PLOT_FLAGS: Record<string, Flag> = {
  stack: flag("m", "show the mean of the traces"),
  deviation: flag("s", "show the mean and its standard deviation"),
  colors: flag("C", "a colour for each trace"),
};

/** Those of `sacppk` and `ttpick`. */
export const PAGE_FLAGS: Record<string, Flag> = {
  dividers: flag("b", "draw a line between traces"),
  "station-labels": flag("n", "label traces by station, not by file"),
  "per-page": numbers("m", "SELECTED DESELECTED", "the most traces on a page"),
  sort: {
    ...flag("s", "i file order, 0 mean quality, 1 CCC, 2 SNR, 3 COH, t pick less T0, or a header"),
    takes: "KEY[-]",
  },
};

export const TTPICK_DEFAULTS: PickerOptions = {
  mode: "align",
  perPage: [37, 3],
  sort: "1",
  fill: 1,
  relativeTo: "t0",
  range: [-30, 30],
  picks: true,
  window: true,
  labels: "station",
};

/** `defaults` under those of the flags above that were given. Fails on a wrong call. */
export function drawOptions(args: Arguments, defaults: PickerOptions = {}): PickerOptions {
  const on = (key: string): true | undefined => args.on(key) || undefined;
  const [range, perPage] = [args.pair("range"), args.pair("per-page")];
  if (range && !(range[0] < range[1])) {
    throw new UsageError(`-x is ${range.join(" ")}.\nGive a start and a later end, in seconds.`);
  }
  if (perPage && !(perPage.every(Number.isInteger) && perPage[0] >= 1 && perPage[1] >= 0)) {
    throw new UsageError(`-m is ${perPage.join(" ")}.\nGive two counts, the first at least 1.`);
  }
  const baselines = (Object.keys(BASELINE_FLAGS) as Baseline[]).filter(on);
  if (baselines.length > 1) {
    throw new UsageError(`there are several baselines: ${baselines.join(", ")}.\nGive one.`);
  }
  const scale = args.number("scale");
  const given: PickerOptions = {
    fill: args.number("fill") as PickerOptions["fill"],
    relativeTo: pickNumbered(args.number("relative")),
    rescaleOnZoom: on("rescale"),
    picks: on("show-picks"),
    window: on("show-window"),
    phases: on("show-phases"),
    range,
    // In the manual's scripts, any scale that is not positive turns the scaling off.
    scale: scale && Math.max(0, scale),
    scaleInWindow: on("scale-in-window"),
    baseline: baselines[0],
    stack: on("stack") ?? on("deviation"),
    deviation: on("deviation"),
    colors: on("colors"),
    dividers: on("dividers"),
    labels: on("station-labels") && "station",
    perPage,
    sort: args.text("sort"),
    style: commandConfig().path === undefined ? undefined : commandConfig().style,
  };
  return { ...defaults, ...withoutUndefined(given) };
}

function pickNumbered(n: number | undefined): PickName | null | undefined {
  if (n === undefined) return undefined;
  if (n === -1) return null;
  if (PICKS[n]) return PICKS[n];
  throw new UsageError(`-r is ${n}.\nGive a pick's number, from 0 to 9.`);
}

/** The sample interval of `-S`. As in the manual's configuration, a negative rate keeps the traces' own. */
export function deltaOf(args: Arguments): number | null | undefined {
  const rate = args.number("sample-rate");
  if (rate === undefined) return undefined;
  if (rate === 0) throw new UsageError("-S is 0.\nGive samples per second.");
  return rate > 0 ? 1 / rate : null;
}

export const SIZE_FLAGS: Record<string, Flag> = {
  width: { takes: "MM", help: "in mm, or a journal's column: single, medium or double (double)" },
  height: { takes: "MM", numeric: true, help: "in mm (what suits the content)" },
  dpi: { takes: "N", numeric: true, help: "dots per inch of a PNG (300)" },
};

/** The kind of figure that each baseline of `sacplot` gives. */
export const KIND_OF = {
  index: "p1",
  zero: "p2",
  degrees: "section",
  km: "section",
  azimuth: "azimuth",
  backazimuth: "backazimuth",
} as const satisfies Record<Baseline, string>;

export function sizeOf(args: Arguments): Pick<FigureOptions, "width" | "height"> {
  const width = args.text<"single" | "medium" | "double">("width");
  return {
    width: Number.isFinite(Number(width)) ? Number(width) : width,
    height: args.number("height"),
  };
}

/** The file of `-o`. Fails on a wrong call, before any file is read. */
export function figurePath(args: Arguments): string {
  const path = args.text("out")!;
  if (/\.(svg|png|pdf)$/i.test(path)) return path;
  throw new UsageError(`cannot tell the format of ${path}.\nEnd it in .svg, .png or .pdf.`);
}

/** As `figurePath`, for a page. */
export function pagePath(args: Arguments): string {
  const path = args.text("out")!;
  if (/\.html?$/i.test(path)) return path;
  throw new UsageError(`the page is ${path}.\nEnd it in .html.`);
}

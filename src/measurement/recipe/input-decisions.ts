/** The decisions that an input already holds in its headers. */
import * as v from "npm:valibot@1.6.0";
import { FEWEST_TRACES } from "../../align/mccc.ts";
import type { TimeWindow } from "../../align/window.ts";
import type { Gather } from "../../gather/gather.ts";
import { type Headers, numberHeader, textHeader } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import type { Band } from "../../signal/butterworth.ts";
import { median } from "../../signal/vectors.ts";
import { type Action, authored, type Change, setting } from "./actions.ts";
import { FILTER_SHAPE, SETTINGS } from "./settings.ts";

const TIME = v.pipe(v.string(), v.regex(/^(t\d|a|f)$/));
const USER = v.pipe(v.string(), v.regex(/^user\d$/));
const KUSER = v.pipe(v.string(), v.regex(/^kuser[0-2]$/));

/** The SAC headers in which a lab keeps what AIMBAT measures. */
export const HEADER_USE = v.strictObject({
  /** T0 to T3. */
  picks: v.pipe(v.strictTuple([TIME, TIME, TIME, TIME]), v.readonly()),
  window: v.pipe(v.strictTuple([USER, USER]), v.readonly()),
  selected: KUSER,
  quality: v.strictObject({ ccc: USER, snr: USER, coh: USER }),
  filter: v.strictObject({
    type: KUSER,
    on: USER,
    twoPasses: USER,
    low: USER,
    high: USER,
    order: USER,
  }),
});
export type HeaderUse = v.InferOutput<typeof HEADER_USE>;

export const USUAL_HEADERS: HeaderUse = {
  picks: ["t0", "t1", "t2", "t3"],
  window: ["user8", "user9"],
  selected: "kuser0",
  quality: { ccc: "user0", snr: "user1", coh: "user2" },
  filter: {
    type: "kuser1",
    on: "user3",
    twoPasses: "user4",
    low: "user5",
    high: "user6",
    order: "user7",
  },
};

export function isSelectedIn(headers: Headers, use: HeaderUse): boolean {
  return textHeader(headers, use.selected).toLowerCase() !== "false";
}

export function inputActions({ traces }: Gather, use: HeaderUse): Action[] {
  const deselected = traces.filter(({ headers }) => !isSelectedIn(headers, use));
  const started = traces.filter(({ headers }) =>
    isSelectedIn(headers, use) && numberHeader(headers, use.picks[0]) !== undefined
  );
  const filter = heldFilter((started[0] ?? traces[0]).headers, use.filter);
  return authored("input", [
    ...deselected.map(({ id }): Change => ({
      set: "selected",
      trace: id,
      value: false,
      why: `deselected in the input by ${use.selected.toUpperCase()}`,
    })),
    ...setting({ startPick: use.picks[0] === "t0" ? undefined : use.picks[0], filter }),
    ...heldSteps(started, use),
  ]).filter((action) => action.value !== undefined);
}

/**
 * Whether ICCS has been over a trace. A window does not tell: plain picking marks one too, and other
 * programs keep numbers of their own in its headers, as they keep predicted phases in T1 to T3.
 */
function wasAligned({ headers }: Trace, use: HeaderUse): boolean {
  const isCorrelation = (header: string): boolean =>
    Math.abs(numberHeader(headers, header) ?? NaN) <= LARGEST_CORRELATION;
  const selection = textHeader(headers, use.selected);
  // AIMBAT 1's `iccs` may leave the selection unset. It labels no pick.
  const isOwn = selection
    ? /^(true|false)$/i.test(selection)
    : !textHeader(headers, `k${use.picks[1]}`);
  return isOwn && isCorrelation(use.quality.ccc);
}

/** One, with room for the rounding of sums in single precision. */
const LARGEST_CORRELATION = 1.001;

function heldSteps(traces: Trace[], use: HeaderUse): Change[] {
  const [, t1, t2, t3] = use.picks;
  const has = (trace: Trace, header: string): boolean =>
    numberHeader(trace.headers, header) !== undefined;
  const measured = traces.filter((trace) => [t1, ...use.window].every((name) => has(trace, name)));
  const aligned = measured.filter((trace) => wasAligned(trace, use));
  if (measured.length < Math.max(2, traces.length / 2) || aligned.length < measured.length / 2) {
    return [];
  }

  const windowAround = (pick: string): TimeWindow | undefined => {
    const window = medianWindow(measured.map(({ headers }) => headers), use.window, pick);
    return SETTINGS.window.rule.accepts(window) ? window : undefined;
  };
  if (!measured.every((trace) => has(trace, t2))) {
    return setting({ align: "input", window: windowAround(t1) });
  }
  return setting({
    align: "input",
    sync: "input",
    refine: "input",
    mccc: measured.length >= FEWEST_TRACES && measured.every((trace) => has(trace, t3))
      ? "input"
      : undefined,
    onset: "input",
    fineWindow: windowAround(t2),
  });
}

/** In seconds around `pick`, to the millisecond. Each of `all` must hold the pick and both edges. */
export function medianWindow(
  all: readonly Headers[],
  edges: readonly [string, string],
  pick: string,
): TimeWindow {
  const [start, end] = edges.map((edge) =>
    +median(all.map((headers) => numberHeader(headers, edge)! - numberHeader(headers, pick)!))
      .toFixed(3)
  );
  return [start, end];
}

function heldFilter(headers: Headers, use: HeaderUse["filter"]): Band | undefined {
  const type = textHeader(headers, use.type).toLowerCase();
  if (!/^(band|low|high)pass$/.test(type) || numberHeader(headers, use.on) !== 1) return undefined;
  const corner = (header: string): number => +(numberHeader(headers, header) ?? NaN).toPrecision(6);
  const band: Band = {
    low: type === "lowpass" ? undefined : corner(use.low),
    high: type === "highpass" ? undefined : corner(use.high),
    order: numberHeader(headers, use.order) ?? FILTER_SHAPE.order,
    passes: numberHeader(headers, use.twoPasses) === 1 ? 2 : 1,
  };
  return SETTINGS.filter.rule.accepts(band) ? band : undefined;
}

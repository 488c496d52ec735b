/** What a panel of traces shows, whatever its size. */
import { abridged } from "../../abridged.ts";
import type { TimeWindow } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import { labelsOf } from "../../gather/trace.ts";
import { type PickName, PICKS } from "../../measurement/recipe/settings.ts";
import { sortTraces } from "../../measurement/sort.ts";
import type { View } from "../../measurement/view.ts";
import {
  type Baseline,
  type DrawOptions,
  fullRange,
  makeWiggles,
  outOfRange,
  PALETTE,
  PLACES,
  STYLE,
  type Style,
  type Wiggle,
  WITHOUT_PICK,
} from "../drawing.ts";
import { type PhaseMark, phaseMarks } from "./phase-marks.ts";

export interface TraceOptions extends DrawOptions {
  /** `index` by default. */
  baseline?: Baseline;
  /** The traces to draw, from the top, in place of all in the order of `sort`. */
  indices?: readonly number[];
  /** On the baseline `index`: by station (the default) or by file. */
  labels?: "station" | "file";
  /** On the baseline `index`: a column of text right of the traces. */
  notes?: { heading: string; of(index: number): string };
  /** On the baseline `index`: a line between traces. */
  dividers?: boolean;
  /** A few words above the frame, before the legend. */
  heading?: string;
  /** This panel's part of the figure's file size (1). */
  share?: number;
  /** Treats a selected trace that lacks a header as a deselected one is treated: with no error. */
  lenient?: boolean;
}

/** Times are on the axis. */
export interface Row extends Wiggle {
  label: string;
  selected: boolean;
  color: string;
  /** The distance or azimuth, on those baselines. Across north, 350° is -10. */
  place: number;
  /** From T0 on; NaN where there is none, or picks are not shown. */
  picks: number[];
  window?: TimeWindow;
}

export interface TraceContent {
  rows: Row[];
  phases: PhaseMark[];
  baseline: Baseline;
  relativeTo: PickName | null;
  range: TimeWindow;
  style: Style;
}

export function drawnIndices(view: View, options: TraceOptions): readonly number[] {
  const { indices, sort, style } = options;
  return indices ?? sortTraces(view, sort ?? "i", style?.qualityWeights ?? STYLE.qualityWeights);
}

export const keptOf = (view: View, indices: readonly number[]): number[] =>
  indices.filter((i) => view.reason(i) === null);

/**
 * The windows of the steps that have run, on the time axis, with `margin` of their length on either
 * side, as far as there are samples. Undefined before step a, and on the origin's clock.
 */
export function aroundWindows(
  view: View,
  relativeTo: PickName | null,
  margin: number,
): TimeWindow | undefined {
  if (!relativeTo) return undefined;
  const { align, sync } = view.results;
  const edges = ([[align, "t1"], [sync, "t2"]] as const).flatMap(([step, pick]) => {
    const offset = view.meanOffset(pick, relativeTo);
    return step && offset !== undefined ? step.window.map((edge) => edge + offset) : [];
  });
  if (edges.length === 0) return undefined;
  const [start, end] = [Math.min(0, ...edges), Math.max(0, ...edges)];
  const [first, last] = fullRange(view, relativeTo, view.selected);
  const pad = margin * (end - start);
  return [Math.max(first, start - pad), Math.min(last, end + pad)];
}

/** A deselected trace is left out if it has no place, and hangs on its T0 if it lacks the pick. */
export function traceContent(view: View, options: TraceOptions): TraceContent {
  const { baseline = "index", relativeTo = null } = options;
  const style = { ...STYLE, ...options.style };
  const wanted = drawnIndices(view, options);
  const used = keptOf(view, wanted);
  const range = options.range ?? fullRange(view, relativeTo, used.length > 0 ? used : wanted);
  const place = baseline === "index" || baseline === "zero" ? undefined : PLACES[baseline];
  const placeOf = (i: number): number | undefined => place ? place.of(view.traces[i]) : 0;

  const demand = (what: string, of: (i: number) => number | undefined, remedy: string): void => {
    const lacking = wanted.filter((i) => of(i) === undefined);
    const needed = options.lenient ? [] : keptOf(view, lacking);
    if (lacking.length === wanted.length) {
      throw new AimbatError(`cannot draw the traces: none has ${what}.\n${remedy}.`);
    }
    if (needed.length === 0) return;
    const names = abridged(needed.map((i) => view.traces[i].name), 1);
    throw new AimbatError(
      `cannot draw the traces: ${what} is missing from ${names}.\n` +
        `${remedy}, or deselect what lacks it.`,
    );
  };
  if (place) demand(place.needs, placeOf, "Set it, or STLA, STLO, EVLA and EVLO");
  if (relativeTo) {
    demand(relativeTo.toUpperCase(), (i) => view.pick(i, relativeTo), WITHOUT_PICK);
  }

  const indices = wanted.filter((i) => placeOf(i) !== undefined);
  const labels = options.labels === "file"
    ? view.traces.map(({ file }) => file)
    : labelsOf(view.traces);
  const rows = makeWiggles(view, indices, relativeTo, range, options).map((wiggle, n): Row => {
    const { index, zero } = wiggle;
    const selected = view.reason(index) === null;
    const window = options.window ? view.window(index) : undefined;
    const color = options.colors ? PALETTE[n % PALETTE.length] : style.selected;
    return {
      ...wiggle,
      label: labels[index],
      selected,
      color: selected ? color : style.deselected,
      place: placeOf(index)!,
      picks: PICKS.map((pick) => options.picks ? (view.pick(index, pick) ?? NaN) - zero : NaN),
      window: window && [window[0] - zero, window[1] - zero],
    };
  });
  const beyond = !options.lenient && outOfRange(view, rows, range);
  if (beyond) {
    throw new AimbatError(
      `cannot draw the traces: ${beyond}.\nGive another range, or count time from another pick.`,
    );
  }
  const around = baseline === "azimuth" || baseline === "backazimuth";
  const phases = options.phases ? phaseMarks(view, rows, range) : [];
  return { rows: around ? unwrapAzimuths(rows) : rows, phases, baseline, relativeTo, range, style };
}

/** Cuts the circle at its widest gap: directions west of north go below zero, next to those east. */
function unwrapAzimuths(rows: Row[]): Row[] {
  const turn = (degrees: number): number => (degrees % 360 + 360) % 360;
  const places = rows.map(({ place }) => turn(place)).sort((a, b) => a - b);
  const gaps = places.map((place, n) => place - (places[n - 1] ?? places.at(-1)! - 360));
  const widest = gaps.indexOf(Math.max(...gaps));
  // Stations all around the source are easier to read from 0 to 360.
  const cut = widest > 0 && gaps[widest] - gaps[0] > 90 ? places[widest] : 360;
  return rows.map((row) => ({
    ...row,
    place: turn(row.place) - (turn(row.place) >= cut ? 360 : 0),
  }));
}

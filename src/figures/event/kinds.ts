/** The kinds of figure, by the names that users give. */
import { UsageError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { attenuationPanel } from "./attenuation.ts";
import type { Baseline } from "../drawing.ts";
import { type AnnotatedOptions, checkKind, type Figure, makeFigure } from "../figure.ts";
import { amplitudeMap, residualMap, tstarMap } from "./map.ts";
import { matrixPanel } from "./matrix.ts";
import type { Panel } from "../panel.ts";
import { qualityPanels } from "./quality.ts";
import { roundsPanels } from "./rounds.ts";
import { stackPanel } from "./stack-panel.ts";
import { timesPanels } from "./times.ts";
import { aroundWindows, type TraceOptions } from "./trace-content.ts";
import { alignmentPanels, tracePanel } from "./trace-panel.ts";

/** Every kind that shows traces or stations keeps to `indices`, where they are given. */
export interface KindOptions extends TraceOptions, AnnotatedOptions {
  /** Of a record section's distances (degrees). */
  unit?: "degrees" | "km";
}

type Draw = (view: View, options: KindOptions) => Panel | Panel[];

/** Unless told otherwise, traces hang on their last pick, and show twice the measured window. */
const traces = (baseline: Baseline): Draw => (view, options) => {
  const started = view.selected.some((i) => view.pick(i, "t0") !== undefined);
  const { relativeTo = started ? view.lastPick : null } = options;
  const range = options.range ?? aroundWindows(view, relativeTo, 0.5);
  return tracePanel(view, { ...options, relativeTo, range, baseline });
};

export const KINDS = {
  p1: traces("index"),
  p2: traces("zero"),
  section: (view, options) => traces(options.unit ?? "degrees")(view, options),
  azimuth: traces("azimuth"),
  backazimuth: traces("backazimuth"),
  stack: (view, options) => {
    const range = options.range ?? aroundWindows(view, options.relativeTo ?? view.lastPick, 0.5);
    return stackPanel(view, { picks: true, window: true, ...options, range });
  },
  alignment: alignmentPanels,
  rounds: roundsPanels,
  matrix: matrixPanel,
  quality: qualityPanels,
  map: residualMap,
  times: timesPanels,
  attenuation: attenuationPanel,
  "tstar-map": tstarMap,
  "amplitude-map": amplitudeMap,
} satisfies Record<string, Draw>;

export type Kind = keyof typeof KINDS;

/** These need a view that has the attenuation. */
export const OF_ATTENUATION: readonly Kind[] = ["attenuation", "tstar-map", "amplitude-map"];

export function drawEvent(view: View, kind: Kind, options: KindOptions = {}): Figure {
  checkKind(kind, KINDS);
  if (options.scale && options.scale < 0) {
    throw new UsageError(
      `cannot draw with the scale ${options.scale}.\nGive a height in trace spacings, or 0 for one common scale.`,
    );
  }
  if (options.unit !== undefined && !["degrees", "km"].includes(options.unit)) {
    throw new UsageError(`cannot draw distances in "${options.unit}".\nUse degrees or km.`);
  }
  return makeFigure([[(KINDS[kind] as Draw)(view, options)].flat()], options);
}

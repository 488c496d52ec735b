import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import { type AnnotatedOptions, Figure as Panels, type FigureOptions } from "../figures/figure.ts";
import { drawEvent, type Kind, OF_ATTENUATION } from "../figures/event/kinds.ts";
import { studyFigure, type StudyFigureOptions, type StudyKind } from "../figures/study/kinds.ts";
import { imageFigure, type ImageFigureOptions, type ImageKind } from "../figures/image/kinds.ts";
import { orientationsFigure } from "../figures/orientations.ts";
import type { SensorOrientation } from "../orient/table.ts";
import { tracesNamed } from "../gather/gather.ts";
import { givenSettings } from "../options/instructions.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { attenuationOf } from "../measurement/steps/attenuation.ts";
import { View } from "../measurement/view.ts";
import { givenActions } from "../opening/instructions.ts";
import { type SeismicEvent, unwrapMeasurement } from "./event.ts";
import { checkCall } from "./arguments.ts";
import type { PlotOptions } from "./calls.ts";
import { isImage, VelocityImage } from "./image.ts";
import { isStudy, Study } from "./study.ts";
import { withoutUndefined } from "../defined.ts";

/**
 * A figure. It shows itself in a cell, and `save` writes it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { type Figure, open, plot } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * const figure: Figure = plot(event, "p1", { width: 85 });
 * assert.match(await figure.svg(), /width="85mm"/);
 * ```
 */
export interface Figure {
  /** The SVG, with its font inside. */
  svg(): Promise<string>;
  /** The PNG, at 300 dpi unless told otherwise. */
  png(dpi?: number): Promise<Uint8Array>;
  /** The PDF, with its font inside. */
  pdf(): Promise<Uint8Array>;
}

/** These show what the steps computed, so they keep the band of the measurement. */
export const OF_RESULTS = ["quality", "map", "rounds", "times", ...OF_ATTENUATION];

/**
 * Draws an event. Stale steps are run again first.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, plot } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * event.auto();
 * const figure = plot(event, "section", { range: [-5, 10], marks: (Plot) => Plot.ruleX([0]) });
 * assert.match(await figure.svg(), /Time after T3/);
 * ```
 */
export function plot(event: SeismicEvent, kind: Kind, options?: PlotOptions): Figure;
/** Draws a study: its `terms`, `directions`, `events`, `history` or `repeats`. */
export function plot(study: Study, kind: StudyKind, options?: StudyFigureOptions): Figure;
/** Draws an image: its `slice`, `profile`, `resolution` or `tradeoff`, or several in one figure. */
export function plot(
  image: VelocityImage,
  kind: ImageKind | readonly ImageKind[],
  options?: ImageFigureOptions,
): Figure;
/** Draws what `orient` found: a map of the sensors, and their errors. */
export function plot(
  orientations: readonly SensorOrientation[],
  options?: AnnotatedOptions,
): Figure;
export function plot(
  subject: SeismicEvent | Study | VelocityImage | readonly SensorOrientation[],
  kind?: Kind | StudyKind | ImageKind | readonly ImageKind[] | AnnotatedOptions,
  options: object = {},
): Figure {
  if (isList(subject)) {
    checkCall("plot of orientations", [subject, kind]);
    return orientationsFigure(subject, withoutUndefined(kind as AnnotatedOptions ?? {}));
  }
  if (isImage(subject)) {
    checkCall("plot of an image", [kind, options]);
    const kinds = [kind as ImageKind].flat();
    return imageFigure(VelocityImage.unwrap(subject), kinds, withoutUndefined(options));
  }
  if (isStudy(subject)) {
    checkCall("plot of a study", [kind, options]);
    return studyFigure(Study.contents(subject), kind as StudyKind, withoutUndefined(options));
  }
  const measurement = unwrapMeasurement(subject);
  checkCall("plot", [kind, options]);
  return eventFigure(measurement, kind as Kind, options);
}

export const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

export function eventFigure(measurement: Measurement, kind: Kind, options: PlotOptions): Figure {
  const { stations, band, filter, ...drawing } = withoutUndefined(options);
  if (band !== undefined && filter !== undefined) {
    throw new UsageError(
      "plot takes a band as two corners in Hz, or a filter.\nGive one, such as { band: [0.5, 2] }.",
    );
  }
  const { gather } = measurement;
  const indices = stations === undefined ? undefined : [stations].flat()
    .flatMap((name) => tracesNamed(gather, String(name)))
    .map((trace) => gather.traces.indexOf(trace));
  if (indices?.length === 0) throw new UsageError("plot has no stations to draw.\nName some.");
  const view = viewFor(measurement, kind, band ? { low: band[0], high: band[1] } : filter);
  return drawEvent(view, kind, { ...drawing, ...indices && { indices } });
}

/** The results as they were measured, with the traces of a figure of this kind filtered anew. */
function viewFor(measurement: Measurement, kind: Kind, filter: PlotOptions["filter"]): View {
  const actions = givenActions(givenSettings({ filter }));
  const results = measurement.results();
  const isAsMeasured = actions.length === 0 || OF_RESULTS.includes(kind);
  return new View(
    (isAsMeasured ? measurement : measurement.fork(measurement.after(actions))).setup,
    results,
    OF_ATTENUATION.includes(kind) ? attenuationOf(measurement) : undefined,
  );
}

/**
 * Several figures' panels as one figure, lettered A, B, C. They fill `columns` row by row.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { compose, open, plot } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * event.auto();
 * const figure = compose([plot(event, "section"), plot(event, "map")], { columns: 2 });
 * assert.match(await figure.svg(), />B</);
 * ```
 */
export function compose(figures: readonly Figure[], options: FigureOptions = {}): Figure {
  const panels = [figures].flat().flatMap((figure) => {
    if (figure instanceof Panels) return figure.panels;
    throw new UsageError("compose takes a list of figures.\nGet each with `plot(event, kind)`.");
  });
  checkCall("compose", [options]);
  return new Panels(panels, withoutUndefined(options));
}

export const isFigure = (value: unknown): value is Figure => value instanceof Panels;

/** The figure in the format that the extension of `path` names. */
export async function figureFile(
  figure: Figure,
  path: string,
  dpi?: number,
): Promise<string | Uint8Array> {
  const extension = extname(path).toLowerCase();
  if (extension === ".svg") return await figure.svg();
  if (extension === ".png") return await figure.png(dpi);
  if (extension === ".pdf") return await figure.pdf();
  throw new UsageError(`cannot tell the format of ${path}.\nEnd it in .svg, .png or .pdf.`);
}

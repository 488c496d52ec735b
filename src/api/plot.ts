import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import type { DrawOptions } from "../figures/drawing.ts";
import { Figure as Panels, type FigureOptions } from "../figures/figure.ts";
import { figureOf, type Kind, type KindOptions } from "../figures/event/kinds.ts";
import { tracesNamed } from "../gather/gather.ts";
import { View } from "../measurement/view.ts";
import { measurementIn, type SeismicEvent, type Stations } from "./event.ts";
import { checkOptions } from "./options.ts";

/** What to draw, and how large. */
export interface PlotOptions
  extends DrawOptions, FigureOptions, Pick<KindOptions, "unit" | "marks" | "labels"> {
  /** Draws only these, in this order. */
  stations?: Stations;
  /** Above the first panel. */
  title?: string;
}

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

const LAYOUT = ["width", "height", "columns", "letters"];
const OPTIONS = [
  ...["relativeTo", "range", "fill", "scale", "scaleInWindow", "picks", "window", "stack"],
  ...[
    "phases",
    "deviation",
    "colors",
    "sort",
    "style",
    "labels",
    "unit",
    "stations",
    "title",
    "marks",
  ],
  ...LAYOUT,
];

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
export function plot(event: SeismicEvent, kind: Kind, options: PlotOptions = {}): Figure {
  const { stations, ...drawing } = checkOptions("plot", options, OPTIONS);
  const measurement = measurementIn(event);
  const { gather } = measurement;
  const indices = stations === undefined ? undefined : [stations].flat()
    .flatMap((name) => tracesNamed(gather, String(name)))
    .map((trace) => gather.traces.indexOf(trace));
  if (indices?.length === 0) throw new UsageError("plot has no stations to draw.\nName some.");
  const view = new View(measurement.setup, measurement.results());
  return figureOf(view, kind, { ...drawing, ...indices && { indices } });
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
  return new Panels(panels, checkOptions("compose", options, LAYOUT));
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

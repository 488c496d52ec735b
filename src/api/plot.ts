import { extname } from "node:path";
import { UsageError } from "../errors.ts";
import type { DrawOptions } from "../figures/drawing.ts";
import { Figure, type FigureOptions } from "../figures/figure.ts";
import { figureOf, type Kind, type KindOptions } from "../figures/kinds.ts";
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

/** A figure. It shows itself in a cell, and `save` writes it. */
export interface Plotted {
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
  ...["deviation", "colors", "sort", "style", "labels", "unit", "stations", "title", "marks"],
  ...LAYOUT,
];

/** Draws an event. Stale steps are run again first. */
export function plot(event: SeismicEvent, kind: Kind, options: PlotOptions = {}): Plotted {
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

/** Several figures' panels as one figure, lettered A, B, C. They fill `columns` row by row. */
export function compose(figures: readonly Plotted[], options: FigureOptions = {}): Plotted {
  const panels = [figures].flat().flatMap((figure) => {
    if (figure instanceof Figure) return figure.panels;
    throw new UsageError("compose takes a list of figures.\nGet each with `plot(event, kind)`.");
  });
  return new Figure(panels, checkOptions("compose", options, LAYOUT));
}

export const isFigure = (value: unknown): value is Plotted => value instanceof Figure;

/** The figure in the format that the extension of `path` names. */
export async function figureFile(
  figure: Plotted,
  path: string,
  dpi?: number,
): Promise<string | Uint8Array> {
  const extension = extname(path).toLowerCase();
  if (extension === ".svg") return await figure.svg();
  if (extension === ".png") return await figure.png(dpi);
  if (extension === ".pdf") return await figure.pdf();
  throw new UsageError(`cannot tell the format of ${path}.\nEnd it in .svg, .png or .pdf.`);
}

/** What a user may add to a figure of any kind. */
import * as Plot from "./observable-plot.ts";
import { Figure, type FigureOptions } from "./figure.ts";
import { Panel } from "./panel.ts";

export interface Finish extends FigureOptions {
  /** Above the first panel. */
  title?: string;
  /** Drawn on top of each panel. */
  marks?: Plot.RenderableMark | Plot.Markish[] | ((plot: typeof Plot) => Plot.Markish);
}

export function finished([first, ...others]: readonly Panel[], options: Finish): Figure {
  const { marks, title } = options;
  // A mark may itself be a function: Plot calls those with its own arguments, inside a list.
  const added = typeof marks === "function" ? marks(Plot) : marks;
  const titled = title ? new Panel(first.optionsAt, first.heightAt, `${title}`, first.load) : first;
  const panels = [titled, ...others];
  return new Figure(
    added ? panels.map((panel) => panel.with({ marks: [added] })) : panels,
    options,
  );
}

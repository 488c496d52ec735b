import * as Plot from "./observable-plot.ts";
import { parseHTML } from "npm:linkedom@0.18.15";
import { FONT } from "./text.ts";

/** In points, of 1/72 inch. */
export interface Size {
  width: number;
  height: number;
}

/** Room for tick labels and an axis's label, and on top for the panel's letter. */
export const MARGINS = { marginTop: 16, marginRight: 10, marginBottom: 28, marginLeft: 38 };

/** Line widths, in points. Journals refuse lines under 0.25. */
export const LINE = { thin: 0.35, plain: 0.5, bold: 1 };

/** One plot, which can be drawn at any size. One unit of Plot is one point. */
export class Panel {
  constructor(
    /** Plot's options and marks at a size. */
    readonly optionsAt: (size: Size) => Plot.PlotOptions,
    /** The height that suits the content at a width. */
    readonly heightAt: (width: number) => number = (width) => 0.62 * width,
    readonly title = "",
    /** Fetches what the marks need, such as coastlines. A figure waits for it before it draws. */
    readonly load?: () => Promise<void>,
  ) {}

  /** A panel with more marks on top. Other options replace this panel's; a scale's are merged. */
  with({ marks = [], ...more }: Plot.PlotOptions): Panel {
    return new Panel(
      (size) => {
        const own = this.optionsAt(size);
        const scales = (["x", "y", "color"] as const)
          .filter((name) => own[name] && more[name])
          .map((name) => [name, { ...own[name], ...more[name] }]);
        return { ...own, ...more, ...Object.fromEntries(scales), marks: [own.marks, marks] };
      },
      this.heightAt,
      this.title,
      this.load,
    );
  }

  /** Plot's `svg` element. Its titles and legends are HTML, and are left out: use marks. */
  draw(size: Size): Element {
    const { document } = parseHTML("<html></html>");
    const plot = Plot.plot({ ...MARGINS, ...this.optionsAt(size), ...size, document });
    return plot.localName === "svg" ? plot : [...plot.children].findLast(isSvg)!;
  }
}

const isSvg = (element: Element): boolean => element.localName === "svg";

const TICKS = { tickSize: 3, tickPadding: 2, strokeWidth: LINE.plain, fontSize: FONT.small };
const AXIS = { ...TICKS, label: null, tickFormat: tickText };

/** The bottom axis. The label gives the unit, as in "Time (s)". */
export function xAxis(label: string | null, options: Plot.AxisXOptions = {}): Plot.Markish {
  return [
    Plot.axisX({ ...AXIS, tickSpacing: 50, ...options }),
    label ? axisLabel(label, { frameAnchor: "bottom", lineAnchor: "top", dy: 16 }) : null,
  ];
}

/** The left axis. Its label lies `labelOffset` points left of the frame. */
export function yAxis(
  label: string | null,
  { labelOffset = 30, ...options }: Plot.AxisYOptions = {},
): Plot.Markish {
  const place = { frameAnchor: "left", textAnchor: "middle", rotate: -90 } as const;
  return [
    Plot.axisY({ ...AXIS, tickSpacing: 30, ...options }),
    label ? axisLabel(label, { ...place, dx: -labelOffset }) : null,
  ];
}

export function frame(): Plot.Markish {
  return Plot.frame({ strokeWidth: LINE.plain });
}

/** One text in the figure's usual size, placed by `frameAnchor`, `dx` and `dy`. */
export function axisLabel(text: string, options: Plot.TextOptions): Plot.Markish {
  return Plot.text([text], { text: (line) => line, ...options });
}

/** One small text. Unless told otherwise, `dx` and `dy` count from the frame's top left. */
export function note(text: string, options: Plot.TextOptions): Plot.Markish {
  return axisLabel(text, { frameAnchor: "top-left", fontSize: FONT.small, ...options });
}

/** With a true minus, and no comma between thousands. */
export function tickText(value: number): string {
  return String(Number(value.toPrecision(12))).replace("-", "−");
}

import { UsageError } from "../errors.ts";
import { sum } from "../signal/vectors.ts";
import { escapeXml, rounded, serializePlot } from "./svg.ts";
import * as Plot from "./observable-plot.ts";
import { drawPanel, layOut, naturalHeight, type Panel } from "./panel.ts";
import { type Drawing, POINTS_PER_MM, toPdf, toPng, toSvg } from "./render.ts";
import { FONT } from "./text.ts";

/** Common widths of one, one and a half, and two columns of a journal's page, in mm. */
const COLUMN_WIDTHS = { single: 85, medium: 120, double: 175 };

export interface FigureOptions {
  /** In mm, or a journal's column (`double`). */
  width?: number | keyof typeof COLUMN_WIDTHS;
  /** In mm. By default, what suits the panels. */
  height?: number;
  /** Panels side by side (1). They fill the grid row by row. */
  columns?: number;
  /** Letters the panels A, B, C (if there are several). */
  letters?: boolean;
}

/** What a user may add to a figure of any kind. */
export interface AnnotatedOptions extends FigureOptions {
  /** Above the first panel. */
  title?: string;
  /** Drawn on top of each panel. */
  marks?: Plot.RenderableMark | Plot.Markish[] | ((plot: typeof Plot) => Plot.Markish);
}

interface Row {
  members: Panel[];
  columns: number;
  height: number;
}

const CELL_DPI = 120;
const SMALLEST_PANEL_MM = 30;
/** Far beyond any poster. Ticks and labels grow in number with the size, and would fill the memory. */
const LARGEST_SIDE_MM = 100_000;
/** A larger image takes minutes to draw, and many viewers refuse it. */
const MOST_PIXELS = 150e6;

/** Panels on a white page. The same panels and options give the same bytes. */
export class Figure {
  readonly panels: readonly Panel[];
  /** In points. */
  readonly width: number;
  readonly height: number;
  readonly #rows: Row[];
  #drawing?: Drawing;

  /** The panels fall into groups of `groupSizes`, each of which starts a row. */
  constructor(
    panels: Panel | readonly Panel[],
    readonly options: FigureOptions = {},
    groupSizes?: readonly number[],
  ) {
    this.panels = [panels].flat();
    const { width, height, columns: most = 1 } = options;
    if (this.panels.length === 0) throw new UsageError("a figure needs at least one panel.");
    if (!Number.isInteger(most) || most < 1) {
      throw new UsageError(`a figure cannot have ${most} columns.\nGive a whole number from 1.`);
    }
    const waiting = [...this.panels];
    const rows = (groupSizes ?? [waiting.length]).flatMap((size) => {
      const [group, columns] = [waiting.splice(0, size), Math.min(most, size)];
      const length = Math.ceil(size / columns);
      return Array.from({ length }, () => ({ columns, members: group.splice(0, columns) }));
    });
    const mostColumns = Math.max(...rows.map((row) => row.columns));
    this.width = rounded(toPoints("width", toMillimetres(width), mostColumns));
    const heights = rows.map(({ members, columns }) =>
      Math.max(...members.map((panel) => naturalHeight(panel, this.width / columns))) +
      titleRoom(members)
    );
    const natural = sum(heights);
    this.height = rounded(height === undefined ? natural : toPoints("height", height, rows.length));
    this.#rows = rows.map((row, n) => ({ ...row, height: heights[n] * this.height / natural }));
  }

  async svg(): Promise<string> {
    return await toSvg(await this.#draw());
  }

  /** `compact` keeps to 256 colours, for a screen. */
  async png(dpi = 300, { compact = false } = {}): Promise<Uint8Array> {
    const most = Math.floor(72 * Math.sqrt(MOST_PIXELS / (this.width * this.height)));
    if (!(dpi >= 10 && dpi <= most)) {
      throw new UsageError(`cannot draw this figure at ${dpi} dpi.\nGive 10 to ${most}.`);
    }
    return await toPng(await this.#draw(), dpi, compact);
  }

  async pdf(): Promise<Uint8Array> {
    return await toPdf(await this.#draw());
  }

  /** In a cell: a PNG, which every viewer shows and which keeps a notebook small. */
  async [Symbol.for("Jupyter.display")](): Promise<Record<string, string>> {
    const png = await this.png(CELL_DPI, { compact: true });
    return { "image/png": png.toBase64(), "text/plain": "A figure" };
  }

  async #draw(): Promise<Drawing> {
    if (!this.#drawing) await Promise.all(this.panels.map((panel) => panel.load?.()));
    return this.#drawing ??= { width: this.width, height: this.height, markup: this.#markup() };
  }

  #markup(): string {
    const { letters = this.panels.length > 1 } = this.options;
    const text = (x: number, words: string, more = ""): string =>
      `<text x="${rounded(x)}" y="${FONT.letter + 1}" font-weight="bold"${more}>${
        escapeXml(words)
      }</text>`;
    const moved = (x: number, y: number, markup: string): string =>
      `<g transform="translate(${rounded(x)},${rounded(y)})">${markup}</g>`;
    let count = 0;
    return this.#rows.flatMap(({ members, columns, height }, row) => {
      const width = this.width / columns;
      const top = sum(this.#rows.slice(0, row).map((above) => above.height));
      // The frames of a row start level, though one legend may take more lines than another.
      const margins = members.map((panel) => layOut(panel, width).top);
      return members.map((panel, n) => {
        const drop = Math.max(...margins) - margins[n] + titleRoom(members);
        const plot = moved(0, drop, serializePlot(drawPanel(panel, width, height - drop)));
        const letter = text(
          2,
          panelLetter(count++),
          ` font-size="${FONT.letter}" text-anchor="start"`,
        );
        const title = panel.title ? text(width / 2, panel.title) : "";
        return moved(n * width, top, plot + (letters ? letter : "") + title);
      });
    }).join("\n");
  }
}

/**
 * A figure with the user's title and marks. Unless the options give columns, each group starts a
 * row, and with `inPairs` its panels go two to a wide row.
 */
export function makeFigure(
  groups: readonly Panel[][],
  options: AnnotatedOptions,
  { inPairs = false } = {},
): Figure {
  // A mark may itself be a function: Plot calls those with its own arguments, inside a list.
  const marks = (typeof options.marks === "function" ? options.marks(Plot) : options.marks) || null;
  const title = `${options.title || ""}`;
  const panels = groups.flat().map((panel, n) => ({ ...panel, marks, ...n === 0 && { title } }));
  if (options.columns !== undefined) return new Figure(panels, options);
  const columns = inPairs && toMillimetres(options.width) > COLUMN_WIDTHS.medium ? 2 : 1;
  return new Figure(panels, { ...options, columns }, groups.map(({ length }) => length));
}

/** Fails unless `kind` is among the keys of `kinds`. */
export function checkKind(kind: string, kinds: object): void {
  if (Object.hasOwn(kinds, kind)) return;
  throw new UsageError(`there is no figure "${kind}".\nUse ${Object.keys(kinds).join(", ")}.`);
}

/** In points, above a row. */
function titleRoom(row: readonly Panel[]): number {
  return row.some((panel) => panel.title) ? FONT.letter + 2 : 0;
}

/** A to Z, then AA. */
function panelLetter(n: number): string {
  return (n < 26 ? "" : panelLetter(Math.floor(n / 26) - 1)) + String.fromCharCode(65 + n % 26);
}

function toMillimetres(width: FigureOptions["width"] = "double"): number {
  if (typeof width === "number") return width;
  if (Object.hasOwn(COLUMN_WIDTHS, width)) return COLUMN_WIDTHS[width];
  const names = Object.keys(COLUMN_WIDTHS).join(", ");
  throw new UsageError(`"${width}" is not a width.\nGive millimetres, or one of ${names}.`);
}

function toPoints(side: string, millimetres: number, panels: number): number {
  const least = SMALLEST_PANEL_MM * panels;
  if (millimetres > LARGEST_SIDE_MM) {
    throw new UsageError(
      `a ${side} of ${millimetres} mm is too large.\nGive at most ${LARGEST_SIDE_MM}.`,
    );
  }
  if (Number.isFinite(millimetres) && millimetres >= least) return millimetres * POINTS_PER_MM;
  throw new UsageError(`a ${side} of ${millimetres} mm is no use here.\nGive at least ${least}.`);
}

import { UsageError } from "../errors.ts";
import { escapeXml, rounded, serializePlot } from "./svg.ts";
import * as Plot from "./observable-plot.ts";
import { MARGINS, Panel } from "./panel.ts";
import { type Drawing, POINTS_PER_MM, toPdf, toPng, toSvg } from "./render.ts";
import { FONT } from "./text.ts";

/** Common widths of one, one and a half, and two columns of a journal's page, in mm. */
export const COLUMN_WIDTHS = { single: 85, medium: 120, double: 175 };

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

/** So many panels that start a row, and have their own number of columns. */
export interface Block {
  length: number;
  columns: number;
}

interface Row {
  /** The number of its first panel. */
  from: number;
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

  constructor(
    panels: Panel | readonly Panel[],
    readonly options: FigureOptions = {},
    blocks?: readonly Block[],
  ) {
    this.panels = [panels].flat();
    const { width = "double", height, columns = 1 } = options;
    if (this.panels.length === 0) throw new UsageError("a figure needs at least one panel.");
    if (!Number.isInteger(columns) || columns < 1) {
      throw new UsageError(`a figure cannot have ${columns} columns.\nGive a whole number from 1.`);
    }
    let first = 0;
    const rows = (blocks ?? [{ length: this.panels.length, columns }]).flatMap((block) => {
      const [start, end] = [first, first += block.length];
      const columns = Math.min(block.columns, block.length);
      return Array.from({ length: Math.ceil(block.length / columns) }, (_, row) => {
        const from = start + row * columns;
        return { from, columns, members: this.panels.slice(from, Math.min(end, from + columns)) };
      });
    });
    const mostColumns = Math.max(...rows.map((row) => row.columns));
    this.width = rounded(toPoints("width", toMillimetres(width), mostColumns));
    const heights = rows.map(({ members, columns }) =>
      Math.max(...members.map((panel) => panel.heightAt(this.width / columns))) + titleRoom(members)
    );
    const natural = heights.reduce((sum, row) => sum + row);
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
    return this.#drawing ??= {
      width: this.width,
      height: this.height,
      markup: this.panels.map((panel, n) => this.#cell(panel, n)).join("\n"),
    };
  }

  #cell(panel: Panel, n: number): string {
    const row = this.#rows.findLastIndex(({ from }) => from <= n);
    const { from, members: neighbours, columns, height } = this.#rows[row];
    const width = this.width / columns;
    const left = rounded((n - from) * width);
    const top = rounded(this.#rows.slice(0, row).reduce((sum, { height }) => sum + height, 0));
    const letter = this.options.letters ?? this.panels.length > 1
      ? `<text x="2" y="${FONT.letter + 1}" font-size="${FONT.letter}" font-weight="bold" ` +
        `text-anchor="start">${panelLetter(n)}</text>`
      : "";
    // The frames of a row start level, though one legend may take more lines than another.
    const marginOf = (one: Panel): number =>
      one.optionsAt({ width, height }).marginTop ?? MARGINS.marginTop;
    const drop = rounded(Math.max(...neighbours.map(marginOf)) - marginOf(panel)) +
      titleRoom(neighbours);
    const title = panel.title &&
      `<text x="${rounded(width / 2)}" y="${FONT.letter + 1}" font-weight="bold">` +
        `${escapeXml(panel.title)}</text>`;
    const plot = serializePlot(panel.draw({ width, height: height - drop }));
    return `<g transform="translate(${left},${top})">` +
      `<g transform="translate(0,${drop})">${plot}</g>${letter}${title}</g>`;
  }
}

export function annotate(
  [first, ...others]: readonly Panel[],
  options: AnnotatedOptions,
  blocks?: readonly Block[],
): Figure {
  const { marks, title } = options;
  // A mark may itself be a function: Plot calls those with its own arguments, inside a list.
  const added = typeof marks === "function" ? marks(Plot) : marks;
  const titled = title ? new Panel(first.optionsAt, first.heightAt, `${title}`, first.load) : first;
  const panels = [titled, ...others];
  const marked = added ? panels.map((panel) => panel.with({ marks: [added] })) : panels;
  return new Figure(marked, options, blocks);
}

/** In points, above a row. */
function titleRoom(row: readonly Panel[]): number {
  return row.some((panel) => panel.title) ? FONT.letter + 2 : 0;
}

/** A to Z, then AA. */
function panelLetter(n: number): string {
  return (n < 26 ? "" : panelLetter(Math.floor(n / 26) - 1)) + String.fromCharCode(65 + n % 26);
}

function toMillimetres(width: Required<FigureOptions>["width"]): number {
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

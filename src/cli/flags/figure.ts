/** The flags that size and save a figure. It loads no plotting library. */
import { UsageError } from "../../errors.ts";
import type { Baseline } from "../../figures/drawing.ts";
import type { FigureOptions } from "../../figures/figure.ts";
import type { Arguments, Flag } from "./flags.ts";

export const SIZE_FLAGS: Record<string, Flag> = {
  width: { takes: "MM", help: "in mm, or a journal's column: single, medium or double (double)" },
  height: { takes: "MM", numeric: true, help: "in mm (what suits the content)" },
  dpi: { takes: "N", numeric: true, help: "dots per inch of a PNG (300)" },
};

/** The kind of figure that each baseline of `sacplot` gives. */
export const KIND_OF = {
  index: "p1",
  zero: "p2",
  degrees: "section",
  km: "section",
  azimuth: "azimuth",
  backazimuth: "backazimuth",
} as const satisfies Record<Baseline, string>;

export function sizeOf(args: Arguments): Pick<FigureOptions, "width" | "height"> {
  const width = args.text<"single" | "medium" | "double">("width");
  return {
    width: Number.isFinite(Number(width)) ? Number(width) : width,
    height: args.number("height"),
  };
}

/** The file of `-o`. Fails on a wrong call, before any file is read. */
export function figurePath(args: Arguments): string {
  const path = args.text("out")!;
  if (/\.(svg|png|pdf)$/i.test(path)) return path;
  throw new UsageError(`cannot tell the format of ${path}.\nEnd it in .svg, .png or .pdf.`);
}

/** Pixels as a PNG with its resolution, and with no alpha channel, which some journals refuse. */
import { Zlib } from "npm:fflate@0.8.4";
import { crc32 } from "../signal/checksums.ts";

interface Raster {
  width: number;
  height: number;
  /**
   * Whole rows from the top, in strips, so that a large image is never in memory at once. A pixel is
   * red, green, blue and alpha, and all are opaque.
   */
  strips: Iterable<Uint8Array>;
}

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
const [TRUE_COLOUR, INDEXED, PER_METRE] = [2, 3, 1];

/**
 * With `compact`, an image that comes as one strip has at most 256 colours, and about a third of the
 * size.
 */
export function encodePng(
  { width, height, strips }: Raster,
  dpi: number,
  compact: boolean,
): Uint8Array {
  const packed: Uint8Array[] = [];
  const packer = new Zlib({ level: 6 }, (bytes) => packed.push(bytes));
  let palette: number[][] | undefined;
  for (const pixels of strips) {
    const few = compact && pixels.length === 4 * width * height ? reduceColors(pixels) : undefined;
    palette = few?.palette;
    packer.push(few ? linesOf(few.data, width) : linesOf(withoutAlpha(pixels), 3 * width));
  }
  packer.push(new Uint8Array(), true);
  const perMetre = word(Math.round(dpi / 0.0254));
  const colourType = palette ? INDEXED : TRUE_COLOUR;
  return concatenate([
    SIGNATURE,
    ...chunk("IHDR", [word(width), word(height), Uint8Array.of(8, colourType, 0, 0, 0)]),
    ...chunk("pHYs", [perMetre, perMetre, Uint8Array.of(PER_METRE)]),
    ...palette ? chunk("PLTE", [Uint8Array.from(palette.flat())]) : [],
    ...chunk("IDAT", packed),
    ...chunk("IEND", []),
  ]);
}

function withoutAlpha(pixels: Uint8Array): Uint8Array {
  const data = new Uint8Array(pixels.length / 4 * 3);
  for (let from = 0, to = 0; from < pixels.length; from++) {
    if (from % 4 < 3) data[to++] = pixels[from];
  }
  return data;
}

/** Each row of `length` bytes after a zero, which says that it is not filtered. */
function linesOf(data: Uint8Array, length: number): Uint8Array {
  const rows = data.length / length;
  const lines = new Uint8Array(data.length + rows);
  for (let row = 0; row < rows; row++) {
    lines.set(data.subarray(row * length, (row + 1) * length), row * (length + 1) + 1);
  }
  return lines;
}

/** Colours closer than this, from 0 to 255 in each channel, share an entry of the palette. */
const ALIKE = 12;

/** The commonest colours are kept exactly, so that flat areas do not change. */
function reduceColors(pixels: Uint8Array): { data: Uint8Array; palette: number[][] } {
  const colors = new Uint32Array(pixels.length / 4)
    .map((_, i) => pixels[4 * i] << 16 | pixels[4 * i + 1] << 8 | pixels[4 * i + 2]);
  const counts = new Map<number, number>();
  for (const color of colors) counts.set(color, (counts.get(color) ?? 0) + 1);
  const palette: number[][] = [];
  const entries = new Map<number, number>();
  for (const [color] of [...counts].sort((a, b) => b[1] - a[1])) {
    const [red, green, blue] = [color >> 16, color >> 8 & 255, color & 255];
    const squares = palette.map((c) =>
      (c[0] - red) ** 2 + (c[1] - green) ** 2 + (c[2] - blue) ** 2
    );
    const least = Math.min(...squares);
    const isNew = least > ALIKE ** 2 && palette.length < 256;
    entries.set(color, isNew ? palette.push([red, green, blue]) - 1 : squares.indexOf(least));
  }
  return { data: new Uint8Array(colors.map((color) => entries.get(color)!)), palette };
}

const word = (n: number): Uint8Array => Uint8Array.of(n >>> 24, n >>> 16, n >>> 8, n);
const sizeOf = (parts: Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

function chunk(type: string, parts: Uint8Array[]): Uint8Array[] {
  const named = [new TextEncoder().encode(type), ...parts];
  return [word(sizeOf(parts)), ...named, word(crc32(named))];
}

function concatenate(parts: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(sizeOf(parts));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Pixels as a PNG with its resolution, and with no alpha channel, which some journals refuse. */
import { encode } from "npm:fast-png@8.0.0";
import { crc32 } from "../signal/crc32.ts";

export interface Raster {
  width: number;
  height: number;
  /** Red, green, blue and alpha, all opaque. */
  pixels: Uint8Array;
}

/** With `compact` it has at most 256 colours, and about a third of the size. */
export function pngOf(
  { width, height, pixels }: Raster,
  dpi: number,
  compact: boolean,
): Uint8Array {
  const image = compact ? indexed(pixels) : withoutAlpha(pixels);
  return withResolution(encode({ width, height, ...image }, { zlib: { level: 6 } }), dpi);
}

function withoutAlpha(pixels: Uint8Array): { data: Uint8Array; channels: number } {
  const data = new Uint8Array(pixels.length / 4 * 3);
  for (let from = 0, to = 0; from < pixels.length; from++) {
    if (from % 4 < 3) data[to++] = pixels[from];
  }
  return { data, channels: 3 };
}

/** Colours closer than this, from 0 to 255 in each channel, share an entry of the palette. */
const ALIKE = 12;

/** The commonest colours are kept exactly, so that flat areas do not change. */
function indexed(pixels: Uint8Array): { data: Uint8Array; channels: number; palette: number[][] } {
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
  return { data: new Uint8Array(colors.map((color) => entries.get(color)!)), channels: 1, palette };
}

/** Adds a pHYs chunk after the signature and the header chunk. */
function withResolution(png: Uint8Array, dpi: number): Uint8Array {
  const [HEADER_END, CHUNK, METRE] = [33, 21, 1];
  const result = new Uint8Array(png.length + CHUNK);
  result.set(png.subarray(0, HEADER_END));
  result.set(png.subarray(HEADER_END), HEADER_END + CHUNK);
  const chunk = result.subarray(HEADER_END, HEADER_END + CHUNK);
  const fields = new DataView(result.buffer, HEADER_END);
  fields.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const offset of [8, 12]) fields.setUint32(offset, Math.round(dpi / 0.0254));
  fields.setUint8(16, METRE);
  fields.setUint32(17, crc32([chunk.subarray(4, 17)]));
  return result;
}

/** A figure's markup as SVG, PNG and PDF, in one font. Each library loads when first needed. */
import { fonts, packageFile, subsetFont } from "./assets.ts";
import { rounded } from "./svg.ts";
import { encodePng } from "./png.ts";
import { FONT } from "./text.ts";

/** The inside of an `svg` element whose unit is the point. */
export interface Drawing {
  width: number;
  height: number;
  markup: string;
}

export const POINTS_PER_MM = 72 / 25.4;

/** The rasteriser holds a strip of an image many times over: 28 MB becomes about 300. A page at 300 dpi is one strip. */
const STRIP_PIXELS = 7_000_000;

let rasteriser: Promise<void> | undefined;

/** `shown` is the stretch from the top that is in view. */
function wrapInSvg(
  { width, height, markup }: Drawing,
  size: string,
  style = "",
  shown: VerticalRange = { top: 0, height },
): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ` +
    `${size} viewBox="0 ${shown.top} ${width} ${shown.height}" font-size="${FONT.size}" ` +
    `font-family="${FONT.family}, Arial, Helvetica, sans-serif" text-anchor="middle" ` +
    `color="#000" fill="currentColor">${style}\n` +
    `<rect width="${width}" height="${height}" fill="#fff"/>\n${markup}\n</svg>\n`;
}

/** Only the characters in use are embedded. */
export async function toSvg(drawing: Drawing): Promise<string> {
  const characters = drawing.markup.replace(/<[^>]*>/g, "") + '<>&"';
  const files = (await fonts()).slice(0, drawing.markup.includes("font-weight") ? 2 : 1);
  const faces = await Promise.all(files.map(async (file, bold) => {
    const font = await subsetFont(file, characters);
    return `@font-face{font-family:${FONT.family};font-weight:${bold ? 700 : 400};` +
      `src:url(data:font/ttf;base64,${font.toBase64()})}`;
  }));
  const [width, height] = [drawing.width, drawing.height].map((n) => rounded(n / POINTS_PER_MM));
  const size = `width="${width}mm" height="${height}mm"`;
  return wrapInSvg(drawing, size, `<style>${faces.join("")}</style>`);
}

export async function toPng(drawing: Drawing, dpi: number, compact: boolean): Promise<Uint8Array> {
  const { initWasm, Resvg } = await import("npm:@resvg/resvg-wasm@2.6.2");
  await (rasteriser ??= initWasm(packageFile("npm:@resvg/resvg-wasm@2.6.2/index_bg.wasm")));
  const [width, height] = [drawing.width, drawing.height].map((n) => Math.round(n / 72 * dpi));
  const font = { fontBuffers: await fonts(), defaultFontFamily: FONT.family };
  const rows = Math.min(height, Math.ceil(STRIP_PIXELS / width));
  const size = `width="${width}" height="${rows}" preserveAspectRatio="none"`;
  const layers = (rows < height ? findLayers(drawing.markup) : []).flatMap(({ at, markup }) => {
    const svg = wrapInSvg({ ...drawing, markup }, "").replace(/<rect .*?>/, "");
    const alone = new Resvg(svg, { font });
    const box = alone.getBBox();
    const found = box ? [{ at, top: box.y, height: box.height }] : [];
    box?.free();
    alone.free();
    return found;
  });
  function* strips(): Generator<Uint8Array> {
    for (let row = 0; row < height; row += rows) {
      const shown = { top: row / height * drawing.height, height: rows / height * drawing.height };
      const markup = hideFarLayers(shown, drawing.markup, layers);
      const svg = wrapInSvg({ ...drawing, markup }, size, "", shown);
      const renderer = new Resvg(svg, { background: "#fff", font });
      const image = renderer.render();
      try {
        yield image.pixels.subarray(0, 4 * width * (height - row));
      } finally {
        image.free();
        renderer.free();
      }
    }
  }
  return encodePng({ width, height, strips: strips() }, dpi, compact);
}

export async function toPdf(drawing: Drawing): Promise<Uint8Array> {
  const [{ default: Pdf }, { default: drawSvg }, [regular, bold]] = await Promise.all([
    import("npm:pdfkit@0.21.0"),
    import("npm:svg-to-pdfkit@0.1.8"),
    fonts(),
  ]);
  const { width, height } = drawing;
  // The date also makes the file's identifier, so it is fixed.
  const info = { Creator: "AIMBAT", CreationDate: new Date(0) };
  const pdf = new Pdf({ size: [width, height], margin: 0, info });
  pdf.registerFont("regular", regular).registerFont("bold", bold);
  drawSvg(pdf, wrapInSvg(drawing, `width="${width}" height="${height}"`), 0, 0, {
    assumePt: true,
    fontCallback: (_family: string, isBold: boolean) => isBold ? "bold" : "regular",
  });
  pdf.end();
  return new Blob(await Array.fromAsync<BlobPart>(pdf)).bytes();
}

// The rasteriser draws an element that is clipped or translucent on a layer of its own, and crashes
// if that layer lies far out of view. So each strip of an image hides the layers that it cannot show.

/** From the top of the figure, in points. */
interface VerticalRange {
  top: number;
  height: number;
}

interface Layer {
  /** Where its name ends in the markup. */
  at: number;
  /** It alone, unclipped, inside the elements that place it. */
  markup: string;
}

const TAG = /<(\/?)([\w:]+)(?:"[^"]*"|[^">])*>/g;
const NEEDS_LAYER = /\s(clip-path|opacity|mask|filter)="|mix-blend-mode/;

function findLayers(markup: string): Layer[] {
  const [layers, open] = [[] as Layer[], [] as RegExpExecArray[]];
  for (const tag of markup.matchAll(TAG)) {
    if (!tag[1]) open.push(tag);
    if (!tag[1] && !tag[0].endsWith("/>")) continue;
    const first = open.pop()!;
    if (!NEEDS_LAYER.test(first[0])) continue;
    const alone = open.reduceRight(
      (inner, [start, , name]) => `${start}${inner}</${name}>`,
      markup.slice(first.index, tag.index + tag[0].length),
    );
    layers.push({
      at: first.index + 1 + first[2].length,
      markup: alone.replace(/\s(clip-path|mask|filter)="[^"]*"/g, ""),
    });
  }
  return layers.sort((a, b) => a.at - b.at);
}

/** The markup with those layers hidden that end over half a strip from `shown`. */
function hideFarLayers(
  shown: VerticalRange,
  markup: string,
  layers: readonly (VerticalRange & { at: number })[],
): string {
  const [top, bottom] = [shown.top - shown.height / 2, shown.top + 1.5 * shown.height];
  const cuts = layers.filter((layer) => layer.top > bottom || layer.top + layer.height < top)
    .map(({ at }) => at);
  return [0, ...cuts].map((start, i) => markup.slice(start, cuts[i])).join(' display="none"');
}

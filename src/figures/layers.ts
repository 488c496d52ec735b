/**
 * The rasteriser draws an element that is clipped or translucent on a layer of its own, and crashes
 * if that layer lies far out of view. So each strip of an image hides the layers that it cannot show.
 */

/** From the top of the figure, in points. */
export interface VerticalRange {
  top: number;
  height: number;
}

export interface Layer {
  /** Where its name ends in the markup. */
  at: number;
  /** It alone, unclipped, inside the elements that place it. */
  markup: string;
}

const TAG = /<(\/?)([\w:]+)(?:"[^"]*"|[^">])*>/g;
const NEEDS_LAYER = /\s(clip-path|opacity|mask|filter)="|mix-blend-mode/;

export function findLayers(markup: string): Layer[] {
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
export function hideFarLayers(
  shown: VerticalRange,
  markup: string,
  layers: readonly (VerticalRange & { at: number })[],
): string {
  const [top, bottom] = [shown.top - shown.height / 2, shown.top + 1.5 * shown.height];
  const cuts = layers.filter((layer) => layer.top > bottom || layer.top + layer.height < top)
    .map(({ at }) => at);
  return [0, ...cuts].map((start, i) => markup.slice(start, cuts[i])).join(' display="none"');
}

import type { View } from "../measurement/view.ts";

/**
 * Splits sorted traces into pages, the deselected above the selected. The first page holds at most
 * `mostSelected` and `mostDeselected`; on later ones, either kind takes the room that the other leaves.
 */
export function paginate(
  selected: readonly number[],
  deselected: readonly number[],
  [mostSelected, mostDeselected]: readonly [number, number],
): number[][] {
  const room = Math.max(1, mostSelected + mostDeselected);
  const [kept, out] = [[...selected], [...deselected]];
  const pages = [[...out.splice(0, mostDeselected), ...kept.splice(0, mostSelected)]];
  while (kept.length + out.length > 0) {
    const above = out.splice(0, Math.max(mostDeselected, room - kept.length));
    pages.push([...above, ...kept.splice(0, room - above.length)]);
  }
  return pages.length > 1 ? pages.filter((page) => page.length > 0) : pages;
}

export function pagesOf(
  view: View,
  order: number[],
  perPage: readonly [number, number],
): number[][] {
  const { kept = [], out = [] } = Object.groupBy(order, (i) => view.reason(i) ? "out" : "kept");
  return paginate(kept, out, perPage);
}

import type { Position } from "./distance.ts";

/** Places `from` up to `to` in the tree's order. Unless they are few, they are split along an axis. */
interface Box {
  from: number;
  to: number;
  axis: number;
  at: number;
  below: Box | null;
  above: Box | null;
}

const MOST_IN_A_BOX = 12;

/**
 * For each place, the indices of at most `most` others, the nearest first. One without coordinates
 * has none, and is near none. It searches a k-d tree of unit vectors, so the poles and the date line
 * are nothing special.
 */
export function nearestPlaces(places: readonly Position[], most: number): number[][] {
  const placed = [...places.keys()]
    .filter((i) => Number.isFinite(places[i].latitude) && Number.isFinite(places[i].longitude));
  // Three coordinates and the index of each place, so that a box's places lie together in memory.
  const points = new Float64Array(4 * placed.length);
  placed.forEach((i, n) => {
    const north = places[i].latitude! * Math.PI / 180, east = places[i].longitude! * Math.PI / 180;
    const across = Math.cos(north);
    points.set([across * Math.cos(east), across * Math.sin(east), Math.sin(north), i], 4 * n);
  });
  const root = boxOf(points, 0, points.length);
  const lists = places.map((): number[] => []);
  const squares = new Float64Array(Math.max(0, Math.min(most, placed.length - 1)));
  const found = new Int32Array(squares.length);
  for (let own = 0; own < points.length; own += 4) {
    search(points, root, own, squares.fill(Infinity), found);
    lists[points[own + 3]] = [...found];
  }
  return lists;
}

/** `found` holds the nearest so far, and `squares` their squared distances. */
function search(
  points: Float64Array,
  box: Box,
  own: number,
  squares: Float64Array,
  found: Int32Array,
): void {
  const last = squares.length - 1;
  if (box.below && box.above) {
    const beyond = points[own + box.axis] - box.at;
    search(points, beyond < 0 ? box.below : box.above, own, squares, found);
    if (beyond * beyond < squares[last]) {
      search(points, beyond < 0 ? box.above : box.below, own, squares, found);
    }
    return;
  }
  const x = points[own], y = points[own + 1], z = points[own + 2];
  for (let p = box.from; p < box.to && squares[last] > 0; p += 4) {
    const dx = points[p] - x, dy = points[p + 1] - y, dz = points[p + 2] - z;
    const square = dx * dx + dy * dy + dz * dz;
    if (square >= squares[last] || p === own) continue;
    let rank = last;
    for (; rank > 0 && squares[rank - 1] > square; rank--) {
      squares[rank] = squares[rank - 1];
      found[rank] = found[rank - 1];
    }
    squares[rank] = square;
    found[rank] = points[p + 3];
  }
}

/** Splits at the middle of the widest axis, and reorders `points` to match. */
function boxOf(points: Float64Array, from: number, to: number): Box {
  const box: Box = { from, to, axis: 0, at: 0.5, below: null, above: null };
  if (to - from <= 4 * MOST_IN_A_BOX) return box;
  for (let axis = 0, widest = 0; axis < 3; axis++) {
    let low = Infinity, high = -Infinity;
    for (let p = from + axis; p < to; p += 4) {
      if (points[p] < low) low = points[p];
      if (points[p] > high) high = points[p];
    }
    if (high - low > widest) widest = high - low, box.axis = axis, box.at = (low + high) / 2;
  }
  let middle = from;
  for (let p = from; p < to; p += 4) {
    if (points[p + box.axis] >= box.at) continue;
    for (let k = 0; k < 4; k++) {
      const moved = points[middle + k];
      points[middle + k] = points[p + k];
      points[p + k] = moved;
    }
    middle += 4;
  }
  // Places that coincide cannot be split.
  if (middle === from || middle === to) return box;
  box.below = boxOf(points, from, middle);
  box.above = boxOf(points, middle, to);
  return box;
}

import type { Place } from "./distance.ts";

/** Places that share a box: either few enough to try each, or split in two along an axis. */
type Box = { members: number[] } | { axis: number; at: number; below: Box; above: Box };

const MOST_IN_A_BOX = 16;

/**
 * For each place, the indices of the `count` nearest others, nearest first. A k-d tree of unit
 * vectors, so the poles and the date line are nothing special.
 */
export function nearestPlaces(places: readonly Place[], count: number): number[][] {
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(places.length));
  places.forEach(({ latitude, longitude }, i) => {
    const [north, east] = [latitude * Math.PI / 180, longitude * Math.PI / 180];
    x[i] = Math.cos(north) * Math.cos(east);
    y[i] = Math.cos(north) * Math.sin(east);
    z[i] = Math.sin(north);
  });
  const axes = [x, y, z];
  const root = boxOf([...places.keys()], axes);
  const wanted = Math.min(count, places.length - 1);
  if (wanted < 1) return places.map(() => []);
  const [found, squares] = [new Array<number>(wanted).fill(0), new Float64Array(wanted)];

  function search(box: Box, i: number): void {
    if ("axis" in box) {
      const beyond = axes[box.axis][i] - box.at;
      search(beyond < 0 ? box.below : box.above, i);
      if (beyond * beyond < squares[wanted - 1]) search(beyond < 0 ? box.above : box.below, i);
      return;
    }
    for (let m = 0; m < box.members.length && squares[wanted - 1] > 0; m++) {
      const j = box.members[m];
      const dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
      const square = dx * dx + dy * dy + dz * dz;
      if (j === i || square >= squares[wanted - 1]) continue;
      let rank = wanted - 1;
      for (; rank > 0 && squares[rank - 1] > square; rank--) {
        squares[rank] = squares[rank - 1];
        found[rank] = found[rank - 1];
      }
      squares[rank] = square;
      found[rank] = j;
    }
  }

  return places.map((_, i) => {
    squares.fill(Infinity);
    search(root, i);
    return found.slice();
  });
}

function boxOf(members: number[], axes: Float64Array[]): Box {
  if (members.length <= MOST_IN_A_BOX) return { members };
  let [axis, at, widest] = [0, 0, 0];
  for (let a = 0; a < axes.length; a++) {
    let low = Infinity, high = -Infinity;
    for (let m = 0; m < members.length; m++) {
      const value = axes[a][members[m]];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > widest) [axis, at, widest] = [a, (low + high) / 2, high - low];
  }
  const [below, above]: number[][] = [[], []];
  for (const i of members) (axes[axis][i] < at ? below : above).push(i);
  // Places that coincide cannot be split.
  if (below.length === 0 || above.length === 0) return { members };
  return { axis, at, below: boxOf(below, axes), above: boxOf(above, axes) };
}

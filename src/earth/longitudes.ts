/** Longitudes for a program whose grid runs from west to east without a jump. */

const wrapped = (degrees: number, from: number): number =>
  degrees - 360 * Math.floor((degrees - from) / 360);

/**
 * Where an array's longitudes jump by 360°, this gives the function that makes them run on: 179.9
 * and 180.1, or -0.1 and 0.1. It puts any other place within 180° of the array's middle. An array
 * without such a jump keeps its longitudes.
 */
export function runningOn(longitudes: Iterable<number>): (longitude: number) => number {
  const given = [...new Set(longitudes)].sort((a, b) => a - b);
  const around = given.map((longitude) => wrapped(longitude, -180)).sort((a, b) => a - b);
  // The array starts east of the widest gap between its stations.
  let [west, span] = [around[0], around.at(-1)! - around[0]];
  for (let i = 1; i < around.length; i++) {
    const rest = 360 - (around[i] - around[i - 1]);
    if (rest < span) [west, span] = [around[i], rest];
  }
  // A jump adds to the span, and a degree is far more than rounding does.
  const jumps = given.at(-1)! - given[0] > span + 1;
  return (longitude) => jumps ? wrapped(longitude, west + span / 2 - 180) : longitude;
}

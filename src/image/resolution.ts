/** How far an image can be believed: where rays cross, and what comes back of known anomalies. */
import { KM_PER_DEGREE, kmBetween, type Place, RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { MODEL_ROWS } from "../earth/models.ts";
import { dot, randomSigns } from "../signal/vectors.ts";
import type { Equations } from "./equations.ts";
import { type Grid, nodeAt, nodeCount, type Point } from "./grid.ts";
import { endsOf, spacingOf } from "./layout.ts";

/** Anomalies that were put into the study's rays, and what the inversion made of them. */
export interface ResolutionTest {
  /** In percent, for each node. */
  given: Float64Array;
  recovered: Float64Array;
  /** The width of one anomaly, and a depth at which they are strongest. */
  widthKm: number;
  depthKm: number;
  /** Over the well sampled nodes: the correlation, and the part of the strength that comes back. */
  correlation: number;
  strength: number;
}

export type Pattern = Pick<ResolutionTest, "given" | "widthKm" | "depthKm">;

/** From this `sampling` up, a node is called well sampled. */
export const WELL_SAMPLED = 0.5;
/** Rays are told apart by sectors of backazimuth. */
const SECTORS = 6;
/** Rays from so many sectors fix a node's place in all three directions. */
const ENOUGH_SECTORS = 3;
/** A sector counts fully from so much of one ray's crossing. A ray that passes between nodes gives each a quarter. */
const ENOUGH_CROSSING = 0.25;
/** About the size of real anomalies in the upper mantle. The inversion is linear, so it matters only beside the noise. */
const TEST_PERCENT = { P: 3, S: 5 };
/** So many layers of a checkerboard fill a grid that is fine enough. */
const CHECKER_LAYERS = 3;
/** With fewer steps of the grid to a cell, the nodes could all lie on its edges, where it is zero. */
const STEPS_PER_CELL = 2;

/**
 * For each node, `rays`: the sources' paths through it, in crossings of one layer. And `sampling`:
 * 0 without rays, a third for rays from one direction, and 1 for three or more.
 */
export function samplingOf(
  { matrix, nodes, data, grid }: Equations,
): { rays: Float64Array; sampling: Float64Array } {
  const bySector = Array.from({ length: SECTORS }, () => new Float64Array(nodes));
  const velocity = (depthKm: number): number =>
    MODEL_ROWS[data.model].findLast(([top]) => top <= depthKm)![data.wave === "P" ? 1 : 2];
  // A row's entries are hundredths of the seconds that its ray spends at the node.
  const crossings = grid.depthsKm.map((depthKm) => -100 * velocity(depthKm) / grid.depthsKm[1]);
  const perLayer = nodes / grid.depthsKm.length;
  data.picks.forEach(({ backazimuthDeg, sharing }, row) => {
    const sums = bySector[Math.floor((backazimuthDeg / 360 % 1 + 1) % 1 * SECTORS)];
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
      const node = matrix.columns[k];
      if (node < nodes) {
        sums[node] += matrix.values[k] * crossings[Math.floor(node / perLayer)] / sharing;
      }
    }
  });
  const total = (of: (rays: number) => number): Float64Array =>
    new Float64Array(nodes).map((_, node) =>
      bySector.reduce((sum, sums) => sum + of(sums[node]), 0)
    );
  return {
    rays: total((rays) => rays),
    sampling: total((rays) => Math.min(1, rays / ENOUGH_CROSSING) / ENOUGH_SECTORS).map((value) =>
      Math.min(1, value)
    ),
  };
}

/** Gives a point's km from `origin`, along the line between two `ends` and across it. */
function kmFrom(
  origin: Place,
  ends: [Place, Place],
): (point: Place) => [along: number, across: number] {
  const eastKm = KM_PER_DEGREE * Math.cos(origin.latitude * RADIANS_PER_DEGREE);
  const between = (
    a: Place,
    b: Place,
  ): number[] => [(b.longitude - a.longitude) * eastKm, (b.latitude - a.latitude) * KM_PER_DEGREE];
  const [x, y] = between(...ends).map((km, _, both) => km / Math.hypot(...both));
  return (point) => {
    const [east, north] = between(origin, point);
    return [east * x + north * y, north * x - east * y];
  };
}

const onNodes = (grid: Grid, valueAt: (point: Point) => number): Float64Array =>
  new Float64Array(nodeCount(grid)).map((_, node) => valueAt(nodeAt(grid, node)));

/** The checkerboard's rows run along the array, with a cell under its middle. The spikes lie under stations. */
export function testPatterns(
  { data: { stations, wave }, grid }: Equations,
): { checkerboard: Pattern; spikes: Pattern } {
  const layerKm = Math.max(
    grid.depthsKm.at(-1)! / CHECKER_LAYERS,
    STEPS_PER_CELL * grid.depthsKm[1],
  );
  const stepKm = KM_PER_DEGREE * (grid.latitudes[1] - grid.latitudes[0]);
  const widthKm = Number(
    Math.max(layerKm, 2 * spacingOf(stations), STEPS_PER_CELL * stepKm).toPrecision(2),
  );
  const ends = endsOf(stations);
  const reach = (station: Place): number => Math.max(...ends.map((end) => kmBetween(station, end)));
  const central = stations.toSorted((a, b) => reach(a) - reach(b));
  const offsets = kmFrom(central[0], ends);
  const checkerboard = onNodes(grid, (point) => {
    const [along, across] = offsets(point).map((km) => Math.cos(Math.PI * km / widthKm));
    return -TEST_PERCENT[wave] * along * across * Math.sin(Math.PI * point.depthKm / layerKm);
  });

  const centres: Place[] = [];
  for (const station of central) {
    if (centres.every((centre) => kmBetween(centre, station) > 1.5 * widthKm)) {
      centres.push(station);
    }
  }
  const places = centres.map(offsets);
  // Half as wide as a cell of the checkerboard, where they have half their strength.
  const spikes = onNodes(grid, (point) => {
    const [along, across] = offsets(point);
    return places.reduce((sum, [x, y], n) => {
      const squareKm = (along - x) ** 2 + (across - y) ** 2 + (point.depthKm - layerKm) ** 2;
      return sum + (n % 2 ? 2 : -2) * TEST_PERCENT[wave] * 0.5 ** (squareKm / (widthKm / 4) ** 2);
    }, 0);
  });
  return {
    checkerboard: { given: checkerboard, widthKm, depthKm: layerKm / 2 },
    spikes: { given: spikes, widthKm: widthKm / 2, depthKm: layerKm },
  };
}

/** `noiseS` is added to each pick with a random sign, and `solve` inverts as for the image. */
export function runTest(
  equations: Equations,
  pattern: Pattern,
  noiseS: Float64Array,
  sampling: Float64Array,
  solve: (residuals: Float64Array) => Float64Array,
): ResolutionTest {
  const unknowns = new Float64Array(equations.matrix.columnCount);
  unknowns.set(pattern.given);
  const sign = randomSigns();
  const delays = equations.predict(unknowns).map((delay, i) => delay + sign() * noiseS[i]);
  const recovered = solve(delays).slice(0, equations.nodes);
  const [put, got] = [pattern.given, recovered].map((values) =>
    values.filter((_, node) => sampling[node] >= WELL_SAMPLED)
  );
  const correlation = dot(put, got) / Math.sqrt(dot(put, put) * dot(got, got)) || 0;
  return { ...pattern, recovered, correlation, strength: dot(put, got) / dot(put, put) || 0 };
}

/** Marks that several figures of a study use. */
import type * as Plot from "../observable-plot.ts";
import { greatCircle, KM_PER_DEGREE, type Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { clearPlace, isPlaced, type MapView } from "../map/station-map.ts";
import { LINE, note, tickText } from "../panel.ts";
import { arc, type Point, shapeMark, towards } from "../shapes.ts";
import { FONT, shorten, textWidth } from "../text.ts";

/** In the units of the axes. */
export function errorBars(
  bars: readonly { x: number | Date; y: number; error: number }[],
  stroke: string,
  width: number,
): Plot.Markish {
  return shapeMark("error bars", (scales) => [{
    lines: bars.map(({ x, y, error }) =>
      [y - error, y + error].map((end): Point => [scales.x!(x), scales.y!(end)])
    ),
    stroke,
    width,
  }]);
}

/** A piece of a ring, `width` degrees wide about the direction `middle`. */
export function sector(
  centre: Point,
  [inner, outer]: Point,
  middle: number,
  width: number,
): Point[] {
  const [from, to] = [middle - width / 2, middle + width / 2];
  const outside = arc(centre, outer, from, to);
  return [...outside, ...arc(centre, inner, to, from), outside[0]];
}

/** A text centred on a point of the page, in a panel whose frame has its top left at `corner`. */
export function textAt(
  text: string,
  [x, y]: Point,
  corner: Point,
  fontSize = FONT.small,
): Plot.Markish {
  const [dx, dy] = [x - corner[0], y - corner[1]];
  return note(text, { textAnchor: "middle", lineAnchor: "middle", fontSize, dx, dy });
}

export function compassLetters(centre: Point, radius: number, corner: Point): Plot.Markish {
  return [..."NESW"].map((letter, n) => textAt(letter, towards(centre, 90 * n, radius), corner));
}

/** In degrees: the edge of a disc that holds `furthestDeg`, and the round distances within it. */
export function ringsTo(furthestDeg: number): { edge: number; rings: number[] } {
  const step = [1, 2, 5, 10].find((step) => 4 * step >= furthestDeg) ?? 30;
  const edge = Math.min(179, (Math.floor(3 * 1.05 * furthestDeg / step) + 1) * step / 3);
  return {
    edge,
    rings: Array.from({ length: Math.ceil(edge / step - 1e-9) - 1 }, (_, n) => step * (n + 1)),
  };
}

/** A direction for the labels of rings, with the fewest of `azimuths` near it. */
export function emptiestDirection(azimuths: readonly number[]): number {
  const near = (direction: number): number =>
    azimuths.filter((one) => Math.abs((one - direction + 540) % 360 - 180) < 25).length;
  return [225, 135, 315, 45, 195, 165, 345, 15].reduce((a, b) => near(b) < near(a) ? b : a);
}

/** Names would hide a map that has more stations, or less than a square of this side in points for each. */
const [MOST_NAMED, ROOM_FOR_NAME] = [40, 28];

export function requirePlaced<T extends { latitude: number | null; longitude: number | null }>(
  stations: readonly T[],
): (T & Place)[] {
  const found = stations.filter((station): station is T & Place => isPlaced(station));
  if (found.length > 0) return found;
  throw new AimbatError("no station has coordinates.\nSet STLA and STLO, and measure again.");
}

/** True at the map's centre. */
export function distanceBar(mapView: MapView): Plot.Markish {
  const { box, projection, centre } = mapView;
  const LONGEST = 42;
  const [centreX, centreY] = projection([centre.longitude, centre.latitude]);
  const [longitude, latitude] = projection.invert([centreX + LONGEST, centreY]);
  const most = greatCircle(centre, { longitude, latitude }).distanceDeg * KM_PER_DEGREE;
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * [5, 2, 1].find((step) => step * power <= most)!;
  const [[x, middle], half] = [clearPlace(mapView), LONGEST * km / most / 2];
  const y = middle + 6;
  const length = km < 1 ? `${tickText(1000 * km)} m` : `${tickText(km)} km`;
  const line: Point[] = [[x - half, y - 2], [x - half, y], [x + half, y], [x + half, y - 2]];
  return [
    shapeMark("distance bar", () => [{ lines: [line], stroke: "#000", width: LINE.bold }]),
    note(length, { textAnchor: "middle", dx: x - box.left, dy: y - box.top - 11 }),
  ];
}

/** Each name beside its symbol of radius `r`, where it covers no symbol and no other name. */
export function stationNames(
  names: readonly string[],
  { box, points }: MapView,
  r: number,
): Plot.Markish {
  const area = (box.right - box.left) * (box.bottom - box.top);
  if (names.length > MOST_NAMED || names.length * ROOM_FOR_NAME ** 2 > area) return null;
  const SIZE = FONT.small - 1;
  const taken = points.map(([x, y]) => ({ x, y, across: r, down: r }));
  return points.map(([x, y], n) => {
    const text = shorten(names[n], 50, SIZE);
    const [across, down] = [textWidth(text, SIZE) / 2, SIZE / 2];
    const free = [[0, -1], [0, 1], [1, 0], [-1, 0]]
      .map(([right, below]) => (
        { x: x + right * (r + across + 1), y: y + below * (r + down + 1), across, down }
      ))
      .filter((one) => one.x - across > box.left && one.x + across < box.right)
      .find((one) =>
        taken.every((other) =>
          Math.abs(one.x - other.x) >= across + other.across ||
          Math.abs(one.y - other.y) >= down + other.down
        )
      );
    if (!free) return null;
    taken.push(free);
    return textAt(text, [free.x, free.y], [box.left, box.top], SIZE);
  });
}

/** A map around some stations, with coasts, meridians and parallels, and what may be put on it. */
import { isPlaced, kmBetween, type Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { LINE, textAt, tickText } from "../marks.ts";
import type * as Plot from "../observable-plot.ts";
import type { Panel } from "../panel.ts";
import { type Box, type Point, shapeMark } from "../shapes.ts";
import { FONT, shorten, textWidth } from "../text.ts";
import { graticule } from "./graticule.ts";
import { landMark, loadLand } from "./land.ts";
import { fitRegion, type Projection } from "./projection.ts";

/** A map at one size. Lengths are in points. */
export interface MapView {
  frame: Box;
  projection: Projection;
  centre: Place;
  /** Where each station lies. */
  points: Point[];
  /** The radius that suits so many stations. */
  r: number;
}

interface MapContent extends Pick<Panel, "heading" | "legend" | "colorScale"> {
  stations: readonly Place[];
  /** As for `fitRegion`. */
  room?: number;
  /** Covers land and sea. Coasts are then lines over it. */
  ground?(mapView: MapView): Plot.Markish;
  marks(mapView: MapView): Plot.Markish[];
}

/** For added marks, x is longitude and y is latitude. */
export function stationMap({ stations, room, ground, marks, ...around }: MapContent): Panel {
  const { across, down, centre, fit } = fitRegion(stations, room);
  const degrees = Math.max(across, down);
  return {
    ...around,
    // A smaller map has more decimals in its latitudes.
    margins: () => ({ left: down < 0.01 ? 48 : down < 0.5 ? 42 : 30, right: 18, bottom: 16 }),
    frameHeight: (width) => Math.max(0.6, Math.min(1.1, down / across)) * Math.max(100, width),
    load: () => loadLand(degrees),
    plot(frame) {
      const projection = fit(frame);
      const points = stations.map(({ longitude, latitude }) => projection([longitude, latitude]));
      const r = Math.max(2, Math.min(4, 0.12 * frame.width / Math.sqrt(stations.length)));
      const mapView = { frame, projection, centre, points, r };
      const land = landMark(degrees, projection, frame, !ground);
      const lines = graticule(projection, frame, !ground);
      return { projection, marks: [ground?.(mapView), land, lines, marks(mapView)] };
    },
  };
}

export function requirePlaced<T extends { latitude: number | null; longitude: number | null }>(
  stations: readonly T[],
): (T & Place)[] {
  const found = stations.filter(isPlaced);
  if (found.length > 0) return found;
  throw new AimbatError("no station has coordinates.\nSet STLA and STLO, and measure again.");
}

/** A place by the frame that is clear of stations, for an arrow or a bar 48 points wide. */
export function clearPlace({ frame, points }: MapView): Point {
  const ROOM = 28;
  const clearance = ([x, y]: Point): number =>
    Math.min(ROOM, ...points.map((station) => Math.hypot(station[0] - x, station[1] - y)));
  // Corners come first, and win a tie.
  return [0, 1, 0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5]
    .flatMap((share) => [[share, 1], [share, 0], [0, share], [1, share]])
    .map(([across, down]): Point => [
      frame.left + 24 + across * (frame.width - 48),
      frame.top + 22 + down * (frame.height - 44),
    ])
    .reduce((best, place) => clearance(place) > clearance(best) ? place : best);
}

/** True at the map's centre. */
export function distanceBar(mapView: MapView): Plot.Markish {
  const { frame, projection, centre } = mapView;
  const LONGEST = 42;
  const [centreX, centreY] = projection([centre.longitude, centre.latitude]);
  const [longitude, latitude] = projection.invert([centreX + LONGEST, centreY]);
  const most = kmBetween(centre, { longitude, latitude });
  const power = 10 ** Math.floor(Math.log10(most));
  const km = power * [5, 2, 1].find((step) => step * power <= most)!;
  const [[x, middle], half] = [clearPlace(mapView), LONGEST * km / most / 2];
  const y = middle + 6;
  const length = km < 1 ? `${tickText(1000 * km)} m` : `${tickText(km)} km`;
  const line: Point[] = [[x - half, y - 2], [x - half, y], [x + half, y], [x + half, y - 2]];
  return [
    shapeMark("distance bar", () => [{ lines: [line], stroke: "#000", strokeWidth: LINE.bold }]),
    textAt(length, [x, y - 8], frame),
  ];
}

/** Names would hide a map that has more stations, or less than a square of this side in points for each. */
const [MOST_NAMED, ROOM_FOR_NAME] = [40, 28];

/** Each name beside its symbol of radius `r`, where it covers no symbol and no other name. */
export function stationNames(
  names: readonly string[],
  { frame, points }: MapView,
  r: number,
): Plot.Markish {
  const area = frame.width * frame.height;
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
      .filter((one) => one.x - across > frame.left && one.x + across < frame.right)
      .find((one) =>
        taken.every((other) =>
          Math.abs(one.x - other.x) >= across + other.across ||
          Math.abs(one.y - other.y) >= down + other.down
        )
      );
    if (!free) return null;
    taken.push(free);
    return textAt(text, [free.x, free.y], frame, { fontSize: SIZE });
  });
}

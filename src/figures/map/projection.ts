/** An azimuthal equidistant map about an array's centre, so no longitude or pole is special. */
import type * as Plot from "../observable-plot.ts";
import { geoAzimuthalEquidistant, geoCentroid, geoPath } from "npm:d3-geo@3.1.2";
import type { Place } from "../../earth/distance.ts";
import type { Box, Point } from "../shapes.ts";

/** Longitude and latitude to points on the page. */
export interface Projection extends Plot.ProjectionImplementation {
  (place: Point): Point;
  invert(point: Point): Point;
}

interface Region {
  centre: Place;
  /** Of the stations with room around them, in degrees of arc. */
  across: number;
  down: number;
  fit(frame: Box): Projection;
}

const DEGREES_PER_RADIAN = 180 / Math.PI;
/** In degrees: around one station, and the least around several (about 10 m). */
const [LONE_SPAN, LEAST_SPAN] = [4, 1e-4];

/** `room` is added around the places, as a share of their extent. */
export function fitRegion(places: readonly Place[], room = 0.3): Region {
  const coordinates = places.map(({ longitude, latitude }): Point => [longitude, latitude]);
  const middle: Point = geoCentroid({ type: "MultiPoint", coordinates });
  // Stations that balance each other around the globe have no centre.
  const [longitude, latitude] = middle.every(Number.isFinite) ? middle : coordinates[0];
  const centred = () => geoAzimuthalEquidistant().rotate([-longitude, -latitude]);
  const points = coordinates.map<Point>(centred().scale(DEGREES_PER_RADIAN).translate([0, 0]));
  const [x, y] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { span: most - least, middle: (least + most) / 2 };
  });
  const longest = Math.max(x.span, y.span);
  const spare = longest < LEAST_SPAN ? LONE_SPAN : room * longest;
  const [across, down] = [x.span + spare, y.span + spare];
  return {
    centre: { longitude, latitude },
    across,
    down,
    fit({ left, top, right, bottom, width, height }) {
      const k = Math.min(width / across, height / down);
      return centred().scale(k * DEGREES_PER_RADIAN)
        .translate([(left + right) / 2 - k * x.middle, (top + bottom) / 2 - k * y.middle])
        .clipExtent([[left, top], [right, bottom]]).precision(0.1);
    },
  };
}

/** A GeoJSON geometry as lines on the page, cut at the frame. */
export function projectLines(
  projection: Projection,
  type: string,
  coordinates: unknown,
): Point[][] {
  const lines: Point[][] = [];
  geoPath(projection, {
    moveTo: (x: number, y: number) => lines.push([[x, y]]),
    lineTo: (x: number, y: number) => lines.at(-1)!.push([x, y]),
    closePath: () => lines.at(-1)!.push(lines.at(-1)![0]),
  })({ type, coordinates });
  return lines;
}

/** All within `degrees` of a place, as a disc of `radius` points around `middle`. */
export function discAbout(
  centre: Place,
  degrees: number,
  middle: Point,
  radius: number,
): Projection {
  return geoAzimuthalEquidistant().rotate([-centre.longitude, -centre.latitude])
    .scale(radius / degrees * DEGREES_PER_RADIAN).translate(middle)
    .clipAngle(degrees).precision(0.1);
}

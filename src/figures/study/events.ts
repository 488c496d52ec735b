/** The earthquakes around the array. */
import * as Plot from "../observable-plot.ts";
import { counted } from "../../counted.ts";
import { greatCircle, type Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { largestSize } from "../../signal/vectors.ts";
import { PALETTE } from "../drawing.ts";
import { DOT, dotLegend } from "../legend.ts";
import { discAbout, fitRegion } from "../map/projection.ts";
import { isPlaced, landLayer } from "../map/station-map.ts";
import { LINE, Panel } from "../panel.ts";
import { arc, type Point, shapeMark, towards } from "../shapes.ts";
import {
  compassLetters,
  emptiestDirection,
  requirePlaced,
  ringsTo,
  sector,
  textAt,
} from "./marks.ts";
import type { Selection } from "./selection.ts";

/** The usual classes of shallow, intermediate and deep. Shapes tell them apart in black and white. */
const DEPTHS = [
  { label: "0–70 km", toKm: 70, symbol: "circle", fill: PALETTE[4] },
  { label: "70–300 km", toKm: 300, symbol: "square", fill: PALETTE[2] },
  { label: "Deeper", toKm: Infinity, symbol: "diamond", fill: PALETTE[0] },
  { label: "No depth", toKm: NaN, symbol: "circle", fill: "#fff" },
] as const;
const ARRAY = { ...DOT, symbol: "triangle", r: 3, fill: "#b2182b" } as const;
/** The bars around the rim count the events in sectors of so many degrees. */
const BAR_DEG = 10;
/** In points: the longest bar, and the room for the letters of the compass. */
const [BAR, LETTERS] = [14, 11];

/** Distances and directions from the centre are true. For added marks, x is longitude and y is latitude. */
export function eventsPanel({ heading, rows, stations }: Selection): Panel {
  const all = [...new Map(rows.map((row) => [`${row.event} ${row.origin_utc}`, row])).values()]
    .map((row) => ({
      latitude: row.event_latitude,
      longitude: row.event_longitude,
      depth: row.event_depth_km,
    }));
  const { centre } = fitRegion(requirePlaced(stations));
  const placed = all.filter((event): event is typeof event & Place => isPlaced(event));
  const events = placed.map((event) => ({
    ...event,
    ...greatCircle(event, centre),
    kind: DEPTHS.find(({ toKm }) => (event.depth ?? NaN) <= toKm) ?? DEPTHS[3],
  }));
  if (events.length === 0) {
    throw new AimbatError("no event has coordinates.\nSet EVLA and EVLO, and measure again.");
  }
  const { edge, rings } = ringsTo(largestSize(events.map(({ distanceDeg }) => distanceDeg)));
  const sectors = Map.groupBy(events, ({ backazimuthDeg }) => Math.floor(backazimuthDeg / BAR_DEG));
  const bars = [...sectors].map(([n, { length }]) => ({
    middle: (n + 0.5) * BAR_DEG,
    count: length,
  }));
  const most = Math.max(...bars.map(({ count }) => count));
  const labelled = emptiestDirection(events.map(({ backazimuthDeg }) => backazimuthDeg));
  const classes = DEPTHS.map((kind) => ({
    label: kind.label,
    members: events.filter((event) => event.kind === kind),
    looks: { ...DOT, symbol: kind.symbol, fill: kind.fill },
  }));
  const land = landLayer(2 * edge);

  const optionsAt: Panel["optionsAt"] = ({ width, height }) => {
    const margin = 16;
    const { marks: legend, marginTop } = dotLegend([
      { label: `${heading}, ${counted(events.length, "event")}`, bold: true },
      ...classes.map(({ members, ...entry }) => ({ ...entry, count: members.length })),
      { label: "No coordinates", count: all.length - events.length },
      { label: "Array", looks: { ...ARRAY, r: DOT.r } },
      { label: `Rim: events per ${BAR_DEG}°, up to ${most} (square-root scale)` },
    ], width - margin);
    const middle: Point = [width / 2, (height + marginTop) / 2];
    const radius = Math.max(BAR, Math.min(width, height - marginTop) / 2 - BAR - LETTERS);
    const projection = discAbout(centre, edge, middle, radius);
    const corner: Point = [margin, marginTop];
    const circles = rings.map((ring) => arc(middle, radius * ring / edge));
    const wedges = bars.map((bar) =>
      sector(middle, [radius, radius + BAR * Math.sqrt(bar.count / most)], bar.middle, BAR_DEG - 1)
    );
    const spokes = Array.from(
      { length: 12 },
      (_, n) => [radius, radius + BAR].map((end) => towards(middle, 30 * n, end)),
    );
    const at = { x: "longitude", y: "latitude" };
    const r = Math.max(1.2, Math.min(2.6, 0.6 * radius / Math.sqrt(events.length)));
    return {
      marginLeft: margin,
      marginRight: margin,
      marginTop,
      marginBottom: 0,
      projection,
      marks: [
        land.mark(projection),
        shapeMark("distances and directions", () => [
          { lines: circles, stroke: "#555", width: LINE.thin, dash: [2, 2] },
          { lines: wedges, fill: "#555" },
          { lines: [arc(middle, radius + BAR), ...spokes], stroke: "#bbb", width: LINE.thin },
          { lines: [arc(middle, radius)], stroke: "#000", width: LINE.plain },
        ], { clip: false }),
        compassLetters(middle, radius + BAR + 5, corner),
        classes.map(({ members, looks }) => Plot.dot(members, { ...at, ...looks, r })),
        rings.map((ring) =>
          textAt(`${ring}°`, towards(middle, labelled, radius * ring / edge - 7), corner)
        ),
        Plot.dot([centre], { ...at, ...ARRAY }),
        legend,
      ],
    };
  };
  return new Panel(optionsAt, (width) => Math.min(width, 400) + 26, "", land.load);
}

/** The earthquakes around the array. */
import * as Plot from "../observable-plot.ts";
import { counted } from "../../counted.ts";
import { greatCircle, isPlaced } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import { PALETTE } from "../drawing.ts";
import { landMark, loadLand } from "../map/land.ts";
import { discAbout, fitRegion } from "../map/projection.ts";
import { requirePlaced } from "../map/station-map.ts";
import { AT_PLACE, DOT, LINE } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { arc, sector, shapeMark, towards } from "../shapes.ts";
import { extentOf, fitDisc, ROUND } from "./disc.ts";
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
/** In points. */
const LONGEST_BAR = 14;

/** Distances and directions from the centre are true. For added marks, x is longitude and y is latitude. */
export function eventsPanel({ heading, rows, stations }: Selection): Panel {
  const all = [...new Map(rows.map((row) => [`${row.event} ${row.origin_utc}`, row])).values()]
    .map((row) => ({
      latitude: row.event_latitude,
      longitude: row.event_longitude,
      depth: row.event_depth_km,
    }));
  const { centre } = fitRegion(requirePlaced(stations));
  const events = all.filter(isPlaced).map((event) => ({
    ...event,
    ...greatCircle(event, centre),
    kind: DEPTHS.find(({ toKm }) => (event.depth ?? NaN) <= toKm) ?? DEPTHS[3],
  }));
  if (events.length === 0) {
    throw new AimbatError("no event has coordinates.\nSet EVLA and EVLO, and measure again.");
  }
  const { edgeDeg } = extentOf(events);
  const sectors = Map.groupBy(events, ({ backazimuthDeg }) => Math.floor(backazimuthDeg / BAR_DEG));
  const most = Math.max(...sectors.values().map(({ length }) => length));
  const classes = DEPTHS.map((kind) => ({
    label: kind.label,
    members: events.filter((event) => event.kind === kind),
    dot: { ...DOT, symbol: kind.symbol, fill: kind.fill },
  }));
  return {
    ...ROUND,
    heading: `${heading}, ${counted(events.length, "event")}`,
    legend: [
      ...classes.map(({ members, ...entry }) => ({ ...entry, count: members.length })),
      { label: "No coordinates", count: all.length - events.length },
      { label: "Array", dot: { ...ARRAY, r: DOT.r } },
      { label: `Rim: events per ${BAR_DEG}°, up to ${most} (square-root scale)` },
    ],
    frameHeight: (width) => Math.min(width, 400),
    load: () => loadLand(2 * edgeDeg),
    plot(frame) {
      const { centre: middle, radius, rings, labels } = fitDisc(frame, LONGEST_BAR, events);
      const [projection, outer] = [
        discAbout(centre, edgeDeg, middle, radius),
        radius + LONGEST_BAR,
      ];
      const bars = [...sectors].map(([n, { length }]) => {
        const end = radius + LONGEST_BAR * Math.sqrt(length / most);
        return sector(middle, [radius, end], (n + 0.5) * BAR_DEG, BAR_DEG - 1);
      });
      const spokes = Array.from(
        { length: 12 },
        (_, n) => [radius, outer].map((end) => towards(middle, 30 * n, end)),
      );
      const r = Math.max(1.2, Math.min(2.6, 0.6 * radius / Math.sqrt(events.length)));
      return {
        projection,
        marks: [
          landMark(2 * edgeDeg, projection, frame),
          shapeMark("directions", () => [
            { lines: bars, fill: "#555" },
            { lines: [arc(middle, outer), ...spokes], stroke: "#bbb", strokeWidth: LINE.thin },
          ]),
          rings,
          classes.map(({ members, dot }) => Plot.dot(members, { ...AT_PLACE, ...dot, r })),
          labels,
          Plot.dot([centre], { ...AT_PLACE, ...ARRAY }),
        ],
      };
    },
  };
}

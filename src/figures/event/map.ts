import * as Plot from "../observable-plot.ts";
import { abridged } from "../../abridged.ts";
import { greatCircle, isPlaced, type Place } from "../../earth/distance.ts";
import { AimbatError } from "../../errors.ts";
import type { View } from "../../measurement/view.ts";
import { colorIn, type ColorScale, divergingColor, fitColorScale } from "../color-bar.ts";
import { clearPlace, type MapView, stationMap } from "../map/station-map.ts";
import { AT_PLACE, CROSS, DOT, note, textAt } from "../marks.ts";
import type { Panel } from "../panel.ts";
import { type Point, shapeMark, towards } from "../shapes.ts";
import { requireAttenuation } from "./attenuation-rows.ts";
import { summarizeReasons } from "./attenuation-values.ts";
import { relativeTimes, residualLimit } from "./times.ts";
import type { TraceOptions } from "./trace-content.ts";

const UNMEASURED = { ...DOT, symbol: "triangle", fill: "#555" } as const;

/** What colours the stations. */
interface Coloring {
  /** By index in the gather, around zero. */
  values: Map<number, number>;
  scale: ColorScale;
  /** What a selected station without a value lacks. */
  lacks: string;
}

/** T3 less T0 less its mean: red is late. */
export function residualMap(view: View, { indices }: TraceOptions = {}): Panel {
  const wanted = indices ?? [...view.traces.keys()];
  const times = relativeTimes(view).filter(({ index }) => wanted.includes(index));
  return mapPanel(view, wanted, {
    values: new Map(times.map(({ index, residual }) => [index, residual])),
    scale: { label: "Relative residual (s)", limit: residualLimit(times) },
    lacks: "T3",
  });
}

const attenuationMap =
  (part: "tstar" | "logAmplitude", name: string, label: string) =>
  (view: View, { indices }: TraceOptions = {}): Panel => {
    const { traces } = requireAttenuation(view, `the map of ${name}`);
    const wanted = indices ?? [...view.traces.keys()];
    const values = new Map(wanted.flatMap((i) => {
      const estimate = traces.get(i)?.[part];
      return estimate ? [[i, estimate.value]] : [];
    }));
    if (values.size === 0) {
      const reasons = wanted.flatMap((i) => traces.get(i)?.reason ?? []);
      const why = summarizeReasons(reasons).join(" ") || "Name stations that are kept.";
      throw new AimbatError(`cannot draw the map of ${name}: no trace has a value.\n${why}`);
    }
    const scale = fitColorScale(label, [...values.values()]);
    return mapPanel(view, wanted, { values, scale, lacks: name });
  };

/** Red is more attenuated. */
export const tstarMap = attenuationMap("tstar", "t*", "Relative t* (s)");
/** Red is larger. */
export const amplitudeMap = attenuationMap("logAmplitude", "amplitude", "ln amplitude ratio");

/** An arrow points to the event. For added marks, x is longitude and y is latitude. */
function mapPanel(view: View, wanted: readonly number[], coloring: Coloring): Panel {
  const { values, scale, lacks } = coloring;
  const stations = stationsOf(view, wanted);
  const deselected = stations.filter(({ index }) => view.reason(index) !== null);
  const unmeasured = stations.filter(({ index }) => !view.reason(index) && !values.has(index));
  const measured = stations.filter(({ index }) => values.has(index));
  const colors = measured.map(({ index }) => colorIn(scale, values.get(index)!));
  return stationMap({
    stations,
    legend: [
      { label: "Selected", count: measured.length, dot: { ...DOT, fill: divergingColor(0) } },
      { label: `Selected, no ${lacks}`, count: unmeasured.length, dot: UNMEASURED },
      { label: "Deselected", count: deselected.length, dot: CROSS },
      { label: "No coordinates", count: wanted.length - stations.length },
    ],
    colorScale: measured.length > 0 ? scale : undefined,
    marks: (mapView, { r } = mapView) => [
      eventArrow(view, mapView),
      Plot.dot(unmeasured, { ...AT_PLACE, ...UNMEASURED, r }),
      Plot.dot(measured, { ...AT_PLACE, ...DOT, r, fill: { value: colors, scale: null } }),
      Plot.dot(deselected, { ...AT_PLACE, ...CROSS, r: Math.max(r, CROSS.r) }),
    ],
  });
}

/** A deselected station with no coordinates is left out. */
function stationsOf(view: View, wanted: readonly number[]): (Place & { index: number })[] {
  const all = wanted.map((index) => {
    const { longitude = NaN, latitude = NaN } = view.traces[index];
    return { index, longitude, latitude };
  });
  const placed = all.filter(isPlaced);
  if (placed.length === 0) {
    throw new AimbatError("cannot draw the map: no trace has STLA and STLO.\nSet them.");
  }
  const lacking = all.filter((one) => view.reason(one.index) === null && !placed.includes(one));
  if (lacking.length === 0) return placed;
  const names = abridged(lacking.map(({ index }) => view.traces[index].name), 1);
  throw new AimbatError(
    `cannot draw the map: STLA or STLO is missing or out of range in ` +
      `${names}.\nSet them, or deselect what lacks them.`,
  );
}

/** The back-azimuth at the array's centre, at a place by the frame that is clear of stations. */
function eventArrow(view: View, mapView: MapView): Plot.Markish {
  const { centre, frame } = mapView;
  const { latitude, longitude } = view.setup.gather.quake;

  if (latitude === undefined || longitude === undefined) {
    return note("No direction: EVLA or EVLO is missing", { dx: 3, dy: 3 });
  }
  const { backazimuthDeg, distanceDeg } = greatCircle({ latitude, longitude }, centre);
  const [x, y] = clearPlace(mapView);
  // From the tail to the tip: points along the arrow, and to its side.
  const half: Point[] = [[-11, 0.5], [5, 0.5], [4, 2.6], [11, 0]];
  const outline = [...half, ...half.map(([along, aside]) => [along, -aside]).reverse()]
    .map(([along, aside]) =>
      towards(towards([x, y - 8], backazimuthDeg, along), backazimuthDeg + 90, aside)
    );
  const distance = `Δ = ${distanceDeg.toFixed(distanceDeg < 10 ? 1 : 0)}°`;
  return [
    shapeMark("direction of the event", () => [{ lines: [outline], fill: "#000" }]),
    textAt("To event", [x, y + 8], frame),
    textAt(distance, [x, y + 16], frame),
  ];
}

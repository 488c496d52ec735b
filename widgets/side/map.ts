import { mesh } from "npm:topojson-client@3.1.0";
import world from "npm:world-atlas@2.0.2/countries-110m.json" with { type: "json" };
import { RADIANS_PER_DEGREE } from "../../src/earth/distance.ts";
import { diverging } from "../../src/figures/drawing.ts";
import { mean } from "../../src/signal/vectors.ts";
import type { Part } from "../part.ts";
import { band, extent, type Surface } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { dot, linkedView, write } from "./linked.ts";

const [HEIGHT, KEY] = [220, 20];

/** Coasts and borders, as lines of longitude and latitude. */
const OUTLINES: [number, number][][] = mesh(world, world.objects.countries).coordinates;

const colorOf = (share: number): string => `rgb(${diverging(share).join(" ")})`;

export function mapView(store: Store): Part {
  const caption = store.mode === "align" ? "Residuals: red is late" : "Stations";
  return linkedView(store, caption, HEIGHT, () => [], (surface) => {
    const { view, screen: { dark } } = store;
    const sites = view.traces.flatMap(({ latitude, longitude }, index) =>
      latitude === undefined || longitude === undefined ? [] : [{ index, latitude, longitude }]
    );
    if (sites.length === 0) {
      write(
        surface,
        "No coordinates in STLA and STLO",
        surface.width / 2,
        HEIGHT / 2,
        "center",
        dark,
      );
      return [];
    }
    const east = (longitude: number): number => (longitude - sites[0].longitude + 900) % 360 - 180;
    const [south, north] = extent(sites.map((site) => site.latitude), 0.08);
    const [left, right] = extent(sites.map((site) => east(site.longitude)), 0.08);
    const squeeze = Math.cos((south + north) / 2 * RADIANS_PER_DEGREE);
    const perDegree = Math.min(
      surface.width / (right - left) / squeeze,
      (HEIGHT - KEY) / (north - south),
    );
    const x = (longitude: number): number =>
      surface.width / 2 + (east(longitude) - (left + right) / 2) * squeeze * perDegree;
    const y = (latitude: number): number =>
      (HEIGHT - KEY) / 2 - (latitude - (south + north) / 2) * perDegree;
    drawOutlines(surface, (longitude, latitude) => [x(longitude), y(latitude), east(longitude)]);

    const residuals = view.selected.map((i) => view.residual(i)).filter((value) =>
      value !== undefined
    );
    const middle = mean(residuals);
    const limit = +residuals.reduce((most, value) => Math.max(most, Math.abs(value - middle)), 0.01)
      .toPrecision(2);
    if (residuals.length > 0) drawKey(surface, limit, dark);
    return sites.map(({ index, latitude, longitude }) => {
      const fill = view.reason(index)
        ? null
        : colorOf(((view.residual(index) ?? NaN) - middle) / limit || 0);
      dot(surface, x(longitude), y(latitude), sites.length > 500 ? 2 : 3.2, fill, dark);
      return { index, x: x(longitude), y: y(latitude) };
    });
  });
}

function drawOutlines(
  { context, width }: Surface,
  project: (longitude: number, latitude: number) => number[],
): void {
  context.beginPath();
  for (const outline of OUTLINES) {
    let before = Infinity;
    for (const point of outline) {
      const [x, y, east] = project(...point);
      // A line that crosses the far side of the globe starts anew.
      if (Math.abs(east - before) > 180) context.moveTo(x, y);
      else context.lineTo(x, y);
      before = east;
    }
  }
  context.strokeStyle = "#8c8c8c";
  context.lineWidth = 0.7;
  context.stroke();
  context.clearRect(0, HEIGHT - KEY, width, KEY);
}

function drawKey(surface: Surface, limit: number, dark: boolean): void {
  const [left, right, y] = [50, surface.width - 50, HEIGHT - KEY / 2];
  for (let x = left; x < right; x++) {
    band(surface, [x, y - 4, x + 1.5, y + 4], colorOf(2 * (x - left) / (right - left) - 1), 1);
  }
  write(surface, `−${limit} s`, left - 4, y, "right", dark);
  write(surface, `+${limit} s`, right + 4, y, "left", dark);
}

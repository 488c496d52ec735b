import world from "npm:world-atlas@2.0.2/countries-110m.json" with { type: "json" };
import { mesh } from "npm:topojson-client@3.1.0";
import { RADIANS_PER_DEGREE } from "../../src/earth/distance.ts";
import { diverging } from "../../src/figures/drawing.ts";
import { ratioText } from "../../src/figures/event/attenuation-values.ts";
import { mean } from "../../src/signal/vectors.ts";
import { band, extent, signed, type Surface, write } from "../plots/canvas.ts";
import type { Store } from "../store.ts";
import { ink } from "../theme.ts";
import { type Html, html, Select, useSignal } from "../ui.ts";
import { dot, LinkedView, type Spot } from "./linked.ts";

const [HEIGHT, KEY] = [220, 20];

/** Darker than the middle of the colours, so that no value does not pass for zero. */
const NO_VALUE = "#555";

/** Coasts and borders, as lines of longitude and latitude. */
const OUTLINES: [number, number][][] = mesh(world, world.objects.countries).coordinates;

const colorOf = (share: number): string => `rgb(${diverging(share).join(" ")})`;

/** What the stations' colours stand for. Each has a mean of zero. */
interface Coloring {
  name: string;
  caption: string;
  of(store: Store, index: number): number | undefined;
  /** For a station, and at an end of the key. */
  text(value: number): string;
}

const seconds = (value: number): string => `${signed(value)} s`;

const COLORINGS: Record<string, Coloring> = {
  residual: {
    name: "residual",
    caption: "Residuals: red is late",
    of: ({ view }, index) => view.residual(index),
    text: seconds,
  },
  tstar: {
    name: "t*",
    caption: "t*: red is more attenuated",
    of: ({ state }, index) => state.attenuation?.[index].tstar?.value,
    text: seconds,
  },
  amplitude: {
    name: "amplitude",
    caption: "Amplitude: red is larger",
    of: ({ state }, index) => state.attenuation?.[index].logAmplitude?.value,
    text: (value) => `× ${ratioText(value)}`,
  },
};

/** While attenuation is measured, a menu under the map chooses its colours. */
export function MapView({ store }: { store: Store }): Html {
  const chosen = useSignal("residual");
  const hasChoice = store.mode === "align" && store.view.setup.decisions.get("attenuation");
  const coloring = COLORINGS[hasChoice ? chosen.value : "residual"];
  const caption = store.mode === "align" ? coloring.caption : "Stations";
  const draw = (surface: Surface): Spot[] => drawMap(store, surface, coloring);
  const options = Object.entries(COLORINGS).map(([key, { name }]) => [key, name]);
  return html`
    <div>
      <${LinkedView} height=${HEIGHT} ...${{ store, caption, draw }} />
      ${hasChoice &&
        html`<${Select} label="Colour by" options=${options} value=${chosen.value} onChange=${(
          key: string,
        ) => chosen.value = key} />`}
    </div>
  `;
}

function drawMap(store: Store, surface: Surface, coloring: Coloring): Spot[] {
  const { view, screen: { dark } } = store;
  const sites = view.traces.flatMap(({ latitude, longitude }, index) =>
    latitude === undefined || longitude === undefined ? [] : [{ index, latitude, longitude }]
  );
  if (sites.length === 0) {
    write(surface, "No coordinates in STLA and STLO", [surface.width / 2, HEIGHT / 2]);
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

  const values = view.selected.flatMap((i) => coloring.of(store, i) ?? []);
  const middle = mean(values);
  const limit = values.reduce((most, value) => Math.max(most, Math.abs(value - middle)), 0.01);
  if (values.length > 0) drawKey(surface, coloring.text(-limit), coloring.text(limit));
  return sites.map(({ index, latitude, longitude }) => {
    const value = coloring.of(store, index);
    const color = value === undefined ? ink(NO_VALUE, dark) : colorOf((value - middle) / limit);
    const fill = view.reason(index) ? null : color;
    dot(surface, x(longitude), y(latitude), sites.length > 500 ? 2 : 3.2, fill);
    const words = fill === null
      ? "deselected"
      : value === undefined
      ? `no ${coloring.name}`
      : `${coloring.name} ${coloring.text(value - middle)}`;
    return { index, x: x(longitude), y: y(latitude), words };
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

function drawKey(surface: Surface, low: string, high: string): void {
  const [left, right, y] = [50, surface.width - 50, HEIGHT - KEY / 2];
  for (let x = left; x < right; x++) {
    band(surface, [x, y - 4, x + 1.5, y + 4], colorOf(2 * (x - left) / (right - left) - 1), 1);
  }
  write(surface, low, [left - 4, y], "right");
  write(surface, high, [right + 4, y], "left");
}

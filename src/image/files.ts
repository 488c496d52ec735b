/** An image as the files of its folder, and back. docs/reference/formats.md describes them. */
import * as v from "npm:valibot@1.6.0";
import { MODELS } from "../earth/travel-time.ts";
import { AimbatError } from "../errors.ts";
import { checkVersion, parseJson } from "../formats/archive/recipe-file.ts";
import { type Variable, writeNetcdf } from "../formats/netcdf.ts";
import {
  type Column,
  type Columns,
  decimal,
  formatTable,
  readTable,
  text,
} from "../formats/tables/columns.ts";
import { VERSION } from "../version.ts";
import { nodeAt, nodeCount, rangeOf } from "./grid.ts";
import type { MantleImage, PickFit, Trial } from "./image.ts";

export const IMAGE_FILE = "image.json";
const FORMAT = "aimbat-image";

const NUMBERS = <Name extends string>(...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, v.number()])) as Record<
    Name,
    v.NumberSchema<undefined>
  >;
const SETTINGS = ["spacingKm", "depthKm", "smoothing", "damping", "staticsS"] as const;
const TEST = v.object(NUMBERS("widthKm", "depthKm", "correlation", "strength"));

const DOCUMENT = v.object({
  madeFrom: v.object({
    /** The SHA-256 of each table of arrivals. */
    tables: v.array(v.string()),
    /** How picks were chosen and corrected. A file stands here with its SHA-256. */
    options: v.record(v.string(), v.unknown()),
  }),
  summary: v.object({
    phases: v.array(v.string()),
    wave: v.picklist(["P", "S"]),
    model: v.picklist(MODELS),
    settings: v.object(NUMBERS(...SETTINGS)),
    chosen: v.array(v.picklist(SETTINGS)),
    ...NUMBERS("events", "sources", "residualS", "misfitS", "leftOutS", "termsLeftOutS"),
  }),
  checkerboard: TEST,
  spikes: TEST,
});

export type RecordedImage = MantleImage & Pick<v.InferOutput<typeof DOCUMENT>, "madeFrom">;

/** Never empty. */
const number = (places?: number): Column<number> => {
  const { read, ...column } = decimal(places);
  return { ...column, read: (cell) => read(cell) ?? undefined };
};

export const NODE_COLUMNS = {
  latitude: number(),
  longitude: number(),
  depth_km: number(),
  dv_percent: number(4),
  sampling: number(3),
  rays: number(3),
  checkerboard_given: number(3),
  checkerboard_recovered: number(3),
  spikes_given: number(3),
  spikes_recovered: number(3),
};
export type NodeRow = Record<keyof typeof NODE_COLUMNS, number>;

export const STATIC_COLUMNS: Columns<MantleImage["stations"][0]> = {
  network: text,
  station: text,
  static_s: number(5),
  latitude: number(5),
  longitude: number(5),
};
export const FIT_COLUMNS: Columns<PickFit> = {
  event: text,
  phase: text,
  network: text,
  station: text,
  residual_s: number(5),
  predicted_s: number(5),
  misfit_s: number(5),
  error_s: number(5),
  trust: number(3),
};
const TRIAL_COLUMNS: Columns<Trial> = {
  smoothing: number(),
  roughness: number(6),
  misfit_s: number(5),
  left_out_misfit_s: number(5),
};

export const nodeRows = (
  { grid, dvPercent, sampling, rays, checkerboard, spikes }: MantleImage,
): NodeRow[] =>
  Array.from(dvPercent, (dv_percent, node) => {
    const { latitude, longitude, depthKm } = nodeAt(grid, node);
    return {
      latitude,
      longitude,
      depth_km: depthKm,
      dv_percent,
      sampling: sampling[node],
      rays: rays[node],
      checkerboard_given: checkerboard.given[node],
      checkerboard_recovered: checkerboard.recovered[node],
      spikes_given: spikes.given[node],
      spikes_recovered: spikes.recovered[node],
    };
  });

/** By the CF conventions, from which xarray and GMT know the axes. */
export function formatNetcdf({ grid, dvPercent, sampling, summary }: MantleImage): Uint8Array {
  const variable = (
    name: string,
    dimensions: string[],
    values: ArrayLike<number>,
    long_name: string,
    units: string,
    more = {},
  ): Variable => (
    {
      name,
      dimensions,
      values,
      attributes: { long_name, units, actual_range: rangeOf(Array.from(values)), ...more },
    }
  );
  const cube = ["depth", "latitude", "longitude"];
  return writeNetcdf([
    variable("depth", ["depth"], grid.depthsKm, "depth", "km", { axis: "Z", positive: "down" }),
    variable("latitude", ["latitude"], grid.latitudes, "latitude", "degrees_north", { axis: "Y" }),
    variable("longitude", ["longitude"], grid.longitudes, "longitude", "degrees_east", {
      axis: "X",
    }),
    variable("dv_percent", cube, dvPercent, `${summary.wave} velocity anomaly`, "percent"),
    variable("sampling", cube, sampling, "how well rays cross the node, from 0 to 1", "1"),
  ], {
    Conventions: "CF-1.7",
    title: `Relative to ${summary.model}`,
    source: `aimbat-ts ${VERSION}`,
  });
}

export function imageFiles(image: RecordedImage): Map<string, string | Uint8Array> {
  const document = { format: FORMAT, version: 1, release: VERSION, ...v.parse(DOCUMENT, image) };
  return new Map<string, string | Uint8Array>([
    ["model.csv", formatTable<NodeRow>(NODE_COLUMNS, nodeRows(image))],
    ["model.nc", formatNetcdf(image)],
    ["stations.csv", formatTable(STATIC_COLUMNS, image.stations)],
    ["fits.csv", formatTable(FIT_COLUMNS, image.fits)],
    ["tradeoff.csv", formatTable(TRIAL_COLUMNS, image.trials)],
    [IMAGE_FILE, JSON.stringify(document, null, 2) + "\n"],
  ]);
}

const AGAIN = "Run aimbat invert again.";

export function parseImageDocument(text: string): v.InferOutput<typeof DOCUMENT> {
  const document = parseJson(text);
  checkVersion(document, FORMAT, 1);
  const { success, output } = v.safeParse(DOCUMENT, document);
  if (!success) throw new AimbatError(`it is damaged.\n${AGAIN}`);
  return output;
}

/** `read` gives a file of the folder to its parser. */
export function parseImage(
  read: <T>(file: string, parse: (text: string) => T) => T,
): RecordedImage {
  const document = read(IMAGE_FILE, parseImageDocument);
  const { grid, column } = read("model.csv", (table) => {
    const rows = readTable<NodeRow>(NODE_COLUMNS, table)
      .sort((a, b) =>
        a.depth_km - b.depth_km || a.latitude - b.latitude || a.longitude - b.longitude
      );
    const column = (name: keyof NodeRow): Float64Array =>
      Float64Array.from(rows, (row) => row[name]);
    const axis = (name: keyof NodeRow): number[] => [...new Set(column(name))];
    const grid = {
      latitudes: axis("latitude"),
      longitudes: axis("longitude"),
      depthsKm: axis("depth_km"),
    };
    if (rows.length > 0 && rows.length === nodeCount(grid)) return { grid, column };
    throw new AimbatError(`it lacks nodes of its grid.\n${AGAIN}`);
  });
  const test = (name: "checkerboard" | "spikes"): MantleImage["spikes"] => (
    { ...document[name], given: column(`${name}_given`), recovered: column(`${name}_recovered`) }
  );
  return {
    ...document,
    grid,
    dvPercent: column("dv_percent"),
    sampling: column("sampling"),
    rays: column("rays"),
    stations: read("stations.csv", (table) => readTable(STATIC_COLUMNS, table)),
    fits: read("fits.csv", (table) => readTable(FIT_COLUMNS, table)),
    trials: read("tradeoff.csv", (table) => readTable(TRIAL_COLUMNS, table)),
    checkerboard: test("checkerboard"),
    spikes: test("spikes"),
  };
}

/** The kinds of figure of an image, by the names that users give. */
import * as v from "npm:valibot@1.6.0";
import { kmBetween } from "../../earth/distance.ts";
import { UsageError } from "../../errors.ts";
import { valueAt } from "../../image/grid.ts";
import type { MantleImage } from "../../image/image.ts";
import { message, option } from "../../remedies.ts";
import { NUMBER, parse, rule } from "../../schema.ts";
import { largestSize } from "../../signal/vectors.ts";
import { roundLimit } from "../color-bar.ts";
import { type AnnotatedOptions, checkKind, type Figure, makeFigure } from "../figure.ts";
import type { Panel } from "../panel.ts";
import { type Field, onGrid, scaleFor } from "./field.ts";
import { axisOf, isLinear, type Line, lineBetween } from "../map/line.ts";
import { profilePanel } from "./profile.ts";
import { sampledPlaces, slicePanel, usualDepths } from "./slice.ts";
import { tradeoffPanels } from "./tradeoff.ts";

/** What to draw of an image, and how large. */
export interface ImageFigureOptions extends AnnotatedOptions {
  /** Of the slices, in km. By default, four that span the image. */
  depths?: number | readonly number[];
  /** The ends of the profile, in degrees. By default, it follows the array's long axis. */
  line?: readonly [latitude: number, longitude: number, latitude: number, longitude: number];
  /** The anomaly at the ends of every colour bar, in percent. By default, what suits the image. */
  limit?: number;
}

/** With `showsLine`, the maps show where the profile runs. */
type Options = ImageFigureOptions & { showsLine: boolean };
type Draw = (image: MantleImage, options: Options, line: Line) => Panel[];

export const IMAGE_KINDS = {
  slice: slicePanels,
  profile: (image, { limit }, line) => [profilePanel(anomalies(image, limit, "Profile"), line)],
  resolution: resolutionPanels,
  tradeoff: tradeoffPanels,
} satisfies Record<string, Draw>;

export type ImageKind = keyof typeof IMAGE_KINDS;

/** The kinds that each option changes. */
const READ_BY = {
  depths: ["slice"],
  line: ["slice", "profile", "resolution"],
  limit: ["slice", "profile", "resolution"],
} satisfies Record<string, ImageKind[]>;

/** With a panel each, more depths than this fit no page. */
const MOST_DEPTHS = 24;
/** The usual profile runs so many steps of the grid past the stations, as the rays do. */
const SPARE_STEPS = 2;
/** A shorter line has no direction to speak of, and no array is longer. */
const [SHORTEST_KM, LONGEST_KM] = [0.01, 9000];
/** A line is tried at so many places, to see whether it meets the grid. */
const LINE_PROBES = 1000;

const LATITUDE = v.pipe(NUMBER, v.minValue(-90), v.maxValue(90));
const LONGITUDE = v.pipe(NUMBER, v.minValue(-360), v.maxValue(360));
const OPTIONS = v.object({
  depths: v.optional(rule(
    `1 to ${MOST_DEPTHS} depths in km`,
    v.union([NUMBER, v.pipe(v.array(NUMBER), v.nonEmpty(), v.maxLength(MOST_DEPTHS))]),
  )),
  line: v.optional(rule(
    "the latitude and longitude of one end, and then of the other",
    v.strictTuple([LATITUDE, LONGITUDE, LATITUDE, LONGITUDE]),
  )),
  limit: v.optional(
    rule("a percentage from 0.001 to 100", v.pipe(NUMBER, v.minValue(0.001), v.maxValue(100))),
  ),
});

/** Each kind starts a row. Its panels go two to a wide row, unless `columns` is given. */
export function imageFigure(
  image: MantleImage,
  kinds: readonly ImageKind[],
  options: ImageFigureOptions = {},
): Figure {
  for (const kind of kinds) checkKind(kind, IMAGE_KINDS);
  parse(OPTIONS, options, "the options", UsageError);
  for (const name of Object.keys(READ_BY) as (keyof typeof READ_BY)[]) {
    if (options[name] === undefined || READ_BY[name].some((kind) => kinds.includes(kind))) continue;
    const readers = READ_BY[name].join(" or ");
    throw new UsageError(
      message`${option(name)} is for the kind ${readers}.\nAdd that kind, or leave it out.`,
    );
  }
  const line = lineOf(image, options);
  const showsLine = kinds.includes("profile") || options.line !== undefined;
  const groups = kinds.map((kind) => IMAGE_KINDS[kind](image, { ...options, showsLine }, line));
  return makeFigure(groups, options, { inPairs: true });
}

function lineOf(
  { grid, sampling, stations, summary }: MantleImage,
  options: ImageFigureOptions,
): Line {
  if (!options.line) return axisOf(stations, SPARE_STEPS * summary.settings.spacingKm);
  const [start, end] = [0, 2].map((n) => (
    { latitude: options.line![n], longitude: options.line![n + 1] }
  ));
  const lengthKm = kmBetween(start, end);
  const line = lineBetween(start, end);
  const meetsGrid = Array.from({ length: LINE_PROBES }).some((_, n) => {
    const place = line.placeAt(n / LINE_PROBES * line.lengthKm);
    return valueAt(grid, sampling, onGrid(grid, { ...place, depthKm: 0 })) >= 0;
  });
  if (lengthKm >= SHORTEST_KM && lengthKm <= LONGEST_KM && meetsGrid) return line;
  const [latitudes, longitudes] = [grid.latitudes, grid.longitudes].map((axis) =>
    `${axis[0]} to ${axis.at(-1)}`
  );
  const places =
    `two different places near it, each as latitude (${latitudes}) and longitude (${longitudes})`;
  throw new UsageError(
    message`the line is no section through the image.\nGive ${option("line")} ${places}.`,
  );
}

function anomalies(image: MantleImage, limit: number | undefined, heading: string): Field {
  const scale = scaleFor(image, image.dvPercent, limit === undefined ? undefined : () => limit);
  return { image, values: image.dvPercent, scale, heading };
}

const depthText = (depthKm: number, digits = 4): string =>
  `${Number(depthKm.toPrecision(digits))} km`;

function slicePanels(image: MantleImage, options: Options, line: Line): Panel[] {
  const depthsKm = [options.depths ?? usualDepths(image)].flat();
  const bottomKm = image.grid.depthsKm.at(-1)!;
  const places = sampledPlaces(image, Math.max(...depthsKm));
  return depthsKm.map((depthKm) => {
    if (depthKm < 0 || depthKm > bottomKm) {
      const remedy = message`Give ${option("depths")} from 0 to ${bottomKm}.`;
      throw new UsageError(message`the image has no depth of ${depthKm} km.\n${remedy}`);
    }
    const field = anomalies(image, options.limit, depthText(depthKm));
    return slicePanel(field, depthKm, places, options.showsLine ? line : undefined);
  });
}

/** Each test as it was given, and as it came back: in a section under a linear array, else on a map. */
function resolutionPanels(image: MantleImage, options: Options, line: Line): Panel[] {
  const inSection = options.line !== undefined || isLinear(image.stations);
  const places = sampledPlaces(image, image.spikes.depthKm);
  // Spikes fill few nodes, so a scale that suits most nodes would cut them off.
  const fit = (seen: number[]): number => options.limit ?? roundLimit(largestSize(seen));
  const tests = [["Checkerboard", image.checkerboard], ["Spikes", image.spikes]] as const;
  return tests.flatMap(([name, { given, recovered, depthKm, strength }]) => {
    const panel = (values: Float64Array, heading: string): Panel => {
      const field = { image, values, scale: scaleFor(image, values, fit), heading };
      return inSection ? profilePanel(field, line) : slicePanel(field, depthKm, places);
    };
    return [
      panel(given, inSection ? name : `${name} at ${depthText(depthKm, 3)}`),
      panel(recovered, `Recovered: ${Math.round(100 * strength)}% as strong`),
    ];
  });
}

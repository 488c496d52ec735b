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

/** An image with the options, and with what they come to. */
interface Choice {
  image: MantleImage;
  options: ImageFigureOptions;
  depthsKm?: number[];
  line: Line;
  /** The figure has a profile, so its maps show where. */
  showsLine: boolean;
}

export const IMAGE_KINDS = {
  slice: slicePanels,
  profile: (choice) => [profilePanel(anomalies(choice, "Profile"), choice.line)],
  resolution: resolutionPanels,
  tradeoff: ({ image }) => tradeoffPanels(image),
} satisfies Record<string, (choice: Choice) => Panel[]>;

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
  const choice = {
    image,
    options,
    depthsKm: depthsOf(image, options),
    line: lineOf(image, options),
    showsLine: kinds.includes("profile") || options.line !== undefined,
  };
  return makeFigure(kinds.map((kind) => IMAGE_KINDS[kind](choice)), options, { inPairs: true });
}

function depthsOf({ grid }: MantleImage, { depths }: ImageFigureOptions): number[] | undefined {
  if (depths === undefined) return undefined;
  const [depthsKm, bottomKm] = [[depths].flat(), grid.depthsKm.at(-1)!];
  const outside = depthsKm.find((depthKm) => depthKm < 0 || depthKm > bottomKm);
  if (outside === undefined) return depthsKm;
  throw new UsageError(
    message`the image has no depth of ${outside} km.\nGive ${
      option("depths")
    } from 0 to ${bottomKm}.`,
  );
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
  const span = (axis: number[]): string => `${axis[0]} to ${axis.at(-1)}`;
  throw new UsageError(
    message`the line is no section through the image.\nGive ${
      option("line")
    } two different places near it, each as latitude (${span(grid.latitudes)}) and longitude (${
      span(grid.longitudes)
    }).`,
  );
}

function anomalies({ image, options: { limit } }: Choice, heading: string): Field {
  const scale = scaleFor(image, image.dvPercent, limit === undefined ? undefined : () => limit);
  return { image, values: image.dvPercent, scale, heading };
}

const depthText = (depthKm: number): string => `${Number(depthKm.toPrecision(4))} km`;

function slicePanels(choice: Choice): Panel[] {
  const { image, depthsKm = usualDepths(image), line, showsLine } = choice;
  const places = sampledPlaces(image, Math.max(...depthsKm));
  const field = anomalies(choice, "");
  const shown = showsLine ? line : undefined;
  return depthsKm.map((depthKm) =>
    slicePanel({ ...field, heading: depthText(depthKm) }, depthKm, places, shown)
  );
}

/** Each test as it was given, and as it came back: in a section under a linear array, else on a map. */
function resolutionPanels({ image, options, line }: Choice): Panel[] {
  const inSection = options.line !== undefined || isLinear(image.stations);
  const places = sampledPlaces(image, image.spikes.depthKm);
  const tests = [["Checkerboard", image.checkerboard], ["Spikes", image.spikes]] as const;
  return tests.flatMap(([name, { given, recovered, depthKm, strength }]) => {
    const panel = (values: Float64Array, heading: string): Panel => {
      // Spikes fill few nodes, so a scale that suits most nodes would cut them off.
      const scale = scaleFor(
        image,
        values,
        (seen) => options.limit ?? roundLimit(largestSize(seen)),
      );
      const field = { image, values, scale, heading };
      return inSection ? profilePanel(field, line) : slicePanel(field, depthKm, places);
    };
    return [
      panel(given, inSection ? name : `${name} at ${depthText(Number(depthKm.toPrecision(3)))}`),
      panel(recovered, `Recovered: ${Math.round(100 * strength)}% as strong`),
    ];
  });
}

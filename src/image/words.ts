/** What an image says of itself. */
import { counted } from "../counted.ts";
import { nodeCount } from "./grid.ts";
import { type ImageSettings, type MantleImage, predictsBetter } from "./image.ts";
import { type ResolutionTest, WELL_SAMPLED } from "./resolution.ts";

/** A pick that counts for less than this is called an outlier. */
const LITTLE_TRUST = 0.25;

const seconds = (value: number): string => `${value.toFixed(3)} s`;
const percent = (part: number): string => `${Math.round(100 * part)}%`;

/** A label and a line for each fact. */
export function describeImage(image: MantleImage): [label: string, line: string][] {
  const { summary, grid, fits, stations, sampling } = image;
  const { settings, chosen, leftOutS, termsLeftOutS } = summary;
  const setting = (name: keyof ImageSettings, unit: string, way: string): string =>
    `${settings[name]}${unit} (${chosen.includes(name) ? way : "as given"})`;
  const recovery = ({ widthKm, correlation, strength }: ResolutionTest): string =>
    `of ${widthKm} km come back with ${percent(strength)} of their strength ` +
    `(correlation ${correlation.toFixed(2)})`;
  const wellSampled = sampling.filter((value) => value >= WELL_SAMPLED).length;
  const outliers = fits.filter(({ trust }) => trust < LITTLE_TRUST).length;
  return Object.entries({
    Picks: `${fits.length} of ${summary.phases.join(" and ")}, ` +
      `from ${counted(summary.events, "event")} in ${counted(summary.sources, "place")} ` +
      `at ${counted(stations.length, "station")}; ${counted(outliers, "outlier")}`,
    Grid: `${setting("spacingKm", " km apart", "from the array")}, ` +
      `down to ${setting("depthKm", " km", "from the array")}; ` +
      `${wellSampled} of ${nodeCount(grid)} nodes are well sampled`,
    Weights: `smoothing ${setting("smoothing", "", "by cross-validation")}, ` +
      `damping ${settings.damping}, ` +
      (settings.staticsS > 0 ? `statics of about ${settings.staticsS} s` : "no statics"),
    Misfit: `${seconds(summary.residualS)} before and ${seconds(summary.misfitS)} after`,
    "Left out": `${seconds(leftOutS)} on sources that the image has not seen, ` +
      `and ${seconds(termsLeftOutS)} with station terms alone`,
    Verdict: predictsBetter(summary)
      ? "the image predicts new sources better than station terms do"
      : "the image predicts no better than station terms alone, so do not trust its depths",
    Checkers: `cells ${recovery(image.checkerboard)}`,
    Spikes: `bodies ${recovery(image.spikes)}`,
  });
}

export const imageInWords = (image: MantleImage): string =>
  describeImage(image).map(([label, line]) => label.padEnd(9) + line).join("\n");

/** Means of angles, some of which are wild. All angles are in degrees. */
import { sum } from "../signal/vectors.ts";

export interface Angle {
  degrees: number;
  variance: number;
}

export interface MeanAngle extends Angle {
  /** Of the angles, given this mean. */
  logLikelihood: number;
}

/** The share of angles that is expected to point anywhere. */
const WILD_SHARE = 0.05;
const WILD_DENSITY = WILD_SHARE / 360;
/** Each round weighs the angles anew, and the mean has settled after so many. */
const ROUNDS = 4;

/** The same direction, from -180 up to 180. */
export const wrapAngle = (degrees: number): number =>
  degrees - 360 * Math.floor((degrees + 180) / 360);

function densityAt(centre: number, { degrees, variance }: Angle): number {
  const gaussian = Math.exp(-(wrapAngle(degrees - centre) ** 2) / (2 * variance));
  return (1 - WILD_SHARE) * gaussian / Math.sqrt(2 * Math.PI * variance) + WILD_DENSITY;
}

const logLikelihoodAt = (centre: number, angles: readonly Angle[]): number =>
  angles.reduce((total, angle) => total + Math.log(densityAt(centre, angle)), 0);

/**
 * The likeliest centre of one or more angles, each of which is either Gaussian about it or wild.
 * Its variance grows where they scatter more than they should, and where some are wild.
 */
export function meanAngle(angles: readonly Angle[]): MeanAngle {
  const starts = angles.map(({ degrees }) => logLikelihoodAt(degrees, angles));
  let centre = angles[starts.indexOf(Math.max(...starts))].degrees;
  let variance = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const trust = angles.map((angle) => 1 - WILD_DENSITY / densityAt(centre, angle));
    const weights = angles.map((angle, i) => trust[i] / angle.variance);
    const misfits = angles.map(({ degrees }) => wrapAngle(degrees - centre));
    const chiSquare = sum(misfits.map((misfit, i) => weights[i] * misfit ** 2));
    const scatter = Math.max(1, chiSquare / Math.max(1, sum(trust) - 1));
    const trustedShare = sum(weights) / sum(angles.map((angle) => 1 / angle.variance));
    centre += sum(misfits.map((misfit, i) => weights[i] * misfit)) / sum(weights);
    variance = scatter / (sum(weights) * trustedShare ** 2);
  }
  return { degrees: wrapAngle(centre), variance, logLikelihood: logLikelihoodAt(centre, angles) };
}

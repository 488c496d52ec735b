/** How much later a ray comes through a station's own crust than through that of the 1-D model. */
import { RADIANS_PER_DEGREE } from "../earth/distance.ts";
import { MODEL_ROWS, type ModelRow } from "../earth/models.ts";
import { descend, type Shell, shellsBetween, type Wave } from "../earth/shells.ts";
import type { Model } from "../earth/travel-time.ts";
import type { Crust, Velocities } from "../formats/tables/crust-table.ts";

type Speeds = [vp: number, vs: number];

/** In km/s, for a table that gives none: round figures for the compacted fill of a deep basin. */
export const SEDIMENT_SPEEDS: Speeds = [4, 2];

/**
 * Gives the delay in seconds of a ray of some slowness, or undefined if it turns above either Moho.
 * The model's top layer is taken up to the station, as the elevation correction takes it, so the
 * two corrections add up and neither holds the other.
 */
export function crustDelayer(
  model: Model,
  wave: Wave,
  crust: Crust,
  elevationKm: number,
): (slownessSPerDeg: number) => number | undefined {
  // Both models have two layers of crust, each of two rows.
  const rows = MODEL_ROWS[model];
  const [[, ...top], upper, , lower, mantle] = rows;
  const surfaceKm = -elevationKm;
  const mohoKm = crust.mohoKm + (crust.isFromSurface ? surfaceKm : 0);
  const layers: [bottomKm: number, Speeds][] = [
    [surfaceKm + crust.sedimentKm, speedsOf(crust.sediment, SEDIMENT_SPEEDS)],
    [mohoKm * upper[0] / lower[0], speedsOf(crust.rock, [upper[1], upper[2]])],
    [mohoKm, speedsOf(crust.rock, [lower[1], lower[2]])],
    [lower[0], [mantle[1], mantle[2]]],
  ];
  let depthKm = surfaceKm;
  const own = layers.flatMap(([bottomKm, speeds]): ModelRow[] => [
    [depthKm, ...speeds, 0],
    [depthKm = Math.max(depthKm, bottomKm), ...speeds, 0],
  ]);
  const reference: ModelRow[] = [[Math.min(surfaceKm, 0), ...top], ...rows];
  const [actual, assumed] = [own, reference].map((rows) =>
    shellsBetween(rows, wave, surfaceKm, depthKm)
  );
  const turning = Math.min(...[...actual, ...assumed].map((shell) => shell.bottomSlowness));
  return (slownessSPerDeg) => {
    const p = slownessSPerDeg / RADIANS_PER_DEGREE;
    return p < turning ? interceptTime(actual, p) - interceptTime(assumed, p) : undefined;
  };
}

/** τ = T − pΔ. At a fixed distance, a change of the model changes T as it changes τ at fixed p. */
function interceptTime(shells: Shell[], p: number): number {
  const { time, arc } = descend(shells, p);
  return time - p * arc;
}

/** What the table leaves open follows from the usual Vp/Vs, and then from the usual Vp. */
function speedsOf({ vp, vs, vpVs }: Velocities, [usualVp, usualVs]: Speeds): Speeds {
  vpVs ??= usualVp / usualVs;
  vp ??= vs === undefined ? usualVp : vs * vpVs;
  return [vp, vs ?? vp / vpVs];
}

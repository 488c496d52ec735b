/** The way that each phase takes through the Earth. */
import type { ModelRow } from "./models.ts";
import { EARTH_RADIUS_KM, outerCoreOf, type Shell, shellsBetween, type Wave } from "./shells.ts";

export const PHASES = [
  ...["P", "S", "pP", "sP", "PP", "SS", "PcP", "ScS"],
  ...["SKS", "SKKS", "PKIKP", "PKiKP", "Pdiff", "Sdiff"],
] as const;
export type Phase = typeof PHASES[number];

/** One pass through `shells`, which are listed from the top, as deep as the ray gets. */
export interface Leg {
  shells: Shell[];
  down: boolean;
}

/** A phase's legs in order, and the range of its ray parameter in s per radian. */
export interface Path {
  legs: Leg[];
  least: number;
  most: number;
}

export function lastWave(phase: Phase): Wave {
  return phase.replace("diff", "").endsWith("P") ? "P" : "S";
}

/** A diffracted phase has the one ray that grazes the core. From the surface, pP and sP have none. */
export function pathOf(rows: readonly ModelRow[], phase: Phase, depthKm: number): Path | undefined {
  const wave = lastWave(phase);
  const [coreKm, innerCoreKm] = outerCoreOf(rows);
  const above = shellsBetween(rows, wave, 0, depthKm);
  const below = shellsBetween(rows, wave, depthKm, coreKm);
  const outer = phase.includes("K") ? shellsBetween(rows, "P", coreKm, innerCoreKm) : [];

  const down = (shells: Shell[]): Leg => ({ shells, down: true });
  const up = (shells: Shell[]): Leg => ({ shells, down: false });
  const dip = (shells: Shell[]): Leg[] => [down(shells), up(shells)];
  const via = (...core: Leg[]): Leg[] => [down(below), ...core, up(below), up(above)];
  const top = (shells: Shell[]): number => shells[0].topSlowness;
  const bottom = (shells: Shell[]): number => shells.at(-1)!.bottomSlowness;
  const grazing = bottom(below);

  switch (phase) {
    case "P":
    case "S":
      return { legs: via(), least: grazing, most: top(below) };
    case "pP":
    case "sP": {
      const rising = phase === "pP" ? above : shellsBetween(rows, "S", 0, depthKm);
      if (rising.length === 0) return undefined;
      const most = Math.min(bottom(rising), top(above));
      return { legs: [up(rising), down(above), ...via()], least: grazing, most };
    }
    case "PP":
    case "SS":
      return { legs: [...via(), down(above), ...via()], least: grazing, most: top(below) };
    case "PcP":
    case "ScS":
      return { legs: via(), least: 0, most: grazing };
    case "SKS":
      return { legs: via(...dip(outer)), least: bottom(outer), most: top(outer) };
    case "SKKS":
      return { legs: via(...dip(outer), ...dip(outer)), least: bottom(outer), most: top(outer) };
    case "PKiKP":
      return { legs: via(...dip(outer)), least: 0, most: bottom(outer) };
    case "PKIKP": {
      const inner = shellsBetween(rows, "P", innerCoreKm, EARTH_RADIUS_KM);
      return { legs: via(down(outer), ...dip(inner), up(outer)), least: 0, most: top(inner) };
    }
    case "Pdiff":
    case "Sdiff":
      return { legs: via(), least: grazing, most: grazing };
  }
}

/** The way that each phase takes through the Earth. */
import type { ModelRow } from "./models.ts";
import { EARTH_RADIUS_KM, outerCoreOf, type Shell, shellsBetween, type Wave } from "./shells.ts";

export const PHASES = [
  ...["P", "S", "pP", "sP", "PP", "SS", "PcP", "ScS"],
  ...["SKS", "SKKS", "PKIKP", "PKiKP", "Pdiff", "Sdiff"],
  ...["PKP", "SKP", "SKKKS", "sS", "pSKS", "sSKS"],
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

/** Where a phase is clearest. A shear wave that leaves the core is polarised in the plane of its ray. */
export function usualComponent(name: string): "Z" | "R" | "T" {
  const phase = PHASES.find((phase) => phase === name);
  if (!phase || lastWave(phase) === "P") return "Z";
  return phase.includes("K") ? "R" : "T";
}

/** A diffracted phase has one ray, which grazes the core. From 0 km, a depth phase has none. */
export function phasePath(
  rows: readonly ModelRow[],
  phase: Phase,
  depthKm: number,
): Path | undefined {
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
  /** A depth phase leaves upwards, and comes down past the source again before its `legs`. */
  const offSurface = (legs: Leg[], least: number, most: number): Path | undefined => {
    const rising = shellsBetween(rows, phase.startsWith("p") ? "P" : "S", 0, depthKm);
    if (rising.length === 0) return undefined;
    most = Math.min(most, bottom(rising), top(above));
    return { legs: [up(rising), down(above), ...legs], least, most };
  };

  switch (phase) {
    case "P":
    case "S":
      return { legs: via(), least: grazing, most: top(below) };
    case "pP":
    case "sP":
    case "sS":
      return offSurface(via(), grazing, Infinity);
    case "pSKS":
    case "sSKS":
      return offSurface(via(...dip(outer)), bottom(outer), top(outer));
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
    case "SKKKS": {
      const legs = via(...dip(outer), ...dip(outer), ...dip(outer));
      return { legs, least: bottom(outer), most: top(outer) };
    }
    case "PKP":
      return { legs: via(...dip(outer)), least: bottom(outer), most: grazing };
    case "SKP": {
      const legs = via(...dip(outer)).with(0, down(shellsBetween(rows, "S", depthKm, coreKm)));
      return { legs, least: bottom(outer), most: grazing };
    }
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

/** The delays that a spherical model leaves out. Each is positive when it makes an arrival late. */
import { KM_PER_DEGREE } from "../../earth/distance.ts";
import { type Phase, type Ray, surfaceVelocity } from "../../earth/travel-time.ts";
import { channelId, type Trace } from "../../gather/trace.ts";
import type { StationTerms } from "../recipe/settings.ts";
import { CONTINUATIONS, originOn, rayFinder } from "../steps/prediction.ts";
import type { Setup } from "../steps/setup.ts";

export const CORRECTIONS = ["elevation", "ellipticity", "station"] as const;
export type Correction = typeof CORRECTIONS[number];

/** The crust's delay has a column only in an export that asked for it. */
export const DELAYS = [...CORRECTIONS, "crust"] as const;
export type Delay = typeof DELAYS[number];

/** Seconds, but for the slowness in seconds per degree. Null where it cannot be known. */
export type Corrections = Record<Correction | "slowness", number | null>;

export type DelayColumns = Partial<Record<`${Delay}_correction_s`, number | null>>;

/** A residual less the delays that are known, and their names. Both are null if none is known. */
export function correctResidual(
  residual: number | null,
  delays: DelayColumns,
): { corrected_residual_s: number | null; corrections: string | null } {
  const known = DELAYS.filter((name) => typeof delays[`${name}_correction_s`] === "number");
  if (residual === null || known.length === 0) {
    return { corrected_residual_s: null, corrections: null };
  }
  return {
    corrected_residual_s: known.reduce(
      (left, name) => left - delays[`${name}_correction_s`]!,
      residual,
    ),
    corrections: known.join(" "),
  };
}

/** A starting pick further than this from the model's time, in seconds, is of another phase. */
const FURTHEST = 20;

/** Gives the corrections of each trace. */
export function correctionFinder(setup: Setup): (trace: Trace) => Corrections {
  const { gather: { quake }, model, phase } = setup;
  return (trace) => {
    const station = stationTerm(setup, trace) ?? null;
    const ray = measuredRay(setup, trace);
    if (!ray) return { slowness: null, elevation: null, ellipticity: null, station };
    const { elevationM, azimuthDeg } = trace;
    // The vertical slowness in the model's top layer, in seconds per km.
    const vertical = Math.sqrt(
      surfaceVelocity(model, phase as Phase) ** -2 - (ray.slowness / KM_PER_DEGREE) ** 2,
    );
    return {
      slowness: ray.slowness,
      elevation: elevationM === undefined || Number.isNaN(vertical)
        ? null
        : elevationM / 1000 * vertical,
      ellipticity: quake.latitude === undefined || azimuthDeg === undefined
        ? null
        : ray.ellipticity(quake.latitude, azimuthDeg),
      station,
    };
  };
}

/** The ray that T0 stands for, if any. Headers often label Pdiff as P, so that counts too. */
export function measuredRay(setup: Setup, trace: Trace): Ray | undefined {
  const { gather, model, phase } = setup;
  let ray = rayFinder(gather, model, phase)(trace);
  const continuation = CONTINUATIONS[phase];
  if ("kind" in ray && continuation) ray = rayFinder(gather, model, continuation)(trace);
  if ("kind" in ray) return undefined;
  const off = (setup.startPick(trace) ?? NaN) - (originOn(gather, trace) ?? NaN) - ray.time;
  return Math.abs(off) > FURTHEST ? undefined : ray;
}

export function stationTerm({ decisions, phase }: Setup, trace: Trace): number | undefined {
  const terms = decisions.get("stationTerms");
  return terms ? termIn(terms, trace, phase) : undefined;
}

/** The user's term for a channel: the most exact name counts, and a term for the phase first. */
export function termIn(
  terms: StationTerms,
  codes: Pick<Trace, "network" | "station" | "location" | "channel">,
  phase: string,
): number | undefined {
  const { network, station } = codes;
  const key = [channelId(codes), `${network}.${station}`, station]
    .map((name) => name.toUpperCase())
    .flatMap((name) => [`${name} ${phase}`, name]).find((key) => Object.hasOwn(terms, key));
  return key === undefined ? undefined : terms[key];
}

/** What an Earth model predicts for a gather's traces. */
import { type Model, type Phase, PHASES, type Ray, raysFrom } from "../../earth/travel-time.ts";
import { AimbatError } from "../../errors.ts";
import type { Gather } from "../../gather/gather.ts";
import { numberHeader, referenceTime } from "../../gather/headers.ts";
import { zeroIsOrigin } from "../../gather/origin.ts";
import type { Trace } from "../../gather/trace.ts";
import { type Action, authored, setting } from "../recipe/actions.ts";
import { type Reason, reason } from "./reasons.ts";

/** The model where none is named. */
export const USUAL_MODEL: Model = "iasp91";

/** One wave under two names, either side of the edge of the core's shadow. */
export const CONTINUATIONS: Partial<Record<string, Phase>> = {
  P: "Pdiff",
  Pdiff: "P",
  S: "Sdiff",
  Sdiff: "S",
};

export const isPhase = (name: string): name is Phase => PHASES.some((phase) => phase === name);

/** Naming a phase asks for its prediction, in the usual model unless someone has named another. */
export function modelFor(phase: string | undefined): Action[] {
  return phase === undefined ? [] : authored("default", setting({ model: USUAL_MODEL }));
}

/** The origin in seconds on the trace's own clock, if anything ties that clock to it. */
export function originOn({ quake }: Gather, { headers, clock }: Trace): number | undefined {
  const o = numberHeader(headers, "o");
  const isDated = referenceTime(headers) !== undefined;
  if (quake.origin === undefined) return o ?? (!isDated && zeroIsOrigin(headers) ? 0 : undefined);
  return o !== undefined || isDated ? 0 - clock : undefined;
}

const unpredictable = (phase: string, details: string): Reason =>
  reason("unpredictable", { subject: phase, details });

/** A trace's ray, or why it has none. */
type RayTo = (trace: Trace) => Ray | Reason;

/** Every action makes a new setup, and all of them share the gather's rays. */
const traced = new WeakMap<Gather, Map<string, RayTo>>();

export function rayFinder(gather: Gather, model: Model, phase: string): RayTo {
  if (!traced.has(gather)) traced.set(gather, new Map());
  const [known, key] = [traced.get(gather)!, `${model} ${phase}`];
  if (!known.has(key)) known.set(key, traceRays(gather, model, phase));
  return known.get(key)!;
}

function traceRays({ quake: { depthKm } }: Gather, model: Model, phase: string): RayTo {
  if (!isPhase(phase)) return () => unpredictable(phase, `the phases are ${PHASES.join(", ")}`);
  if (depthKm === undefined) return () => unpredictable(phase, "no event depth (EVDP)");
  let rayAt: ReturnType<typeof raysFrom>;
  try {
    rayAt = raysFrom(model, phase, depthKm);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    return () => unpredictable(phase, `the event is ${depthKm} km deep, outside the model`);
  }
  const rays = new Map<Trace, Ray | Reason>();
  const find = ({ distanceDeg }: Trace): Ray | Reason =>
    distanceDeg === undefined || !(distanceDeg >= 0 && distanceDeg <= 180)
      ? unpredictable(phase, "no coordinates (STLA, STLO, EVLA, EVLO)")
      : rayAt(distanceDeg) ??
        reason("shadow", {
          subject: phase,
          details: `${model} has none at ${distanceDeg.toFixed(1)}°`,
        });
  return (trace) => {
    if (!rays.has(trace)) rays.set(trace, find(trace));
    return rays.get(trace)!;
  };
}

/** The arrival in seconds on the trace's own clock, or why it cannot be predicted. */
export function predictedTime(
  gather: Gather,
  model: Model,
  phase: string,
  trace: Trace,
): number | Reason {
  const ray = rayFinder(gather, model, phase)(trace);
  if ("kind" in ray) return ray;
  const origin = originOn(gather, trace);
  // In 32 bits, as SAC keeps it, so that a saved T0 gives the same measurement again.
  return origin === undefined
    ? unpredictable(phase, "no origin time (O)")
    : Math.fround(origin + ray.time);
}

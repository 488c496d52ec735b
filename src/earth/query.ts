/** One question about a travel time, as a user puts it. */
import { UsageError } from "../errors.ts";
import { type Model, MODELS, type Phase, PHASES, type Ray, raysFrom } from "./travel-time.ts";

export interface Query {
  model: string;
  phase: string;
  depthKm: number;
  distanceDeg: number;
}

/** Questions tend to come by the source, so the latest set-ups are kept. */
const KEPT = 256;
const kept = new Map<string, ReturnType<typeof raysFrom>>();

/** The first arrival, or undefined in a shadow. A question that has no meaning is refused. */
export function findRay({ model, phase, depthKm, distanceDeg }: Query): Ray | undefined {
  const name = String(model).toLowerCase();
  if (!MODELS.includes(name as Model)) {
    throw new UsageError(`there is no model "${model}".\nUse ${MODELS.join(" or ")}.`);
  }
  if (!PHASES.includes(phase as Phase)) {
    throw new UsageError(
      `there is no phase "${phase}".\nUse ${PHASES.join(", ")}, with these capitals.`,
    );
  }
  if (typeof depthKm !== "number") {
    throw new UsageError(`the depth is ${JSON.stringify(depthKm)}.\nGive a number, in km.`);
  }
  if (typeof distanceDeg !== "number" || !(distanceDeg >= 0 && distanceDeg <= 180)) {
    throw new UsageError(`the distance is ${distanceDeg}.\nGive a number from 0 to 180 degrees.`);
  }
  const key = `${name} ${phase} ${depthKm}`;
  if (!kept.has(key)) {
    if (kept.size >= KEPT) kept.clear();
    kept.set(key, raysFrom(name as Model, phase as Phase, depthKm));
  }
  return kept.get(key)!(distanceDeg);
}

/** The parts of a review's request, checked. */
import { UsageError } from "../../errors.ts";
import { isRecord } from "../../measurement/recipe/settings.ts";
import type { OpeningFields, Place, Verdict } from "../../picker/review-protocol.ts";

export const NOT_UNDERSTOOD = "the review sent a request that is not understood.";

export function textIn(value: unknown): string {
  if (typeof value !== "string") throw new UsageError(NOT_UNDERSTOOD);
  return value;
}

export function listIn(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw new UsageError(NOT_UNDERSTOOD);
  return value;
}

export function placeIn(value: unknown): Place {
  const { name, band } = isRecord(value) ? value : {} as Record<string, unknown>;
  return { name: textIn(name), band: band ? textIn(band) : null };
}

export function verdictIn(value: unknown): Verdict | null {
  if (value === null || value === "accepted" || value === "rejected") return value;
  throw new UsageError(NOT_UNDERSTOOD);
}

export function fieldsIn(value: unknown): OpeningFields {
  if (!isRecord(value)) throw new UsageError(NOT_UNDERSTOOD);
  const [phase, startPick, origin] = [value.phase, value.startPick, value.origin]
    .map((given) => given ? textIn(given) : null);
  return { phase, startPick: startPick?.toLowerCase() ?? null, origin };
}

/**
 * When a cell that opens an event is run again, its variable holds a new event, and a picker that
 * is still on the screen holds the old one. The picker learns of that here.
 */
import type { Gather } from "../../gather/gather.ts";

const openings = new Map<string, number>();

const keyOf = ({ quake, traces }: Gather): string => `${quake.name} ${traces.length}`;

export function countOpening(gather: Gather): void {
  openings.set(keyOf(gather), (openings.get(keyOf(gather)) ?? 0) + 1);
}

/** The function that it gives tells whether the event has since been opened again. */
export function watchOpenings(gather: Gather): () => boolean {
  const count = openings.get(keyOf(gather));
  return () => openings.get(keyOf(gather)) !== count;
}

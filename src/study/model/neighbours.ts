/** Each pick of a study beside those of the nearest stations in the same event. */
import { nearestPlaces } from "../../earth/nearest.ts";
import type { PickedEvent, Picks } from "./picks.ts";

/** The median of so many is right although two of them are wrong. */
export const NEIGHBOURS = 6;
/** They are sought among so many stations, as not all of those record each event. */
const CANDIDATES = 30;

export interface EventPicks {
  event: PickedEvent;
  /** The places of its picks in the study's lists. */
  own: number[];
  /** The neighbours of `own[k]`, as places in `own`. Where few are near, all the others. */
  near(k: number): number[];
}

export function* withNeighbours(picks: Picks): Generator<EventPicks> {
  const nearest = nearestPlaces(picks.stations, CANDIDATES);
  const present = new Int32Array(picks.stations.length);
  let next = 0;
  for (const [e, event] of picks.events.entries()) {
    const own: number[] = [];
    present.fill(-1);
    for (; picks.event[next] === e; next++) present[picks.station[next]] = own.push(next) - 1;
    const near = (k: number): number[] => {
      const found: number[] = [];
      for (const other of nearest[picks.station[own[k]]]) {
        if (present[other] >= 0 && found.push(present[other]) === NEIGHBOURS) return found;
      }
      return found.length > NEIGHBOURS / 2 ? found : [...own.keys()].filter((other) => other !== k);
    };
    yield { event, own, near };
  }
}

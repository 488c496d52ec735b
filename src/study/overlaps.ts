/** Events whose wave arrives while those of an earlier, larger earthquake of the study still shake the array. */
import type { EventRecord } from "./record.ts";

/** In seconds: 5 minutes at magnitude 6, and 17 at 7. A coda lasts about so long above a smaller P. */
const codaLength = (magnitude: number): number => 10 ** ((magnitude - 1) / 2);
/** An earthquake without a magnitude counts as so large. Teleseismic studies start about here. */
const USUAL_MAGNITUDE = 6;
/** No coda is longer. */
const LONGEST_CODA_S = codaLength(9.5);

/** By the name of each such event: which earthquake it is, in words. */
export function findOverlaps(records: ReadonlyMap<string, EventRecord>): Map<string, string> {
  const timed = [...records].flatMap(([name, { wave, earthquake }]) =>
    wave
      ? {
        name,
        origin: earthquake?.origin,
        at: wave.arrivalMs / 1000,
        size: wave.magnitude ?? USUAL_MAGNITUDE,
      }
      : []
  ).sort((a, b) => a.at - b.at);
  const overlaps = new Map<string, string>();
  timed.forEach(({ name, origin, at, size }, i) => {
    for (let k = i - 1; k >= 0 && at - timed[k].at < LONGEST_CODA_S; k--) {
      const [earlier, lead] = [timed[k], at - timed[k].at];
      if (earlier.origin === origin || earlier.size < size || lead > codaLength(earlier.size)) {
        continue;
      }
      overlaps.set(
        name,
        `it arrives within the waves of ${earlier.name}, ${lead.toFixed(0)} s after their start`,
      );
      return;
    }
  });
  return overlaps;
}

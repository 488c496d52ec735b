/** Which results count when several studies become one. */
import { abridged } from "../abridged.ts";
import type { Warn } from "../formats/input-files.ts";
import { askedOf, type EventRecord, subjectOf } from "./record.ts";
import { byName, freeName, OWN_NAMES, type Shard } from "./tasks.ts";

export interface Stored {
  name: string;
  folder: string;
  record: EventRecord;
  /** Its name in the catalogue, where it had to give that up. */
  formerSource?: string;
}

/**
 * Rows that came twice would weigh double in an inversion. Of two results for one event, a person's
 * counts before the program's, that before a failure, and else the later. Another earthquake, phase,
 * component or band under the same name is no repeat.
 */
export function onceEach(stored: readonly Stored[], warn: Warn): Stored[] {
  const groups = Map.groupBy(stored, ({ name }) => name);
  const taken = new Set([...OWN_NAMES, ...groups.keys()].map((name) => name.toLowerCase()));
  const repeated: string[] = [];
  const events = [...groups].flatMap(([name, group]) => {
    const standing = group.filter((each) => !isMadeGood(each, group));
    if (standing.length < group.length) {
      warn(`${name} failed in one batch and was measured in another. The measurement counts.`);
    }
    const subjects = Map.groupBy(
      standing,
      ({ record }) =>
        record.outcomes.map(({ subject }) => subject).join() || subjectOf(record).phase,
    );
    return [...subjects.values()].map((rivals, i) => {
      const chosen = rivals.findLast(({ record }) => record.edited) ?? rivals.at(-1)!;
      const results = new Set(rivals.map(({ record }) => JSON.stringify(record.files)));
      if (results.size > 1) {
        warn(`${name} is there twice, with different results. Only ${chosen.folder} counts.`);
      } else if (rivals.length > 1) repeated.push(name);
      if (i === 0 && !OWN_NAMES.includes(name.toLowerCase())) return chosen;
      const free = freeName(name, taken);
      if (i === 0) {
        warn(`${chosen.folder} has the name of a table. It is now ${free}.`);
        return { ...chosen, name: free };
      }
      warn(
        `${chosen.folder} is another event, phase or band under the same name. It is now ${free}.`,
      );
      // Edits are kept by the event's name and phase, so another earthquake needs its own name.
      const [[first]] = subjects.values();
      const isOther = askedOf(first.record) === askedOf(chosen.record) &&
        subjectOf(first.record).event !== subjectOf(chosen.record).event;
      if (!isOther || chosen.record.source === undefined) return { ...chosen, name: free };
      const record = { ...chosen.record, source: free };
      return { ...chosen, name: free, record, formerSource: chosen.record.source };
    });
  });
  if (repeated.length > 0) warn(`in more than one batch, and taken once: ${abridged(repeated)}`);
  return events.sort(byName);
}

/** A failure gives way only to a measurement of its own phase, or of any if its phase is unknown. */
function isMadeGood({ record: failed }: Stored, group: readonly Stored[]): boolean {
  const { phase } = subjectOf(failed);
  return failed.outcomes.length === 0 &&
    group.some(({ record }) =>
      record.outcomes.length > 0 && [undefined, subjectOf(record).phase].includes(phase)
    );
}

export function warnOfMissingShards(shards: readonly Shard[], warn: Warn): void {
  for (const [count, present] of Map.groupBy(shards, ([, count]) => count)) {
    const missing = Array.from({ length: count }, (_, i) => i + 1)
      .filter((k) => !present.some(([index]) => index === k)).map((k) => `${k}/${count}`);
    if (missing.length > 0) {
      warn(`the catalogue is not whole: it lacks shard ${abridged(missing)}.`);
    }
  }
}

/** The edits of several studies join those that were made in the merged folder. */
import { readJson } from "../disk.ts";
import { join, resolve } from "node:path";
import type { Warn } from "../../formats/input-files.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { changesFrom, type Edit, nameOf, ofPhase, placeOf } from "../../study/edits.ts";
import { type StationEdit, withChanges } from "../../study/edits.ts";
import type { Stored } from "../../study/merge.ts";
import { askedOf } from "../../study/record.ts";
import { changeEdits, editedSources, editsPath, locked, readEdits } from "./edit-files.ts";
import { readStationEdits, writeStationEdits } from "./edit-files.ts";
import { writeJson } from "./event-folder.ts";

/** What the last merge brought. An edit that was taken back since must not come again. */
const BROUGHT = ".merged-edits.json";

interface Brought {
  events: [source: string, edits: Edit[]][];
  stations: StationEdit[];
}

export function mergeEdits(
  batches: readonly string[],
  events: readonly Stored[],
  out: string,
  warn: Warn,
): void {
  const coming = editsOf(batches, events, warn);
  const stations = distinct(batches.flatMap(readStationEdits));
  locked(out, () => {
    const last = readJson<Brought>(join(out, BROUGHT)) ?? { events: [], stations: [] };
    const brought = new Map(last.events);
    for (const [source, edits] of coming) {
      const before = brought.get(source) ?? [];
      const here = changesFrom(before, readEdits(out, source));
      const own = new Map(here.map((edit) => [placeOf(edit), edit]));
      const changes = changesFrom(before, edits).filter((edit) => {
        const rival = own.get(placeOf(edit));
        if (rival && canonical(rival.value) !== canonical(edit.value)) {
          warn(
            `${nameOf(edit)} was edited in a batch too. That in ${editsPath(out, source)} stays.`,
          );
        }
        return !rival;
      });
      changeEdits(out, source, changes);
      brought.set(source, edits);
    }
    const [old, now] = [last.stations, stations].map((list) => new Set(list.map(canonical)));
    writeStationEdits(
      out,
      distinct([
        ...readStationEdits(out).filter((e) => now.has(canonical(e)) || !old.has(canonical(e))),
        ...stations.filter((edit) => !old.has(canonical(edit))),
      ]),
    );
    const events = [...brought].filter(([, edits]) => edits.length > 0);
    if (events.length + stations.length + last.events.length + last.stations.length > 0) {
      writeJson(join(out, BROUGHT), { events, stations } satisfies Brought);
    }
  });
}

const distinct = <T>(items: T[]): T[] => [...new Map(items.map((e) => [canonical(e), e])).values()];

/** By the event's name. Of two edits of one thing, that of the batch whose result counts is taken. */
function editsOf(
  batches: readonly string[],
  events: readonly Stored[],
  warn: Warn,
): Map<string, Edit[]> {
  const all = new Map<string, Edit[]>(
    events.map(({ name, record }) => [record.source ?? name, []]),
  );
  const counting: [string, Edit[]][] = [];
  const add = (source: string, edits: Edit[]): void => {
    all.set(source, withChanges(all.get(source) ?? [], edits));
  };
  const bySource = Map.groupBy(events, (each) => each.formerSource ?? each.record.source);
  for (const batch of batches) {
    for (const source of editedSources(batch)) {
      let edits = readEdits(batch, source);
      for (const { folder, record, formerSource } of bySource.get(source) ?? []) {
        if (resolve(folder, "..") !== resolve(batch)) continue;
        const own = ofPhase(edits, askedOf(record));
        counting.push([record.source!, own]);
        if (formerSource) edits = edits.filter((edit) => !own.includes(edit));
      }
      const others = new Map(
        all.get(source)?.map((edit) => [placeOf(edit), canonical(edit.value)]),
      );
      for (const edit of edits) {
        if ((others.get(placeOf(edit)) ?? canonical(edit.value)) === canonical(edit.value)) {
          continue;
        }
        warn(`${source}: the batches' edits differ on ${nameOf(edit)}, and only one is taken.`);
      }
      add(source, edits);
    }
  }
  for (const [source, edits] of counting) add(source, edits);
  return all;
}

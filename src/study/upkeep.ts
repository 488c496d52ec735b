/** Keeps the edits meaningful as the study changes, and names those that are not. */
import { abridged } from "../abridged.ts";
import { ifPossible } from "../errors.ts";
import type { Warn } from "../formats/input-files.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { readTable } from "../formats/tables/columns.ts";
import { sameQuake } from "../gather/quake.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { withAnchors } from "../measurement/recipe/editing.ts";
import { actionOf, inUtc } from "./edit-actions.ts";
import {
  areSame,
  checkEdit,
  type Earthquake,
  type Edit,
  isSetting,
  merged,
  nameOf,
  ofBand,
  ofPhase,
  placeOf,
  withChanges,
  withTimes,
} from "./edits.ts";
import { editsFile, type StudyFolder } from "./folder.ts";
import { ARCHIVE, EDITS, inBand } from "./names.ts";
import { bandsOf, type EventRecord } from "./record.ts";
import { SEEN_COLUMNS, timesIn, withWholeRejection } from "./verdicts.ts";

export type Records = ReadonlyMap<string, EventRecord>;

/**
 * Says an event's edits in terms that cannot move, going by its results: places in UTC and with
 * anchors, and a verdict with its times. Lines that were typed, or are of version 1, lack those.
 */
export function inLastingTerms(
  folder: StudyFolder,
  name: string,
  record: EventRecord,
  all: readonly Edit[],
): Edit[] {
  const [own, bands] = [ofPhase(all, record.phase), bandsOf(record)];
  const completed = all.flatMap((edit): Edit[] => {
    const holding = own.includes(edit)
      ? bands.filter((band) => ofBand(own, band).includes(edit))
      : [];
    const [band] = holding;
    if (band === undefined) return [edit];
    if (edit.value === "accepted" && !edit.times) {
      return holding.map((band) => {
        const rows = readTable(ARRIVAL_COLUMNS, folder.arrivals(name, record, band), SEEN_COLUMNS);
        return { ...edit, band: band || undefined, times: timesIn(rows) };
      });
    }
    if (edit.set === "auto" && edit.value && !edit.given) {
      return [{ ...edit, given: ofBand(own, band).filter(isSetting).map(lastingIn(band)) }];
    }
    return [lastingIn(band)(edit)];
  });
  return withWholeRejection(withChanges([], completed.map(checkEdit)), record.phase, bands);

  function lastingIn(band: string): (edit: Edit) => Edit {
    return (edit) => {
      const needsAnchors = ["onset", "t1", "t2", "t3"].includes(edit.set) && edit.value !== null &&
        !edit.anchors;
      const isInUtc = areSame(
        edit,
        withTimes(edit, (time) => typeof time === "string" ? time : undefined),
      );
      if (isInUtc && !needsAnchors) return edit;
      return ifPossible(() => {
        const saved = folder.archive(name, inBand(band, ARCHIVE));
        const action = needsAnchors ? actionOf(edit, saved.gather) : undefined;
        const { anchors = edit.anchors } = action
          ? withAnchors(saved.trial(saved.after([action])), action)
          : edit;
        return inUtc({ ...edit, anchors }, saved.gather);
      }) ?? edit;
    };
  }
}

const isSameEarthquake = (a?: Earthquake, b?: Earthquake): boolean =>
  Boolean(a && b) &&
  sameQuake({ ...a, name: "", origin: Date.parse(a!.origin) }, {
    ...b,
    name: "",
    origin: Date.parse(b!.origin),
  });

/** The catalogue's names of the events of this earthquake that any of `edits` could be for. */
function sourcesOf(
  earthquake: Earthquake | undefined,
  edits: readonly Edit[],
  records: Records,
): string[] {
  const fitting = records.values().filter((record) =>
    isSameEarthquake(record.earthquake, earthquake) && ofPhase(edits, record.phase).length > 0
  );
  return [...new Set(fitting.map(({ task }) => task.source))];
}

/**
 * Completes each event's edits, and moves those of a renamed event to its new name. That needs
 * the `records` of the whole study, which a shard lacks. Returns whether any edit has changed.
 */
export function settleEdits(
  folder: StudyFolder,
  records: Records,
  isWhole: boolean,
  warn: Warn,
): boolean {
  const bySource = Map.groupBy(records, ([, { task }]) => task.source);
  let hasChanged = false;
  for (const source of folder.editedSources()) {
    const own = bySource.get(source);
    const before = folder.edits(source);
    if (!own) {
      const [renamed, ...others] = isWhole
        ? sourcesOf(before.earthquake, before.edits, records)
        : [];
      if (renamed === undefined || others.length > 0) continue;
      folder.changeEdits(renamed, ({ edits }) => {
        const { items, clashes } = merged([], edits, before.edits, placeOf);
        for (const edit of clashes) {
          warn(`${source} and ${renamed} differ on ${nameOf(edit)}. That of ${renamed} stays.`);
        }
        return { edits: withChanges([], items), earthquake: before.earthquake };
      });
      folder.changeEdits(source, () => ({ edits: [] }));
      warn(
        `the earthquake of ${source} is now named ${renamed}, so its edits are now in ${
          folder.pathOf(editsFile(renamed))
        }`,
      );
      hasChanged = true;
      continue;
    }
    const edits = own.reduce(
      (edits, [name, record]) => inLastingTerms(folder, name, record, edits),
      before.edits,
    );
    const known = own.find(([, record]) => record.earthquake)?.[1].earthquake ?? before.earthquake;
    // Of two copies of an earthquake, a person may reject one and remove it.
    const earthquake = sourcesOf(known, edits, records).some((other) => other !== source)
      ? undefined
      : known;
    if (areSame(before, { edits, earthquake })) continue;
    folder.changeEdits(source, (now) => areSame(now, before) ? { edits, earthquake } : now);
    hasChanged ||= !areSame(before.edits, edits);
  }
  return hasChanged;
}

/** Names the edits that match nothing in the study. Those of a missing trace are in their event's warnings. */
export function warnOfUnusedEdits(folder: StudyFolder, records: Records, warn: Warn): void {
  const bySource = Map.groupBy(records.values(), ({ task }) => task.source);
  const unused = folder.editedSources().flatMap((source) => {
    const [own, { edits }] = [bySource.get(source), folder.edits(source)];
    const isRejected = edits.some(({ value }) => value === "rejected");
    if (!own) return [source + (isRejected ? " (rejected)" : "")];
    const fits = (edit: Edit, record: EventRecord): boolean =>
      ofPhase([edit], record.phase).length > 0 &&
      (edit.set !== "verdict" || !edit.band || bandsOf(record).includes(edit.band) ||
        ofBand(ofPhase(edits, record.phase)).some(({ set, value }) =>
          set === "verdict" && value === edit.value
        ));
    return edits.filter((edit) => !own.some((record) => fits(edit, record))).map((
      { set, value, phase, band },
    ) => `${source} (${[set === "verdict" && value, phase, band].filter(Boolean).join(" ")})`);
  });
  if (unused.length > 0) {
    warn(
      `edits of events, phases or bands that are not in this study stay in ${
        folder.pathOf(EDITS)
      }: ${abridged([...new Set(unused)])}`,
    );
  }
  const met = new Set(records.values().flatMap(({ stationEdits }) => stationEdits).map(canonical));
  const unmet = folder.stationEdits().filter((edit) => !met.has(canonical(edit)))
    .map(({ station, from, to }) =>
      station + (from ? ` from ${from}` : "") + (to ? ` to ${to}` : "")
    );
  if (unmet.length > 0) {
    warn(
      `edits of stations match no trace of this study, and change nothing: ${abridged(unmet)}.\n` +
        `In ${
          folder.pathOf(EDITS)
        }/stations.json, give NET.STA or NET.STA.LOC.CHA as in arrivals.csv, and dates that hold events.`,
    );
  }
}

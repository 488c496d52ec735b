/** Keeps the edits meaningful as the study changes, and names those that are not. */
import { abridged } from "../../abridged.ts";
import { greatCircle } from "../../earth/distance.ts";
import { ifPossible, type Warn } from "../../errors.ts";
import { ARRIVAL_COLUMNS } from "../../formats/tables/arrivals-csv.ts";
import { readTable } from "../../formats/tables/columns.ts";
import { secondsBetween } from "../../gather/utc.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import { withAnchors } from "../../measurement/recipe/editing.ts";
import { editsFile, type StudyFolder } from "../folder.ts";
import { ARCHIVE, EDITS, inBand } from "../names.ts";
import { bandsOf, type EventRecord, unusedInWords } from "../record.ts";
import { editToAction, inUtc } from "./actions.ts";
import {
  areSame,
  checkEdit,
  describeEdit,
  type Earthquake,
  type Edit,
  editKey,
  type EventEdits,
  findEdit,
  isSetting,
  merged,
  ofBand,
  ofPhase,
  withChanges,
  withoutVerdicts,
  withTimes,
} from "./edits.ts";
import { SEEN_COLUMNS, seenTimes, withWholeRejection } from "./verdicts.ts";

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
        return { ...edit, band: band || undefined, times: seenTimes(rows) };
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
      if (isInUtc(edit) && !needsAnchors) return edit;
      return ifPossible(() => {
        const saved = folder.archive(name, inBand(band, ARCHIVE));
        const action = needsAnchors ? editToAction(edit, saved.gather) : undefined;
        const { anchors = edit.anchors } = action
          ? withAnchors(saved.trial(saved.after([action])), action)
          : edit;
        return inUtc({ ...edit, anchors }, saved.gather);
      }) ?? edit;
    };
  }
}

/** Catalogues and their revisions differ by less than this, in seconds and in degrees. */
const REVISED = { originS: 60, epicentreDeg: 1 };

/** Whether one can be a revision of the other. What is not known may be alike. */
export function mayBeSame(a: Earthquake, b: Earthquake): boolean {
  const [from, to] = [a, b].map(({ latitude = NaN, longitude = NaN }) => ({ latitude, longitude }));
  return Math.abs(secondsBetween(a.origin, b.origin)) < REVISED.originS &&
    !(greatCircle(from, to).distanceDeg > REVISED.epicentreDeg);
}

/** The catalogue's names of the events that the edits could be for, going by their earthquake. */
function sourcesOf({ earthquake, edits }: EventEdits, records: Records): string[] {
  const fitting = records.values().filter((record) =>
    earthquake && record.earthquake && mayBeSame(record.earthquake, earthquake) &&
    ofPhase(edits, record.phase).length > 0
  );
  return [...new Set(fitting.map(({ task }) => task.source))];
}

function moveEdits(folder: StudyFolder, from: string, to: string, warn: Warn): void {
  const moving = folder.edits(from);
  folder.changeEdits(to, ({ edits }) => {
    const { items, clashes } = merged([], edits, moving.edits, editKey);
    for (const edit of clashes) {
      warn(`${from} and ${to} differ on ${describeEdit(edit)}. That of ${to} stays.`);
    }
    return { edits: withChanges([], items), earthquake: moving.earthquake };
  });
  folder.changeEdits(from, () => ({ edits: [] }));
}

/**
 * Edits belong to their earthquake, whatever it is named now. Those whose name has gone to another
 * earthquake make room. Finding their own needs the `records` of the whole study, which a shard lacks.
 * Returns whether any has moved.
 */
export function followEarthquakes(
  folder: StudyFolder,
  records: Records,
  isWhole: boolean,
  warn: Warn,
): boolean {
  const bySource = Map.groupBy(records.values(), ({ task }) => task.source);
  const displaced = folder.editedSources().flatMap((source) => {
    const { earthquake, edits } = folder.edits(source);
    const now = bySource.get(source)?.find((record) => record.earthquake)?.earthquake;
    if (!earthquake || !now || mayBeSame(earthquake, now) || findEdit(edits, "origin")) return [];
    const aside = `${source}.${earthquake.origin.replace(/\D/g, "").slice(0, 14)}`;
    moveEdits(folder, source, aside, warn);
    warn(`${source} is now another earthquake, so its earlier edits do not count for it.`);
    return [aside];
  });
  const followed = folder.editedSources().filter((source) => isWhole && !bySource.has(source))
    .filter((source) => {
      const file = folder.edits(source);
      const [renamed, ...others] = sourcesOf(file, records);
      if (renamed === undefined || others.length > 0) return false;
      moveEdits(folder, source, renamed, warn);
      warn(
        `the earthquake of ${source} is now named ${renamed}, so its edits are now in ${
          folder.pathOf(editsFile(renamed))
        }`,
      );
      return true;
    });
  return displaced.length + followed.length > 0;
}

/** Gives each event's edits their earthquake and their lasting terms. Returns whether any edit has changed. */
export function completeEdits(folder: StudyFolder, records: Records, warn: Warn): boolean {
  const bySource = Map.groupBy(records, ([, { task }]) => task.source);
  return folder.editedSources().filter((source) => {
    const [own = [], before] = [bySource.get(source), folder.edits(source)];
    // Only results that hold the edits can say what they mean.
    const edits = own.filter(([, record]) =>
      areSame(record.edits, withoutVerdicts(ofPhase(before.edits, record.phase)))
    )
      .reduce((edits, [name, record]) => inLastingTerms(folder, name, record, edits), before.edits);
    const known = own.find(([, record]) => record.earthquake)?.[1].earthquake ?? before.earthquake;
    // Of two copies of an earthquake, a person may reject one and remove it.
    const hasTwin = own.length > 0 &&
      sourcesOf({ earthquake: known, edits }, records).some((other) => other !== source);
    const after = { edits, earthquake: hasTwin ? undefined : known };
    if (!areSame(before, after)) {
      folder.changeEdits(source, (now) => areSame(now, before) ? after : now);
    }
    const untimed = before.edits.filter((edit) =>
      !edits.some((now) => areSame(now, edit)) && (edit.set === "verdict" || !isInUtc(edit))
    );
    if (untimed.length > 0) {
      warn(
        `${source}: these edits had no times in UTC, and are now tied to today's files: ${
          abridged(untimed.map(describeEdit))
        }.\n` +
          "If the files were cut or prepared anew since the edits were made, review the event.",
      );
    }
    return !areSame(before.edits, edits);
  }).length > 0;
}

const isInUtc = (edit: Edit): boolean =>
  areSame(edit, withTimes(edit, (time) => typeof time === "string" ? time : undefined));

/** Names the edits that match nothing in the study. */
export function warnOfUnusedEdits(
  folder: StudyFolder,
  records: Records,
  isWhole: boolean,
  warn: Warn,
): void {
  for (const [name, { unused }] of records) if (unused) warn(`${name}: ${unusedInWords(unused)}`);
  if (!isWhole) return;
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

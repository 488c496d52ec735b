/** The parts of a study's report that tell what became of its events, and who decided what. */
import { inWords } from "../../remedies.ts";
import { counted } from "../../counted.ts";
import { abridged } from "../../abridged.ts";
import { compareText } from "../../gather/gather.ts";
import {
  describeSetting,
  ENTRIES,
  SETTINGS,
  type Settings,
} from "../../measurement/recipe/settings.ts";
import { parseReason, reasonHeading } from "../../measurement/steps/reasons.ts";
import { type Edit, isOfRecipe } from "../../study/edits/edits.ts";
import type { EventRow, StudyEvents } from "../../study/record.ts";
import { gradeOf } from "../../study/summary.ts";
import { type MeasurementOrigin, settingUsed } from "../../study/provenance.ts";
import type { Html } from "../html.ts";
import { abridgedTable, paragraph, reportTable, subheading } from "./page.ts";
import { countEvents, isInTables, type PhaseRows, wasEdited } from "./study-phases.ts";
import { AUTHOR_WORDS, formatCount, listed, percent, tally } from "./words.ts";

const GRADES = ["A", "B", "C", "D", "ungraded", "failed", "rejected"];

/** A row for each phase and band. */
export function countsHtml(events: readonly EventRow[]): Html {
  const grades = GRADES.filter((grade) =>
    grade !== "ungraded" || events.some((row) => gradeOf(row) === grade)
  );
  const series = Map.groupBy(events, ({ phase, band }) => `${phase ?? "unread"} ${band ?? ""}`);
  const rows = [...series].sort(([a], [b]) => compareText(a, b)).map(([label, members]) => {
    const [kept, traces] = (["kept", "traces"] as const).map((column) =>
      members.filter(isInTables).reduce((sum, row) => sum + (row[column] ?? 0), 0)
    );
    const counts = grades.map((grade) => members.filter((row) => gradeOf(row) === grade).length);
    const numbers = [members.length, ...counts, traces, kept].map(formatCount);
    return [label.trim(), ...numbers, percent(kept / traces)];
  });
  return [
    reportTable(["phase", "events", ...grades, "traces", "kept", "share"], rows),
    paragraph(
      "Grades run from A, the surest times, to D. Traces are counted without the events that " +
        "failed or were rejected.",
    ),
  ];
}

export function leftOutHtml(
  events: readonly EventRow[],
  records: StudyEvents,
  phases: readonly PhaseRows[],
): Html {
  const whyOf = ({ name, status, band, remarks }: EventRow): string => {
    const { reviews, failure } = records.get(name) ?? {};
    const note = reviews?.[band ?? ""]?.note;
    const why = status === "failed" ? failure ?? remarks : note ?? "no reason was given";
    return inWords(why, "command").replaceAll("\n", " ");
  };
  const eventsThat = (status: string, heading: string): Html => {
    const rows = events.filter((row) => row.status === status)
      .map((row) => [row.name, `${row.phase ?? ""} ${row.band ?? ""}`.trim(), whyOf(row)]);
    return [
      subheading(`${heading} (${formatCount(rows.length)})`),
      abridgedTable(["event", "phase", "reason"], rows, "events.csv"),
    ];
  };
  const traces = phases.flatMap(({ phase, arrivals }) => {
    const reasons = tally(arrivals.flatMap(({ reason }) => reason ?? []));
    const headings = reasons.flatMap(([words, count]) =>
      Array<string>(count).fill(reasonHeading(parseReason(words)))
    );
    return tally(headings).map(([heading, count]) => [phase, heading, formatCount(count)]);
  });
  return [
    eventsThat("failed", "Events that failed"),
    eventsThat("rejected", "Events rejected in review"),
    subheading("Traces set aside"),
    abridgedTable(["phase", "reason", "traces"], traces, "arrivals.csv"),
  ];
}

export function reviewHtml(events: readonly EventRow[], records: StudyEvents): Html {
  const reviews = GRADES.filter((grade) => grade !== "rejected").flatMap((grade) => {
    const rows = events.filter((row) =>
      (row.kept === null ? "failed" : row.grade ?? "ungraded") === grade
    );
    const counts = ["accepted", "rejected", null]
      .map((verdict) => rows.filter(({ reviewed }) => reviewed === verdict).length);
    return rows.length > 0 ? [[grade, ...counts.map(formatCount)]] : [];
  });
  const edited = [...records].filter(([, record]) => wasEdited(record))
    .map(([name, { edits }]) => [name, editsInWords(edits)]);
  const ofStations = new Map(
    records.values().flatMap(({ stationEdits }) => stationEdits)
      .map(({ station, action, from, to, why }) => {
        const done = action === "reject" ? "rejected" : "reversed";
        return [station, done, from ?? "the start", to ?? "the end", why ?? ""];
      }).map((row) => [row.join("\n"), row]),
  );
  const stations = [...ofStations].sort(([a], [b]) => compareText(a, b)).map(([, row]) => row);
  const reviewed = countEvents(events.filter((row) => row.reviewed));
  const areSeveral = (column: "phase" | "band"): boolean =>
    new Set(events.flatMap((row) => row[column] ?? [])).size > 1;
  return [
    paragraph(
      `A person gave a verdict on ${formatCount(reviewed)} of ` +
        `${counted(countEvents(events), "event")}, and edited ${formatCount(edited.length)}.` +
        (areSeveral("phase") ? " An event counts once for each phase." : "") +
        (areSeveral("band") ? " The table counts each band." : ""),
    ),
    reportTable(["grade", "accepted", "rejected", "not reviewed"], reviews),
    edited.length > 0 && [
      subheading("Edits of events"),
      abridgedTable(["event", "edits"], edited, "the folder edits"),
    ],
    stations.length > 0 && [
      subheading("Edits of stations"),
      abridgedTable(["station", "edit", "from", "to", "reason"], stations, "the folder edits"),
    ],
  ];
}

/** The same edit of several traces is said once. */
function editsInWords(edits: readonly Edit[]): string {
  return [...Map.groupBy(edits, editInWords)].map(([words, same]) => {
    const traces = same.flatMap(({ trace }) => trace ?? []);
    return traces.length > 0 ? `${words}: ${abridged(traces, 8)}` : words;
  }).join("; ");
}

function editInWords(edit: Edit): string {
  const more = (edit.band ? ` in ${edit.band}` : "") + (edit.why ? ` (${edit.why})` : "");
  if (!isOfRecipe(edit)) {
    if (edit.set === "auto") return (edit.value ? "Hands-free" : "Not hands-free") + more;
    return (edit.set === "picks" ? "The input's own picks" : `Component ${edit.value}`) + more;
  }
  const { label } = ENTRIES[edit.set];
  if (!edit.trace) return `${label}: ${describeSetting(edit.set, edit.value)}${more}`;
  const isSwitch = edit.set === "selected" || edit.set === "polarity";
  return (isSwitch ? describeSetting(edit.set, edit.value) : `${label} set`) + more;
}

/** More values than these are not listed, and the commonest stands for them. */
const MOST_VALUES = 3;

export function settingsHtml(all: readonly MeasurementOrigin[]): Html {
  const made = all.filter(({ settings }) => settings);
  const rows = (Object.keys(SETTINGS) as (keyof Settings)[]).map((name) => {
    const values = tally(made.map((each) => describeSetting(name, settingUsed(each, name))));
    const authors = tally(
      made.map(({ settings }) => AUTHOR_WORDS[settings![name]?.by ?? "default"]),
    );
    const counts = (found: [string, number][]): string[] =>
      found.map(([words, count]) =>
        found.length > 1 ? `${words} (${formatCount(count)} of ${formatCount(made.length)})` : words
      );
    const value = values.length <= MOST_VALUES
      ? counts(values).join("; ")
      : `${formatCount(values.length)} different values, such as ${values[0][0]}`;
    return [SETTINGS[name].label, value, listed(counts(authors))];
  });
  const unread = all.length - made.length;
  return [
    made.length > 0 && reportTable(["setting", "value", "decided by"], rows),
    unread > 0 && paragraph(`${counted(unread, "recipe")} could not be read.`, "caution"),
  ];
}

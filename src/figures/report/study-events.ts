/** The parts of a study's report that tell what became of its events, and what people decided. */
import { counted } from "../../counted.ts";
import { abridged } from "../../abridged.ts";
import { compareText } from "../../gather/gather.ts";
import { ENTRIES, inWords } from "../../measurement/recipe/settings.ts";
import { headingOf, reasonIn } from "../../measurement/steps/reasons.ts";
import { type Edit, isOfRecipe } from "../../study/edits/edits.ts";
import type { EventRecord, EventRow, StudyEvents } from "../../study/record.ts";
import { gradeOf } from "../../study/summary.ts";
import { paragraph } from "./page.ts";
import { reportTable } from "../tables.ts";
import { eventsAmong, isInTables, type PhaseRows } from "./study-phases.ts";
import { firstRows, percent, subheading, tallied, whole } from "./words.ts";

const GRADES = ["A", "B", "C", "D", "ungraded", "failed", "rejected"];

/** A row for each phase and band. */
export function countsHtml(events: readonly EventRow[]): string {
  const grades = GRADES.filter((grade) =>
    grade !== "ungraded" || events.some((row) => gradeOf(row) === grade)
  );
  const series = Map.groupBy(events, ({ phase, band }) => `${phase ?? "unread"} ${band ?? ""}`);
  const rows = [...series].sort(([a], [b]) => compareText(a, b)).map(([label, members]) => {
    const [kept, traces] = (["kept", "traces"] as const).map((column) =>
      members.filter(isInTables).reduce((sum, row) => sum + (row[column] ?? 0), 0)
    );
    const counts = grades.map((grade) => members.filter((row) => gradeOf(row) === grade).length);
    const numbers = [members.length, ...counts, traces, kept].map(whole);
    return [label.trim(), ...numbers, percent(kept / traces)];
  });
  return reportTable(["phase", "events", ...grades, "traces", "kept", "share"], rows) +
    paragraph(
      "Grades run from A, the surest times, to D. Traces are counted without the events that " +
        "failed or were rejected.",
    );
}

export function leftOutHtml(
  events: readonly EventRow[],
  records: StudyEvents,
  phases: readonly PhaseRows[],
): string {
  const whyOf = ({ name, status, band, remarks }: EventRow): string => {
    const { reviews, failure } = records.get(name) ?? {};
    const note = reviews?.[band ?? ""]?.note;
    const why = status === "failed" ? failure ?? remarks : note ?? "no reason was given";
    return why.replaceAll("\n", " ");
  };
  const eventsThat = (status: string, heading: string): string => {
    const rows = events.filter((row) => row.status === status)
      .map((row) => [row.name, `${row.phase ?? ""} ${row.band ?? ""}`.trim(), whyOf(row)]);
    return subheading(`${heading} (${whole(rows.length)})`) +
      (rows.length > 0
        ? firstRows(["event", "phase", "reason"], rows, "events.csv")
        : "<p>None.</p>");
  };
  const traces = phases.flatMap(({ phase, arrivals }) => {
    const reasons = tallied(arrivals.flatMap(({ reason }) => reason ?? []));
    const headings = reasons.flatMap(([words, count]) =>
      Array<string>(count).fill(headingOf(reasonIn(words)))
    );
    return tallied(headings).map(([heading, count]) => [phase, heading, whole(count)]);
  });
  return eventsThat("failed", "Events that failed") +
    eventsThat("rejected", "Events rejected in review") + subheading("Traces set aside") +
    (traces.length > 0
      ? firstRows(["phase", "reason", "traces"], traces, "arrivals.csv")
      : "<p>None.</p>");
}

/** Whether a person changed the event's own measurement. A verdict changes none. */
export const wasEdited = ({ edits }: EventRecord): boolean => edits.length > 0;

export function reviewHtml(events: readonly EventRow[], records: StudyEvents): string {
  const reviews = GRADES.filter((grade) => grade !== "rejected").flatMap((grade) => {
    const rows = events.filter((row) =>
      (row.kept === null ? "failed" : row.grade ?? "ungraded") === grade
    );
    const counts = ["accepted", "rejected", null]
      .map((verdict) => rows.filter(({ reviewed }) => reviewed === verdict).length);
    return rows.length > 0 ? [[grade, ...counts.map(whole)]] : [];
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
  const reviewed = eventsAmong(events.filter((row) => row.reviewed));
  const areSeveral = (column: "phase" | "band"): boolean =>
    new Set(events.flatMap((row) => row[column] ?? [])).size > 1;
  return [
    paragraph(
      `A person gave a verdict on ${whole(reviewed)} of ${
        counted(eventsAmong(events), "event")
      }, ` +
        `and edited ${whole(edited.length)}.` +
        (areSeveral("phase") ? " An event counts once for each phase." : "") +
        (areSeveral("band") ? " The table counts each band." : ""),
    ),
    reportTable(["grade", "accepted", "rejected", "not reviewed"], reviews),
    edited.length > 0 &&
    subheading("Edits of events") + firstRows(["event", "edits"], edited, "the folder edits"),
    stations.length > 0 && subheading("Edits of stations") +
      firstRows(["station", "edit", "from", "to", "reason"], stations, "the folder edits"),
  ].filter(Boolean).join("\n");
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
  if (!edit.trace) return `${label}: ${inWords(edit.set, edit.value)}${more}`;
  const isSwitch = edit.set === "selected" || edit.set === "polarity";
  return (isSwitch ? inWords(edit.set, edit.value) : `${label} set`) + more;
}

/** The parts of a study's report on its stations: their terms, clocks and polarities. */
import { counted } from "../../counted.ts";
import { abridged } from "../../abridged.ts";
import { stationName } from "../../gather/labels.ts";
import type { StudyContents } from "../../study/reading.ts";
import { paragraph } from "./page.ts";
import { reportTable } from "../tables.ts";
import type { PhaseRows } from "./study-phases.ts";
import { firstRows, seconds, spanOf, subheading, whole } from "./words.ts";

export function termsHtml({ phase, stations, groups }: PhaseRows): string {
  if (groups.length === 0) return paragraph(`No station has a term for ${phase}.`);
  const solved = groups.flat();
  const span = spanOf(solved.map(({ term_s }) => term_s), 2);
  const facts = `${whole(solved.length)} of ${counted(stations.length, "station")} have a term ` +
    `for ${phase}. The terms run from ${span} s, and are positive where a station is late. ` +
    "The times cannot tell a delay of all stations from one of all events, so the constant is " +
    `fixed by giving the station terms${groups.length > 1 ? " of each group" : ""} a mean of zero.`;
  if (groups.length === 1) return paragraph(`${facts} Shared events link all these stations.`);
  const rows = groups.map((members) => [
    String(members[0].group),
    whole(members.length),
    abridged(members.map(stationName), 8),
  ]);
  return paragraph(facts) + paragraph(groupsCaution(phase, groups.length), "caution") +
    firstRows(["group", "stations", "names"], rows, "stations.csv");
}

export const groupsCaution = (phase: string, groups: number): string =>
  `For ${phase}, the stations fall into ${groups} groups that share no event. ` +
  "Terms of two groups cannot be compared.";

export function stationsHtml({ stations, groups }: PhaseRows): string {
  const ifGroups = (cell: string): string[] => groups.length > 1 ? [cell] : [];
  const headings = ["station", "events", "kept", "term (s)", "error (s)", ...ifGroups("group")];
  const rows = stations.map((row) => [
    stationName(row),
    whole(row.events),
    whole(row.events_kept),
    seconds(row.term_s),
    seconds(row.term_uncertainty_s),
    ...ifGroups(String(row.group ?? "")),
  ]);
  return `<div class="columns">${reportTable(headings, rows)}</div>`;
}

export function periodsHtml({ clocks, polarities, stations }: StudyContents): string {
  const headings = ["station", "first event (UTC)", "last event (UTC)", "events"];
  const minute = (utc: string): string => utc.slice(0, 16).replace("T", " ");
  const cells = (
    row: StudyContents["polarities"][number],
  ): string[] => [stationName(row), minute(row.start_utc), minute(row.end_utc), whole(row.events)];
  const late = clocks.map((row) => [
    ...cells(row),
    seconds(row.offset_s),
    seconds(row.drift_s_per_year),
  ]);
  const named = new Set([...clocks, ...polarities].map(stationName));
  const suspects = stations.filter((row) => row.suspect && !named.has(stationName(row)))
    .map((row) => [stationName(row), row.phase, row.suspect!]);
  return [
    subheading("Periods in which a clock is off"),
    clocks.length === 0 ? "<p>None was found.</p>" : paragraph(
      "The offset is positive where the station is late, and holds at the middle of the period. " +
        "It is taken out of the station terms, but not out of the measured times.",
    ) + firstRows([...headings, "offset (s)", "drift (s a year)"], late, "clocks.csv"),
    subheading("Periods of reversed polarity"),
    polarities.length === 0
      ? "<p>None was found.</p>"
      : firstRows(headings, polarities.map(cells), "polarities.csv"),
    suspects.length > 0 &&
    subheading("Other stations that often differ from their neighbours") +
      firstRows(["station", "phase", "fault"], suspects, "stations.csv"),
  ].filter(Boolean).join("\n");
}

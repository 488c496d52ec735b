import type { EventRow } from "./record.ts";

/** How many events there are of each grade, such as "1 failed, 3 of grade B". */
export function tally(events: readonly EventRow[]): string {
  return [...Map.groupBy(events, gradeOf)].map(([grade, { length }]) =>
    `${length} ${grade.length === 1 ? "of grade " : ""}${grade}`
  ).join(", ");
}

export const gradeOf = ({ status, grade }: EventRow): string =>
  ["failed", "rejected", "overlapped"].includes(status) ? status : grade ?? "ungraded";

/** A label and its text for each phase and band. */
export function studySummary(events: readonly EventRow[]): [string, string][] {
  if (events.length === 0) return [["Events", "none measured yet"]];
  const groups = Map.groupBy(
    events,
    ({ phase, band }) => `${phase ?? "Unread"} ${band ?? ""}`.trim(),
  );
  return [...groups].sort(([a], [b]) => a < b ? -1 : 1).map(([label, rows]) => {
    const total = (column: "kept" | "traces"): number =>
      rows.reduce(
        (sum, row) => sum + (!["rejected", "overlapped"].includes(row.status) && row[column] || 0),
        0,
      );
    return [label, `${tally(rows)}; ${total("kept")} of ${total("traces")} traces kept`];
  });
}

/** What became of each event of a batch: `status.json`, and the rows of `events.csv`. */
import { formatCsv } from "../formats/tables/csv.ts";

/** One measurement of an event. There is one for each band. */
export interface Outcome {
  /** The saved event, from the event's folder. */
  archive: string;
  title: string;
  /** Alike for two measurements of one earthquake, phase, component and band. */
  subject: string;
  grade?: string;
  kept: number;
  traces: number;
  remarks: string[];
}

export interface EventRecord {
  /** A digest of the input, the settings, the configuration and the release. */
  key?: string;
  /** The digest of each result, by its name. */
  files: Record<string, string>;
  outcomes: Outcome[];
  warnings: string[];
  /** A person has saved picks in it since. */
  edited?: boolean;
  /** Of the event, or of some of its bands. `open` is what the picker needs to show the input. */
  failure?: { reason: string; open: string[] };
}

export interface EventRow {
  name: string;
  status: "failed" | "measured" | "edited";
  grade?: string;
  kept?: number;
  traces?: number;
  title?: string;
  remarks: string[];
  /** The arguments of `ttpick`. A path that starts with "./" is from the batch's folder. */
  open: string[];
}

export function rowsOf(name: string, record: EventRecord): EventRow[] {
  const { failure, outcomes, warnings, edited } = record;
  const measured = outcomes.map(({ archive, title, grade, kept, traces, remarks }): EventRow => ({
    name,
    status: edited ? "edited" : "measured",
    grade,
    kept,
    traces,
    title,
    remarks: [...remarks, ...warnings],
    open: [`./${name}/${archive}`],
  }));
  if (!failure) return measured;
  const remarks = [failure.reason, ...warnings];
  return [{ name, status: "failed", remarks, open: failure.open }, ...measured];
}

/** Failed, then without a grade, then from D to A; within a grade, by the share of traces kept. */
export function worstFirst(rows: readonly EventRow[]): EventRow[] {
  const rank = ({ status, grade }: EventRow): number =>
    status === "failed" ? -2 : "DCBA".indexOf(grade ?? "none");
  const share = ({ kept = 0, traces = 1 }: EventRow): number => kept / traces;
  return rows.toSorted((a, b) => rank(a) - rank(b) || share(a) - share(b));
}

export function formatEvents(rows: readonly EventRow[]): string {
  return formatCsv(
    ["name", "status", "grade", "kept", "traces", "title", "remarks"],
    rows.map(({ name, status, grade, kept, traces, title, remarks }) => (
      {
        name,
        status,
        grade,
        kept,
        traces,
        title,
        remarks: remarks.join("; ").replaceAll("\n", " "),
      }
    )),
  );
}

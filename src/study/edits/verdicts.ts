/** A person's verdict on a measurement. Accepting is about the times that were seen. */
import { counted } from "../../counted.ts";
import { channelId } from "../../gather/trace.ts";
import { secondsBetween } from "../../gather/utc.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import {
  type Edit,
  findEdit,
  ofBand,
  ofPhase,
  type Time,
  type Verdict,
  withChanges,
} from "./edits.ts";

/** The columns of `arrivals.csv` that a verdict is about. */
export const SEEN_COLUMNS = [
  ...["network", "station", "location", "channel"] as const,
  ...["selected", "t3", "arrival_utc", "uncertainty_s"] as const,
];
export type SeenRow = Pick<Arrival, typeof SEEN_COLUMNS[number]>;

export interface VerdictState {
  /** Null also where an accepted event has changed since. */
  verdict: Verdict | null;
  note: string | null;
  /** How the times differ from those that were accepted. */
  change?: string;
}

/** In seconds: the last digit of a time in the table. */
const ROUNDING_S = 1e-5;

const keptIn = (rows: readonly SeenRow[]): SeenRow[] =>
  rows.filter((row) => row.selected && row.t3 !== null);
const timeOf = (row: SeenRow): Time => row.arrival_utc ?? +row.t3!.toFixed(5);

export const seenTimes = (rows: readonly SeenRow[]): Record<string, Time> =>
  Object.fromEntries(keptIn(rows).map((row) => [channelId(row), timeOf(row)]));

/** `edits` are those of one phase. `rowsNow` is called only for an event that was accepted. */
export function currentVerdict(
  edits: readonly Edit[],
  band: string,
  rowsNow: () => readonly SeenRow[],
): VerdictState {
  const { value, why: note = null, times } = findEdit(ofBand(edits, band), "verdict") ?? {};
  if (value !== "accepted" || !times) return { verdict: value as Verdict ?? null, note };
  const shifts = keptIn(rowsNow()).flatMap((row) => {
    const [seen, now] = [times[channelId(row)], timeOf(row)];
    const shift = typeof now === "number" ? now - Number(seen) : secondsBetween(String(seen), now);
    return Math.abs(shift) <= (row.uncertainty_s ?? 0) + ROUNDING_S ? [] : [Math.abs(shift)];
  });
  if (shifts.length === 0) return { verdict: value, note };
  const moved = shifts.filter(Number.isFinite);
  const changes = [
    moved.length > 0 &&
    `${counted(moved.length, "time")} moved by up to ${Math.max(...moved).toFixed(3)} s`,
    moved.length < shifts.length && `${counted(shifts.length - moved.length, "time")} came in`,
  ];
  return { verdict: null, note, change: changes.filter(Boolean).join(", and ") };
}

/** An event that is rejected in each of its bands is rejected in any other band too. */
export function withWholeRejection(
  edits: readonly Edit[],
  phase: string | undefined,
  bands: readonly string[],
): Edit[] {
  const verdicts = bands.map((band) => findEdit(ofBand(ofPhase(edits, phase), band), "verdict"));
  if (bands.length === 0 || !verdicts.every((edit) => edit?.band && edit.value === "rejected")) {
    return [...edits];
  }
  return withChanges(edits, [{ phase, set: "verdict", value: "rejected", why: verdicts[0]!.why }]);
}

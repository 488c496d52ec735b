/** How much later each station is in one band than in another. */
import { type Columns, decimal, text, whole } from "../formats/tables/columns.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import { channelId } from "../gather/trace.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { mean } from "../signal/vectors.ts";

/** The columns of `arrivals.csv` that are read. */
export const BAND_ARRIVAL = [
  ...["event", "phase", "network", "station", "location", "channel"] as const,
  ...["selected", "t3", "uncertainty_s", "band_low_hz", "band_high_hz"] as const,
];
type Row = Pick<Arrival, typeof BAND_ARRIVAL[number]>;

/** A row of `bands.csv`. docs/reference/formats.md explains each column. */
interface BandDifference
  extends Pick<Row, "event" | "phase" | "network" | "station" | "location" | "channel"> {
  band: string;
  reference_band: string;
  difference_s: number | null;
  uncertainty_s: number | null;
  stations: number;
}

export const BAND_COLUMNS: Columns<BandDifference> = {
  event: text,
  phase: text,
  network: text,
  station: text,
  location: text,
  channel: text,
  band: text,
  reference_band: text,
  difference_s: decimal(5),
  uncertainty_s: decimal(5),
  stations: whole,
};

/** Each band of one event against its highest. The mean is taken over the stations kept in both. */
export function bandDifferences(rows: readonly Row[]): BandDifference[] {
  const kept = rows.filter((row) => row.selected && row.t3 !== null)
    .toSorted((a, b) => b.band_high_hz! - a.band_high_hz!);
  const [first, ...others] = Map.groupBy(
    kept,
    (row) => bandName(row.band_low_hz, row.band_high_hz),
  );
  const reference = new Map(first?.[1].map((row) => [channelId(row), row]));
  return others.flatMap(([band, own]) => {
    const pairs = own.flatMap((row) =>
      reference.has(channelId(row)) ? [[row, reference.get(channelId(row))!]] : []
    );
    const shared = mean(pairs.map(([a, b]) => a.t3! - b.t3!));
    return pairs.map(([row, other]) => ({
      ...row,
      band,
      reference_band: first[0],
      difference_s: row.t3! - other.t3! - shared,
      uncertainty_s: Math.hypot(row.uncertainty_s ?? NaN, other.uncertainty_s ?? NaN) || null,
      stations: pairs.length,
    }));
  });
}

/** One event's residuals in the first pass: what it shows about its stations. */
import * as v from "npm:valibot@1.6.0";
import { channelId } from "../../gather/trace.ts";
import { gradeOf } from "../../measurement/quality/grade.ts";
import { compareWithNeighbours } from "../../measurement/quality/neighbours.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { measuredRay } from "../../measurement/table/corrections.ts";
import { median } from "../../signal/vectors.ts";

const maybeNumber = v.nullable(v.number());

export const EVENT_RESIDUALS = v.object({
  phase: v.string(),
  /** Of its folder. Only a model has it. */
  name: v.optional(v.string()),
  /** The origin in milliseconds since 1970, and the epicentre. */
  source: v.partial(
    v.object({ origin: maybeNumber, latitude: maybeNumber, longitude: maybeNumber }),
  ),
  /** The corners in which it was timed, in Hz. */
  band: v.optional(v.tuple([v.number(), v.number()])),
  timed: v.array(v.tuple([
    // The channel, its back-azimuth in degrees, and its slowness in seconds per degree.
    v.string(),
    maybeNumber,
    maybeNumber,
    // Seconds after the event's median residual.
    v.number(),
    // The polarity: 1 or -1 as against most stations, or 0 where the source may be the cause.
    v.number(),
    // Its correlation with the stack, over the median station's.
    maybeNumber,
    // Its latitude and longitude.
    v.optional(maybeNumber),
    v.optional(maybeNumber),
  ])),
});
export type EventResiduals = v.InferOutput<typeof EVENT_RESIDUALS>;
export type Source = EventResiduals["source"];

/** What any release's first pass holds of it. Null is an event that was not timed. */
export const WITH_RESIDUALS = v.object({ residuals: v.nullish(EVENT_RESIDUALS) });

type Row = Pick<
  Arrival,
  | "phase"
  | "origin_utc"
  | "event_latitude"
  | "event_longitude"
  | "network"
  | "station"
  | "location"
  | "channel"
  | "latitude"
  | "longitude"
  | "backazimuth_deg"
  | "slowness_s_per_deg"
  | "selected"
  | "polarity"
  | "residual_s"
  | "ccc"
  | "grade"
  | "band_low_hz"
  | "band_high_hz"
>;

/** The columns of the arrivals that the residuals need. The rest would take far longer to work out. */
export function residualRows(measurement: Measurement): Row[] {
  const { setup, gather: { quake, traces } } = measurement;
  const { refine, mccc } = measurement.results();
  const grade = gradeOf(setup, measurement.results()) ?? null;
  const filter = setup.decisions.get("filter");
  const origin = quake.origin === undefined ? null : new Date(quake.origin).toISOString();
  return traces.map((trace, i) => {
    const residual = (mccc?.picks[i] ?? NaN) - (setup.startPick(trace) ?? NaN);
    const { network, station, location, channel, latitude = null, longitude = null } = trace;
    return {
      phase: setup.phase,
      origin_utc: origin,
      event_latitude: quake.latitude ?? null,
      event_longitude: quake.longitude ?? null,
      ...{ network, station, location, channel, latitude, longitude },
      backazimuth_deg: trace.backazimuthDeg ?? null,
      slowness_s_per_deg: measuredRay(setup, trace)?.slowness ?? null,
      selected: mccc?.reasons[i] === null,
      polarity: mccc?.polarities[i] ?? 1,
      residual_s: Number.isNaN(residual) ? null : residual,
      band_low_hz: filter?.low ?? null,
      band_high_hz: filter?.high ?? null,
      grade,
      ccc: refine?.quality[i]?.ccc ?? null,
    };
  });
}

/** With a larger share of its traces reversed, an event has a nodal plane across the array. */
const NODAL_SHARE = 1 / 3;

/** Of several bands, the one that timed most traces counts. Null if nothing was timed, or only at grade D. */
export function eventResiduals(bands: readonly (readonly Row[])[]): EventResiduals | null {
  const isTimed = (row: Row): boolean =>
    row.selected && row.residual_s !== null && !!row.station && row.grade !== "D";
  const rows = bands.map((rows) => rows.filter(isTimed))
    .reduce((most, next) => next.length > most.length ? next : most, []);
  if (rows.length === 0) return null;
  const [{ phase, origin_utc, event_latitude: latitude, event_longitude: longitude }] = rows;
  const [{ band_low_hz: low, band_high_hz: high }] = rows;
  const usualResidual = median(rows.map((row) => row.residual_s!));
  const usualCcc = median(rows.map((row) => row.ccc ?? 0));
  const polarities = stationPolarities(rows);
  const rounded = (value: number): number => +value.toFixed(3) || 0;
  return {
    phase,
    source: { origin: Date.parse(origin_utc ?? "") || null, latitude, longitude },
    band: low && high ? [low, high] : undefined,
    timed: rows.map((row, i): EventResiduals["timed"][number] => [
      channelId(row),
      row.backazimuth_deg,
      row.slowness_s_per_deg,
      rounded(row.residual_s! - usualResidual),
      polarities[i],
      row.ccc !== null && usualCcc > 0 ? rounded(row.ccc / usualCcc) : null,
      row.latitude,
      row.longitude,
    ]),
  };
}

/** A reversal that the neighbours share is the source's, and says nothing of the station. */
function stationPolarities(rows: readonly Row[]): number[] {
  const share = rows.filter((row) => row.polarity < 0).length / rows.length;
  const most = share > 0.5 ? -1 : 1;
  const signs = rows.map((row) => row.polarity * most as 1 | -1);
  if (share === 0) return signs;
  if (Math.min(share, 1 - share) > NODAL_SHARE) return signs.map(() => 0);
  const near = compareWithNeighbours(rows.map(({ latitude, longitude, residual_s }, i) => (
    { latitude, longitude, residual: residual_s!, polarity: signs[i] }
  )));
  return signs.map((sign, i) => sign < 0 && near[i]?.sharesReversal ? 0 : sign);
}

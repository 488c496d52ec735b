import { continuousToIso, utcToContinuous } from "../../earth/leap-seconds.ts";
import { numberHeader, referenceTime } from "../../gather/headers.ts";
import type { Trace } from "../../gather/trace.ts";
import { mean } from "../../signal/vectors.ts";
import { correctionFinder, correctResidual } from "./corrections.ts";
import { findFlags } from "../quality/flags.ts";
import { type Grade, gradeOf } from "../quality/grade.ts";
import type { Measurement } from "../measurement.ts";
import { attenuationOf } from "../steps/attenuation.ts";
import { originOn } from "../steps/prediction.ts";
import { recipeId } from "../recipe/recipe.ts";
import { keptIndices, lastAlignment, lastResult } from "../steps/results.ts";
import { describeReason } from "../steps/reasons.ts";
import { findDefect } from "../steps/screen.ts";

type Value = number | null;

/**
 * A row of `arrivals.csv`. docs/reference/formats.md explains each column. What does not exist is null.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { type Arrival, open } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * event.auto();
 * const kept: Arrival[] = event.arrivals().filter((row) => row.selected);
 * assert.ok(kept.every((row) => row.uncertainty_s! < 0.05));
 * ```
 */
export interface Arrival {
  event: string;
  phase: string;
  network: string;
  station: string;
  location: string;
  channel: string;
  file: string;
  recipe_id: string;
  origin_utc: string | null;
  event_latitude: Value;
  event_longitude: Value;
  event_depth_km: Value;
  latitude: Value;
  longitude: Value;
  elevation_m: Value;
  distance_deg: Value;
  azimuth_deg: Value;
  backazimuth_deg: Value;
  selected: boolean;
  reason: string | null;
  polarity: 1 | -1;
  flags: string | null;
  t0: Value;
  t1: Value;
  t2: Value;
  t3: Value;
  arrival_utc: string | null;
  travel_time_s: Value;
  predicted_s: Value;
  prediction: string | null;
  relative_s: Value;
  residual_s: Value;
  relative_residual_s: Value;
  uncertainty_s: Value;
  onset_uncertainty_s: Value;
  slowness_s_per_deg: Value;
  elevation_correction_s: Value;
  ellipticity_correction_s: Value;
  station_correction_s: Value;
  corrected_residual_s: Value;
  corrections: string | null;
  band_low_hz: Value;
  band_high_hz: Value;
  dominant_period_s: Value;
  mccc_std_s: Value;
  cc_mean: Value;
  cc_std: Value;
  ccc: Value;
  snr: Value;
  coh: Value;
  grade: Grade | null;
  shape_uncertainty_s: Value;
  tstar_s: Value;
  tstar_uncertainty_s: Value;
  amplitude_ratio: Value;
  log_amplitude_uncertainty: Value;
  t3_elastic: Value;
  t3_elastic_uncertainty_s: Value;
  reference_hz: Value;
  attenuation_reason: string | null;
}

/** A row for every trace, in the gather's order. The measurement is first brought up to date. */
export function arrivalRows(measurement: Measurement): Arrival[] {
  const { gather: { quake, traces, zero }, setup, decisions } = measurement;
  const results = measurement.results();
  const { align, sync, refine, mccc } = results;
  const [last, alignment] = [lastResult(results), lastAlignment(results)];
  const [id, phase, filter] = [recipeId(measurement), setup.phase, decisions.get("filter")];
  const [flags, grade] = [findFlags(measurement, results), gradeOf(setup, results) ?? null];
  const correctionsOf = correctionFinder(setup);
  const attenuation = attenuationOf(measurement)?.traces;
  const originUtc = quake.origin === undefined ? null : new Date(quake.origin).toISOString();

  const starts = traces.map((trace) => setup.startPick(trace) ?? null);
  const residuals = starts.map((start, i) => minus(mccc?.picks[i], start));
  const kept = mccc ? keptIndices(mccc) : [];
  const meanArrival = mean(kept.map((i) => mccc!.picks[i]! + traces[i].clock));
  const meanResidual = mean(kept.map((i) => residuals[i]).filter((value) => value !== null));

  return traces.map((trace, i): Arrival => {
    const reason = last ? last.reasons[i] : findDefect(trace) ?? setup.deselection(trace);
    const [t0, t3, fit] = [starts[i], mccc?.picks[i] ?? null, mccc?.fits[i]];
    const origin = originOn(measurement.gather, trace);
    const quality = alignment?.quality[i];
    const byHand = decisions.of(trace.id, "t0") !== undefined;
    const { slowness, elevation, ellipticity, station } = correctionsOf(trace);
    const delays = {
      elevation_correction_s: elevation,
      ellipticity_correction_s: ellipticity,
      station_correction_s: station,
    };
    const { tstar, logAmplitude, elastic, reason: lack } = attenuation?.get(i) ?? {};
    return {
      event: quake.name,
      phase,
      network: trace.network,
      station: trace.station,
      location: trace.location,
      channel: trace.channel,
      file: trace.file,
      recipe_id: id,
      origin_utc: originUtc,
      event_latitude: quake.latitude ?? null,
      event_longitude: quake.longitude ?? null,
      event_depth_km: quake.depthKm ?? null,
      latitude: trace.latitude ?? null,
      longitude: trace.longitude ?? null,
      elevation_m: trace.elevationM ?? null,
      distance_deg: trace.distanceDeg ?? null,
      azimuth_deg: trace.azimuthDeg ?? null,
      backazimuth_deg: trace.backazimuthDeg ?? null,
      selected: reason === null,
      reason: reason && describeReason(reason),
      polarity: last?.polarities[i] ?? decisions.of(trace.id, "polarity") ?? 1,
      flags: flags[i].map(describeReason).join("; ") || null,
      t0,
      t1: align?.picks[i] ?? null,
      t2: (refine ?? sync)?.picks[i] ?? null,
      t3,
      arrival_utc: t3 === null ? null : inUtc(t3, trace, zero),
      travel_time_s: minus(t3, origin),
      predicted_s: minus(t0, origin),
      prediction: t0 === null
        ? null
        : byHand
        ? "by hand"
        : setup.givenPick(trace) === undefined
        ? setup.model
        : decisions.get("startPick").toUpperCase(),
      relative_s: fit ? t3! + trace.clock - meanArrival : null,
      residual_s: residuals[i],
      relative_residual_s: fit ? minus(residuals[i], meanResidual) : null,
      uncertainty_s: mccc?.uncertainties?.[i] ?? null,
      onset_uncertainty_s: fit ? mccc?.onsetUncertainty ?? null : null,
      slowness_s_per_deg: slowness,
      ...delays,
      ...correctResidual(residuals[i], delays),
      band_low_hz: filter?.low ?? null,
      band_high_hz: filter?.high ?? null,
      dominant_period_s: alignment?.dominantPeriod ?? null,
      mccc_std_s: fit?.std ?? null,
      cc_mean: fit?.ccMean ?? null,
      cc_std: fit?.ccStd ?? null,
      ccc: quality?.ccc ?? null,
      snr: quality?.snr ?? null,
      coh: quality?.coh ?? null,
      grade,
      shape_uncertainty_s: mccc?.shapeUncertainties?.[i] ?? null,
      tstar_s: tstar?.value ?? null,
      tstar_uncertainty_s: tstar?.error ?? null,
      amplitude_ratio: logAmplitude ? Math.exp(logAmplitude.value) : null,
      log_amplitude_uncertainty: logAmplitude?.error ?? null,
      t3_elastic: elastic?.value ?? null,
      t3_elastic_uncertainty_s: elastic?.error ?? null,
      reference_hz: elastic ? decisions.get("referenceHz") : null,
      attenuation_reason: lack ? describeReason(lack) : null,
    };
  });
}

function minus(a: Value | undefined, b: Value | undefined): Value {
  return typeof a === "number" && typeof b === "number" ? a - b : null;
}

/** ISO 8601, to 10 microseconds. Null where nothing ties the trace's clock to UTC. */
function inUtc(pick: number, { headers, clock }: Trace, zero: number | undefined): string | null {
  const tied = referenceTime(headers) !== undefined || numberHeader(headers, "o") !== undefined;
  if (zero === undefined || !tied) return null;
  const whole = Math.floor(zero);
  const ticks = Math.round((pick + clock) * 1e5 + (zero - whole) * 100);
  const milliseconds = Math.floor(ticks / 100);
  const time = utcToContinuous(whole) + milliseconds;
  if (Number.isNaN(new Date(time).getTime())) return null;
  return continuousToIso(time).replace(
    "Z",
    `${String(ticks - milliseconds * 100).padStart(2, "0")}0Z`,
  );
}

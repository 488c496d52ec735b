/** The columns that an export works out from each row's ray: its crustal delay and piercing point. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { lastWave, PHASES } from "../earth/phases.ts";
import type { Wave } from "../earth/shells.ts";
import { type Model, MODELS } from "../earth/travel-time.ts";
import { AimbatError } from "../errors.ts";
import type { Crust } from "../formats/tables/crust-table.ts";
import { stationCode } from "../formats/tables/measurements.ts";
import { crustDelayer, SEDIMENT_SPEEDS } from "../image/crust.ts";
import { geometryOf, slownessOf } from "../image/picks.ts";
import { rayTracer } from "../image/rays.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { correctResidual } from "../measurement/table/corrections.ts";
import type { Adjustment } from "./adjustments.ts";

function rayOf(row: Arrival): { model: Model; wave: Wave; slownessSPerDeg: number } | undefined {
  const phase = PHASES.find((name) => name === row.phase);
  if (!phase) return undefined;
  const model = MODELS.find((name) => name === row.prediction) ?? "iasp91";
  const slownessSPerDeg = slownessOf(row, model);
  if (slownessSPerDeg === undefined) return undefined;
  return { model, wave: lastWave(phase), slownessSPerDeg };
}

const cached = <T>(made: Map<string, T>, key: string, make: () => T): T =>
  made.get(key) ?? made.set(key, make()).get(key)!;

/**
 * A delay takes the place of any that the row has, so none is subtracted twice. Without `crusts`,
 * it only looks over the corrections that the rows came with.
 */
export function crustCorrections(crusts?: ReadonlyMap<string, Crust>): Adjustment {
  const delayers = new Map<string, ReturnType<typeof crustDelayer>>();
  const used = new Map<string, Crust>();
  const [missing, rayless] = [new Set<string>(), new Set<string>()];
  let [corrected, replaced, termed] = [0, 0, 0];

  function delayOf(row: Arrival, crusts: ReadonlyMap<string, Crust>): number | null {
    const name = stationCode(row);
    const crust = crusts.get(name.toUpperCase()) ?? crusts.get(row.station.toUpperCase());
    if (!crust) {
      if (row.selected) missing.add(name);
      return null;
    }
    used.set(name, crust);
    const [ray, elevationKm] = [rayOf(row), (row.elevation_m ?? 0) / 1000];
    const delay = ray && cached(
      delayers,
      `${name} ${elevationKm} ${ray.model} ${ray.wave}`,
      () => crustDelayer(ray.model, ray.wave, crust, elevationKm),
    )(ray.slownessSPerDeg);
    if (delay !== undefined) return Number(delay.toFixed(5));
    if (row.selected) rayless.add(row.event);
    return null;
  }

  return {
    apply(row) {
      if (crusts) {
        if (typeof row.crust_correction_s === "number") replaced++;
        row.crust_correction_s = delayOf(row, crusts);
        Object.assign(row, correctResidual(row.residual_s, row));
      }
      if (typeof row.crust_correction_s === "number") {
        corrected++;
        if (row.station_correction_s !== null) termed++;
      } else if (!crusts && row.selected) missing.add(stationCode(row));
    },
    summarize(warn) {
      if (crusts && used.size === 0) {
        throw new AimbatError(
          "the table of the crust has none of the exported stations.\n" +
            `It has ${abridged([...crusts.keys()])}.`,
        );
      }
      if (missing.size > 0) {
        warn(`no crust for ${abridged([...missing])}, so the model's is assumed there.`);
      }
      if (rayless.size > 0) {
        warn(
          `picks of ${abridged([...rayless])} have no ray from below the Moho, ` +
            "so their crust is not corrected.",
        );
      }
      const guessed = [...used]
        .filter(([, { sedimentKm, sediment }]) => sedimentKm > 0 && !sediment.vp && !sediment.vs);
      if (guessed.length > 0) {
        warn(
          `the sediment of ${abridged(guessed.map(([name]) => name))} has no velocity, ` +
            `so Vp is taken as ${SEDIMENT_SPEEDS[0]} km/s.\nGive vp_sediment and vs_sediment.`,
        );
      }
      if (termed > 0) {
        warn(
          "station terms that were solved in a study, as in stations.csv, hold the crust's delay.\n" +
            "Subtracted with the crust's correction, they take it out twice.",
        );
      }
      const rows = counted(corrected, "row");
      if (!crusts) return `kept the table's crust_correction_s in ${rows}.`;
      const datums = new Set(
        used.values().map(({ isFromSurface }) => isFromSurface ? "the surface" : "sea level"),
      );
      const instead = replaced > 0 ? `, in place of the corrections that ${replaced} had` : "";
      return `corrected the crust in ${rows}${instead}. ` +
        `The Moho counts from ${[...datums].join(" or ")}.`;
    },
  };
}

export function piercingPoints(depthKm: number): Adjustment {
  const tracers = new Map<string, ReturnType<typeof rayTracer>>();
  const rayless = new Set<string>();
  let pierced = 0;
  return {
    apply(row) {
      const [{ latitude, longitude }, { backazimuth_deg: backazimuthDeg }] = [row, geometryOf(row)];
      const ray = rayOf(row);
      const point = !ray || latitude === null || longitude === null || backazimuthDeg === null
        ? undefined
        : cached(
          tracers,
          `${ray.model} ${ray.wave}`,
          () => rayTracer(ray.model, ray.wave, [depthKm]),
        )({ latitude, longitude, backazimuthDeg, slownessSPerDeg: ray.slownessSPerDeg })?.[0];
      row.pierce_latitude = point?.latitude ?? null;
      row.pierce_longitude = point ? (point.longitude + 540) % 360 - 180 : null;
      row.pierce_depth_km = point?.depthKm ?? null;
      if (point) pierced++;
      else if (row.selected) rayless.add(row.event);
    },
    summarize(warn) {
      if (rayless.size > 0) {
        warn(
          `picks of ${abridged([...rayless])} have no ray that reaches ${depthKm} km, ` +
            "so they have no piercing point.",
        );
      }
      return `gave ${counted(pierced, "row")} a piercing point at ${depthKm} km.`;
    },
  };
}

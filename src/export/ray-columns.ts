/** The columns that an export works out from each row's ray: its crustal delay and piercing point. */
import { abridged } from "../abridged.ts";
import { counted } from "../counted.ts";
import { lastWave, PHASES } from "../earth/phases.ts";
import type { Wave } from "../earth/shells.ts";
import { type Model, MODELS } from "../earth/travel-time.ts";
import { AimbatError, type Warn } from "../errors.ts";
import type { Crust } from "../formats/tables/crust-table.ts";
import { stationCode } from "../formats/tables/measurements.ts";
import { crustDelayer, SEDIMENT_SPEEDS } from "../image/crust.ts";
import { geometryOf, slownessOf } from "../image/picks.ts";
import { rayTracer } from "../image/rays.ts";
import type { Arrival } from "../measurement/table/arrivals.ts";
import { correctResidual } from "../measurement/table/corrections.ts";
import type { AdjustedArrival } from "./adjustments.ts";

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

/** Without `crusts`, it only looks over the corrections that the rows came with. */
export class CrustCorrector {
  readonly #delayers = new Map<string, ReturnType<typeof crustDelayer>>();
  readonly #counts = { corrected: 0, replaced: 0, termed: 0 };
  readonly #used = new Map<string, Crust>();
  readonly #missing = new Set<string>();
  readonly #rayless = new Set<string>();

  constructor(readonly crusts?: ReadonlyMap<string, Crust>) {}

  /** The delay takes the place of any that the row has, so none is subtracted twice. */
  correct(row: AdjustedArrival): void {
    if (this.crusts) {
      if (typeof row.crust_correction_s === "number") this.#counts.replaced++;
      row.crust_correction_s = this.#delayOf(row, this.crusts);
      Object.assign(row, correctResidual(row.residual_s, row));
    }
    if (typeof row.crust_correction_s === "number") {
      this.#counts.corrected++;
      if (row.station_correction_s !== null) this.#counts.termed++;
    } else if (!this.crusts && row.selected) this.#missing.add(stationCode(row));
  }

  #delayOf(row: Arrival, crusts: ReadonlyMap<string, Crust>): number | null {
    const name = stationCode(row);
    const crust = crusts.get(name.toUpperCase()) ?? crusts.get(row.station.toUpperCase());
    if (!crust) {
      if (row.selected) this.#missing.add(name);
      return null;
    }
    this.#used.set(name, crust);
    const [ray, elevationKm] = [rayOf(row), (row.elevation_m ?? 0) / 1000];
    const delay = ray && cached(
      this.#delayers,
      `${name} ${elevationKm} ${ray.model} ${ray.wave}`,
      () => crustDelayer(ray.model, ray.wave, crust, elevationKm),
    )(ray.slownessSPerDeg);
    if (delay !== undefined) return Number(delay.toFixed(5));
    if (row.selected) this.#rayless.add(row.event);
    return null;
  }

  summarize(warn: Warn): string {
    const { corrected, replaced, termed } = this.#counts;
    if (this.crusts && this.#used.size === 0) {
      throw new AimbatError(
        "the table of the crust has none of the exported stations.\n" +
          `It has ${abridged([...this.crusts.keys()])}.`,
      );
    }
    if (this.#missing.size > 0) {
      warn(`no crust for ${abridged([...this.#missing])}, so the model's is assumed there.`);
    }
    if (this.#rayless.size > 0) {
      warn(
        `picks of ${abridged([...this.#rayless])} have no ray from below the Moho, ` +
          "so their crust is not corrected.",
      );
    }
    const guessed = [...this.#used]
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
    if (!this.crusts) return `kept the table's crust_correction_s in ${rows}.`;
    const datums = new Set(
      this.#used.values().map(({ isFromSurface }) => isFromSurface ? "the surface" : "sea level"),
    );
    const instead = replaced > 0 ? `, in place of the corrections that ${replaced} had` : "";
    return `corrected the crust in ${rows}${instead}. ` +
      `The Moho counts from ${[...datums].join(" or ")}.`;
  }
}

export class Piercer {
  readonly #tracers = new Map<string, ReturnType<typeof rayTracer>>();
  readonly #rayless = new Set<string>();
  #pierced = 0;

  constructor(readonly depthKm: number) {}

  pierce(row: AdjustedArrival): void {
    const [{ latitude, longitude }, { backazimuth_deg: backazimuthDeg }] = [row, geometryOf(row)];
    const ray = rayOf(row);
    const point = !ray || latitude === null || longitude === null || backazimuthDeg === null
      ? undefined
      : cached(
        this.#tracers,
        `${ray.model} ${ray.wave}`,
        () => rayTracer(ray.model, ray.wave, [this.depthKm]),
      )({ latitude, longitude, backazimuthDeg, slownessSPerDeg: ray.slownessSPerDeg })?.[0];
    row.pierce_latitude = point?.latitude ?? null;
    row.pierce_longitude = point ? (point.longitude + 540) % 360 - 180 : null;
    row.pierce_depth_km = point?.depthKm ?? null;
    if (point) this.#pierced++;
    else if (row.selected) this.#rayless.add(row.event);
  }

  summarize(warn: Warn): string {
    if (this.#rayless.size > 0) {
      warn(
        `picks of ${abridged([...this.#rayless])} have no ray that reaches ${this.depthKm} km, ` +
          "so they have no piercing point.",
      );
    }
    return `gave ${counted(this.#pierced, "row")} a piercing point at ${this.depthKm} km.`;
  }
}

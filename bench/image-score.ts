/**
 * How well an image predicts events that it has not seen. Every third event of grade A or B is left
 * out, in each of the three ways. Usage: image-score.ts RESULTS [PHASE]
 */
import { openStudy } from "../mod.ts";
import { type InvertOptions, invertTables } from "../src/export/image.ts";
import { valueAt } from "../src/image/grid.ts";
import { NEAREST_DEG } from "../src/image/picks.ts";
import { rayTracer } from "../src/image/rays.ts";
import type { Arrival } from "../src/measurement/table/arrivals.ts";
import { mean, rms } from "../src/signal/vectors.ts";

const STEP_KM = 2;

/** Plain rms in seconds of the left-out residuals: as they are, less station means, and less the image's delays. */
export async function leftOutMisfits(
  results: string,
  phase: string,
  third: number,
  options: InvertOptions = {},
): Promise<{ before: number; terms: number; image: number; smoothing: number }> {
  const rows = (await openStudy(results)).arrivals().filter((row) =>
    row.selected && row.phase === phase && row.grade! <= "B" && row.distance_deg! > NEAREST_DEG
  );
  const events = [...Map.groupBy(rows, ({ event }) => event).values()];
  const { seen = [], unseen = [] } = Object.groupBy(
    events,
    (_, i) => i % 3 === third ? "unseen" : "seen",
  );
  const quiet = (): void => {};
  const { grid, dvPercent, stations, summary } = await invertTables(
    [results],
    { ...options, phase, events: seen.map(([{ event }]) => event) },
    { warn: quiet, note: quiet, progress: quiet },
  );
  const steps = Math.ceil(summary.settings.depthKm / STEP_KM);
  const depths = Array.from({ length: steps + 1 }, (_, k) => summary.settings.depthKm * k / steps);
  const trace = rayTracer(summary.model, summary.wave, depths);
  const byImage = (row: Arrival): number => {
    const points = trace({
      latitude: row.latitude!,
      longitude: row.longitude!,
      backazimuthDeg: row.backazimuth_deg!,
      slownessSPerDeg: row.slowness_s_per_deg!,
    })!;
    const percents = points.map((point) => valueAt(grid, dvPercent, point) || 0);
    return points.slice(1).reduce(
      (sum, { timeS }, k) =>
        sum - (timeS - points[k].timeS) * (percents[k] + percents[k + 1]) / 200,
      stations.find(({ station }) => station === row.station)?.static_s ?? 0,
    );
  };
  const left = (rows: Arrival[], delayOf: (row: Arrival) => number): number[] => {
    const values = rows.map((row) => (row.corrected_residual_s ?? row.residual_s!) - delayOf(row));
    const level = mean(values);
    return values.map((value) => value - level);
  };
  const known = seen.flatMap((rows) =>
    left(rows, () => 0).map((value, i) => ({ ...rows[i], value }))
  );
  const byStation = Map.groupBy(known, ({ station }) => station);
  const byTerm = ({ station }: Arrival): number =>
    mean(byStation.get(station)?.map(({ value }) => value) ?? [0]);
  const [before, terms, image] = [() => 0, byTerm, byImage]
    .map((delayOf) => rms(unseen.flatMap((rows) => left(rows, delayOf))));
  return { before, terms, image, smoothing: summary.settings.smoothing };
}

if (import.meta.main) {
  for (const third of [0, 1, 2]) {
    const { smoothing, ...misfits } = await leftOutMisfits(
      Deno.args[0],
      Deno.args[1] ?? "P",
      third,
    );
    const parts = Object.entries(misfits).map(([name, seconds]) =>
      `${name} ${seconds.toFixed(3)} s`
    );
    console.log(`from event ${third + 1} on: ${parts.join(", ")}, at smoothing ${smoothing}`);
  }
}

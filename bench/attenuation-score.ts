/** Compares measured t*, amplitudes and elastic times with known ones. */
import type { SyntheticEvent } from "../example/synthetic-event.ts";
import type { Arrival } from "../mod.ts";
import { dot, mean, rms } from "../src/signal/vectors.ts";

export interface Known {
  tstar: number;
  arrival: number;
  amplitude: number;
}

/** One trace's measured and known value, each less its event's mean, and its stated uncertainty. */
export interface Pair {
  found: number;
  known: number;
  stated: number;
}

const QUANTITIES = {
  tstar: (row: Arrival, known: Known) => [row.tstar_s, known.tstar, row.tstar_uncertainty_s],
  elastic: (row: Arrival, known: Known) => [
    row.t3_elastic,
    known.arrival,
    row.t3_elastic_uncertainty_s,
  ],
  t3: (row: Arrival, known: Known) => [row.t3, known.arrival, row.uncertainty_s],
  logAmplitude: (row: Arrival, known: Known) => [
    row.amplitude_ratio && Math.log(row.amplitude_ratio),
    Math.log(known.amplitude),
    row.log_amplitude_uncertainty,
  ],
};

export function pairsOf(
  rows: readonly Arrival[],
  truth: ReadonlyMap<string, Known>,
  quantity: keyof typeof QUANTITIES,
): Pair[] {
  const values = rows.filter((row) => row.selected).flatMap((row) => {
    const known = truth.get(`${row.network}.${row.station}`);
    const three = known && QUANTITIES[quantity](row, known);
    return three?.every(Number.isFinite) ? [three as number[]] : [];
  });
  const [found, known] = [0, 1].map((n) => mean(values.map((three) => three[n])));
  return values.map(([a, b, stated]) => ({ found: a - found, known: b - known, stated }));
}

/** `covered` is the share of the errors within their stated uncertainty. */
export function agreement(pairs: readonly Pair[]): { r: number; rms: number; covered: number } {
  const [found, known] = [pairs.map((pair) => pair.found), pairs.map((pair) => pair.known)];
  return {
    r: dot(found, known) / Math.sqrt(dot(found, found) * dot(known, known)),
    rms: rms(pairs.map((pair) => pair.found - pair.known)),
    covered: mean(pairs.map((pair) => Number(Math.abs(pair.found - pair.known) <= pair.stated))),
  };
}

export const knownOf = ({ truth }: SyntheticEvent): Map<string, Known> =>
  new Map(truth.map((known) => [known.station, known]));

/** A `truth.csv` or a `tstar.csv`. What it lacks is NaN. */
export function readKnown(path: string): Map<string, Known> {
  const [names, ...lines] = Deno.readTextFileSync(path).trim().split(/\r?\n/)
    .map((line) => line.split(","));
  return new Map(lines.map((cells) => {
    const [tstar, arrival, amplitude] = ["tstar_s", "arrival", "amplitude"]
      .map((name) => parseFloat(cells[names.indexOf(name)]));
    return [cells[0], { tstar, arrival, amplitude }];
  }));
}

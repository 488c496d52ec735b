/** Compares measured times with an event's known ones. */
import type { SyntheticEvent } from "../example/synthetic-event.ts";
import type { Arrival } from "../mod.ts";
import { mean, median, rms } from "../src/signal/vectors.ts";

/** `arrival` is NaN where there is no signal to time. A trace that is not `usable` may be left out. */
export interface Truth {
  station: string;
  arrival: number;
  usable: boolean;
}

export interface Score {
  usable: number;
  right: number;
  kept: number;
  wrong: number;
  /** Of the traces timed right, less their mean, in seconds. */
  errors: number[];
  /** How many of those lie within their `uncertainty_s`. */
  covered: number;
  /** The same with `shape_uncertainty_s` added in quadrature. */
  coveredWithShape: number;
  /** The error that all traces share, in seconds. */
  onset: number;
  onsetUncertainty: number;
}

/** A time is wrong if there is no signal, or if it is over a quarter period off. */
export function scoreOf(arrivals: Arrival[], truth: Truth[], period: number): Score {
  const known = new Map(truth.map((row) => [row.station, row]));
  const kept = arrivals.filter((row) => row.selected).map((row) => {
    const { arrival, usable } = known.get(`${row.network}.${row.station}`)!;
    return { row, usable, error: row.t3! - arrival };
  });
  const middle = median(kept.map(({ error }) => error).filter(Number.isFinite));
  const right = kept.filter(({ error }) => Math.abs(error - middle) <= period / 4);
  const onset = mean(right.map(({ error }) => error));
  return {
    usable: truth.filter(({ usable }) => usable).length,
    right: right.filter(({ usable }) => usable).length,
    kept: kept.length,
    wrong: kept.length - right.length,
    errors: right.map(({ error }) => error - onset),
    covered: right.filter(({ row, error }) => Math.abs(error - onset) <= row.uncertainty_s!).length,
    coveredWithShape:
      right.filter(({ row, error }) =>
        Math.abs(error - onset) <= Math.hypot(row.uncertainty_s!, row.shape_uncertainty_s!)
      ).length,
    onset,
    onsetUncertainty: kept[0].row.onset_uncertainty_s ?? NaN,
  };
}

/** Several events' scores together. Shares run from 0 to 1, and times are seconds. */
export function pooled(
  scores: Score[],
): Record<
  "right" | "wrong" | "rms" | "covered" | "coveredWithShape" | "worstOnset" | "onsetCovered",
  number
> {
  const total = (
    name: "usable" | "right" | "kept" | "wrong" | "covered" | "coveredWithShape",
  ): number => scores.reduce((sum, score) => sum + score[name], 0);
  const errors = scores.flatMap((score) => score.errors);
  return {
    right: total("right") / total("usable"),
    wrong: total("wrong") / total("kept"),
    rms: rms(errors),
    covered: total("covered") / errors.length,
    coveredWithShape: total("coveredWithShape") / errors.length,
    worstOnset: Math.max(...scores.map(({ onset }) => Math.abs(onset))),
    onsetCovered: mean(
      scores.map((score) => Number(Math.abs(score.onset) <= score.onsetUncertainty)),
    ),
  };
}

/** The rows of a `truth.csv`. */
export function readTruth(path: string): Truth[] {
  return Deno.readTextFileSync(path).trim().split(/\r?\n/).slice(1).map((line) => {
    const [station, , arrival] = line.split(",");
    return { station, arrival: arrival ? Number(arrival) : NaN, usable: arrival !== "" };
  });
}

/** A spiked or clipped trace may be kept if its time is right. */
export function truthOf({ truth }: SyntheticEvent): Truth[] {
  return truth.map(({ station, role, arrival }) => ({
    station,
    arrival: role === "dead" || role === "noise" ? NaN : arrival,
    usable: role === "good" || role === "reversed",
  }));
}

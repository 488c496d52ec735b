/** What all of a study's picks say together. */
import { compareText } from "../../gather/gather.ts";
import { clockOffset, type ClockPeriod, findClocks, isPeriodOf } from "./clocks.ts";
import { type Direction, fitDirections } from "./directions.ts";
import type { Picks } from "./picks.ts";
import { findReversals, type IsDeclaredReversed, type ReversedPeriod } from "./polarities.ts";
import { bySensor } from "./sensors.ts";
import { type PhaseTerms, solveTerms } from "./terms.ts";

export interface Solution {
  /** With the clocks' errors taken out of the terms. */
  phases: PhaseTerms[];
  directions: Direction[];
  clocks: ClockPeriod[];
  polarities: ReversedPeriod[];
}

export function solve(all: readonly Picks[], declared: IsDeclaredReversed = () => false): Solution {
  const first = all.map((picks) => ({ picks, terms: solveTerms(picks.finish()) }));
  const clocks = findClocks(first);
  const polarities = findReversals(all, declared);
  const phases = first.map((solved) => withoutClocks(solved, clocks));
  const directions = phases.flatMap(({ picks, terms }) => fitDirections(picks, terms))
    .sort((a, b) => bySensor(a, b) || compareText(a.phase, b.phase));
  return { phases, directions, clocks, polarities };
}

/** A station's term is that of the ground beneath it, so its clock's errors are taken out. */
function withoutClocks({ picks, terms }: PhaseTerms, clocks: readonly ClockPeriod[]): PhaseTerms {
  const { events, stations, event, station, uncertainty } = picks;
  const periods = stations.map((sensor) => clocks.filter((period) => isPeriodOf(period, sensor)));
  if (periods.every(({ length }) => length === 0)) return { picks, terms };
  const value = picks.value.map((value, i) =>
    value -
    clockOffset(periods[station[i]], stations[station[i]], events[event[i]].origin_utc ?? "")
  );
  return { picks, terms: solveTerms({ events, stations, event, station, value, uncertainty }) };
}

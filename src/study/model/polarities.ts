/** Periods in which a station's polarity is reversed. */
import { type Columns, text, whole } from "../../formats/tables/columns.ts";
import { compareText } from "../../gather/gather.ts";
import { withNeighbours } from "./neighbours.ts";
import type { PickedEvent, PickedStation, Picks } from "./picks.ts";
import { waveOf } from "./histories.ts";

/** A row of `polarities.csv`. docs/method/stations.md explains each column. */
export interface ReversedPeriod {
  network: string;
  station: string;
  /** The origin times of the period's first and last event. Both belong to it. */
  start_utc: string;
  end_utc: string;
  events: number;
}

export const POLARITY_COLUMNS: Columns<ReversedPeriod> = {
  network: text,
  station: text,
  start_utc: text,
  end_utc: text,
  events: whole,
};

/** Whether a person has said that the station was reversed at that event. */
export type IsDeclaredReversed = (event: PickedEvent, station: PickedStation) => boolean;

/** Where this share of the neighbours is reversed too, the cause is a nodal plane and not wiring. */
const NODAL_SHARE = 0.5;
/**
 * A change of polarity costs as much as so many picks that disagree. So a period needs three
 * reversed picks, and it takes three upright ones in a row to part two periods.
 */
const CHANGE = 1.25;
/** A person's word outweighs the two changes that a period costs. */
const DECLARED = 3;

interface Vote {
  network: string;
  station: string;
  origin: string;
  /** Positive for a reversal. */
  weight: number;
}

/** By station and date. P and S are read on different channels, so each has a vote of its own. */
export function findReversals(
  phases: readonly Picks[],
  declared: IsDeclaredReversed,
): ReversedPeriod[] {
  const ballots = new Map<string, Vote[]>();
  for (const picks of phases) {
    const keys = picks.stations.map((s) => `${s.network}\0${s.station}\0${waveOf(picks)}`);
    for (const key of keys) if (!ballots.has(key)) ballots.set(key, []);
    for (const { event, own, near } of withNeighbours(picks)) {
      const origin = event.origin_utc;
      if (!origin) continue;
      own.forEach((i, k) => {
        const at = picks.stations[picks.station[i]];
        let weight = -1;
        if (picks.polarity[i] < 0) {
          const others = near(k).map((other) => picks.polarity[own[other]]);
          const nodal = others.filter((sign) => sign < 0).length >= NODAL_SHARE * others.length;
          weight = declared(event, at) ? DECLARED : nodal ? 0 : 1;
        }
        const { network, station } = at;
        ballots.get(keys[picks.station[i]])!.push({ network, station, origin, weight });
      });
    }
  }
  const runs = [...ballots.values()].filter((votes) => votes.some(({ weight }) => weight > 0))
    .flatMap((votes) => reversedRuns(votes.sort(byDate)));
  return joined(runs).map((run) => ({
    network: run[0].network,
    station: run[0].station,
    start_utc: run[0].origin,
    end_utc: run.at(-1)!.origin,
    events: new Set(run.map(({ origin }) => origin)).size,
  }));
}

const byDate = (a: Vote, b: Vote): number => compareText(a.origin, b.origin);

/** The runs with the greatest sum of votes less the cost of their changes (Viterbi's method). */
function reversedRuns(votes: readonly Vote[]): Vote[][] {
  // By how much the best account up to each vote gains if it ends reversed, not upright.
  let lead = -Infinity;
  const leads = votes.map(({ weight }) =>
    lead = Math.max(-CHANGE, Math.min(CHANGE, lead)) + weight
  );
  const runs: Vote[][] = [];
  let reversed = false;
  for (let i = votes.length - 1; i >= 0; i--) {
    if (!reversed && leads[i] > CHANGE) runs.push([]);
    reversed = reversed ? leads[i] > -CHANGE : leads[i] > CHANGE;
    if (reversed) runs.at(-1)!.push(votes[i]);
  }
  return runs.map((run) => run.reverse());
}

/** Runs of one station that overlap, as those of P and S may, become one. */
function joined(runs: Vote[][]): Vote[][] {
  const byStation = (a: Vote, b: Vote): number =>
    compareText(a.network, b.network) || compareText(a.station, b.station);
  const all: Vote[][] = [];
  for (const run of runs.sort(([a], [b]) => byStation(a, b) || byDate(a, b))) {
    const last = all.at(-1)?.at(-1);
    const overlaps = last && byStation(last, run[0]) === 0 && byDate(run[0], last) <= 0;
    all.push(overlaps ? all.pop()!.concat(run).sort(byDate) : run);
  }
  return all;
}

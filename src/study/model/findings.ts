/** What a study's events say together, in a few lines for its summary. */
import { abridged } from "../../abridged.ts";
import { stationName } from "../../gather/trace.ts";
import { thinned } from "../../signal/vectors.ts";
import type { SolvedAttenuation } from "./attenuation.ts";
import { totals } from "./least-squares.ts";
import type { Picks } from "./picks.ts";
import { repeatability, type RepeatArrival } from "./repeats.ts";
import type { Solution } from "./solution.ts";
import type { PhaseTerms } from "./terms.ts";

export interface Findings {
  /** A label and its text. */
  lines: [string, string][];
  warnings: string[];
}

/** `rowsOf` reads the arrivals of an event, by its name. */
export function listFindings(
  { phases, clocks, polarities }: Solution,
  attenuation: readonly SolvedAttenuation[],
  rowsOf: (name: string) => RepeatArrival[],
): Findings {
  const lines = phases.flatMap((solved): [string, string][] => {
    const which = phases.length > 1 ? `${solved.picks.phase}: ` : "";
    return [
      ["Terms", which + termsLine(solved)],
      ["Repeats", which + repeatsLine(solved.picks, rowsOf)],
    ];
  });
  for (const { phase, tstar, logAmplitude } of attenuation) {
    const which = phases.length > 1 ? `${phase}: ` : "";
    lines.push(
      ["t*", which + (tstar ? termsLine(tstar) : NO_TERMS)],
      ["ln A", which + (logAmplitude ? termsLine(logAmplitude, "") : NO_TERMS)],
    );
  }
  const named = (periods: readonly { network: string; station: string }[]): string =>
    abridged([...new Set(periods.map(({ network, station }) => `${network}.${station}`))]);
  if (clocks.length > 0) lines.push(["Clocks", `off for a time at ${named(clocks)}`]);
  if (polarities.length > 0) lines.push(["Reversed", `for a time at ${named(polarities)}`]);
  return { lines, warnings: phases.flatMap(warningsOfGroups) };
}

const NO_TERMS = "no terms: see attenuation_reason and grade in arrivals.csv";

const countOf = (groups: readonly number[]): number => new Set(groups).size;

function termsLine({ terms: { stations, groups } }: PhaseTerms, unit = " s"): string {
  const [least, most] = [Math.min(...stations), Math.max(...stations)];
  const count = countOf(groups);
  return `${stations.length} stations from ${least.toFixed(2)} to ${most.toFixed(2)}${unit}, ` +
    `with a mean of zero${count > 1 ? ` in each of ${count} groups that share no event` : ""}`;
}

function warningsOfGroups({ picks: { phase, stations }, terms: { groups } }: PhaseTerms): string[] {
  if (countOf(groups) < 2) return [];
  const apart = stations.filter((_, s) => groups[s] > 0)
    .map(({ network, station }) => `${network}.${station}`);
  return [
    `the stations of ${phase} fall into ${countOf(groups)} groups that share no event. ` +
    `Outside the largest are ${abridged(apart)}.\n` +
    "Compare terms only within a group. stations.csv gives each station's group.",
  ];
}

function repeatsLine(picks: Picks, rowsOf: (name: string) => RepeatArrival[]): string {
  const names = sampleOf(picks);
  const { compared, scatter, failed, withinUncertainty } = repeatability(
    names.flatMap(rowsOf).filter(({ phase }) => phase === picks.phase),
  );
  if (compared === 0) return "too few earthquakes of one region to test the uncertainties";
  return `${compared} picks${names.length < picks.events.length ? " of a sample" : ""} repeat to ` +
    `${(1000 * scatter).toFixed(0)} ms; ${(100 * withinUncertainty).toFixed(0)}% are within ` +
    `their uncertainty (68% is ideal), and ${failed.length} off by over a quarter of a period` +
    (failed.length > 0
      ? `: ${abridged(failed.map((row) => `${stationName(row)} in ${row.event}`))}`
      : "");
}

/** The work grows with the square of a source's events. So many picks fix a scatter to about 1%. */
const MOST = { eventsOfSource: 40, picks: 20_000 };

/** The names of all events of a small study, and of some from the busiest sources of a large one. */
function sampleOf({ events, event }: Picks): string[] {
  if (event.length <= MOST.picks) return events.map(({ name }) => name);
  const sizes = totals(event, events.length, new Uint8Array(event.length).fill(1));
  const sample: number[] = [];
  let picks = 0;
  const sources = [...Map.groupBy(events.keys(), (e) => events[e].source).values()];
  for (const own of sources.sort((a, b) => b.length - a.length)) {
    if (picks > MOST.picks) break;
    for (const e of thinned(own, MOST.eventsOfSource)) {
      sample.push(e);
      picks += sizes[e];
    }
  }
  return sample.sort((a, b) => a - b).map((e) => events[e].name);
}

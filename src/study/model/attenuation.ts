/** Station terms of t* and of log amplitude, solved as those of time are. See docs/method/stations.md. */
import { type BandRows, Picks, type Quantity } from "./picks.ts";
import { type PhaseTerms, solveTerms } from "./terms.ts";

/** Ten times the last digit that `arrivals.csv` has of either, so that no value outweighs all. */
const SUREST = 0.001;

/** An event of grade D may have been fitted on another cycle, or on another wave. */
const stated = (value: number | null, error: number | null, grade?: string): ReturnType<Quantity> =>
  grade === "D" || value === null || error === null
    ? undefined
    : { value, uncertainty: Math.max(error, SUREST) };

/** How each is read from an arrival, and its columns in `stations.csv`. */
export const ATTENUATION_TERMS = {
  tstar: {
    read: ((row, grade) => stated(row.tstar_s, row.tstar_uncertainty_s, grade)) as Quantity,
    term: "tstar_term_s",
    uncertainty: "tstar_term_uncertainty_s",
    group: "tstar_group",
  },
  logAmplitude: {
    read:
      (({ amplitude_ratio: ratio, log_amplitude_uncertainty: error }, grade) =>
        stated(ratio ? Math.log(ratio) : null, error, grade)) as Quantity,
    term: "log_amplitude_term",
    uncertainty: "log_amplitude_term_uncertainty",
    group: "log_amplitude_group",
  },
} as const;

export type AttenuationTerm = keyof typeof ATTENUATION_TERMS;

/** Of one phase. A quantity that no event has is missing. */
export type SolvedAttenuation = { phase: string } & Partial<Record<AttenuationTerm, PhaseTerms>>;

/** Both quantities of one phase, gathered event by event. */
export class AttenuationPicks {
  readonly #picks: [AttenuationTerm, Picks][];

  constructor(readonly phase: string) {
    this.#picks = (Object.keys(ATTENUATION_TERMS) as AttenuationTerm[])
      .map((name) => [name, new Picks(phase, ATTENUATION_TERMS[name].read)]);
  }

  add(name: string, bands: readonly BandRows[]): void {
    for (const [, picks] of this.#picks) picks.add(name, bands);
  }

  solve(): SolvedAttenuation {
    const solved: SolvedAttenuation = { phase: this.phase };
    for (const [name, picks] of this.#picks) {
      if (picks.events.length > 0) solved[name] = { picks, terms: solveTerms(picks.finish()) };
    }
    return solved;
  }
}

/** Whether attenuation was asked for, with or without a result. */
export const wasFitted = (row: BandRows["rows"][number]): boolean =>
  row.tstar_s !== null || row.attenuation_reason !== null;

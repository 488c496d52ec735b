/** From relative residuals to velocity anomalies (Aki, Christoffersson and Husebye 1977). */
import type { Wave } from "../earth/shells.ts";
import type { Model } from "../earth/travel-time.ts";
import { Equations, type Restraint } from "./equations.ts";
import {
  CrossValidation,
  foldCount,
  less,
  misfitOf,
  relative,
  residualsOf,
  trustIn,
  weightsOf,
} from "./fit.ts";
import type { Grid } from "./grid.ts";
import { chooseGrid } from "./layout.ts";
import type { Data, Station } from "./picks.ts";
import { type ResolutionTest, runTest, samplingOf, testPatterns } from "./resolution.ts";

export interface ImageSettings extends Restraint {
  /** Between nodes, across and down. */
  spacingKm: number;
  /** Of the grid's bottom. */
  depthKm: number;
}

/** How one pick is explained. Residuals and delays count from their event's weighted mean. */
export interface PickFit {
  event: string;
  phase: string;
  network: string;
  station: string;
  residual_s: number;
  /** By the image and the station's static. */
  predicted_s: number;
  misfit_s: number;
  error_s: number;
  /** From 1 down to 0 for a pick that was taken as wrong. */
  trust: number;
}

/** The inversion with one smoothing. Misfits are weighted rms, in seconds. */
export interface Trial {
  smoothing: number;
  /** The rms curvature from node to node, in percent. */
  roughness: number;
  misfit_s: number;
  left_out_misfit_s: number;
}

/** What an image was made from, how, and how well it predicts. */
export interface ImageSummary {
  phases: string[];
  wave: Wave;
  model: Model;
  events: number;
  sources: number;
  settings: ImageSettings;
  /** The settings that nobody gave. */
  chosen: (keyof ImageSettings)[];
  /** Weighted rms in seconds: of the residuals, and of what the image leaves of them. */
  residualS: number;
  misfitS: number;
  /** The same on sources that were left out: with the image, and with station terms alone. */
  leftOutS: number;
  termsLeftOutS: number;
}

/** Arrays have a value for each node of the grid. */
export interface MantleImage {
  summary: ImageSummary;
  grid: Grid;
  /** Positive is fast. */
  dvPercent: Float64Array;
  /** As `samplingOf` gives them. */
  rays: Float64Array;
  sampling: Float64Array;
  stations: (Station & { static_s: number })[];
  fits: PickFit[];
  /** From the smoothest. One of them is the image's own. */
  trials: Trial[];
  /** The anomalies of each trial. They are not saved. */
  trialModels?: Float32Array[];
  checkerboard: ResolutionTest;
  spikes: ResolutionTest;
}

/** From an image that is nearly flat to one that fits the noise. */
const SMOOTHINGS = [20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05];
/** Anomalies then hang together over about two nodes each way. On Qaidam and Kaapvaal, 0.1 to 1 predict alike. */
const DAMPING_BY_SMOOTHING = 0.3;
/** The part of the residuals' rms that statics are expected to have. More would take over the shallow mantle. */
const STATICS_BY_RESIDUAL = 0.5;
/** Left-out misfits that differ by under this part are as good as each other. */
const AS_GOOD = 0.02;
/** Wrong picks are looked for with an image that is too stiff to fit them, in so many rounds. */
const [STIFF_SMOOTHING, TRUST_ROUNDS] = [1, 3];

export const predictsBetter = ({ leftOutS, termsLeftOutS }: ImageSummary): boolean =>
  leftOutS < (1 - AS_GOOD) * termsLeftOutS;

/** `progress` is awaited after each solve, with a fraction from 0 to 1. To cancel, it throws. */
export async function makeImage(
  data: Data,
  given: Partial<ImageSettings>,
  progress: (fraction: number) => void | Promise<void> = () => {},
): Promise<MantleImage> {
  const { picks, stations } = data;
  const { grid, spacingKm } = chooseGrid(data, given);
  const equations = new Equations(data, grid);
  const { nodes } = equations;
  const residuals = residualsOf(picks);
  const smoothings = [...new Set([...SMOOTHINGS, given.smoothing ?? SMOOTHINGS[0]])].sort((a, b) =>
    b - a
  );
  const solves = TRUST_ROUNDS + (smoothings.length + 2) * (foldCount(data.sourceCount) + 1);
  let solved = 0;
  const onSolved = async (): Promise<void> => await progress(++solved / solves);

  // The size of the statics follows the weights, so that one wild pick does not set it.
  let trust: Float64Array = new Float64Array(picks.length).fill(1);
  let weights = weightsOf(picks, trust);
  let residualS = misfitOf(picks, residuals, weights);
  const restraintOf = (smoothing: number): Restraint => ({
    smoothing,
    damping: given.damping ?? Number((DAMPING_BY_SMOOTHING * smoothing).toPrecision(6)),
    staticsS: given.staticsS ?? Number((STATICS_BY_RESIDUAL * residualS).toPrecision(2)),
  });
  const misfitsOf = (unknowns: Float64Array): Float64Array =>
    less(residuals, equations.predict(unknowns));

  let unknowns: Float64Array | undefined;
  for (let round = 0; round < TRUST_ROUNDS; round++) {
    unknowns = equations.solve(residuals, weights, restraintOf(STIFF_SMOOTHING), unknowns);
    trust = trustIn(picks, misfitsOf(unknowns));
    weights = weightsOf(picks, trust);
    residualS = misfitOf(picks, residuals, weights);
    await onSolved();
  }

  const validation = new CrossValidation(equations, weights, onSolved);
  const trials: Trial[] = [];
  const answers: Float64Array[] = [];
  for (const smoothing of smoothings) {
    const answer = equations.solve(residuals, weights, restraintOf(smoothing), answers.at(-1));
    await onSolved();
    answers.push(answer);
    trials.push({
      smoothing,
      roughness: equations.roughness(answer),
      misfit_s: misfitOf(picks, misfitsOf(answer), weights),
      left_out_misfit_s: await validation.misfit(restraintOf(smoothing)),
    });
  }
  const least = Math.min(...trials.map((trial) => trial.left_out_misfit_s));
  const taken = trials.findIndex(({ smoothing, left_out_misfit_s }) =>
    given.smoothing === undefined ? left_out_misfit_s === least : smoothing === given.smoothing
  );
  const [answer, restraint] = [answers[taken], restraintOf(smoothings[taken])];
  const settings = { spacingKm, depthKm: given.depthKm ?? grid.depthsKm.at(-1)!, ...restraint };
  // Damping alone helps terms to predict, and the image must not take the credit for that.
  const termsLeftOutS = Math.min(
    await validation.misfit({ staticsS: residualS }),
    await validation.misfit({ staticsS: STATICS_BY_RESIDUAL * residualS }),
  );

  const [observed, misfits] = [residuals, misfitsOf(answer)].map((values) =>
    relative(picks, values, weights)
  );
  const { rays, sampling } = samplingOf(equations);
  const noiseS = misfits.map((misfit, i) => Math.hypot(misfit, picks[i].row.uncertainty_s ?? 0));
  const tests: ResolutionTest[] = [];
  const solve = (delays: Float64Array): Float64Array => equations.solve(delays, weights, restraint);
  for (const pattern of Object.values(testPatterns(equations))) {
    tests.push(runTest(equations, pattern, noiseS, sampling, solve));
    await onSolved();
  }

  return {
    summary: {
      phases: data.phases,
      wave: data.wave,
      model: data.model,
      events: data.eventCount,
      sources: data.sourceCount,
      settings,
      chosen: (Object.keys(settings) as (keyof ImageSettings)[]).filter((name) =>
        given[name] === undefined
      ),
      residualS,
      misfitS: trials[taken].misfit_s,
      leftOutS: trials[taken].left_out_misfit_s,
      termsLeftOutS,
    },
    grid,
    dvPercent: answer.slice(0, nodes),
    rays,
    sampling,
    stations: stations.map((station, s) => ({ ...station, static_s: answer[nodes + s] })),
    fits: picks.map(({ row: { event, phase, network, station }, errorS }, i) => ({
      event,
      phase,
      network,
      station,
      residual_s: observed[i],
      predicted_s: observed[i] - misfits[i],
      misfit_s: misfits[i],
      error_s: errorS,
      trust: trust[i],
    })),
    trials,
    trialModels: answers.map((trial) => Float32Array.from(trial.subarray(0, nodes))),
    checkerboard: tests[0],
    spikes: tests[1],
  };
}

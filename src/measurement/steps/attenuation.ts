/** After MCCC, if it is asked for: t*, amplitude and the time without attenuation's delay. */
import {
  type Estimate,
  fitAttenuation,
  type Overlay,
  type PulseFit,
} from "../../attenuation/attenuation.ts";
import { FLAT_TO, topOfBand } from "../../attenuation/common-band.ts";
import { fitFirstSwing } from "../../attenuation/first-swing.ts";
import type { TimeWindow } from "../../align/window.ts";
import { FEWEST_TRACES } from "../../align/mccc.ts";
import type { AlignedTraces } from "../../align/uncertainty.ts";
import { condition } from "../../gather/condition.ts";
import { mean, median } from "../../signal/vectors.ts";
import { otherInstruments, otherUnits } from "../quality/comparable.ts";
import type { Measurement } from "../measurement.ts";
import { type Reason, reason } from "./reasons.ts";
import { keptIndices, type McccStepResult, type Results } from "./results.ts";
import type { Setup } from "./setup.ts";
import { alignedIn } from "./steps.ts";

/** Of one kept trace. What cannot be measured is missing, and `reason` says why. */
export interface TraceAttenuation {
  /** Seconds, with a mean of zero over the event. */
  tstar?: Estimate;
  /** T3 at the reference frequency, on the trace's own clock. Its mean is that of T3. */
  elastic?: Estimate;
  /** The natural logarithm of the amplitude before attenuation, with a mean of zero. */
  logAmplitude?: Estimate;
  reason?: Reason;
}

export interface Attenuation {
  /** By index in the gather. A trace that is set aside has none. */
  traces: Map<number, TraceAttenuation>;
  /** What was fitted, around each T3. */
  window: TimeWindow;
  /** Each fitted trace and its model, by the same index. */
  overlays(): Map<number, Overlay>;
}

/** Seconds, for P. Across an array t* scatters by about this, as in the Salton Trough. */
const USUAL_SCATTER = 0.15;
/** Seconds, for P. A whole teleseismic path has about this t*. */
const WHOLE_PATH = 1;
/** The mantle attenuates S about so many times as much as P. */
const S_OVER_P = 4;

/** Of the dominant frequency. A decade under it, a two-pole corner turns the phase by only 8°. */
const LOW_CORNER = 0.1;

/** Sample rates within 1% count as one. */
const SAME_RATE = 0.99;

const known = new WeakMap<McccStepResult, Map<string, Attenuation>>();

/** Undefined unless it is asked for and MCCC is up to date. It changes no result of the four steps. */
export function attenuationOf(measurement: Measurement): Attenuation | undefined {
  const { decisions, setup, shown } = measurement;
  if (!decisions.get("attenuation") || measurement.status("mccc") !== "done") return undefined;
  const [mccc, key] = [shown.mccc!, decisions.fingerprint(["referenceHz"])];
  const byKey = known.get(mccc) ?? new Map<string, Attenuation>();
  if (!byKey.has(key)) byKey.set(key, measured(setup, shown));
  known.set(mccc, byKey);
  return byKey.get(key);
}

function measured(setup: Setup, results: Results): Attenuation {
  const { mccc, refine } = results as Required<Results>;
  const { members, topHz, lacking } = comparableIn(setup, results);
  const traces = new Map<number, TraceAttenuation>(
    [...lacking].map(([i, reason]) => [i, { reason }]),
  );
  if (members.length === 0) return { traces, window: mccc.window, overlays: () => new Map() };
  // Hands-free sets `nearbyChoices`: its window is one of several that would do, so t* must not rest on it.
  const [fit, aligned] = setup.decisions.get("nearbyChoices")
    ? [fitFirstSwing, withLongPeriods(setup, results, members)]
    : [fitAttenuation, alignedIn(setup, mccc, members)];
  const { fits, window, overlays } = fit(aligned, {
    window: mccc.window,
    period: refine.dominantPeriod,
    topHz,
    referenceHz: setup.decisions.get("referenceHz"),
  });

  const resolved = new Map<number, PulseFit>();
  unresolvedAmong(fits, setup.phase).forEach((reason, n) => {
    if (reason) traces.set(members[n], { reason });
    else resolved.set(members[n], fits[n]);
  });
  const sizes = new Map([...resolved].map(([i, fit]) => [i, fit.logAmplitude]));
  const unitless = otherUnits(setup.gather.traces, sizes);
  const [tstar, delay] = (["tstar", "delay"] as const)
    .map((part) => mean([...resolved.values()].map((fit) => fit[part].value)));
  const size = mean([...sizes].flatMap(([i, { value }]) => unitless.has(i) ? [] : value));
  for (const [i, fit] of resolved) {
    traces.set(i, {
      tstar: plus(fit.tstar, -tstar),
      elastic: plus(fit.delay, mccc.picks[i]! - delay),
      logAmplitude: unitless.has(i) ? undefined : plus(fit.logAmplitude, -size),
      reason: unitless.get(i),
    });
  }
  return { traces, window, overlays: () => new Map(overlays().map((one, n) => [members[n], one])) };
}

/** A low corner near the pulse's frequency cuts its first swing short, so the corner is moved down. */
function withLongPeriods(setup: Setup, results: Results, members: number[]): AlignedTraces[] {
  const aligned = alignedIn(setup, results.mccc!, members);
  const [band, low] = [setup.decisions.get("filter"), LOW_CORNER / results.refine!.dominantPeriod];
  if (!band?.low || band.low <= low) return aligned;
  return aligned.map((one, n) => (
    { ...one, waveform: condition(setup.gather.traces[members[n]], setup.delta, { ...band, low }) }
  ));
}

function plus({ value, error }: Estimate, added: number): Estimate {
  return { value: value + added, error };
}

/** The kept traces whose pulses can be compared, the top of their band, and why the others cannot. */
function comparableIn(
  setup: Setup,
  results: Results,
): { members: number[]; topHz: number; lacking: Map<number, Reason> } {
  const mccc = results.mccc!;
  const lacking = otherInstruments(setup, results);
  const remaining = (): number[] => keptIndices(mccc).filter((i) => !lacking.has(i));
  const topHz = remaining().length < FEWEST_TRACES
    ? 0
    : topOfBand(alignedIn(setup, mccc, remaining()), mccc.window);
  // A slower record lacks the highest frequencies, which would pass for attenuation.
  const details = `the others hold the wave up to ${topHz.toPrecision(2)} Hz`;
  for (const i of remaining()) {
    const isSlow = FLAT_TO * 0.5 / setup.gather.traces[i].delta < SAME_RATE * topHz;
    if (isSlow) lacking.set(i, reason("slowSampling", { details }));
  }
  if (remaining().length < FEWEST_TRACES) {
    for (const i of remaining()) lacking.set(i, reason("fewAlike"));
  }
  return { members: remaining(), topHz, lacking };
}

/** For each fit, why its t* says nothing, if that is so. */
function unresolvedAmong(fits: readonly PulseFit[], phase: string): (Reason | null)[] {
  const factor = /S[^PK]*$/.test(phase) ? S_OVER_P : 1;
  const fromNoise = median(fits.map((fit) => fit.fromNoise.tstar));
  const isLost = ({ tstar, logAmplitude }: PulseFit): boolean =>
    !(tstar.error <= factor * WHOLE_PATH && Number.isFinite(logAmplitude.value));
  // Where most are lost, the rest pass by luck.
  if (fromNoise > factor * USUAL_SCATTER || fits.filter(isLost).length > fits.length / 2) {
    const details =
      "the band is too narrow, the window too short or the sampling too slow for this noise";
    return fits.map(() => reason("unresolved", { details }));
  }
  const details = "the trace is too noisy or too unlike the others";
  return fits.map((fit) => isLost(fit) ? reason("unresolved", { details }) : null);
}

/** Headers that do not seem to hold what they are taken for. */
import { abridged } from "../../abridged.ts";
import { greatCircle } from "../../earth/distance.ts";
import { leapsBetween } from "../../earth/leap-seconds.ts";
import type { Gather } from "../../gather/gather.ts";
import { holdsMicroseconds, referenceTime, timeOutOfRange } from "../../gather/headers.ts";
import { endOf, type Trace } from "../../gather/trace.ts";
import { byFrontEnd, type Message, message, option } from "../../remedies.ts";
import { median, scatterOf } from "../../signal/vectors.ts";
import { CONTINUATIONS, originOn, rayFinder } from "../steps/prediction.ts";
import { keptIndices, type StepResult } from "../steps/results.ts";
import type { Setup } from "../steps/setup.ts";

/** Seconds. Earth models and catalogues differ by less, even for S and SKS. */
const FAR_FROM_MODEL = 5;
/** Seconds of scatter that corrections for elevation and ellipticity can give a prediction. */
const SMOOTH = 0.05;
/** With fewer traces, two scatters cannot be told apart. */
const FEWEST = 8;
/** No station stands higher than this in kilometres, or lies deeper. */
const HIGHEST_KM = 9;
/** An array narrower than this, in degrees, may have been levelled to the millimetre. */
const SURVEYED_DEG = 0.2;

/** The remedy for a T0 that cannot be trusted. */
const predictT0 = (give: string, choose: string): Message =>
  byFrontEnd({
    command: message`${give} ${option("pick", "model")}`,
    page: message`${choose} Predicted in ${option("pick")}`,
  });
export const PREDICT_T0 = predictT0("give", "choose");

/** A kept trace whose T0 comes from a header. Times are seconds. */
interface HeaderPick {
  trace: Trace;
  t0: number;
  travelTime: number;
  /** What the measurement added to T0. */
  shift: number;
}

export function notesOnHeaders(setup: Setup, step: StepResult): Message[] {
  const leap = leapSecond(setup.gather);
  const starts = headerPicks(setup, step);
  return [
    outOfRange(setup.gather),
    leap && message`${leap}: ${PREDICT_T0}. So is a recorder that missed it.`,
    alignedBefore(setup, starts),
    farFromModel(setup, starts),
    inKilometres(setup),
  ]
    .filter((note) => note !== undefined);
}

export function outOfRange({ traces }: Gather): string | undefined {
  const flawed = traces.filter(({ headers }) => timeOutOfRange(headers));
  if (flawed.length === 0) return undefined;
  const { headers } = flawed[0];
  const date = new Date(referenceTime(headers) ?? NaN).toJSON() ?? "unknown";
  return `in ${abridged(flawed.map(({ file }) => file), 3)}, ${timeOutOfRange(headers)}. It is ` +
    `${holdsMicroseconds(headers) ? "taken as microseconds" : "carried over"}, which makes the ` +
    `reference time ${date}. If that is wrong, so are the UTC times: correct the header.`;
}

export function leapSecond({ quake: { origin }, traces }: Gather): string | undefined {
  if (origin === undefined) return undefined;
  const ends = traces.map((trace) => origin + 1000 * (trace.clock + endOf(trace)));
  if (!ends.some((end) => leapsBetween(origin, end) > 0)) return undefined;
  return "a leap second follows the origin, and the travel times count it. A T0 from a program " +
    "that did not is 1 s late after it";
}

function headerPicks(setup: Setup, step: StepResult): HeaderPick[] {
  const { gather, model, phase, decisions } = setup;
  return keptIndices(step).flatMap((i) => {
    const trace = gather.traces[i], t0 = setup.givenPick(trace);
    if (t0 === undefined || decisions.of(trace.id, "t0") !== undefined) return [];
    let ray = rayFinder(gather, model, phase)(trace);
    if ("kind" in ray) ray = rayFinder(gather, model, CONTINUATIONS[phase] ?? phase)(trace);
    return "kind" in ray ? [] : [{ trace, t0, travelTime: ray.time, shift: step.picks[i]! - t0 }];
  });
}

/** A prediction is smooth and leaves the delays to be measured. Old picks hold them already. */
function alignedBefore({ startHeader, model }: Setup, starts: HeaderPick[]): Message | undefined {
  if (starts.length < FEWEST) return undefined;
  const held = scatter(withoutTrend(
    starts.map(({ trace }) => trace.distanceDeg!),
    starts.map(({ trace, t0, travelTime }) => t0 + trace.clock - travelTime),
  ));
  const left = scatter(starts.map(({ shift }) => shift));
  if (!(held > SMOOTH && held > 2 * left)) return undefined;
  const cause = `${startHeader.toUpperCase()} looks like picks that were aligned before, not a ` +
    `prediction: it scatters by ${held.toFixed(2)} s about ${model}, and the measured times by ` +
    `${left.toFixed(2)} s about it. The residuals count from it, so they lack the stations' delays`;
  return message`${cause}. ${
    predictT0("Give", "Choose")
  }, or name the header that holds a prediction.`;
}

function farFromModel(setup: Setup, starts: HeaderPick[]): Message | undefined {
  const { gather, startHeader, model, phase } = setup;
  const far = starts
    .map(({ trace, t0, travelTime }) => t0 - (originOn(gather, trace) ?? NaN) - travelTime)
    .filter((offset) => Math.abs(offset) > FAR_FROM_MODEL);
  if (far.length === 0) return undefined;
  const side = median(far) < 0 ? "before" : "after";
  const cause =
    `${startHeader.toUpperCase()} lies ${median(far.map(Math.abs)).toFixed(1)} s ${side} ` +
    `${model}'s ${phase} on ${far.length} of ${starts.length} traces`;
  return message`${cause}. Check the phase, the origin time and the depth, or ${PREDICT_T0}.`;
}

/**
 * Whole metres written as kilometres are small and have three decimals. The stations of a low coast
 * are as small in metres, but nobody knows them to the millimetre.
 */
function inKilometres({ gather }: Setup): string | undefined {
  const sites = gather.traces.flatMap(({ elevationM, latitude, longitude }) =>
    elevationM && latitude !== undefined && longitude !== undefined
      ? [{ height: elevationM, latitude, longitude }]
      : []
  );
  if (sites.some(({ height }) => Math.abs(height) > HIGHEST_KM)) return undefined;
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 0.002;
  const threeDecimals = sites.filter(({ height }) =>
    isWhole(height * 1e3) && !isWhole(height * 100)
  );
  if (threeDecimals.length < Math.max(2, sites.length / 3)) return undefined;
  if (sites.every((site) => greatCircle(sites[0], site).distanceDeg < SURVEYED_DEG)) {
    return undefined;
  }
  const highest = Math.max(...sites.map(({ height }) => Math.abs(height)));
  return `the elevations (STEL) look like kilometres: none is over ${+highest.toFixed(3)}. They ` +
    "are read as metres, so the elevation corrections are 1,000 times too small. Store metres.";
}

const scatter = (values: number[]): number => scatterOf(values, median(values));

/** Less the best line in distance, which is about how one model or depth differs from another. */
function withoutTrend(distances: number[], times: number[]): number[] {
  const mean = distances.reduce((total, distance) => total + distance) / distances.length;
  const offsets = distances.map((distance) => distance - mean);
  const moment = (values: number[]): number =>
    values.reduce((total, value, i) => total + value * offsets[i], 0);
  const slope = moment(offsets) > 1e-9 ? moment(times) / moment(offsets) : 0;
  return times.map((time, i) => time - slope * offsets[i]);
}

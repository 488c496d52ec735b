/** What a user should know about attenuation: that it biases the times, or what measuring it gave. */
import { abridged } from "../../abridged.ts";
import type { Estimate } from "../../attenuation/attenuation.ts";
import { labelsOf } from "../../gather/trace.ts";
import { byFrontEnd, type Message, message, withOption } from "../../remedies.ts";
import { median, rms } from "../../signal/vectors.ts";
import type { Measurement } from "../measurement.ts";
import { attenuationOf } from "../steps/attenuation.ts";
import { describeReason, type Reason, reasonHeading } from "../steps/reasons.ts";
import type { Results } from "../steps/results.ts";
import { unitOf } from "./comparable.ts";
import { usualShapeError, usualUncertainty } from "./grade.ts";

/** The spread is large where it moves the times by so many of their stated uncertainties. */
const TIMES_STATED = 3;
/** It must also move them by this share of a period. Less matters to nobody. */
const LEAST_SHARE = 0.02;

const WIDTHS_DIFFER = "the pulses differ much in width, as attenuation makes them";
const WITH_ATTENUATION = byFrontEnd({
  command: withOption("attenuation"),
  library: "with event.attenuation()",
  page: 'by ticking "Measure t* and amplitude" under Settings',
});

/** The seconds by which the pulses' unlike widths move the times, where that is much. */
function wideSpread(results: Results): number | undefined {
  const error = usualShapeError(results);
  const isWide = error > TIMES_STATED * usualUncertainty(results) &&
    error > LEAST_SHARE * results.refine!.dominantPeriod;
  return isWide ? error : undefined;
}

/** Then a correction for t* adds more variance to a time than it takes out. */
function errorOutweighs(tstars: readonly Estimate[]): boolean {
  const [scatter, error] = [rms(tstars.map((t) => t.value)), rms(tstars.map((t) => t.error))];
  return error ** 2 > scatter ** 2 / 2;
}

export function notesOnAttenuation(measurement: Measurement, results: Results): Message[] {
  const error = wideSpread(results);
  const isAsked = measurement.decisions.get("attenuation");
  const traces = [...attenuationOf(measurement)?.traces ?? []];
  const labels = labelsOf(measurement.gather.traces);
  const lacking = Map.groupBy(
    traces.filter(([, one]) => one.reason),
    ([, one]) => reasonHeading(one.reason!),
  );
  const sized = traces.filter(([, one]) => one.logAmplitude);
  const isMostlyError = errorOutweighs(traces.flatMap(([, one]) => one.tstar ?? []));
  const hasTstar = traces.some(([, one]) => one.tstar);
  const advice = !isAsked
    ? message` Measure it and take it out ${WITH_ATTENUATION}.`
    : hasTstar && !isMostlyError
    ? " Prefer t3_elastic to t3."
    : "";
  return [
    error !== undefined &&
    message`${WIDTHS_DIFFER}, which moves times by about ${error.toFixed(2)} s.${advice}`,
    isMostlyError &&
    "the uncertainty of t* is near its scatter, so t3_elastic may be no better than t3.",
    ...[...lacking.values()].map((group) => {
      const who = group.length === traces.length
        ? "any trace"
        : abridged(group.map(([i]) => labels[i]));
      return describeMissing(group[0][1].reason!, who);
    }),
    sized.length > 0 && !unitOf(measurement.gather.traces[sized[0][0]]) &&
    "the headers state no unit, so amplitude_ratio holds only if all records have the same gain.",
  ].filter((note) => note !== false);
}

const describeMissing = (reason: Reason, who: string): string =>
  reason.kind === "noAmplitude"
    ? `no amplitude for ${who}: ${reason.details}.`
    : `no t* for ${who}: ${
      reason.kind === "unresolved" ? reason.details : describeReason(reason)
    }.`;

/** For the summary. Undefined unless attenuation was measured. */
export function attenuationInWords(measurement: Measurement): string | undefined {
  const traces = attenuationOf(measurement)?.traces;
  if (!traces) return undefined;
  const found = [...traces.values()].flatMap(({ tstar }) => tstar ?? []);
  if (found.length === 0) return "not resolved";
  const [spread, error] = [rms(found.map((t) => t.value)), median(found.map((t) => t.error))];
  return `t* of ${found.length} traces scatters by ${spread.toFixed(3)} s, with a median ` +
    `uncertainty of ${error.toFixed(3)} s`;
}

/** A measurement as SAC headers, the way that AIMBAT keeps it. */
import { AimbatError } from "../../errors.ts";
import type { HeaderChanges } from "../../gather/headers.ts";
import type { Band } from "../../signal/butterworth.ts";
import { type HeaderUse, isSelectedIn } from "../recipe/input-decisions.ts";
import type { Measurement } from "../measurement.ts";
import { lastAlignment, lastResult } from "../steps/results.ts";
import { PICKS } from "../recipe/settings.ts";

/** For each trace, the headers that the measurement sets. It is first brought up to date. */
export function measuredHeaders(measurement: Measurement): HeaderChanges[] {
  const { gather, use, decisions, setup, inputDecisions } = measurement;
  const results = measurement.results();
  const [last, alignment] = [lastResult(results), lastAlignment(results)];
  const steps = [results.align, results.refine ?? results.sync, results.mccc];
  const start = setup.startHeader;
  const filter = decisions.get("filter");
  const taken = [...use.window, use.selected, ...Object.values(use.quality)];
  const clash = Object.values(use.filter).find((header) => taken.includes(header));
  if (filter && clash) {
    throw new AimbatError(
      `the filter cannot be saved: ${clash.toUpperCase()} has another use.\n` +
        "Give it free headers with the fhdr keys of ttdefaults.conf.",
    );
  }

  return gather.traces.map((trace, i) => {
    const changes: HeaderChanges = {};
    if (decisions.get("origin")) changes.o = trace.headers.o ?? null;
    PICKS.forEach((pick, n) => {
      const header = n === 0 ? start : use.picks[n] ?? pick;
      const time = steps[n - 1]?.picks[i] ?? decisions.of(trace.id, pick);
      if (time !== undefined) changes[header] = time;
      else if (steps[n - 1] && header !== start) changes[header] = null;
    });
    const predicted = setup.prediction(trace);
    if (typeof predicted === "number" || setup.predictsAll) {
      // A trace in the shadow must not keep the T0 of another phase.
      const time = setup.startPick(trace) ?? null;
      Object.assign(changes, { [start]: time, [`k${start}`]: time === null ? null : setup.phase });
    }
    const selected = last ? last.reasons[i] === null : setup.deselection(trace) === null;
    if (last || selected !== isSelectedIn(trace.headers, use)) {
      changes[use.selected] = selected ? "True" : "False";
    }
    if (last) {
      // Windows are absolute times. MCCC's lies around the pick that it starts from.
      const pick = (results.refine ?? last).picks[i];
      use.window.forEach((header, edge) =>
        changes[header] = pick === null ? null : pick + last.window[edge]
      );
      for (const factor of ["ccc", "snr", "coh"] as const) {
        changes[use.quality[factor]] = alignment?.quality[i]?.[factor] ?? null;
      }
    }
    decisions.of(trace.id, "markedWindow")?.forEach((time, edge) =>
      changes[use.window[edge]] = time
    );
    if (filter) return { ...changes, ...filterHeaders(filter, use.filter) };
    return inputDecisions.get("filter") ? { ...changes, [use.filter.on]: 0 } : changes;
  });
}

export function filterHeaders(
  { low, high, order, passes }: Band,
  use: HeaderUse["filter"],
): HeaderChanges {
  return {
    [use.type]: low === undefined ? "lowpass" : high === undefined ? "highpass" : "bandpass",
    [use.on]: 1,
    [use.twoPasses]: passes - 1,
    [use.low]: low ?? null,
    [use.high]: high ?? null,
    [use.order]: order,
  };
}

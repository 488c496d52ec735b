/** A small event, before and after it was measured. */
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import { patchSac, readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { measuredHeaders } from "../../src/measurement/table/measured-headers.ts";
import { STEPS } from "../../src/measurement/recipe/settings.ts";

export const smallEvent = (options = {}) =>
  syntheticEvent({
    stations: 9,
    secondsBefore: 20,
    secondsAfter: 20,
    sampleRates: [20],
    bad: {},
    ...options,
  });

/** As files hold them, with headers of 32 bits. */
export const smallTraces = (options = {}) =>
  smallEvent(options).traces.map((trace) => ({ ...readSac(writeSac(trace)), file: trace.file }));

export function fourSteps(event) {
  event.align({ window: [-5, 5] });
  event.pickOnset({ offset: -0.2, window: [-1, 3] });
  event.refine();
  event.mccc();
  return event;
}

export const measured = async (traces = smallTraces()) => fourSteps(await open(traces));

/** The event's traces after its picks were saved into their SAC files. */
export function withPicks(event) {
  const measurement = unwrapMeasurement(event);
  const changes = measuredHeaders(measurement);
  return measurement.gather.traces.map((trace, i) => (
    { ...readSac(patchSac(writeSac(trace), changes[i])), file: trace.file }
  ));
}

export const tableOf = (event) => formatArrivals(event.arrivals());
export const statusOf = (event) => STEPS.map((s) => unwrapMeasurement(event).status(s)).join(" ");

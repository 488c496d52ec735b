import * as sac from "../formats/sac/sac.ts";
import { resolve } from "node:path";
import { withoutUndefined } from "../defined.ts";
import { AimbatError, explaining, UsageError } from "../errors.ts";
import { describeSource } from "../export/files.ts";
import type { Input } from "../formats/input-files.ts";
import type { Seismogram } from "../gather/trace.ts";
import { countOpening } from "../hosts/jupyter/reopened.ts";
import { readInput } from "../io/input.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { openEvent } from "../opening/open-event.ts";
import {
  type MeasureOptions,
  type OpenOptions,
  parseInstructions,
} from "../options/instructions.ts";
import { type BandOption, planStudy } from "../options/plan.ts";
import { joinMessages } from "../remedies.ts";
import { measureBands } from "../study/bands.ts";
import { type KnownOption, readKnown } from "../batch/measure.ts";
import { checkCall } from "./arguments.ts";
import { type EventContents, SeismicEvent } from "./event.ts";
import { warn } from "./warn.ts";

type Source = string | readonly string[] | readonly Seismogram[];

/**
 * Opens one event: SAC files by name, pattern or folder, an `.aimbat` file, or seismograms in
 * memory. Picks that the input holds count as steps done. The input is never changed.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * // Or: await open("data/event-1"), await open("fiji.aimbat")
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * assert.equal(event.arrivals().length, 12);
 * ```
 */
export function open(
  source: Source,
  options: OpenOptions = {},
): Promise<SeismicEvent> {
  return Promise.try(() => {
    checkCall("open", [source, options]);
    const given = withoutUndefined(options);
    const input = inputOf(source);
    const config = input.kind !== "archive" && given.config;
    const measurement = openEvent(input, parseInstructions({ ...given, config }, warn), warn);
    return eventFrom(input, measurement);
  });
}

/**
 * Opens one event and runs the four steps, as `aimbat measure` does. Besides those of `open`, the
 * options are `auto`, `known`, `exclude`, `minima` and the settings. Picks in the input's headers do not count.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { measure } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const { traces } = syntheticEvent({ stations: 12 });
 * const event = await measure(traces, { auto: true, fineWindow: [-1, 3], exclude: ["XX.S004"] });
 * assert.equal(event.arrivals()[3].reason, "excluded by hand");
 * ```
 */
export function measure(
  source: Source,
  options?: MeasureOptions & KnownOption,
): Promise<SeismicEvent>;
/** With `bands`, an event for each band, in their order. All share one onset. */
export function measure(
  source: Source,
  options: MeasureOptions & KnownOption & { bands: readonly BandOption[] },
): Promise<SeismicEvent[]>;
export function measure(
  source: Source,
  options: MeasureOptions & KnownOption = {},
): Promise<SeismicEvent | SeismicEvent[]> {
  return Promise.try(() => {
    checkCall("measure", [source, options]);
    const { known, ...given } = withoutUndefined(options);
    const { instructions, phases, bands } = planStudy(given, warn);
    if (phases) throw new UsageError("measure takes one phase.\nFor several, open a study.");
    const stations = readKnown(known, instructions.auto);
    const input = inputOf(source);
    const { measured, failures } = measureBands(input, instructions, bands, warn, stations);
    if (failures.length > 0) throw new AimbatError(joinMessages(failures, "\n"));
    const events = measured.map(({ measurement }) => eventFrom(input, measurement));
    return bands ? events : events[0];
  });
}

/** `study` is for an event from `Study.event`. */
export function eventFrom(
  input: Input,
  measurement: Measurement,
  study?: EventContents["study"],
): SeismicEvent {
  countOpening(measurement.gather);
  const archive = input.kind === "archive" ? resolve(input.path) : undefined;
  return new SeismicEvent({ measurement, source: describeSource(input), archive, study });
}

function inputOf(source: string | readonly (string | Seismogram)[]): Input {
  const items = [source].flat();
  const names = items.filter((item) => typeof item === "string");
  if (names.length === items.length) return readInput(names, warn);
  // Going through SAC's bytes checks the headers, and makes a copy that the caller cannot change.
  const seismograms = items.filter((item) => typeof item !== "string").map((item) => {
    const copy = explaining(
      `cannot take ${item.file}`,
      () => sac.readSac(sac.writeSac(item, { version: 7 })),
    );
    return { ...copy, file: item.file, path: item.file };
  });
  return { kind: "sac", seismograms };
}

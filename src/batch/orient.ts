/** Orients the sensors of a study: a folder on the disk, or a list of seismograms. */
import type { Warn } from "../errors.ts";
import { groupByEvent } from "../gather/events.ts";
import { withStations } from "../gather/sensors.ts";
import type { Seismogram } from "../gather/trace.ts";
import { readInput } from "../io/input.ts";
import { type OpenOptions, parseInstructions } from "../options/instructions.ts";
import { type EventRecords, orientSensors } from "../orient/orient.ts";
import type { SensorOrientation } from "../orient/table.ts";
import { findEvents } from "./catalogue.ts";

/** The events in a folder are read only when asked for. */
export function eventsIn(
  input: string | readonly Seismogram[],
  origin: string | undefined,
  warn: Warn,
): EventRecords[] {
  if (typeof input !== "string") {
    return groupByEvent(input.map((record) => [record.headers, record]), origin)
      .map(({ name, members }) => ({
        name,
        read: () =>
          members.map((record) => ({ ...record, samples: new Float32Array(record.samples) })),
      }));
  }
  return findEvents(input, undefined, warn, origin).map(({ name, path }) => ({
    name,
    read(): readonly Seismogram[] {
      const files = readInput([path].flat(), warn);
      return files.kind === "archive" ? files.measurement.gather.traces : files.seismograms;
    },
  }));
}

export function orientStudy(
  input: string | readonly Seismogram[],
  options: Pick<OpenOptions, "origin" | "stations">,
  warn: Warn,
): SensorOrientation[] {
  const { stations } = parseInstructions(options, warn).choice;
  const events = eventsIn(input, options.origin, warn).map(({ name, read }) => (
    { name, read: stations ? () => withStations(read(), stations, warn) : read }
  ));
  return orientSensors(events, options.origin, warn);
}

/** Orients the sensors of a study on disk. */
import { join } from "node:path";
import type { Warn } from "../errors.ts";
import type { Seismogram } from "../gather/trace.ts";
import { readInput } from "../io/input.ts";
import { type EventRecords, orientSensors } from "../orient/orient.ts";
import type { SensorOrientation } from "../orient/table.ts";
import { findEvents } from "./catalogue.ts";

/** The events in a folder, each of which is read only when asked for. */
export function eventsIn(folder: string, origin: string | undefined, warn: Warn): EventRecords[] {
  // No folder of results is written, so one is named that holds no input.
  return findEvents(folder, join(folder, ".orient"), warn, origin).map(({ name, path }) => ({
    name,
    read(): readonly Seismogram[] {
      const input = readInput([path].flat(), warn);
      return input.kind === "archive" ? input.measurement.gather.traces : input.seismograms;
    },
  }));
}

export const orientFolder = (
  folder: string,
  origin: string | undefined,
  warn: Warn,
): SensorOrientation[] => orientSensors(eventsIn(folder, origin, warn), origin, warn);

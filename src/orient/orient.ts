/** The orientations of a study's sensors. One event's records are held at a time. */
import { namesByCause } from "../abridged.ts";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import type { Seismogram } from "../gather/trace.ts";
import { report } from "../progress.ts";
import { joinMessages, type Message, message } from "../remedies.ts";
import { observeEvent } from "./observe.ts";
import type { Observation } from "./solve.ts";
import { orientationRows, type SensorOrientation } from "./table.ts";

export interface EventRecords {
  name: string;
  /** All components. */
  read(): readonly Seismogram[];
}

/** An error beyond this is nearer to a reversal than to anything else. */
const BACKWARDS_DEG = 150;
/** So many sensors are not all set up backwards by chance. */
const FEWEST_BACKWARDS = 5;

/** `origin` is for records with no O: a UTC time, or "reference". */
export function orientSensors(
  events: readonly EventRecords[],
  origin: string | undefined,
  warn: Warn,
): SensorOrientation[] {
  const skipped: { name: string; cause: Message }[] = [];
  const observed = events.map(({ name, read }, i): Observation[] => {
    report("Orienting", i / events.length);
    const event = attempt(() => observeEvent(read(), origin));
    if (event instanceof AimbatError) {
      warn(message`passed over ${name}: ${event.parts}`);
      return [];
    }
    for (const { sensor, cause } of event.skipped) {
      skipped.push({ name: `${sensor} in ${name}`, cause });
    }
    return event.observations;
  });
  const causes = namesByCause(skipped).map(([names, why]) => message`passed over ${names}: ${why}`);
  if (observed.every((event) => event.length === 0)) {
    throw new AimbatError(joinMessages(["no sensor can be oriented.", ...causes], "\n"));
  }
  causes.forEach((cause) => warn(cause));
  const rows = orientationRows(observed);
  const errors = rows.flatMap((row) => row.azimuth_error_deg ?? []);
  if (errors.length === 0) {
    throw new AimbatError(
      "no sensor can be oriented: no P wave is clear where it is predicted.\n" +
        "Check the origin times, or add larger earthquakes.",
    );
  }
  const backwards = errors.filter((error) => Math.abs(error) > BACKWARDS_DEG).length;
  if (backwards < FEWEST_BACKWARDS || backwards <= errors.length / 2) return rows;
  warn(
    `${backwards} of ${errors.length} sensors seem turned by 180°, so all verticals were taken to ` +
      "point down.\nIf they do point up, add 180° to every error.",
  );
  return orientationRows(observed.map((event) => event.map(withVerticalReversed)));
}

const withVerticalReversed = (observation: Observation): Observation => ({
  ...observation,
  bearings: observation.bearings.map((bearing) => ({ ...bearing, degrees: bearing.degrees + 180 })),
});

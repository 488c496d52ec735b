/** Which of the input's records make one event's gather. */
import { abridged } from "../abridged.ts";
import { AimbatError, type Warn } from "../errors.ts";
import { message, withOption } from "../remedies.ts";
import { componentsOf, takeComponent } from "./components.ts";
import { groupByEvent, isStray, placeOf } from "./events.ts";
import { type Orientation, type SensorEntry, withStations } from "./sensors.ts";
import type { Seismogram } from "./trace.ts";

/** Which traces to take, where the input holds several events or components. */
export interface Choice {
  /** An event's name, `YYYYMMDD.HHMMSScc`, or the start of it. */
  event?: string;
  /**
   * The channel's last letter (Z for P, T for S, R for SKS). R and T are rotated from the
   * horizontals where the input lacks them.
   */
  component?: string;
}

/** A choice, and what the user's tables say over the headers. */
export interface Selection extends Choice {
  stations?: SensorEntry[];
  orientations?: Orientation[];
}

/** The records of one event and one component. Fails with the choices when there are several. */
export function choose(
  seismograms: readonly Seismogram[],
  { event, component, stations, orientations }: Selection,
  { phase, preferred }: { phase?: string; preferred?: string },
  warn: Warn,
): Seismogram[] {
  const read = chooseEvent(seismograms, event, warn);
  const records = stations ? withStations(read, stations, warn) : read;
  const isMixed = componentsOf(records).length > 1;
  const letter = component ?? (isMixed ? preferred : undefined);
  return takeComponent(records, letter, { orientations, phase }, warn);
}

export function chooseEvent<T extends Seismogram>(
  seismograms: readonly T[],
  name: string | undefined,
  warn: Warn,
): T[] {
  const groups = groupByEvent(seismograms.map((record) => [record.headers, record]));
  const named = groups.filter((group) =>
    name === undefined || group.name.startsWith(name) || group.members[0].headers.kevnm === name
  );
  if (named.length === 1) return named[0].members;
  const { found = [], strays = [] } = Object.groupBy(named, (g) => isStray(g) ? "strays" : "found");
  if (found.length === 1) {
    const files = strays.flatMap(({ members }) => members.map(({ file }) => file));
    warn(`left out ${abridged(files)}: the headers give another event, ${strays[0].name}.`);
    return found[0].members;
  }
  const list = groups.map(({ name, quake, members }) =>
    `  ${name}  ${members.length} traces, such as ${members[0].file}  ${placeOf(quake)}`.trimEnd()
  );
  const problem = named.length === 0
    ? `no event is named "${name}". The input holds:`
    : `the input holds ${groups.length} events:`;
  const listing = [problem, ...list].join("\n");
  throw new AimbatError(message`${listing}\nChoose one ${withOption("event", "NAME")}.`);
}

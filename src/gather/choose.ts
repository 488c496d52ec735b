import { AimbatError } from "../errors.ts";
import { compareText } from "./gather.ts";
import { numberHeader, referenceTime } from "./headers.ts";
import { countKnownFacts, nameAfter, type Quake, quakeOf, sameQuake } from "./quake.ts";
import { componentOf, type Seismogram } from "./trace.ts";
import { message, withOption } from "../remedies.ts";

/** Which traces to take, where the input holds several events or components. */
export interface Choice {
  /** An event's name, `YYYYMMDD.HHMMSScc`, or the start of it. */
  event?: string;
  /** The channel's last letter. */
  component?: string;
}

interface Group<T> {
  name: string;
  quake: Quake;
  /** When the first record starts, in milliseconds. */
  start?: number;
  members: T[];
}

/** Without an origin time, records that start this far apart are of different events. */
const HOURS_APART_MS = 3 * 3_600_000;

/** The traces of one event and one component. Fails with the choices when there are several. */
export function choose<T extends Seismogram>(seismograms: readonly T[], choice: Choice): T[] {
  return chooseComponent(chooseEvent(seismograms, choice.event), choice.component);
}

function byEvent<T extends Seismogram>(seismograms: readonly T[]): Group<T>[] {
  const groups: Group<T>[] = [];
  for (const seismogram of seismograms) {
    const { headers } = seismogram;
    const [quake, reference] = [quakeOf(headers), referenceTime(headers)];
    const start = reference && reference + 1000 * (numberHeader(headers, "b") ?? 0);
    const group = groups.find((other) =>
      sameQuake(other.quake, quake) &&
      (quake.origin !== undefined && other.quake.origin !== undefined ||
        !(Math.abs((other.start ?? NaN) - (start ?? NaN)) > HOURS_APART_MS))
    );
    const name = quake.origin === undefined && reference ? nameAfter(reference) : quake.name;
    if (!group) groups.push({ name, quake, start, members: [seismogram] });
    else {
      group.members.push(seismogram);
      if (countKnownFacts(quake) > countKnownFacts(group.quake)) {
        Object.assign(group, { name, quake });
      }
    }
  }
  // Two events with one origin time differ in their place.
  for (const twins of Map.groupBy(groups, (group) => group.name).values()) {
    if (twins.length > 1) twins.forEach((group) => group.name += `_${placeOf(group.quake)}`);
  }
  return groups.sort((a, b) => compareText(a.name, b.name));
}

function placeOf({ latitude, longitude }: Quake): string {
  return latitude === undefined ? "" : `${latitude.toFixed(1)},${longitude?.toFixed(1)}`;
}

function chooseEvent<T extends Seismogram>(seismograms: readonly T[], name?: string): T[] {
  const groups = byEvent(seismograms);
  const found = groups.filter((group) =>
    name === undefined || group.name.startsWith(name) || group.members[0].headers.kevnm === name
  );
  if (found.length === 1) return found[0].members;
  const list = groups.map(({ name, quake, members }) =>
    `  ${name}  ${members.length} traces, such as ${members[0].file}  ${placeOf(quake)}`.trimEnd()
  );
  const problem = found.length === 0
    ? `no event is named "${name}". The input holds:`
    : `the input holds ${groups.length} events:`;
  const listing = [problem, ...list].join("\n");
  throw new AimbatError(message`${listing}\nChoose one ${withOption("event", "NAME")}.`);
}

function chooseComponent<T extends Seismogram>(seismograms: T[], letter?: string): T[] {
  const groups = Map.groupBy(seismograms, ({ headers }) => componentOf(headers));
  const named = [...groups.keys()].filter(Boolean).sort();
  if (letter === undefined && named.length <= 1) return seismograms;
  const found = letter === undefined ? undefined : groups.get(letter.slice(-1).toUpperCase());
  if (found) return found;
  const list = named.map((name) => `${name} (${groups.get(name)!.length} traces)`).join(", ");
  const problem = letter === undefined
    ? `the input mixes components: ${list}.`
    : `no trace has component "${letter}". The input holds: ${list || "no channel names"}.`;
  throw new AimbatError(message`${problem}\nChoose one ${withOption("component", "LETTER")}.`);
}

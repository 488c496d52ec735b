/** The events of a study, and the waveform files of each. */
import { basename, join } from "node:path";
import { abridged } from "../../abridged.ts";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { claimName } from "../../formats/event-name.ts";
import type { Origin } from "../../formats/xml/quakeml.ts";
import { mayBeOneQuake, ONE_QUAKE } from "../../gather/quake.ts";
import { listFolder, statOf } from "../../io/disk.ts";
import type { FoundFile } from "../../io/find.ts";
import { checkName } from "../../io/names.ts";
import { findWaveforms, readOrigins } from "./inputs.ts";

/** Without `files`, the event's records lie somewhere in the archive. */
export type StudyEvent =
  | { name: string; origin: Origin; files?: FoundFile[] }
  | { name: string; origin?: undefined; unreadable: string };

/** What `fetch` brought: `events/NAME.xml`, with the files in `waveforms/NAME`. */
export function readFetchedEvents(raw: string, warn: Warn): StudyEvent[] {
  const folder = join(raw, "events");
  if (!statOf(raw)) checkName(raw);
  const files = (statOf(folder)?.isDirectory ? listFolder(folder) : [])
    .filter(({ name }) => /^[^.].*\.xml$/.test(name));
  if (files.length === 0) {
    throw new AimbatError(
      `${statOf(raw) ? `there is no event in ${folder}` : `cannot find ${raw}`}.\n` +
        "Give the folder that fetch wrote, or else the waveforms, stations and events by name.",
    );
  }
  return files.map((file) => {
    const name = basename(file.name, ".xml");
    const event = attempt((): StudyEvent => {
      const origins = readOrigins(join(folder, file.name), warn);
      if (origins.length !== 1) {
        throw new AimbatError(`${file.name} holds ${origins.length} usable events, not one`);
      }
      const own = join(raw, "waveforms", name);
      return { name, origin: origins[0], files: statOf(own) ? findWaveforms(own) : [] };
    });
    return event instanceof AimbatError ? { name, unreadable: event.message } : event;
  });
}

/** In order of time, each event named as `fetch` would name it. */
export function nameEvents(listed: readonly Origin[]): StudyEvent[] {
  const origins = listed.toSorted((a, b) => a.time - b.time || (a.id < b.id ? -1 : 1));
  const distinct = new Map(origins.map((origin) => [JSON.stringify(origin), origin]));
  const taken = new Set<string>();
  return [...distinct.values()].map((origin) => ({ name: claimName(origin.time, taken), origin }));
}

/** Merged catalogues often list an earthquake twice, and an inversion would then count it twice. */
export function warnOfDuplicates(events: readonly StudyEvent[], warn: Warn): void {
  const located = events.flatMap(({ name, origin }) => origin ? { name, origin } : []);
  const pairs = located.flatMap((event, i) => {
    const first = located.find(({ origin }, j) => j < i && mayBeOneQuake(origin, event.origin));
    return first ? `${first.name} and ${event.name}` : [];
  });
  if (pairs.length === 0) return;
  warn(
    `these events lie within ${ONE_QUAKE.seconds} s and ${ONE_QUAKE.degrees}° of each other, so ` +
      `each pair may be one earthquake: ${abridged(pairs)}.\n` +
      "If it is, reject one of the two in the review, or its times will count twice.",
  );
}

/** Takes the work in a pickle back to the SAC files that it was made from. */
import { join } from "node:path";
import { AimbatError, explaining, ifPossible } from "../../errors.ts";
import type { StoredSeismogram } from "../../formats/input-files.ts";
import { netstaOf, WORK_HEADERS } from "../../formats/pickle/trace.ts";
import { patchSac, readSac, writeSac } from "../../formats/sac/sac.ts";
import { STACK_FILE } from "../../formats/sac/stack-file.ts";
import {
  type HeaderChanges,
  type Headers,
  numberHeader,
  referenceTime,
} from "../../gather/headers.ts";
import { quakeOf, sameQuake } from "../../gather/quake.ts";
import { isArrayStack, type Seismogram } from "../../gather/trace.ts";
import { readBytes, statOf } from "../../io/disk.ts";
import { realPath } from "../../io/names.ts";
import { message, option } from "../../remedies.ts";

interface UnpicklingPlan {
  files: Map<string, Uint8Array>;
  changed: number;
  created: number;
}

/**
 * What to write. A name in the pickle can lead only to the headers of a SAC file of the same
 * station and event. A file that is missing is made in `folder`, whatever folders its name has.
 * With `onlyThere`, no file is looked for elsewhere.
 */
export function planUnpickling(
  { seismograms, stack }: { seismograms: StoredSeismogram[]; stack?: Seismogram },
  folder: string,
  onlyThere: boolean,
): UnpicklingPlan {
  const result: UnpicklingPlan = { files: new Map(), changed: 0, created: 0 };
  const taken = new Set<string>();
  for (const trace of seismograms) {
    if (/^\.|\p{Cc}/u.test(trace.file)) {
      throw new AimbatError(
        message`the pickle has "${trace.file}" as a SAC file's name.\nUse aimbat export ${
          option("format", "sac")
        }.`,
      );
    }
    const beside = join(folder, trace.file);
    const places = onlyThere ? [beside] : [join(folder, trace.path), trace.path, beside];
    const found = places.find((place) => statOf(place)?.isFile);
    const path = found ?? beside;
    const identity = found ? realPath(found) : beside;
    if (taken.has(identity)) {
      throw new AimbatError(`two traces in the pickle lead to ${path}.\nNothing was written.`);
    }
    taken.add(identity);
    if (!found) {
      result.files.set(path, writeSac(trace));
      result.created++;
      continue;
    }
    const bytes = readBytes(path);
    const changes = explaining(
      `nothing was written, because of ${path}`,
      () => findChanges(readSac(bytes).headers, trace.headers),
    );
    if (Object.keys(changes).length === 0) continue;
    result.files.set(path, patchSac(bytes, changes));
    result.changed++;
  }
  const stackPath = join(folder, STACK_FILE);
  if (stack && !result.files.has(stackPath) && isFreeForStack(stackPath)) {
    result.files.set(stackPath, writeSac(stack));
  }
  return result;
}

function isFreeForStack(path: string): boolean {
  return !statOf(path) ||
    (ifPossible(() => isArrayStack(readSac(readBytes(path)).headers)) ?? false);
}

function findChanges(file: Headers, pickled: Headers): HeaderChanges {
  const mismatch = findMismatch(file, pickled);
  if (mismatch) throw new AimbatError(`${mismatch}.\nUse -o FOLDER to write new SAC files.`);
  // Only a pickle made here has NVHDR; it also knows F and the picks' labels, which Save can move.
  const labels = WORK_HEADERS.filter((name) => name[0] === "t").map((name) => `k${name}`);
  const names = [...WORK_HEADERS, ..."nvhdr" in pickled ? [...labels, "f", "kf"] : []];
  const same = (name: string): boolean =>
    file[name] === pickled[name] || file[name] === Math.fround(Number(pickled[name]));
  const differing = names.filter((name) => !same(name));
  return Object.fromEntries(differing.map((name) => [name, pickled[name] ?? null]));
}

function findMismatch(file: Headers, pickled: Headers): string | undefined {
  const differs = (name: string): boolean =>
    name in file && name in pickled && file[name] !== pickled[name];
  if (netstaOf(file) !== netstaOf(pickled) || differs("kcmpnm") || differs("khole")) {
    return `it is not the pickle's record of ${netstaOf(pickled)}`;
  }
  // AIMBAT keeps no reference time for each trace. There, the same B vouches for the same clock.
  const [ours, theirs] = [pickled, file].map((headers) => referenceTime(headers) ?? NaN);
  const sameBegin = Math.abs(numberHeader(file, "b")! - numberHeader(pickled, "b")!) < 1e-3;
  const close = !("nvhdr" in pickled) && sameBegin && Math.abs(ours - theirs) < 3_600_000;
  const placeOf = (headers: Headers) => ({ ...quakeOf(headers), origin: undefined });
  if (!sameQuake(placeOf(file), placeOf(pickled))) return "it is of another event";
  if (Math.abs(ours - theirs) > 1 && !close) {
    return "its reference time is not the pickle's, so the picks would be wrong";
  }
}

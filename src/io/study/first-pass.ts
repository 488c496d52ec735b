/** What an event's first pass found, which is kept beside its results for the second to learn from. */
import { join } from "node:path";
import { learn } from "../../study/known.ts";
import { type Lesson, lessonOf } from "../../study/lesson.ts";
import { bandOf, holdsEdits, inBand } from "../../study/record.ts";
import type { Learnt } from "../../study/tasks.ts";
import { digestOf } from "../checksum.ts";
import { readJson, readText, remove, writeFile } from "../disk.ts";
import { changedFiles, readRecord } from "./event-folder.ts";

const FIRST_PASS = "first-pass.json";

export interface FirstPass {
  /** As in the event's record. Results that are read in place of a first pass have none. */
  key?: string;
  /** Null for an event that was refused. */
  lesson: Lesson | null;
}

/** Undefined if there is none, or if it is damaged. */
export function storedFirstPass(folder: string): FirstPass | undefined {
  const { key, lesson = null, digest } =
    readJson<FirstPass & { digest: string }>(join(folder, FIRST_PASS)) ?? {};
  return digest === digestOf(JSON.stringify(lesson)) ? { key, lesson } : undefined;
}

/** Without `first`, the event is left with none. A file that is right already is not touched. */
export function keepFirstPass(folder: string, first: FirstPass | undefined): void {
  const path = join(folder, FIRST_PASS);
  if (!first) return remove(path);
  const { key, lesson } = first;
  if (JSON.stringify(storedFirstPass(folder)) === JSON.stringify({ key, lesson })) return;
  writeFile(path, JSON.stringify({ key, digest: digestOf(JSON.stringify(lesson)), lesson }) + "\n");
}

/** The results of a run with one pass are a first pass too. */
function firstPassIn(folder: string): FirstPass | undefined {
  const stored = storedFirstPass(folder);
  const record = stored ? undefined : readRecord(folder);
  if (!record) return stored;
  const tables = record.outcomes.map((outcome) =>
    readText(join(folder, inBand(bandOf(outcome), "arrivals.csv")), String, "table")
  );
  return { lesson: lessonOf(tables) };
}

/** The first pass in `folder`, if it is just what measuring with `key` would give, `despite` some changed files. */
export function firstPassWith(
  key: string,
  folder: string,
  despite: string[] = [],
): FirstPass | undefined {
  const stored = storedFirstPass(folder);
  if (stored) return stored.key === key ? stored : undefined;
  const record = readRecord(folder);
  const isPlain = record && (record.key ?? record.refused) === key && !holdsEdits(record) &&
    !record.stale &&
    !record.known && changedFiles(folder, record).every((file) => despite.includes(file));
  return isPlain ? { ...firstPassIn(folder)!, key } : undefined;
}

/** What the events in these folders teach, and a digest of it. */
export function learnFrom(
  folders: readonly string[],
  read = firstPassIn,
): Learnt {
  const digests: string[] = [];
  const known = learn(
    folders.values().flatMap((folder) => {
      const lesson = read(folder)?.lesson;
      if (lesson) digests.push(digestOf(JSON.stringify(lesson)));
      return lesson ? [lesson] : [];
    }),
  );
  return { known, digest: digestOf(digests.join()) };
}

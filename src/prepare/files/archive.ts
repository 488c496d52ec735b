/** Which files of a continuous archive hold which times. */
import type { TimeSpan } from "../../gather/utc.ts";
import type { PrepareSettings } from "../settings.ts";
import type { StudyListener } from "../../study/progress.ts";
import type { FoundFile } from "../../io/find.ts";
import type { Workers } from "../../io/workers.ts";
import { indexFiles, passedOverWarnings, type WaveformIndex } from "./event-records.ts";
import { type FileIndex, spanByName } from "./waveform-files.ts";

type DatedFile = FoundFile & TimeSpan & Pick<FileIndex, "origin">;
type Survey = Omit<WaveformIndex, "files"> & { files: DatedFile[] };

/** What a worker is sent to date some files. */
export interface SurveyRequest {
  files: FoundFile[];
  settings: PrepareSettings;
  cache: string;
}

/** Few enough to share the work evenly, and enough that a message costs less than its files. */
const FILES_IN_A_TASK = 16;

export function surveyFiles(found: FoundFile[], settings: PrepareSettings, cache: string): Survey {
  const { files, ...rest } = indexFiles(found, settings, cache);
  const dated = files.filter(({ pieces }) => pieces.length > 0).map(({ path, pieces, origin }) => ({
    origin,
    ...found.find((file) => file.path === path)!,
    start: pieces.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: pieces.reduce((last, { end }) => Math.max(last, end), -Infinity),
  }));
  return { ...rest, files: dated };
}

/** Each file with its first and last time: by its name in an SDS archive, and else by its headers. */
export async function dateFiles(
  found: readonly FoundFile[],
  job: { settings: PrepareSettings; cache: string },
  workers: Workers,
  { warn }: StudyListener,
): Promise<DatedFile[]> {
  const named: DatedFile[] = [];
  const tasks: FoundFile[][] = [];
  for (const file of found) {
    const span = spanByName(file.path);
    if (span) named.push({ ...file, ...span });
    else if ((tasks.at(-1)?.length ?? Infinity) < FILES_IN_A_TASK) tasks.at(-1)!.push(file);
    else tasks.push([file]);
  }
  const surveys = new Map<FoundFile[], Survey>();
  await workers.run(tasks, {
    order: (files): SurveyRequest => ({ files, ...job }),
    fail: (files, reason): Survey => (
      { files: [], unread: files.map(({ path }) => ({ station: path, reason })), passedOver: [] }
    ),
    onDone: (files, survey) => surveys.set(files, survey),
  });
  const inOrder = tasks.map((task) => surveys.get(task)!);
  for (const { station, reason } of inOrder.flatMap(({ unread }) => unread)) {
    warn(`${station} is left out: ${reason}.`);
  }
  passedOverWarnings(inOrder.flatMap(({ passedOver }) => passedOver)).forEach(warn);
  return [...named, ...inOrder.flatMap(({ files }) => files)];
}

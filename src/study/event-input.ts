/** The traces of a study's event: from its input if the task has a path, and else from among its results. */
import { type Message, message } from "../remedies.ts";
import { AimbatError, attempt, ifPossible } from "../errors.ts";
import { type Input, measurementOf } from "../formats/input-files.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { canonical } from "../measurement/recipe/actions.ts";
import { readingOf } from "../opening/instructions.ts";
import { savedWork } from "../opening/saved-work.ts";
import { keyOf } from "../store/store.ts";
import type { Edit } from "./edits/edits.ts";
import type { InputFiles, StudyFolder } from "./folder.ts";
import { ARCHIVE, inBand, SPARE_TRACES } from "./names.ts";
import { NoTraces, type OpenedBands, openInput } from "./passes.ts";
import { instructionsFor, type StudyPlan, type Task } from "./plan.ts";
import { bandsOf, type EventRecord } from "./record.ts";

/** Nothing is read until it is asked for, and then only once. */
export class EventInput {
  /** From reading the input. */
  readonly warnings: Message[] = [];
  #files?: InputFiles;
  #input?: Input;
  #saved?: Measurement;

  constructor(readonly folder: StudyFolder, readonly task: Task, readonly plan?: StudyPlan) {}

  get hasPath(): boolean {
    return this.task.path !== undefined;
  }

  /** The key of the first pass. It reads the input, unless the task has the key already. */
  get key(): string {
    return this.task.key ?? this.#keyOfFiles();
  }

  #keyOfFiles(): string {
    const { folder: { environment }, plan, task: { path, phase } } = this;
    this.#files ??= environment.input(path!, (text) => this.warnings.push(text));
    const settings = canonical([plan!.instructions, plan!.bands, phase]);
    return keyOf(environment.program(), this.#files.digest, settings);
  }

  #read(): Input {
    if (this.#keyOfFiles() === this.key) return this.#input ??= this.#files!.read();
    throw new NoTraces("its input changed while the batch ran.\nRun the batch again.");
  }

  /** The input with the plan's settings, and with the edits that say how to open it. */
  open(edits: readonly Edit[]): OpenedBands {
    const input = this.#read();
    const instructions = instructionsFor(this.plan!, this.task.phase, input);
    return openInput(input, instructions, this.plan!.bands, edits, [...this.warnings]);
  }

  /** What the input holds of AIMBAT's own picks. */
  picks(): EventRecord["picks"] {
    const input = this.hasPath ? ifPossible(() => this.#read()) : undefined;
    if (!input || input.kind === "archive") return undefined;
    const asked = instructionsFor(this.plan!, this.task.phase, input);
    const read = ifPossible(() => measurementOf(input, readingOf(asked), () => {}));
    if (!read) return undefined;
    const { gather: { traces }, use, decisions } = read;
    // Picks that start from another header than T0 are known only by the decisions beside them.
    const isPicked = decisions.get("align") ||
      savedWork(input, read.gather, () => {})?.actions.some(({ set }) => set === "align");
    const times = traces.map(({ headers }) => use.picks.slice(1).map((pick) => headers[pick]));
    return { traces: traces.length, digest: isPicked ? keyOf(times) : undefined };
  }

  /** The saved event that stands in for the input. */
  saved(): Measurement {
    if (this.#saved) return this.#saved;
    const { folder, task: { name } } = this;
    const record = folder.record(name)!.value;
    const file = [...bandsOf(record).map((band) => inBand(band, ARCHIVE)), SPARE_TRACES]
      .find((file) => folder.store.size(`${name}/${file}`) !== undefined);
    const saved = file && attempt(() => folder.archive(name, file));
    if (saved && !(saved instanceof AimbatError)) return this.#saved = saved;
    const cause = saved ? saved.parts : record.failure ?? "its results are gone.";
    throw new NoTraces(
      message`${cause}\nIts input is not at hand. Run the study's batch command again, which keeps your edits.`,
    );
  }
}

/** Lets a study's tables follow the changes of a review. */
import { refreshInWorker } from "../../batch/measure.ts";
import { messageOf, type Warn } from "../../errors.ts";
import { makeQueue } from "../../picker/queue.ts";
import type { StudyFolder } from "../../study/folder.ts";
import { isBehind } from "../../study/update.ts";

/** Writing the tables takes a core from the next click, so it waits for a pause. */
const WRITE_AFTER_MS = 1000;
/** How often to try again while a run holds the folder. That run takes up nearly all edits itself. */
const RETRY_MS = 3000;

export class TableWriter {
  /** Why the last attempt left the tables behind, as a sentence for the person. */
  obstacle?: string;
  /** Changes made, and those of them that writing was tried for. */
  #changes = 0;
  #tried = 0;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #inTurn = makeQueue();

  constructor(readonly folder: StudyFolder, readonly warn: Warn) {
    // An earlier review may have been killed before its tables followed.
    if (isBehind(folder)) this.noteChange();
  }

  get isPending(): boolean {
    return this.#tried < this.#changes;
  }

  noteChange(): void {
    this.#changes++;
    this.#writeAfter(WRITE_AFTER_MS);
  }

  async writeNow(): Promise<void> {
    clearTimeout(this.#timer);
    if (!this.isPending && !this.obstacle) return;
    const [{ folder, warn }, made] = [this, this.#changes];
    const cause = await this.#inTurn(() => refreshInWorker(folder.store.folder, warn)).then(
      (done) => {
        if (!done) Deno.unrefTimer(this.#writeAfter(RETRY_MS));
        return isBehind(folder) && made === this.#changes && "a batch is running, or did not end.";
      },
      messageOf,
    );
    this.#tried = Math.max(this.#tried, made);
    this.obstacle = cause
      ? `Your changes are stored, but the tables are behind: ${cause}`
      : undefined;
  }

  #writeAfter(ms: number): ReturnType<typeof setTimeout> {
    clearTimeout(this.#timer);
    return this.#timer = setTimeout(() => this.writeNow().catch(console.error), ms);
  }
}

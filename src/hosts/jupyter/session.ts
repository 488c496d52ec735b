/** A notebook picker's dealings with the measurement and the disk. */
import { resolve } from "node:path";
import { AimbatError, ConflictError, type Warn } from "../../errors.ts";
import { writeArchive } from "../../formats/archive/archive.ts";
import { watchOpenings } from "./reopened.ts";
import { ClicksFile, fileStamp } from "./clicks-file.ts";
import { writeFile } from "../../io/disk.ts";
import { canonical } from "../../measurement/recipe/actions.ts";
import type { Decisions } from "../../measurement/recipe/decisions.ts";
import { describeOverrides } from "../../measurement/quality/flags.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type {
  PickerOptions,
  PickerReply,
  PickerRequest,
  PickerState,
} from "../../picker/protocol.ts";
import { PickerSession } from "../../picker/session.ts";

export interface NotebookFiles {
  /** Where the clicks are kept. */
  recipe?: string;
  /** What Save writes. */
  save: string;
}

const REOPENED =
  "a cell has opened this event again. If that replaced the one shown here, no cell " +
  "sees these clicks: run this picker's cell again.";

export class NotebookSession extends PickerSession {
  readonly #clicks?: ClicksFile;
  /** Undo stops here: one step further would empty the clicks' file. */
  readonly #opened: Decisions;

  constructor(
    measurement: Measurement,
    options: PickerOptions,
    files: NotebookFiles,
    warn: Warn,
  ) {
    const { recipe, save } = files;
    const clicks = recipe === undefined ? undefined : new ClicksFile(recipe, measurement, warn);
    const isReopened = watchOpenings(measurement.gather);
    super(measurement, options, {
      author: clicks ? "picker" : "person",
      save: saver(measurement, save),
      readOnly: () => clicks?.refusal ?? null,
      notices: () => isReopened() ? [REOPENED] : [],
    });
    this.#clicks = clicks;
    this.#opened = measurement.decisions;
    // To click over a cell's choice is what the picker is for, so this is no warning.
    for (const override of describeOverrides(measurement.decisions)) {
      console.log(`note: ${override}`);
    }
  }

  override state(): PickerState {
    const state = super.state();
    const kept = this.#clicks !== undefined;
    return kept && this.measurement.decisions === this.#opened
      ? { ...state, canUndo: false }
      : state;
  }

  /** With a clicks' file, a request holds only if running the notebook again would repeat it. */
  protected override reply(request: PickerRequest): PickerReply {
    if (!this.#clicks) return super.reply(request);
    const { measurement } = this;
    const before = measurement.decisions;
    const { type } = request;
    const undoing = type === "undo";
    if (undoing && before === this.#opened) return { state: this.state() };
    const reply = super.reply(request);
    if (measurement.decisions === before) return reply;
    try {
      // A click can make the automatic rules decide again.
      const decidedAgain = type === "act" &&
        fromCells(measurement.decisions, false) !== fromCells(before, false);
      if (type === "auto" || decidedAgain) this.#clicks.claimAutomatic();
      const own = this.#clicks.ownsAutomatic(undoing ? before : measurement.decisions);
      if (fromCells(measurement.decisions, own) !== fromCells(before, own)) {
        throw new AimbatError("that change came from a cell.\nEdit the cell and run it again.");
      }
      this.#clicks.keep(before);
      return { ...reply, state: this.state() };
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      if (undoing) measurement.redo();
      else measurement.undo();
      throw error;
    }
  }
}

const fromCells = ({ all }: Decisions, ownAutomatic: boolean): string =>
  canonical(all.filter(({ by }) => by !== "picker" && !(ownAutomatic && by === "automatic")));

function saver(measurement: Measurement, name: string): (force: boolean) => string {
  const path = resolve(name);
  let written: string | undefined;
  return (force) => {
    const found = fileStamp(path);
    if (!force && found !== undefined && found !== written) {
      throw new ConflictError(`${name} exists, and this picker did not write it.`);
    }
    writeFile(path, writeArchive(measurement));
    written = fileStamp(path);
    return `Saved ${name}.`;
  };
}

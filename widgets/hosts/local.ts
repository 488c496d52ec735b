/** The host that needs nothing but the browser: the steps run here, and Save is a download. */
import { zipPieces } from "../../src/formats/archive/zip.ts";
import { resultFiles } from "../../src/formats/result-files.ts";
import { Measurement } from "../../src/measurement/measurement.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import type { Opening } from "../../src/picker/opening.ts";
import { type Host, type PickerState, runsSteps } from "../../src/picker/protocol.ts";
import { PickerSession } from "../../src/picker/session.ts";
import { download } from "../ui.ts";

export interface LocalHost extends Host {
  readonly measurement: Measurement;
}

interface LocalOptions {
  author?: PickerState["author"];
  /** It is shown throughout. */
  notice?: string;
  startWorker?: () => Worker;
  /** The measurement comes with work that is not saved. */
  unsaved?: boolean;
}

/** It carries on `from` another host's state. */
export function localHost(
  { gather, use, options, partial }: Opening,
  from: Pick<PickerState, "actions"> & Partial<PickerState> | undefined,
  more: LocalOptions = {},
): LocalHost {
  if (partial) throw new Error("Nothing can be measured without the whole records.");
  const measurement = new Measurement(gather, use, from && new Decisions(from.actions));
  return hostOf(measurement, options, { author: from?.author, ...more });
}

export function hostOf(
  measurement: Measurement,
  options: Opening["options"],
  { author, notice, startWorker, unsaved = false }: LocalOptions,
): LocalHost {
  const session = new PickerSession(measurement, options, {
    author,
    notices: () => notice ? [notice] : [],
    save() {
      const files = resultFiles(measurement);
      const name = `${measurement.gather.quake.name}.zip`;
      download(name, zipPieces(files));
      unsaved = false;
      return `Downloaded ${name}: ${Object.keys(files).join(", ")}.`;
    },
  });
  const told = (state: PickerState): PickerState => (
    {
      ...state,
      unsaved: unsaved || state.unsaved,
    }
  );
  let state = told(session.state());
  return {
    measurement,
    get state() {
      return state;
    },
    async send(request, onProgress) {
      // Lets the browser show that a step is running before the step takes its thread.
      if (runsSteps(request)) {
        await new Promise((done) => setTimeout(done, 20));
      }
      const reply = startWorker
        ? await session.perform(request, startWorker, onProgress)
        : session.handle(request);
      state = told(reply.state);
      return { ...reply, state };
    },
    subscribe() {},
  };
}

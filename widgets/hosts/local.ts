/** The host that needs nothing but the browser: the steps run here, and Save is a download. */
import { resultFiles } from "../../src/formats/result-files.ts";
import { zipPieces } from "../../src/formats/archive/zip.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { Measurement } from "../../src/measurement/measurement.ts";
import type { Opening } from "../../src/picker/opening.ts";
import { type Host, type PickerState, runsSteps } from "../../src/picker/protocol.ts";
import { PickerSession } from "../../src/picker/session.ts";
import { download } from "../dom.ts";

export interface LocalHost extends Host {
  readonly measurement: Measurement;
}

/** It carries on `from` another host's state, and shows `notice` throughout. */
export function localHost(
  { gather, use, options }: Opening,
  from?: Pick<PickerState, "actions"> & Partial<PickerState>,
  { notice, startWorker }: { notice?: string; startWorker?: () => Worker } = {},
): LocalHost {
  const measurement = new Measurement(gather, use, from && new Decisions(from.actions));
  const session = new PickerSession(measurement, options, {
    author: from?.author,
    notices: () => notice ? [notice] : [],
    save() {
      const files = resultFiles(measurement);
      const name = `${gather.quake.name}.zip`;
      download(name, zipPieces(files));
      return `Downloaded ${name}: ${Object.keys(files).join(", ")}.`;
    },
  });
  let state = session.state();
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
      state = reply.state;
      return reply;
    },
    subscribe() {},
  };
}

/** The host that needs nothing but the browser: the steps run here, and Save is a download. */
import { zipPieces } from "../../src/formats/archive/zip.ts";
import { resultFiles } from "../../src/formats/result-files.ts";
import type { Measurement } from "../../src/measurement/measurement.ts";
import {
  type Host,
  type PickerOptions,
  type PickerState,
  runsSteps,
} from "../../src/picker/protocol.ts";
import { PickerSession } from "../../src/picker/session.ts";
import { download } from "../ui.ts";

interface LocalOptions {
  author?: PickerState["author"];
  /** It is shown throughout. */
  notice?: string;
  startWorker?: () => Worker;
  /** The measurement comes with work that is not saved. */
  unsaved?: boolean;
}

export function localHost(
  measurement: Measurement,
  options: PickerOptions,
  { author, notice, startWorker, unsaved }: LocalOptions,
): Host {
  const session = new PickerSession(measurement, options, {
    author,
    notices: () => notice ? [notice] : [],
    save() {
      const files = resultFiles(measurement);
      const name = `${measurement.gather.quake.name}.zip`;
      download(name, zipPieces(files));
      return `Downloaded ${name}: ${Object.keys(files).join(", ")}.`;
    },
  });
  if (unsaved) session.saved = undefined;
  const host = {
    state: session.state(),
    async send(request, onProgress) {
      // Lets the browser show that a step is running before the step takes its thread.
      if (runsSteps(request)) await new Promise((done) => setTimeout(done, 20));
      const reply = startWorker
        ? await session.perform(request, startWorker, onProgress)
        : session.handle(request);
      host.state = reply.state;
      return reply;
    },
  } satisfies Host;
  return host;
}

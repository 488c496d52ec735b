/** The kernel's end of a widget: what goes down to its model, and the calls that come up. */
import { adviceOn } from "./advice.ts";
import {
  checksum,
  chunkName,
  type Manifest,
  type Parcel,
  splitIntoChunks,
} from "../../picker/jupyter-wire.ts";
import { makeQueue, type Queue } from "../../picker/queue.ts";
import { listenToWidget } from "./workarounds/widget-calls.ts";

export function inJupyter(): boolean {
  try {
    // Outside a notebook, reading `Deno.jupyter` throws.
    return typeof Deno.jupyter.broadcast === "function";
  } catch {
    return false;
  }
}

/** Messages leave one at a time, whichever picker sends them. */
export const inTurn: Queue = makeQueue();

/** Adds an output to the running cell. With `isUpdate`, it replaces the output of that `id`. */
export function display(data: object, id?: string, isUpdate = false): Promise<void> {
  const content = { data, metadata: {}, transient: id ? { display_id: id } : {} };
  return Deno.jupyter.broadcast(isUpdate ? "update_display_data" : "display_data", content);
}

/** `_*_module_version` must be "*": JupyterLab finds no module for a range such as `~0.9.*`. */
function openModel(id: string, module: string, name: string, more: object): Promise<void> {
  const state = { _model_module: module, _model_module_version: "*", _model_name: name, ...more };
  return Deno.jupyter.broadcast(
    "comm_open",
    { comm_id: id, target_name: "jupyter.widget", data: { state, buffer_paths: [] } },
    { metadata: { version: "2.1.0" } },
  );
}

/**
 * anywidget drops every message to a widget that took over 2 s to start, as on a busy browser. So
 * the widget holds only the script, and all data go to a plain model, whose id is `id`.
 *
 * Its methods send messages, so call them `inTurn`.
 */
export class Comm<Call> {
  readonly id = crypto.randomUUID();
  #serial = 0;

  constructor(answer: (call: Call) => Promise<void>) {
    listenToWidget(this.id, answer);
  }

  /** Shows the widget in the output of the running cell. `name` starts a sentence about it. */
  async open(script: string, name: string): Promise<void> {
    const widgetId = crypto.randomUUID();
    await openModel(this.id, "@jupyter-widgets/base", "WidgetModel", { picker: this.id });
    await openModel(widgetId, "anywidget", "AnyModel", {
      _view_module: "anywidget",
      _view_module_version: "*",
      _view_name: "AnyView",
      _esm: script,
      picker: this.id,
    });
    const view = { version_major: 2, version_minor: 1, model_id: widgetId };
    const widget = { "application/vnd.jupyter.widget-view+json": view, "text/plain": "" };
    await display(adviceOn(name));
    await display(widget);
  }

  /** `id` is that of the call that it answers. */
  async send(parcel: Parcel, bytes: Uint8Array, id?: string): Promise<void> {
    const chunks = splitIntoChunks(bytes);
    const checksums = chunks.map(checksum);
    const manifest: Manifest = { serial: ++this.#serial, bytes: bytes.length, checksums, id };
    for (const [i, chunk] of chunks.entries()) {
      const last = i === chunks.length - 1 && { [parcel]: manifest };
      // The kernel sends text several times as fast as a binary buffer.
      await this.update({ [chunkName(parcel, i)]: chunk.toBase64(), ...last });
    }
  }

  update(state: Record<string, unknown>): Promise<void> {
    const data = { method: "update", state, buffer_paths: [] };
    return Deno.jupyter.broadcast("comm_msg", { comm_id: this.id, data });
  }
}

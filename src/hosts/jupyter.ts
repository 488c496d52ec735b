/** The kernel's end of a picker in a notebook. docs/jupyter.md tells how the two ends talk. */
import { messageOf } from "../errors.ts";
import { packOpening } from "../picker/opening.ts";
import type { PickerReply, PickerRequest, PickerState, Progress } from "../picker/protocol.ts";
import type { PickerSession } from "../picker/session.ts";
import { widgetBundle } from "./bundle.ts";
import { stillOf } from "./jupyter-still.ts";
import {
  type Call,
  checksum,
  chunkName,
  chunksOf,
  HANDLER,
  type Manifest,
  type Parcel,
  type Receipt,
  UNKNOWN_PICKER,
} from "../picker/jupyter-wire.ts";
import { startWorker } from "./worker.ts";

/** Drawing holds up the kernel, so the still picture waits for a pause in the clicking. */
const STILL_AFTER_MS = 2000;
/** On two cores, drawing the first still picture at once would hold up the live picker. */
const HEAD_START_MS = 500;
/** A busy kernel can call a cell finished before its last output has left. nbconvert drops that. */
const SENDING_MS = 200;

const pause = (milliseconds: number): Promise<void> =>
  new Promise((done) => setTimeout(done, milliseconds));

const widgets = new Map<string, Widget>();

export function inJupyter(): boolean {
  try {
    return typeof Deno.jupyter.broadcast === "function";
  } catch {
    return false;
  }
}

/** Shows a picker in the output of the running cell. It is ready when the promise resolves. */
export async function showPicker(start: () => PickerSession): Promise<void> {
  // Another process builds the widget while this one runs the steps. `open` reports a failure.
  widgetBundle("jupyter").catch(() => {});
  Object.assign(globalThis, { [Symbol.for(HANDLER)]: receive });
  const widget = new Widget(start());
  widgets.set(widget.id, widget);
  await widget.open();
}

async function receive(json: string): Promise<void> {
  const { picker, call } = JSON.parse(json);
  const widget = widgets.get(picker);
  if (!widget) throw new Error(UNKNOWN_PICKER);
  await widget.answer(call);
}

/** Messages leave one at a time, whichever picker sends them. */
let sending: Promise<void> = Promise.resolve();

function inTurn(work: () => Promise<void>): Promise<void> {
  const done = sending.then(work);
  sending = done.catch(() => {});
  return done;
}

class Widget {
  readonly id = crypto.randomUUID();
  #serial = 0;
  #shown = true;
  /** The measurement has changed since the last state was sent. */
  #behind = false;
  /** Requests under way. Their replies will bring the state. */
  #answering = 0;
  #stillTimer?: ReturnType<typeof setTimeout>;

  constructor(readonly session: PickerSession) {}

  async open(): Promise<void> {
    const state = {
      _model_module: "anywidget",
      _model_module_version: "*",
      _model_name: "AnyModel",
      _view_module: "anywidget",
      _view_module_version: "*",
      _view_name: "AnyView",
      _esm: await widgetBundle("jupyter"),
      picker: this.id,
    };
    await inTurn(async () => {
      await Deno.jupyter.broadcast(
        "comm_open",
        { comm_id: this.id, target_name: "jupyter.widget", data: { state, buffer_paths: [] } },
        { metadata: { version: "2.1.0" } },
      );
      const view = { version_major: 2, version_minor: 1, model_id: this.id };
      await Deno.jupyter.broadcast("display_data", {
        data: { "application/vnd.jupyter.widget-view+json": view, "text/plain": "AIMBAT picker" },
        metadata: {},
        transient: {},
      });
      await this.#sendState();
      await this.#send("opening", packOpening(this.session.opening));
    });
    this.session.measurement.subscribe(() => this.#changed());
    // A picker whose file this one has taken over shows so at once.
    for (const other of widgets.values()) if (other !== this) other.#refresh();
    await pause(HEAD_START_MS);
    await this.#showStill("display_data");
    await pause(SENDING_MS);
  }

  answer(call: Call): Promise<void> {
    if ("request" in call) return this.#perform(call.id, call.request);
    if ("shown" in call) {
      this.#shown = call.shown;
      if (!call.shown) this.session.stop();
      this.#changed();
      return sending;
    }
    return inTurn(() =>
      call.resend === "state"
        ? this.#sendState()
        : this.#send("opening", packOpening(this.session.opening))
    );
  }

  /** The kernel takes one call at a time. So that Cancel gets in, a call ends once a worker has it. */
  #perform(id: string, request: PickerRequest): Promise<void> {
    const inWorker = Promise.withResolvers<void>();
    const tell = (progress: Progress): void => {
      inTurn(() => this.#update({ progress: { ...progress, id } }))
        .then(inWorker.resolve, inWorker.reject);
    };
    this.#answering++;
    const answered = this.session.perform(request, startWorker, tell)
      .catch((failure): Partial<PickerReply> => ({ error: messageOf(failure) }))
      .then(({ message, error, canForce }) =>
        inTurn(() => {
          this.#answering--;
          // Taken in turn, so that states leave in the order of their revisions.
          const state = this.session.state();
          return this.#sendState(state, { message, error, canForce, id, revision: state.revision });
        })
      );
    return Promise.race([answered, inWorker.promise]);
  }

  #changed(): void {
    clearTimeout(this.#stillTimer);
    if (!this.#shown) return;
    this.#refresh();
    this.#stillTimer = setTimeout(
      () => this.#showStill("update_display_data").catch(console.error),
      STILL_AFTER_MS,
    );
  }

  /** The changes of one cell go down as one state. */
  #refresh(): void {
    if (!this.#shown) return;
    this.#behind = true;
    inTurn(async () => {
      if (this.#behind && this.#answering === 0) await this.#sendState();
    }).catch(console.error);
  }

  /** An output of its own: an update of the widget's output would build the picker anew. */
  async #showStill(type: "display_data" | "update_display_data"): Promise<void> {
    const data = await stillOf(this.session);
    const transient = { display_id: `${this.id}-still` };
    await inTurn(() => Deno.jupyter.broadcast(type, { data, metadata: {}, transient }));
  }

  #sendState(state: PickerState = this.session.state(), receipt?: Receipt): Promise<void> {
    this.#behind = false;
    return this.#send("state", new TextEncoder().encode(JSON.stringify(state)), receipt);
  }

  async #send(parcel: Parcel, bytes: Uint8Array, receipt?: Receipt): Promise<void> {
    const chunks = chunksOf(bytes);
    const checksums = chunks.map(checksum);
    const manifest: Manifest = { serial: ++this.#serial, bytes: bytes.length, checksums };
    for (const [i, chunk] of chunks.entries()) {
      const last = i === chunks.length - 1 && { [parcel]: manifest, receipt };
      // The kernel sends text several times as fast as a binary buffer.
      await this.#update({ [chunkName(parcel, i)]: chunk.toBase64(), ...last });
    }
  }

  #update(state: Record<string, unknown>): Promise<void> {
    const data = { method: "update", state, buffer_paths: [] };
    return Deno.jupyter.broadcast("comm_msg", { comm_id: this.id, data });
  }
}

/** The kernel's end of a picker in a notebook. docs/architecture.md tells how the two ends talk. */
import { setTimeout as pause } from "node:timers/promises";
import { messageOf } from "../../errors.ts";
import { answerWanted } from "../../picker/excerpts.ts";
import { isSentWhole, packFirstScreen, packOpening } from "../../picker/opening.ts";
import type { PickerReply, PickerRequest, PickerState, Progress } from "../../picker/protocol.ts";
import type { PickerSession } from "../../picker/session.ts";
import { widgetBundle } from "../bundle.ts";
import { drawStill } from "./still.ts";
import type { Parcel, PickerCall } from "../../picker/jupyter-wire.ts";
import { Comm, display, inTurn } from "./comm.ts";
import { afterEachCell } from "./workarounds/install.ts";
import { startWorker } from "../worker.ts";

/** Drawing holds up the kernel, so the still picture waits for a pause in the clicking. */
const STILL_AFTER_MS = 2000;
/** On two cores, sending the records and drawing the still picture would hold up the live picker. */
const HEAD_START_MS = 500;

/** Shows a picker in the output of the running cell. It is ready when the promise resolves. */
export async function showPicker(start: () => PickerSession): Promise<void> {
  // Another process builds the widget while this one runs the steps. `open` reports a failure.
  widgetBundle("jupyter").catch(() => {});
  await new Widget(start()).open();
}

const hostNotes = ({ hooks }: PickerSession): string =>
  JSON.stringify([hooks.readOnly?.(), hooks.notices?.()]);

class Widget {
  readonly #comm = new Comm((call: PickerCall) => this.answer(call));
  #shown = true;
  /** The measurement has changed since the last state was sent. */
  #behind = false;
  /** Requests under way. Their replies will bring the state. */
  #answering = 0;
  /** As in the last state that was sent. */
  #hostNotes = "";
  #stillTimer?: ReturnType<typeof setTimeout>;

  constructor(readonly session: PickerSession) {}

  async open(): Promise<void> {
    const script = await widgetBundle("jupyter");
    await inTurn(async () => {
      await this.#comm.open(script, "The picker");
      await this.#send("state");
      await this.#send("opening");
    });
    this.session.measurement.subscribe(() => this.#changed());
    // A cell may open the event again, or give its file to another picker.
    afterEachCell(() => {
      if (hostNotes(this.session) !== this.#hostNotes) this.#refresh();
    });
    await pause(HEAD_START_MS);
    if (isSentWhole(this.session.measurement.gather)) await inTurn(() => this.#send("records"));
    await this.#showStill(false);
  }

  answer(call: PickerCall): Promise<void> {
    if ("request" in call) return this.#perform(call.id, call.request);
    if ("shown" in call) {
      this.#shown = call.shown;
      if (!call.shown) this.session.stop();
      this.#changed();
      return inTurn(() => {});
    }
    if ("resend" in call) return inTurn(() => this.#send(call.resend));
    const { measurement } = this.session;
    return inTurn(() => this.#comm.send("answer", answerWanted(measurement, call.wanted), call.id));
  }

  #send(parcel: Parcel): Promise<void> {
    if (parcel === "state") return this.#comm.send(parcel, encode(this.#takeState()));
    const { measurement, options, opening } = this.session;
    const bytes = parcel === "records"
      ? packOpening(opening)
      : packFirstScreen(measurement, options);
    return this.#comm.send(parcel, bytes);
  }

  /** The kernel takes one call at a time. So that Cancel gets in, a call ends once a worker has it. */
  #perform(id: string, request: PickerRequest): Promise<void> {
    const inWorker = Promise.withResolvers<void>();
    const tell = (progress: Progress): void => {
      inTurn(() => this.#comm.update({ progress: { ...progress, id } }))
        .then(inWorker.resolve, inWorker.reject);
    };
    this.#answering++;
    const answered = this.session.perform(request, startWorker, tell)
      .catch((failure): Partial<PickerReply> => ({ error: messageOf(failure) }))
      .then((reply) =>
        inTurn(() => {
          this.#answering--;
          return this.#comm.send("answer", encode({ ...reply, state: this.#takeState() }), id);
        })
      );
    return Promise.race([answered, inWorker.promise]);
  }

  #changed(): void {
    clearTimeout(this.#stillTimer);
    if (!this.#shown) return;
    this.#refresh();
    this.#stillTimer = setTimeout(
      () => this.#showStill(true).catch(console.error),
      STILL_AFTER_MS,
    );
  }

  /** The changes of one cell go down as one state. */
  #refresh(): void {
    if (!this.#shown) return;
    this.#behind = true;
    inTurn(async () => {
      if (this.#behind && this.#answering === 0) await this.#send("state");
    }).catch(console.error);
  }

  /** An output of its own: an update of the widget's output would build the picker anew. */
  async #showStill(isUpdate: boolean): Promise<void> {
    const data = await drawStill(this.session);
    await inTurn(() => display(data, `${this.#comm.id}-still`, isUpdate));
  }

  /** Call it in turn, so that states leave in the order of their revisions. */
  #takeState(): PickerState {
    [this.#behind, this.#hostNotes] = [false, hostNotes(this.session)];
    return this.session.state();
  }
}

const encode = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value));

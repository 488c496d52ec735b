/** The kernel as the picker's host, and the browser in its place once the kernel is out of reach. */
import type { Gather } from "../../src/gather/gather.ts";
import { Measurement } from "../../src/measurement/measurement.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { type ExcerptRequest, type Excerpts, unpackExcerpts } from "../../src/picker/excerpts.ts";
import type { Parcel, PickerCall } from "../../src/picker/jupyter-wire.ts";
import { isSentWhole, type Opening, unpackOpening } from "../../src/picker/opening.ts";
import type {
  Host,
  PickerReply,
  PickerRequest,
  PickerState,
  Progress,
} from "../../src/picker/protocol.ts";
import { DAMAGED, Kernel, type Model, NO_WAY_UP } from "./jupyter-kernel.ts";
import { localHost } from "./local.ts";

const ALONE = "The picker carries on in the browser: new clicks reach neither the notebook nor " +
  "its recipe file, and Save downloads the results and the recipe.";
const STUCK = "The browser holds only the stretches that were in view, so the picker takes no " +
  "changes. The Recipe tab has all that was decided.";
const MOST_RESENDS = 3;

const parseJson = <T>(bytes: Uint8Array): T => JSON.parse(new TextDecoder().decode(bytes));

export class JupyterHost implements Host {
  /** Both are there once `ready` has resolved. The whole records take the first screen's place. */
  opening!: Opening;
  state!: PickerState;
  readonly #ready = Promise.withResolvers<Opening>();
  readonly #records = Promise.withResolvers<Gather>();
  readonly ready = this.#ready.promise;
  readonly records = this.#records.promise;
  readonly #kernel: Kernel;
  readonly #listeners = new Set<(state: PickerState) => void>();
  /** Of each parcel, since it last came whole. */
  readonly #resends = new Map<Parcel, number>();
  #local?: Host;

  constructor(model: Model) {
    this.#kernel = new Kernel(model, (loss) => {
      if (this.opening && this.state) this.#carryOnAlone();
      else this.#ready.reject(new Error(loss));
    });
    for (const parcel of ["state", "opening", "records"] as const) {
      model.on(`change:${parcel}`, () => this.#receive(parcel));
      if (model.get(parcel)) this.#receive(parcel);
    }
  }

  subscribe(listener: (state: PickerState) => void, signal?: AbortSignal): void {
    this.#listeners.add(listener);
    signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  async send(
    request: PickerRequest,
    onProgress?: (progress: Progress) => void,
  ): Promise<PickerReply> {
    try {
      const reply = parseJson<PickerReply>(await this.#kernel.ask({ request }, onProgress));
      if (reply.state.revision > this.state.revision) this.state = reply.state;
      return reply;
    } catch (error) {
      // The kernel may have made the change all the same.
      this.tell({ resend: "state" });
      if (!this.#kernel.loss) throw error;
    }
    if (!this.#local) return { error: this.state.readOnly!, state: this.state };
    const reply = await this.#local.send(request);
    return { ...reply, state: this.#takeLocal(reply.state) };
  }

  async excerpts(wanted: ExcerptRequest): Promise<Excerpts> {
    return unpackExcerpts(
      await this.#kernel.ask({ wanted }).catch((error) => {
        if (!this.#kernel.loss) throw error;
        throw new Error("Without the kernel, no more of the traces can be shown.");
      }),
    );
  }

  /** A call that needs no answer. */
  tell(call: PickerCall): void {
    this.#kernel.call(call).catch(() => {});
  }

  #receive(parcel: Parcel): void {
    if (this.#local) return;
    const bytes = this.#kernel.read(parcel);
    const resends = bytes ? 0 : (this.#resends.get(parcel) ?? 0) + 1;
    this.#resends.set(parcel, resends);
    if (!bytes) {
      if (resends > MOST_RESENDS || this.#kernel.loss) this.#ready.reject(new Error(DAMAGED));
      else this.tell({ resend: parcel });
      return;
    }
    if (parcel === "state") this.#announce(this.state = parseJson(bytes));
    else if (!this.opening || this.opening.partial) this.opening = unpackOpening(bytes);
    if (!this.opening || !this.state) return;

    const { gather, partial } = this.opening;
    if (!partial) this.#records.resolve(gather);
    // With no way up, a picker whose records are on their way is of no use before them.
    if (this.#kernel.loss === NO_WAY_UP && partial && isSentWhole(gather)) return;
    if (this.#kernel.loss) this.#carryOnAlone();
    this.#ready.resolve(this.opening);
  }

  /** Nothing is computed in the browser unless it has every record whole. */
  #carryOnAlone(): void {
    if (this.#local) return;
    const [{ gather, use, options, partial }, { actions, author }] = [this.opening, this.state];
    const notice = `${this.#kernel.loss} ${partial ? STUCK : ALONE}`;
    if (!partial) {
      const measurement = new Measurement(gather, use, new Decisions(actions));
      this.#local = localHost(measurement, options, { author, notice });
    }
    this.#announce(this.#takeLocal(this.#local?.state ?? { ...this.state, readOnly: notice }));
  }

  /** The browser's revisions start anew, and the picker would drop them as late. */
  #takeLocal(state: PickerState): PickerState {
    return this.state = { ...state, revision: this.state.revision + 1 };
  }

  #announce(state: PickerState): void {
    for (const listener of this.#listeners) listener(state);
  }
}

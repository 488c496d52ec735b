/** The kernel as the picker's host, and the browser in its place once the kernel is out of reach. */
import {
  assemble,
  type Call,
  chunkName,
  type Manifest,
  type Parcel,
  type Receipt,
} from "../../src/picker/jupyter-wire.ts";
import { type Opening, unpackOpening } from "../../src/picker/opening.ts";
import type {
  Host,
  PickerReply,
  PickerRequest,
  PickerState,
  Progress,
} from "../../src/picker/protocol.ts";
import { type CallKernel, kernelOf, type Model } from "./jupyter-kernel.ts";
import { localHost } from "./local.ts";

const ALONE = "The picker carries on in the browser: new clicks reach neither the notebook nor " +
  "its recipe file, and Save downloads the results and the recipe.";
const NO_WAY_UP = `This front end offers no way to the kernel. ${ALONE}`;
const GONE = `The kernel has restarted or stopped. ${ALONE} Run the cells again to reconnect.`;

const MOST_RESENDS = 3;
/** How long a state may trail the kernel's word that it was sent. */
const STATE_WITHIN_MS = 20_000;

export class JupyterHost implements Host {
  /** Resolves when the traces and a state are here. */
  readonly ready: Promise<Opening>;
  readonly #model: Model;
  readonly #call?: CallKernel;
  readonly #listeners = new Set<(state: PickerState) => void>();
  readonly #waiting = new Set<() => void>();
  readonly #receipts = new Map<string, Receipt | undefined>();
  readonly #resends = { opening: 0, state: 0, answer: 0 };
  readonly #watchers = new Map<string, (progress: Progress) => void>();
  #opening?: Opening;
  #state?: PickerState;
  #failure?: string;
  /** Why the kernel is out of reach. */
  #alone?: string;
  #local?: Host;

  constructor(model: Model) {
    this.#model = model;
    this.#call = kernelOf(model, () => this.#leaveKernel(GONE));
    if (!this.#call) this.#alone = NO_WAY_UP;
    for (const parcel of ["state", "opening"] as const) {
      model.on(`change:${parcel}`, () => this.#receive(parcel));
      this.#receive(parcel);
    }
    model.on("change:progress", () => {
      const { id, ...progress } = model.get<Progress & { id: string }>("progress")!;
      this.#watchers.get(id)?.(progress);
    });
    this.ready = this.#until(() => {
      if (this.#opening && this.#state) return this.#opening;
      if (this.#failure) throw new Error(this.#failure);
    });
  }

  get state(): PickerState {
    return this.#state!;
  }

  subscribe(listener: (state: PickerState) => void, signal?: AbortSignal): void {
    this.#listeners.add(listener);
    signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  async send(
    request: PickerRequest,
    onProgress?: (progress: Progress) => void,
  ): Promise<PickerReply> {
    const reply = this.#local ? undefined : await this.#ask(request, onProgress);
    if (reply) return reply;
    const local = await this.#local!.send(request);
    return { ...local, state: this.#takeLocal(local.state) };
  }

  /** A call that needs no answer. */
  tell(call: Call): void {
    if (!this.#alone) this.#call!(call).catch(() => {});
  }

  /** Undefined if the kernel went away first. */
  async #ask(
    request: PickerRequest,
    onProgress?: (progress: Progress) => void,
  ): Promise<PickerReply | undefined> {
    const id = Math.random().toString(36).slice(2);
    let failure: Error | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const fail = (error: Error) => {
      failure = error;
      this.#wake();
    };
    this.#receipts.set(id, undefined);
    let inWorker = false;
    this.#watchers.set(id, (progress) => {
      // The call has ended, and the answer comes when the work is done.
      inWorker = true;
      clearTimeout(timer);
      onProgress?.(progress);
    });
    this.#call!({ id, request }).then(() => {
      if (inWorker || !this.#receipts.has(id)) return;
      const late = new Error("The kernel's answer did not arrive. Run the picker's cell again.");
      timer = setTimeout(() => fail(late), STATE_WITHIN_MS);
    }, fail);
    try {
      const receipt = await this.#until(() => {
        const receipt = this.#receipts.get(id);
        if (receipt && this.state.revision >= receipt.revision) return receipt;
        if (this.#local) return null;
        if (failure) throw failure;
      });
      if (!receipt) return undefined;
      const { message, error, canForce } = receipt;
      return { message, error, canForce, state: this.state };
    } finally {
      clearTimeout(timer);
      this.#receipts.delete(id);
      this.#watchers.delete(id);
    }
  }

  #receive(parcel: Parcel): void {
    const manifest = this.#model.get<Manifest>(parcel);
    if (!manifest || this.#local) return;
    const receipt = this.#model.get<Receipt>("receipt");
    const awaited = receipt && this.#receipts.has(receipt.id) && !this.#receipts.get(receipt.id);
    if (awaited) this.#receipts.set(receipt.id, receipt);

    const bytes = assemble(manifest, (i) => this.#model.get(chunkName(parcel, i)));
    if (!bytes) return this.#askAgain(parcel);
    this.#resends[parcel] = 0;
    if (parcel === "opening") this.#opening ??= unpackOpening(bytes);
    else {
      this.#state = JSON.parse(new TextDecoder().decode(bytes));
      if (!awaited) this.#announce();
    }
    if (this.#alone && this.#opening && this.#state) this.#leaveKernel(this.#alone);
    this.#wake();
  }

  #askAgain(parcel: Parcel): void {
    if (!this.#alone && this.#resends[parcel]++ < MOST_RESENDS) {
      return this.tell({ resend: parcel });
    }
    this.#failure = "The picker's data arrived damaged. Run the cell again.";
    this.#wake();
  }

  #leaveKernel(notice: string): void {
    if (this.#local) return;
    this.#alone = notice;
    if (this.#opening && this.#state) {
      this.#local = localHost(this.#opening, this.#state, { notice });
      this.#takeLocal(this.#local.state);
      this.#announce();
    } else this.#failure = "The kernel stopped before the traces arrived. Run the cells again.";
    this.#wake();
  }

  /** The browser's revisions start anew, and the picker would drop them as late. */
  #takeLocal(state: PickerState): PickerState {
    return this.#state = { ...state, revision: this.state.revision + 1 };
  }

  #announce(): void {
    for (const listener of this.#listeners) listener(this.state);
  }

  #wake(): void {
    for (const look of [...this.#waiting]) look();
  }

  /** The first value of `probe` that is not undefined. It is tried whenever something arrives. */
  async #until<T>(probe: () => T | undefined): Promise<T> {
    for (;;) {
      const value = probe();
      if (value !== undefined) return value;
      const { promise, resolve } = Promise.withResolvers<void>();
      this.#waiting.add(resolve);
      await promise;
      this.#waiting.delete(resolve);
    }
  }
}

/** The kernel as the picker's host, and the browser in its place once the kernel is out of reach. */
import type { Gather } from "../../src/gather/gather.ts";
import { type ExcerptRequest, type Excerpts, unpackExcerpts } from "../../src/picker/excerpts.ts";
import {
  assemble,
  chunkName,
  type Manifest,
  type Parcel,
  type Receipt,
  type WidgetCall,
} from "../../src/picker/jupyter-wire.ts";
import { isSentWhole, type Opening, unpackOpening } from "../../src/picker/opening.ts";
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
const STUCK = "The browser holds only the stretches that were in view, so the picker takes no " +
  "changes. The Recipe tab has all that was decided.";

/** Why the kernel is out of reach, and what to do about it. */
type Loss = readonly [cause: string, remedy: string];
const NO_WAY_UP: Loss = ["This front end offers no way to the kernel.", ""];
const GONE: Loss = ["The kernel has restarted or stopped.", "Run the cells again to reconnect."];
const noticeOf = ([cause, remedy]: Loss, outcome: string): string =>
  `${cause} ${outcome} ${remedy}`.trim();

const LATE = "The kernel's answer did not arrive. Run the picker's cell again.";
const DAMAGED = "The picker's data arrived damaged. Run the cell again.";
const MOST_RESENDS = 3;
/** How long a state may trail the kernel's word that it was sent. */
const STATE_WITHIN_MS = 20_000;

/** The parcels that come without being asked for. */
type PushedParcel = "state" | "opening" | "records";

const newId = (): string => Math.random().toString(36).slice(2);

export class JupyterHost implements Host {
  /** Resolves when the first screen and a state are here. */
  readonly ready: Promise<Opening>;
  readonly records: Promise<Gather>;
  readonly #model: Model;
  readonly #call?: CallKernel;
  readonly #listeners = new Set<(state: PickerState) => void>();
  readonly #waiting = new Set<() => void>();
  readonly #receipts = new Map<string, Receipt | undefined>();
  /** By the id of each call that waits for excerpts. Null stands for damaged ones. */
  readonly #excerpts = new Map<string, Uint8Array | null | undefined>();
  readonly #resends = { opening: 0, records: 0, state: 0 };
  readonly #watchers = new Map<string, (progress: Progress) => void>();
  #opening?: Opening;
  #state?: PickerState;
  #failure?: string;
  #alone?: Loss;
  #local?: Host;

  constructor(model: Model) {
    this.#model = model;
    this.#call = kernelOf(model, () => this.#leaveKernel(GONE));
    if (!this.#call) this.#alone = NO_WAY_UP;
    for (const parcel of ["state", "opening", "records"] as const) {
      model.on(`change:${parcel}`, () => this.#receive(parcel));
      this.#receive(parcel);
    }
    model.on("change:excerpts", () => {
      const manifest = model.get<Manifest>("excerpts")!;
      if (!this.#excerpts.has(manifest.id!)) return;
      this.#excerpts.set(manifest.id!, this.#assemble("excerpts", manifest) ?? null);
      this.#wake();
    });
    model.on("change:progress", () => {
      const { id, ...progress } = model.get<Progress & { id: string }>("progress")!;
      this.#watchers.get(id)?.(progress);
    });
    this.records = this.#until(() => this.#whole?.gather);
    this.ready = this.#until(() => {
      // With no way up, a picker whose records are on their way is of no use before them.
      const isEarly = !this.#call && !this.#whole && this.#opening &&
        isSentWhole(this.#opening.gather);
      if (this.#opening && this.#state && !isEarly) return this.#opening;
      if (this.#failure) throw new Error(this.#failure);
    });
  }

  /** The first screen, or the whole records once they are here. */
  get opening(): Opening {
    return this.#opening!;
  }

  get #whole(): Opening | undefined {
    return this.#opening?.partial ? undefined : this.#opening;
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
    const reply = this.#alone ? undefined : await this.#ask(request, onProgress);
    if (reply) return reply;
    if (!this.#local) return { error: noticeOf(this.#alone!, STUCK), state: this.state };
    const local = await this.#local.send(request);
    return { ...local, state: this.#takeLocal(local.state) };
  }

  async excerpts(wanted: ExcerptRequest): Promise<Excerpts> {
    for (let resends = 0; resends <= MOST_RESENDS; resends++) {
      const bytes = await this.#askForExcerpts(wanted);
      if (bytes) return unpackExcerpts(bytes);
    }
    throw new Error(DAMAGED);
  }

  async #askForExcerpts(wanted: ExcerptRequest): Promise<Uint8Array | null> {
    const id = newId();
    this.#excerpts.set(id, undefined);
    const call = this.#alone
      ? undefined
      : this.#timedCall({ id, wanted }, () => this.#excerpts.has(id));
    try {
      return await this.#until(() => {
        if (this.#alone) throw new Error("Without the kernel, no more of the traces can be shown.");
        call!.check();
        return this.#excerpts.get(id);
      });
    } finally {
      call?.stopClock();
      this.#excerpts.delete(id);
    }
  }

  /** A call that needs no answer. */
  tell(call: WidgetCall): void {
    if (!this.#alone) this.#call!(call).catch(() => {});
  }

  /** Undefined if the kernel went away first. */
  async #ask(
    request: PickerRequest,
    onProgress?: (progress: Progress) => void,
  ): Promise<PickerReply | undefined> {
    const id = newId();
    this.#receipts.set(id, undefined);
    let inWorker = false;
    this.#watchers.set(id, (progress) => {
      // The call has ended, and the answer comes when the work is done.
      inWorker = true;
      call.stopClock();
      onProgress?.(progress);
    });
    const call = this.#timedCall({ id, request }, () => !inWorker && this.#receipts.has(id));
    try {
      const receipt = await this.#until(() => {
        const receipt = this.#receipts.get(id);
        if (receipt && this.state.revision >= receipt.revision) return receipt;
        if (this.#alone) return null;
        call.check();
      });
      if (!receipt) return undefined;
      const { message, error, canForce } = receipt;
      return { message, error, canForce, state: this.state };
    } finally {
      call.stopClock();
      this.#receipts.delete(id);
      this.#watchers.delete(id);
    }
  }

  /** `check` throws if the call failed, or if it has long ended and its answer `isAwaited` still. */
  #timedCall(call: WidgetCall, isAwaited: () => boolean): { check(): void; stopClock(): void } {
    let failure: Error | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const fail = (error: Error): void => {
      failure = error;
      this.#wake();
    };
    this.#call!(call).then(() => {
      if (isAwaited()) timer = setTimeout(() => fail(new Error(LATE)), STATE_WITHIN_MS);
    }, fail);
    return {
      check() {
        if (failure) throw failure;
      },
      stopClock: () => clearTimeout(timer),
    };
  }

  #assemble(parcel: Parcel, manifest: Manifest): Uint8Array | undefined {
    return assemble(manifest, (i) => this.#model.get(chunkName(parcel, i)));
  }

  #receive(parcel: PushedParcel): void {
    const manifest = this.#model.get<Manifest>(parcel);
    if (!manifest || this.#local) return;
    const receipt = this.#model.get<Receipt>("receipt");
    const awaited = receipt && this.#receipts.has(receipt.id) && !this.#receipts.get(receipt.id);
    if (awaited) this.#receipts.set(receipt.id, receipt);

    const bytes = this.#assemble(parcel, manifest);
    if (!bytes) return this.#askAgain(parcel);
    this.#resends[parcel] = 0;
    if (parcel === "opening") this.#opening ??= unpackOpening(bytes);
    else if (parcel === "records") this.#opening = this.#whole ?? unpackOpening(bytes);
    else {
      this.#state = JSON.parse(new TextDecoder().decode(bytes));
      if (!awaited) this.#announce();
    }
    if (this.#alone && this.#opening && this.#state) this.#leaveKernel(this.#alone);
    this.#wake();
  }

  #askAgain(parcel: PushedParcel): void {
    if (!this.#alone && this.#resends[parcel]++ < MOST_RESENDS) {
      return this.tell({ resend: parcel });
    }
    this.#failure = DAMAGED;
    this.#wake();
  }

  /** Nothing is computed in the browser unless it has every record whole. */
  #leaveKernel(loss: Loss): void {
    if (this.#local) return;
    this.#alone = loss;
    if (this.#whole && this.#state) {
      this.#local = localHost(this.#whole, this.#state, { notice: noticeOf(loss, ALONE) });
      this.#takeLocal(this.#local.state);
      this.#announce();
    } else if (this.#opening && this.#state) {
      this.#takeLocal({ ...this.#state, readOnly: noticeOf(loss, STUCK) });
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

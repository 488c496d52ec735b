/** The way up to the kernel. Deno's kernel drops a widget's own messages, so each is run as code. */
import {
  type AnyCall,
  assemble,
  callAsCode,
  chunkName,
  type Manifest,
  type Parcel,
  type PickerQuestion,
  type ReviewQuestion,
  UNKNOWN_PICKER,
} from "../../src/picker/jupyter-wire.ts";
import type { Progress } from "../../src/picker/protocol.ts";

export const NO_WAY_UP = "This front end offers no way to the kernel.";
const GONE = "The kernel has restarted or stopped. Run the cells again to go on.";
export const DAMAGED = "The kernel's answer did not arrive whole. Run the cell again.";

/** How long an answer may trail the kernel's word that it was sent. */
const ANSWER_WITHIN_MS = 20_000;

/** The output after the widget's is the still picture, which a live widget makes needless. */
export const HIDE_STILL =
  ".jp-OutputArea-child:has(.aimbat-live) + .jp-OutputArea-child { display: none; }";

interface Signal {
  connect(listener: () => void): void;
}

/** What is used of JupyterLab's connection to a kernel. */
interface Connection {
  status: string;
  isDisposed: boolean;
  statusChanged: Signal;
  disposed: Signal;
  requestExecute(request: Record<string, unknown>): {
    done: Promise<{ content: { status: string; evalue?: string } }>;
  };
}

/** What is used of a widget's model. */
export interface Model {
  get<T>(name: string): T | undefined;
  on(event: string, listener: () => void): void;
  widget_manager?: { kernel?: Connection | null; get_model(id: string): Promise<Model> };
}

export const newId = (): string => Math.random().toString(36).slice(2);

export class Kernel {
  /** Why the kernel is out of reach, once it is. */
  loss?: string;
  readonly #connection?: Connection;
  /** By the ids of their calls. */
  readonly #awaited = new Map<string, PromiseWithResolvers<Uint8Array>>();
  readonly #watchers = new Map<string, (progress: Progress) => void>();

  /** `model` is the plain one to which the kernel sends a widget's data. `Comm` says why it is apart. */
  constructor(readonly model: Model, readonly onLoss: (loss: string) => void = () => {}) {
    // anywidget means to narrow `widget_manager` one day. Only this file uses it.
    const connection = model.widget_manager?.kernel;
    if (typeof connection?.requestExecute !== "function") {
      this.loss = NO_WAY_UP;
      return;
    }
    this.#connection = connection;
    connection.statusChanged.connect(() => this.#checkStatus());
    connection.disposed.connect(() => this.#lose());
    model.on("change:answer", () => {
      const awaited = this.#awaited.get(model.get<Manifest>("answer")!.id!);
      const bytes = awaited && this.read("answer");
      if (bytes) awaited.resolve(bytes);
      else awaited?.reject(new Error(DAMAGED));
    });
    model.on("change:progress", () => {
      const { id, ...progress } = model.get<Progress & { id: string }>("progress")!;
      this.#watchers.get(id)?.(progress);
    });
  }

  /** The bytes of a parcel that has come; undefined if they are damaged. */
  read(parcel: Parcel): Uint8Array | undefined {
    return assemble(this.model.get<Manifest>(parcel)!, (i) => this.model.get(chunkName(parcel, i)));
  }

  /** Resolves when the kernel has run the call. */
  async call(call: AnyCall): Promise<void> {
    if (this.loss) throw new Error(this.loss);
    const { content } = await this.#connection!.requestExecute({
      code: callAsCode(this.model.get<string>("picker")!, call),
      silent: true,
      store_history: false,
      allow_stdin: false,
      stop_on_error: false,
    }).done.finally(() => this.#checkStatus());
    if (content.status === "ok") return;
    if (content.evalue?.includes(UNKNOWN_PICKER)) this.#lose();
    throw new Error(`The kernel did not take that: ${content.evalue ?? content.status}.`);
  }

  async ask(
    question: PickerQuestion | ReviewQuestion,
    onProgress?: (progress: Progress) => void,
  ): Promise<Uint8Array> {
    const [id, answer] = [newId(), Promise.withResolvers<Uint8Array>()];
    // Work that tells of its progress goes on after its call has ended, for as long as it takes.
    let isLong = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    this.#awaited.set(id, answer);
    this.#watchers.set(id, (progress) => {
      isLong = true;
      onProgress?.(progress);
    });
    this.call({ ...question, id }).then(() => {
      if (!this.#awaited.has(id)) return;
      timer = setTimeout(() => isLong || answer.reject(new Error(DAMAGED)), ANSWER_WITHIN_MS);
    }, answer.reject);
    try {
      return await answer.promise;
    } finally {
      clearTimeout(timer);
      this.#awaited.delete(id);
      this.#watchers.delete(id);
    }
  }

  #checkStatus(): void {
    const { isDisposed, status } = this.#connection!;
    if (isDisposed || /restarting|terminating|dead/.test(status)) this.#lose();
  }

  #lose(): void {
    this.loss = GONE;
    for (const { reject } of this.#awaited.values()) reject(new Error(GONE));
    this.onLoss(GONE);
  }
}

/** Draws a widget in one output, until that is removed. */
type Mount = (output: HTMLElement, removed: AbortSignal) => void;

/** What anywidget takes as a widget. `connect` runs once, however many outputs show it. */
export const defineWidget = (connect: (model: Model) => Mount) => () => {
  let mount: Mount;
  return {
    async initialize({ model }: { model: Model }): Promise<void> {
      mount = connect(await model.widget_manager!.get_model(model.get<string>("picker")!));
    },
    render({ el }: { el: HTMLElement }): () => void {
      const removal = new AbortController();
      el.classList.add("aimbat-widget");
      mount(el, removal.signal);
      return () => removal.abort();
    },
  };
};

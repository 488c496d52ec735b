/** The way up to the kernel. Deno's kernel drops a widget's own messages, so each is run as code. */
import { type AnyCall, callAsCode, UNKNOWN_PICKER } from "../../src/picker/jupyter-wire.ts";

export const GONE = "The kernel has restarted or stopped. Run the cells again to go on.";

/** The output after the widget's is the still picture, which a live widget makes needless. */
export const HIDE_STILL =
  ".jp-OutputArea-child:has(.aimbat-live) + .jp-OutputArea-child { display: none; }";

interface Signal {
  connect(listener: () => void): void;
}

/** What is used of JupyterLab's connection to a kernel. */
interface Kernel {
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
  widget_manager?: { kernel?: Kernel | null; get_model(id: string): Promise<Model> };
}

/** The plain model to which the kernel sends a widget's data. `Comm` says why it is apart. */
export const findDataModel = (widget: Model): Promise<Model> =>
  widget.widget_manager!.get_model(widget.get<string>("picker")!);

export type CallKernel = (call: AnyCall) => Promise<void>;

/** Undefined where the front end has no way up. `onGone` is called when the kernel has ended. */
export function kernelOf(model: Model, onGone: () => void): CallKernel | undefined {
  // anywidget means to narrow `widget_manager` one day. Only this file uses it.
  const kernel = model.widget_manager?.kernel;
  if (typeof kernel?.requestExecute !== "function") return undefined;
  const check = () => {
    if (kernel.isDisposed || /restarting|terminating|dead/.test(kernel.status)) onGone();
  };
  kernel.statusChanged.connect(check);
  kernel.disposed.connect(onGone);

  return async (call) => {
    try {
      const { content } = await kernel.requestExecute({
        code: callAsCode(model.get<string>("picker")!, call),
        silent: true,
        store_history: false,
        allow_stdin: false,
        stop_on_error: false,
      }).done;
      if (content.status === "ok") return;
      if (content.evalue?.includes(UNKNOWN_PICKER)) onGone();
      throw new Error(`The kernel did not take that: ${content.evalue ?? content.status}.`);
    } finally {
      check();
    }
  };
}

/** What the library mends in Deno's Jupyter kernel: late output, and interrupts. */
import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { interrupt } from "../../../io/interrupt.ts";
import { inJupyter, pause } from "../comm.ts";
import { CONNECTION, INTERRUPT, KERNEL_FOLDER } from "./kernel-launcher.ts";

/** What stands in for `outputSent` where the kernel's address is not known. */
const SENDING_MS = 200;
/** A mark can go out before the kernel knows of the listener, so it is repeated. */
const REPEAT_MS = 50;

/** ZeroMQ's greeting (ZMTP 3.0, no security), READY as a subscriber, and a subscription to all. */
const SUBSCRIBE = Uint8Array.from(
  `\xff${"\0".repeat(8)}\x7f\x03\0NULL`.padEnd(64, "\0") +
    "\x04\x19\x05READY\x0bSocket-Type\0\0\0\x03SUB" + "\0\x01\x01",
  (character) => character.charCodeAt(0),
);

interface Internals {
  jupyter?: { broadcastResult?(count: number, result: unknown): Promise<void>; mended?: true };
}

const cellListeners = new Set<() => void>();

/** Calls `listener` whenever a cell has ended without an error. */
export const afterEachCell = (listener: () => void): void => void cellListeners.add(listener);

/** Does nothing outside a notebook, or for a second copy of the library. */
export function mendKernel(): void {
  if (!inJupyter()) return;
  const deno = Deno as unknown as { internal: symbol } & Record<symbol, Internals | undefined>;
  const jupyter = deno[deno.internal]?.jupyter;
  const showResult = jupyter?.broadcastResult;
  if (!showResult || jupyter.mended) return;
  jupyter.mended = true;

  const folder = Deno.env.get(KERNEL_FOLDER);
  if (folder) answerInterrupts(folder).catch(console.error);
  // The kernel queues output, gives it to whichever cell runs when its turn comes, and starts the
  // next cell without waiting for the queue. This is the one step of every cell that it awaits.
  jupyter.broadcastResult = async (count, result) => {
    for (const listener of cellListeners) listener();
    await showResult(count, result);
    await (folder ? outputSent(folder).catch(() => pause(SENDING_MS)) : pause(SENDING_MS));
  };
}

/** Puts a mark at the end of the queue, and listens to the kernel's output until it comes out. */
async function outputSent(folder: string): Promise<void> {
  const { ip, iopub_port } = JSON.parse(Deno.readTextFileSync(join(folder, CONNECTION)));
  using output = await Deno.connect({ hostname: ip, port: iopub_port });
  await output.write(SUBSCRIBE);
  let mark = "";
  const sendMark = (): void => {
    mark = crypto.randomUUID();
    // Front ends pass over a message to a widget that they do not know.
    Deno.jupyter.broadcast("comm_msg", { comm_id: mark, data: {} });
  };
  const repeat = setInterval(sendMark, REPEAT_MS);
  try {
    const [buffer, decoder] = [new Uint8Array(1 << 16), new TextDecoder("latin1")];
    for (let heard = "", length; (length = await output.read(buffer)) !== null;) {
      heard = heard.slice(-mark.length) + decoder.decode(buffer.subarray(0, length));
      if (!mark) sendMark();
      if (heard.includes(mark)) return;
      // Once any message is heard, the kernel knows this listener, and the last mark will come.
      if (heard.includes("<IDS|MSG>")) clearInterval(repeat);
    }
  } finally {
    clearInterval(repeat);
  }
}

/** The other end is in kernel-launcher.ts. */
async function answerInterrupts(folder: string): Promise<void> {
  for await (const { kind, paths } of Deno.watchFs(folder)) {
    if (kind !== "create" || basename(paths[0]) !== INTERRUPT) continue;
    rmSync(paths[0], { force: true });
    interrupt();
    // A cell that Deno has cut off after an `await` ends only when its promise is collected.
    (globalThis as { gc?(): void }).gc?.();
  }
}

/**
 * Fault, in Deno 2.9 (last seen in 2.9.6): the kernel queues output, gives it to whichever cell runs
 * when its turn comes, and starts the next cell without waiting for the queue. So each cell is made
 * to wait at its end until its output has left.
 */
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { CONNECTION } from "./kernel-launcher.ts";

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

/** `folder` is the launcher's, if it started this kernel. */
export function waitForOutput(folder?: string): Promise<void> {
  return folder ? outputSent(folder).catch(() => pause(SENDING_MS)) : pause(SENDING_MS);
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

/**
 * Fault, in Deno 2.9 (last seen in 2.9.6): the kernel drops the messages that a widget sends. So a
 * widget sends each call as a silent execution of one global function, which `codeFor` writes.
 */
import { HANDLER, UNKNOWN_PICKER } from "../../../picker/jupyter-wire.ts";

const listeners = new Map<string, (call: never) => Promise<void>>();

export function listenToWidget<Call>(id: string, answer: (call: Call) => Promise<void>): void {
  Object.assign(globalThis, { [Symbol.for(HANDLER)]: receive });
  listeners.set(id, answer);
}

async function receive(json: string): Promise<void> {
  const { picker, call } = JSON.parse(json);
  const listener = listeners.get(picker);
  if (!listener) throw new Error(UNKNOWN_PICKER);
  await listener(call as never);
}

/**
 * Fault, in Deno 2.9 (last seen in 2.9.6): the kernel interrupts by ending whatever JavaScript runs
 * next, which hangs it if the cell is only waiting. So this program starts the kernel, and stands
 * between it and Jupyter's Interrupt. The library is asked first, and Deno gets the interrupt only
 * if the kernel is too busy to answer.
 *
 * `aimbat lab` copies this file into the kernel's folder, so it imports nothing of the project.
 */
import { Buffer } from "node:buffer";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

/** The variable that names a folder with the two files below. */
export const KERNEL_FOLDER = "AIMBAT_KERNEL_FOLDER";
/** The kernel's addresses, as Jupyter writes them. */
export const CONNECTION = "connection.json";
/** Its making asks the library to stop its work, and its removal is the answer. */
export const INTERRUPT = "interrupt";

/** A cell that waits answers in milliseconds. Jupyter kills a kernel 2.5 s into a shutdown. */
const ANSWER_WITHIN_MS = 1500;
const RETRY_MS = 25;

async function isAnswered(folder: string): Promise<boolean> {
  const question = join(folder, INTERRUPT);
  writeFileSync(question, "");
  for (let waited = 0; waited < ANSWER_WITHIN_MS; waited += RETRY_MS) {
    await pause(RETRY_MS);
    if (!existsSync(question)) return true;
  }
  rmSync(question, { force: true });
  return false;
}

/** Passes on the control channel, but for the interrupts that the library has answered. */
async function relay(jupyter: Deno.Conn, to: Deno.ConnectOptions, folder: string): Promise<void> {
  let kernel: Deno.Conn | undefined;
  while (!(kernel = await Deno.connect(to).catch(() => undefined))) await pause(RETRY_MS);
  const filter = new TransformStream<Uint8Array, Uint8Array>({
    async transform(chunk, stream) {
      const bytes = Buffer.from(chunk);
      const at = bytes.indexOf('"interrupt_request"');
      // The kernel drops a message that does not match its signature.
      if (at >= 0 && await isAnswered(folder)) bytes.write("-", at + 1);
      stream.enqueue(bytes);
    },
  });
  await Promise.allSettled([
    jupyter.readable.pipeThrough(filter).pipeTo(kernel.writable),
    kernel.readable.pipeTo(jupyter.writable),
  ]);
}

async function launch(connectionFile: string): Promise<never> {
  const connection = JSON.parse(Deno.readTextFileSync(connectionFile));
  const hostname: string = connection.ip;
  const control = Deno.listen({ hostname, port: connection.control_port });
  // Jupyter has chosen the kernel's other ports, but nothing holds them yet.
  let port: number;
  do {
    using free = Deno.listen({ hostname, port: 0 });
    port = free.addr.port;
  } while (Object.values(connection).includes(port));

  const folder = `${connectionFile}.aimbat`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(join(folder, CONNECTION), JSON.stringify({ ...connection, control_port: port }));
  const kernel = new Deno.Command(Deno.execPath(), {
    args: ["jupyter", "--kernel", "--conn", join(folder, CONNECTION)],
    env: {
      [KERNEL_FOLDER]: folder,
      DENO_V8_FLAGS: [Deno.env.get("DENO_V8_FLAGS"), "--expose-gc"].filter(Boolean).join(),
    },
  }).spawn();
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => kernel.kill());
  (async () => {
    for await (const jupyter of control) relay(jupyter, { hostname, port }, folder);
  })();
  const { code } = await kernel.status;
  rmSync(folder, { recursive: true, force: true });
  Deno.exit(code);
}

if (import.meta.main) launch(Deno.args[0]);

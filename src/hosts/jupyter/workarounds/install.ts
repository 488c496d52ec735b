/**
 * Installs the workarounds for Deno's Jupyter kernel. Each file in this folder names its fault, and
 * test/hosts/kernel-faults.test.ts fails once Deno no longer has it.
 */
import { existsSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { endCell, interrupt, UNFINISHED } from "../../../io/interrupt.ts";
import { inJupyter } from "../comm.ts";
import { INTERRUPT, KERNEL_FOLDER } from "./kernel-launcher.ts";
import { waitForOutput } from "./late-output.ts";

interface Internals {
  /** `mended` is how any release of this library knows that another copy has been here. */
  jupyter?: { broadcastResult?(count: number, result: unknown): Promise<void>; mended?: true };
}

const cellListeners = new Set<() => void>([endCell]);

/** Calls `listener` whenever a cell has ended without an error. */
export const afterEachCell = (listener: () => void): void => void cellListeners.add(listener);

/** Does nothing outside a notebook, or for a second copy of the library. */
export function installKernelWorkarounds(): void {
  if (!inJupyter()) return;
  const deno = Deno as unknown as { internal: symbol } & Record<symbol, Internals | undefined>;
  const jupyter = deno[deno.internal]?.jupyter;
  const showResult = jupyter?.broadcastResult;
  if (!showResult || jupyter.mended) return;
  jupyter.mended = true;

  const folder = Deno.env.get(KERNEL_FOLDER);
  if (folder) answerInterrupts(folder).catch(console.error);
  // The kernel has no hook for the end of a cell. This is the one step of each that it awaits.
  jupyter.broadcastResult = async (count, result) => {
    for (const listener of cellListeners) listener();
    await showResult(count, result);
    await waitForOutput(folder);
  };
}

/** The other end is in kernel-launcher.ts. */
async function answerInterrupts(folder: string): Promise<void> {
  for await (const { kind, paths } of Deno.watchFs(folder)) {
    if (kind !== "create" || basename(paths[0]) !== INTERRUPT) continue;
    // The launcher takes its question back when it lets Deno cut the cell off, which shows nothing.
    if (existsSync(paths[0])) {
      rmSync(paths[0], { force: true });
      interrupt();
      continue;
    }
    interrupt();
    endCell();
    const error = { ename: "Error", evalue: UNFINISHED, traceback: [`Error: ${UNFINISHED}`] };
    await Deno.jupyter.broadcast("error", error);
    await waitForOutput(folder);
    // A cell that Deno has cut off after an `await` ends only when its promise is collected.
    (globalThis as { gc?(): void }).gc?.();
  }
}

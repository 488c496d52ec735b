import { createWorkspace, type Workspace } from "./workspace.ts";

export type Scratch = Workspace<"first" | "second" | "third">;

let scratch: Scratch | undefined;

/** Three arrays of at least `length` values, for kernels that keep nothing between calls. */
export function scratchOf(length: number): Scratch {
  if (scratch && scratch.first.length >= length) return scratch;
  const room = Math.max(1 << 16, Math.ceil(1.25 * length));
  return scratch = createWorkspace({ first: room, second: room, third: room });
}

/** Values that go through scratch memory at a time. They stay in the processor's cache. */
const PIECE = 1 << 14;

/** Calls `work` with each piece of `bytes` in turn, copied to the start of `first`. */
export function inPieces(
  data: ArrayBufferView,
  work: (scratch: Scratch, bytes: number) => void,
): void {
  const space = scratchOf(PIECE);
  const target = new Uint8Array(space.first.buffer, space.first.byteOffset);
  for (let done = 0; done < data.byteLength; done += 4 * PIECE) {
    const count = Math.min(4 * PIECE, data.byteLength - done);
    target.set(new Uint8Array(data.buffer, data.byteOffset + done, count));
    work(space, count);
  }
}

/** The bzip2 libraries. compression.ts loads this module only when it meets that format. */
import seekBzip from "npm:seek-bzip@2.0.0";
import { AimbatError } from "../../errors.ts";

export const unpack: (input: object, output: object) => void = seekBzip.decode;

/** libbzip2 1.0.8. Its package starts it only asynchronously, so `pack` starts it itself. */
export const LIBBZIP2: string = import.meta.resolve("npm:bzip2-wasm@1.0.1/bzip2-1.0.8/bzip2.wasm");

type Calls = "emscripten_stack_init" | "malloc" | "BZ2_bzBuffToBuffCompress";
type Library = Record<Calls, (...args: number[]) => number> & { memory: WebAssembly.Memory };

export function pack(bytes: Uint8Array, libbzip2: BufferSource): Uint8Array {
  const fail = (): never => {
    throw new AimbatError("bzip2 could not pack the file.\nSave it as gz, or uncompressed.");
  };
  const heap = (): Uint8Array => new Uint8Array(library.memory.buffer);
  const library = new WebAssembly.Instance(new WebAssembly.Module(libbzip2), {
    wasi_snapshot_preview1: { fd_close: fail, fd_write: fail, fd_seek: fail },
    env: {
      exit: fail,
      emscripten_memcpy_big: (to: number, from: number, count: number) =>
        void heap().copyWithin(to, from, from + count),
      // From 2 GiB, which is too much for it, the size arrives as a negative number.
      emscripten_resize_heap: (size: number) =>
        size > 0 && library.memory.grow(Math.ceil((size - heap().length) / 2 ** 16)),
    },
  }).exports as Library;
  library.emscripten_stack_init();
  // bzip2 adds at most 1% and 600 bytes.
  const room = Math.ceil(1.01 * bytes.length) + 600;
  const [plain, packed, size] = [bytes.length, room, 4].map((n) => library.malloc(n) || fail());
  heap().set(bytes, plain);
  new DataView(library.memory.buffer).setUint32(size, room, true);
  // Blocks of 900 kB and the default effort, as in Python's bz2.
  if (library.BZ2_bzBuffToBuffCompress(packed, size, plain, bytes.length, 9, 0, 0) !== 0) fail();
  return heap().slice(packed, packed + new DataView(library.memory.buffer).getUint32(size, true));
}

import { AimbatError } from "../../errors.ts";
import { BINARY } from "./binary.ts";

/** A byte offset into the kernels' memory. */
type Address = number;

/** What the `.as` files beside this one export; each function is described there. */
export interface Kernels {
  findRange(samples: Address, count: number, range: Address): void;
  shiftAndScale(samples: Address, count: number, offset: number, scale: number): void;
  applyTaps(samples: Address, weights: Address, taps: number, output: Address, count: number): void;
  windowedSinc(x: number, halfWidth: number): number;
  fillTaps(weights: Address, taps: number, fraction: number): void;
  demeanAndTaper(samples: Address, taper: Address, count: number): number;
  transformRows(rows: Address, length: number, points: Address, size: number, roots: Address): void;
  convolve(points: Address, size: number, roots: Address, spectrum: Address, output: Address): void;
  findPeaks(values: Address, first: number, last: number, signs: Address, indices: Address): void;
  layOutPairs(
    rows: Address,
    rowLength: number,
    length: number,
    maxLag: number,
    refine: boolean,
    traits: Address,
    columns: number,
    values: Address,
  ): void;
  prepareCut(index: number, cut: Address, panels: Address): void;
  correlateRows(
    firstRow: number,
    rowCount: number,
    count: number,
    panels: Address,
    lags: Address,
    coefficients: Address,
  ): void;
  tallyRow(
    cut: number,
    count: number,
    lags: Address,
    coefficients: Address,
    edge: number,
    totals: Address,
  ): void;
  dotProducts(long: Address, short: Address, length: number, places: Address, count: number): void;
  slidingDots(long: Address, short: Address, length: number, output: Address, count: number): void;
  removeLine(samples: Address, count: number): void;
  applySections(samples: Address, count: number, ...coefficients: number[]): void;
  intervalMeans(samples: Address, from: number, step: number, output: Address, count: number): void;
  scatterOf(samples: Address, count: number): number;
  anyNotFinite(samples: Address, count: number): number;
  stirDigest(data: Address, bytes: number, isText: boolean, state: Address): void;
  fillCrcTable(table: Address): void;
  continueCrc(crc: number, bytes: Address, count: number, table: Address): number;
  resampleByPhases(
    samples: Address,
    step: number,
    weights: Address,
    stride: number,
    middle: number,
    phases: number,
    output: Address,
    count: number,
  ): void;
}

/** The kernels with named arrays in their memory. An array's address is its `byteOffset`. */
export type Workspace<Name extends string> = Record<Name, Float32Array> & { kernels: Kernels };

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const CACHE_LINE_BYTES = 64;

let compiled: WebAssembly.Module | undefined;

/**
 * A new instance of the kernels with zeroed arrays of the given lengths. A kernel may run up to 16
 * values over either end of an array, so loops over whole vectors need no remainder.
 */
export function createWorkspace<Name extends string>(
  lengths: Record<Name, number>,
): Workspace<Name> {
  let bytes = CACHE_LINE_BYTES;
  const places = Object.entries<number>(lengths).map(([name, length]) => {
    const address = bytes;
    bytes += (Math.ceil(length * 4 / CACHE_LINE_BYTES) + 1) * CACHE_LINE_BYTES;
    return { name, address, length };
  });
  const pages = Math.ceil(bytes / PAGE_BYTES);
  if (pages > MOST_PAGES) {
    const gib = (bytes / 2 ** 30).toFixed(1);
    throw new AimbatError(
      `cannot correlate: the windows need ${gib} GiB and the limit is 4. ` +
        "Use a shorter window or a longer sample interval.",
    );
  }
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0)));
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  const arrays = places.map((
    { name, address, length },
  ) => [name, new Float32Array(memory.buffer, address, length)]);
  return { ...Object.fromEntries(arrays), kernels: exports };
}

export type Scratch = Workspace<"first" | "second" | "third">;

let scratch: Scratch | undefined;

/** Three arrays of at least `length` values, for kernels that keep nothing between calls. */
export function allocateScratch(length: number): Scratch {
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
  const space = allocateScratch(PIECE);
  const target = new Uint8Array(space.first.buffer, space.first.byteOffset);
  for (let done = 0; done < data.byteLength; done += 4 * PIECE) {
    const count = Math.min(4 * PIECE, data.byteLength - done);
    target.set(new Uint8Array(data.buffer, data.byteOffset + done, count));
    work(space, count);
  }
}

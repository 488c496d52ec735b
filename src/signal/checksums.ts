/** Checksums, computed by the kernels. */
import { createWorkspace, inPieces, type Workspace } from "./kernels/workspace.ts";

const PIECE_BYTES = 1 << 16;

type CrcWorkspace = Workspace<"table"> & { piece: Uint8Array };
let crcWorkspace: CrcWorkspace | undefined;

function createCrcWorkspace(): CrcWorkspace {
  // The kernel reads back from the piece, into the zeros.
  const { kernels, table, piece } = createWorkspace({
    table: 256,
    zeros: 300 / 4,
    piece: PIECE_BYTES / 4,
  });
  kernels.fillCrcTable(table.byteOffset);
  return { kernels, table, piece: new Uint8Array(piece.buffer, piece.byteOffset, PIECE_BYTES) };
}

/** The checksum of zip, gzip and PNG (ISO 3309), of the parts end to end. */
export function crc32(parts: Iterable<Uint8Array>): number {
  const { kernels, table, piece } = crcWorkspace ??= createCrcWorkspace();
  let crc = ~0;
  for (const part of parts) {
    for (let done = 0; done < part.length; done += PIECE_BYTES) {
      const bytes = part.subarray(done, done + PIECE_BYTES);
      piece.set(bytes);
      crc = kernels.continueCrc(crc, piece.byteOffset, bytes.length, table.byteOffset);
    }
  }
  return ~crc >>> 0;
}

const ENCODER = new TextEncoder();

/**
 * Twelve hex digits that tell whether data have changed. Quick, and no defence against forgery. A text
 * and its UTF-8 bytes give the same.
 */
export function digest(...parts: (string | Uint8Array | Float32Array)[]): string {
  let [low, high] = [0x243f6a88, 0x13198a2e];
  for (const part of parts) {
    const isText = !(part instanceof Float32Array);
    const words = typeof part === "string" ? ENCODER.encode(part) : part;
    inPieces(words, ({ kernels, first, second }, bytes) => {
      const state = new Int32Array(second.buffer, second.byteOffset, 2);
      state[0] = low;
      state[1] = high;
      kernels.stirDigest(first.byteOffset, bytes, isText, second.byteOffset);
      low = state[0];
      high = state[1];
    });
    low ^= words.length;
  }
  const hex = (word: number): string => {
    const mixed = Math.imul(word ^ (word >>> 15), 0xc2b2ae35);
    return (mixed >>> 8).toString(16).padStart(6, "0");
  };
  return hex(low ^ high) + hex(high);
}

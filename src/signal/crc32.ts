import { createWorkspace, type Workspace } from "./kernels/workspace.ts";

const PIECE_BYTES = 1 << 16;

type Space = Workspace<"table"> & { piece: Uint8Array };
let space: Space | undefined;

function prepare(): Space {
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
  const { kernels, table, piece } = space ??= prepare();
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

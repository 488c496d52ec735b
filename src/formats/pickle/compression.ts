/** gzip and bzip2. */
// These make Deno fetch the packages now. A download during the synchronous load can hang.
import "npm:bzip2-wasm@1.0.1/package.json" with { type: "json" };
import "npm:seek-bzip@2.0.0/package.json" with { type: "json" };
import { gunzipSync, gzipSync } from "npm:fflate@0.8.4";
import { AimbatError, messageOf } from "../../errors.ts";
import { crc32 } from "../../signal/checksums.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { damaged } from "../sac/layout.ts";

export type Compression = "gz" | "bz2";

/** Deflate packs no tighter than this. bzip2 can, but not seismograms. */
const BEST_RATIO = 1032;
const ALWAYS_UNPACKED_BYTES = 16_000_000;

export function compressionOf(bytes: Uint8Array): Compression | undefined {
  const starts = (...magic: number[]): boolean => magic.every((byte, i) => bytes[i] === byte);
  return starts(0x1f, 0x8b, 8) ? "gz" : starts(0x42, 0x5a, 0x68) ? "bz2" : undefined;
}

export function compress(bytes: Uint8Array, compression?: Compression): Uint8Array {
  if (compression === "gz") return gzipSync(bytes, { mtime: 0 });
  if (compression === undefined) return bytes;
  const { pack, LIBBZIP2 } = bzip2();
  return pack(bytes, builtin("node:fs").readFileSync(new URL(LIBBZIP2)));
}

/** Bytes that are not compressed come back as they are. */
export function decompress(bytes: Uint8Array): Uint8Array {
  const compression = compressionOf(bytes);
  try {
    return compression === "gz" ? gunzip(bytes) : compression === "bz2" ? bunzip(bytes) : bytes;
  } catch (error) {
    if (error instanceof AimbatError) throw error;
    throw damaged(`the ${compression} compression is damaged (${messageOf(error)})`);
  }
}

function gunzip(bytes: Uint8Array): Uint8Array {
  if (bytes.length < 18) throw new Error("cut short");
  const trailer = new DataView(bytes.buffer, bytes.byteOffset + bytes.length - 8);
  const size = trailer.getUint32(4, true);
  if (size > bytes.length * BEST_RATIO) throw new Error("cut short, or a false size");
  checkLimit("bytes", size, "the file");
  const plain = gunzipSync(bytes, { out: new Uint8Array(size) });
  // fflate does not look at the checksum, and a flipped bit would pass for data.
  if (crc32([plain]) !== trailer.getUint32(0, true)) throw new Error("wrong checksum");
  return plain;
}

/** bzip2 states no size, so the limit is watched while unpacking. */
function bunzip(bytes: Uint8Array): Uint8Array {
  const most = Math.min(LIMITS.bytes, Math.max(ALWAYS_UNPACKED_BYTES, bytes.length * BEST_RATIO));
  let [plain, length, at] = [new Uint8Array(1 << 16), 0, 0];
  const readByte = (): number => {
    if (at === bytes.length) throw new Error("cut short");
    return bytes[at++];
  };
  const read = (into: Uint8Array, offset: number, count: number): number => {
    for (let i = 0; i < count; i++) into[offset + i] = readByte();
    return count;
  };
  const writeByte = (byte: number): void => {
    if (length === most) {
      throw new AimbatError(`the file is too large or damaged: it unpacks to over ${most} bytes`);
    }
    if (length === plain.length) {
      const old = plain;
      plain = new Uint8Array(Math.min(2 * length, most));
      plain.set(old);
    }
    plain[length++] = byte;
  };
  // Parallel compressors write several streams, end to end.
  do {
    bzip2().unpack({ read, readByte }, { writeByte });
  } while (compressionOf(bytes.subarray(at)) === "bz2");
  return plain.subarray(0, length);
}

/** Loads the libraries when they are first needed, without making the callers asynchronous. */
function bzip2(): typeof import("./bzip2.ts") {
  return builtin("node:module").createRequire(import.meta.url)("./bzip2.ts");
}

type Builtins = {
  "node:fs": typeof import("node:fs");
  "node:module": typeof import("node:module");
};

function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  type Host = { process?: { getBuiltinModule?(name: Name): Builtins[Name] } };
  const module = (globalThis as Host).process?.getBuiltinModule?.(name);
  if (!module) throw new AimbatError("bz2 cannot be read in a browser.\nUnpack it with bunzip2.");
  return module;
}

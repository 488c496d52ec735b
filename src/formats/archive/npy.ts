/** NumPy's .npy format, version 1, for one row of little-endian 32-bit floats. */
import { AimbatError } from "../../errors.ts";

const HEADER_BYTES = 128;

/** The bytes that stand before `length` samples. */
export function npyHeader(length: number): Uint8Array {
  const description = `{'descr': '<f4', 'fortran_order': False, 'shape': (${length},), }`;
  const text = `\x93NUMPY\x01\x00${String.fromCharCode(HEADER_BYTES - 10)}\x00${description}`;
  return Uint8Array.from(text.padEnd(HEADER_BYTES - 1) + "\n", (letter) => letter.charCodeAt(0));
}

/** The samples of a file that starts with `npyHeader(length)`. */
export function npySamples(bytes: Uint8Array, length: number): Float32Array {
  const whole = bytes.length === HEADER_BYTES + 4 * length &&
    npyHeader(length).every((byte, i) => byte === bytes[i]);
  if (!whole) throw new AimbatError(`its samples are not the ${length} that it lists.`);
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
  return new Float32Array(aligned.buffer, aligned.byteOffset + HEADER_BYTES, length);
}

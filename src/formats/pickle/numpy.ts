/** NumPy's arrays and scalars, as they stand in a pickle. */
import { checkLimit } from "../limits.ts";
import {
  bytesOf,
  call,
  Global,
  isCallOf,
  itemsOf,
  PythonCall,
  Tuple,
  type Value,
} from "./values.ts";
import { textOfBytes } from "../sac/layout.ts";

type Getter = (view: DataView, offset: number, little: boolean) => number;

const GETTERS = new Map<Value, Getter>([
  ["f8", (view, at, little) => view.getFloat64(at, little)],
  ["f4", (view, at, little) => view.getFloat32(at, little)],
  ["i8", (view, at, little) => Number(view.getBigInt64(at, little))],
  ["i4", (view, at, little) => view.getInt32(at, little)],
  ["i2", (view, at, little) => view.getInt16(at, little)],
  ["b1", (view, at) => view.getUint8(at)],
]);

/** No header's text or list is longer, in bytes. */
const LONGEST_HEADER = 4096;

interface Numbers {
  length: number;
  at(index: number): number | undefined;
}

function numbersIn(dtype?: Value, bytes?: Uint8Array): Numbers | undefined {
  if (!isCallOf(dtype, "dtype") || !bytes) return;
  const get = GETTERS.get(dtype.args[0]);
  if (!get) return;
  const [width, little] = [Number(String(dtype.args[0])[1]), itemsOf(dtype.state)[1] !== ">"];
  if (bytes.length % width !== 0) return;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = bytes.length / width;
  return { length, at: (i) => i < length ? get(view, i * width, little) : undefined };
}

/** The numbers of a one-dimensional array, a list or a tuple. */
export function numbersOf(value: Value | undefined, most = LONGEST_HEADER): Numbers | undefined {
  if (!(value instanceof PythonCall)) {
    const items = itemsOf(value);
    return items.length > 0 ? { length: items.length, at: (i) => numberOf(items[i]) } : undefined;
  }
  const state = itemsOf(value.state);
  const [bytes, dtype, shape] = isCallOf(value, "_frombuffer")
    ? value.args
    : [state[4], state[2], state[1]];
  const numbers = numbersIn(dtype, bytesOf(bytes, most));
  const sizes = itemsOf(shape);
  return numbers && sizes.length === 1 && sizes[0] === BigInt(numbers.length) ? numbers : undefined;
}

export function samplesOf(value: Value | undefined): Float32Array | undefined {
  const numbers = numbersOf(value, Infinity);
  if (!numbers) return;
  checkLimit("samples", numbers.length, "a trace");
  const samples = new Float32Array(numbers.length);
  for (let i = 0; i < samples.length; i++) samples[i] = numbers.at(i) ?? NaN;
  return samples;
}

export function numberOf(value: Value | undefined): number | undefined {
  if (["number", "bigint", "boolean"].includes(typeof value)) return Number(value);
  if (!isCallOf(value, "scalar")) return;
  return numbersIn(value.args[0], bytesOf(value.args[1], 8))?.at(0);
}

/** A str, bytes, or NumPy's scalar of either. */
export function textOf(value: Value | undefined): string | undefined {
  if (typeof value === "string") return value.slice(0, LONGEST_HEADER);
  if (!isCallOf(value, "scalar")) {
    const bytes = bytesOf(value, LONGEST_HEADER);
    return bytes && textOfBytes(bytes);
  }
  const [dtype, bytes] = [value.args[0], bytesOf(value.args[1], LONGEST_HEADER)];
  const code = isCallOf(dtype, "dtype") && dtype.args[0];
  if (!bytes || typeof code !== "string" || !/^[SU]/.test(code)) return;
  // NumPy gives a character of a str four bytes.
  return code[0] === "U" ? textOfBytes(bytes).replaceAll("\0", "") : textOfBytes(bytes);
}

/** An array of float64. NumPy 1 and 2 both find `_reconstruct` under this name. */
export function arrayOf(samples: Float32Array): PythonCall {
  const dtype = call("numpy", "dtype", "f8", false, true);
  dtype.state = new Tuple([3n, "<", null, null, null, -1n, -1n, 0n]);
  const empty = [new Global("numpy", "ndarray"), new Tuple([0n]), "b"];
  const array = call("numpy.core.multiarray", "_reconstruct", ...empty);
  const bytes = new Uint8Array(new Float64Array(samples).buffer);
  array.state = new Tuple([1n, new Tuple([BigInt(samples.length)]), dtype, false, bytes]);
  return array;
}

/** Writes values as a pickle. What was one object when read is one object again. */
import { checkLimit } from "../limits.ts";
import type { Pickle } from "./read.ts";
import { call, Global, type PythonCall, Tuple, type Value } from "./values.ts";
import { textOfBytes } from "../sac/layout.ts";

const UTF8 = new TextEncoder();

/** Protocols 0 and 1 become 2, which Python 2 still reads. */
export function writePickle({ value, protocol }: Pickle): Uint8Array {
  const writer = new Writer(Math.max(protocol, 2));
  writer.emit("\x80", writer.protocol, 1);
  writer.write(value, 0);
  writer.emit(".");
  return writer.bytes.subarray(0, writer.length);
}

class Writer {
  bytes = new Uint8Array(1 << 16);
  length = 0;
  readonly #memo = new Map<Value, number>();
  #remembered = 0;

  constructor(readonly protocol: number) {}

  /** An opcode, and after it a little-endian integer of `width` bytes. */
  emit(opcode: string, argument = 0, width = 0): void {
    const start = this.#reserve(1 + width);
    this.bytes[start] = opcode.charCodeAt(0);
    for (let i = 0; i < width; i++) this.bytes[start + 1 + i] = argument >> 8 * i;
  }

  write(value: Value, depth: number): void {
    if (value === null) return this.emit("N");
    if (typeof value === "boolean") return this.emit(value ? "\x88" : "\x89");
    if (typeof value === "bigint") {
      if (BigInt.asIntN(32, value) === value) return this.emit("J", Number(value), 4);
      return this.#raw(UTF8.encode(`L${value}L\n`));
    }
    if (typeof value === "number") {
      this.emit("G");
      const start = this.#reserve(8);
      return new DataView(this.bytes.buffer).setFloat64(start, value);
    }
    if (this.#memo.has(value)) return this.emit("j", this.#memo.get(value), 4);
    checkLimit("nesting", depth, "the pickle");

    if (Array.isArray(value)) {
      this.emit("]");
      this.#remember(value);
      return this.#marked(value, "e", depth);
    }
    if (value instanceof Map) {
      this.emit("}");
      this.#remember(value);
      return this.#marked([...value].flat(), "u", depth);
    }
    if (typeof value === "string") this.#counted("X", UTF8.encode(value));
    else if (value instanceof Tuple) this.#marked(value.items, "t", depth);
    else if (value instanceof Global) this.#global(value, depth);
    else if (!(value instanceof Uint8Array)) return this.#call(value, depth);
    else if (this.protocol > 2) this.#counted("B", value);
    else this.write(call("_codecs", "encode", textOfBytes(value), "latin1"), depth);
    this.#remember(value);
  }

  #global({ module, name }: Global, depth: number): void {
    if (this.protocol < 4) return this.#raw(UTF8.encode(`c${module}\n${name}\n`));
    this.write(module, depth);
    this.write(name, depth);
    this.emit("\x93");
  }

  #call(value: PythonCall, depth: number): void {
    const { how, callee, args, items, entries, state } = value;
    if (how === "oldStyle") this.#marked([callee, ...args], "o", depth);
    else if (how === "newWithKeywords") {
      for (const part of [callee, ...args]) this.write(part, depth + 1);
      this.emit("\x92");
    } else {
      this.write(callee, depth + 1);
      this.#marked(args, "t", depth);
      this.emit(how === "new" ? "\x81" : "R");
    }
    this.#remember(value);
    if (items.length > 0) this.#marked(items, "e", depth);
    if (entries.length > 0) this.#marked(entries, "u", depth);
    if (state === undefined) return;
    this.write(state, depth + 1);
    this.emit("b");
  }

  #marked(values: Value[], opcode: string, depth: number): void {
    this.emit("(");
    for (const value of values) this.write(value, depth + 1);
    this.emit(opcode);
  }

  #remember(value: Value): void {
    this.#memo.set(value, this.#remembered);
    this.emit("r", this.#remembered++, 4);
  }

  #counted(opcode: string, bytes: Uint8Array): void {
    this.emit(opcode, bytes.length, 4);
    this.#raw(bytes);
  }

  #raw(bytes: Uint8Array): void {
    const start = this.#reserve(bytes.length);
    this.bytes.set(bytes, start);
  }

  /** Makes room for `count` bytes, and gives their place. It may replace `bytes`. */
  #reserve(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      checkLimit("bytes", this.length, "the pickle");
      const old = this.bytes;
      this.bytes = new Uint8Array(Math.ceil(1.5 * this.length));
      this.bytes.set(old);
    }
    return start;
  }
}

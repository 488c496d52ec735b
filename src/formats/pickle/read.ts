/** Reads a pickle of protocol 0 to 5. The opcodes' names are those of Python's pickletools. */
import { AimbatError } from "../../errors.ts";
import { checkLimit } from "../limits.ts";
import { call, Global, itemsOf, PythonCall, Tuple, type Value } from "./values.ts";
import { damaged, textOfBytes } from "../sac/layout.ts";

export interface Pickle {
  value: Value;
  /** 0 also stands for 1: neither states its number. */
  protocol: number;
}

/** A trace takes about 200. */
const MOST_OPCODES = 20_000_000;
/** In bytes or digits. Converting a longer integer takes quadratic time. */
const LONGEST_INTEGER = 1000;
const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function readPickle(bytes: Uint8Array): Pickle {
  const reader = new Reader(bytes);
  for (let count = 0; count < MOST_OPCODES; count++) {
    const opcode = String.fromCharCode(reader.unsigned(1));
    if (opcode !== ".") reader.step(opcode);
    else {
      const value = reader.pop();
      checkNesting(value, 0, new Set());
      return { value, protocol: reader.protocol };
    }
  }
  throw new AimbatError(
    `the pickle is too large or damaged: the limit is ${MOST_OPCODES / 1e6} million instructions`,
  );
}

function checkNesting(value: Value, depth: number, seen: Set<Value>): void {
  if (typeof value !== "object" || seen.has(value)) return;
  checkLimit("nesting", depth, "the pickle");
  seen.add(value);
  const members = value instanceof PythonCall
    ? [value.callee, value.args, value.items, value.entries, value.state ?? null]
    : value instanceof Map
    ? [...value.keys(), ...value.values()]
    : itemsOf(value);
  for (const member of members) checkNesting(member, depth + 1, seen);
}

class Reader {
  protocol = 0;
  #at = 0;
  #stack: Value[] = [];
  /** The stacks that MARK has put aside. */
  readonly #marks: Value[][] = [];
  readonly #memo = new Map<number, Value>();

  constructor(readonly bytes: Uint8Array) {}

  // deno-fmt-ignore
  step(opcode: string): unknown {
    switch (opcode) {
      case "\x80": return this.#setProtocol(this.unsigned(1)); // PROTO
      case "\x95": return this.#take(8); // FRAME
      case "(": return this.#mark(); // MARK
      case "0": return this.#stack.length > 0 ? this.pop() : this.#marked(); // POP
      case "1": return this.#marked(); // POP_MARK
      case "p": return this.#memo.set(Number(this.#line()), this.#top()); // PUT
      case "q": return this.#memo.set(this.unsigned(1), this.#top()); // BINPUT
      case "r": return this.#memo.set(this.unsigned(4), this.#top()); // LONG_BINPUT
      case "\x94": return this.#memo.set(this.#memo.size, this.#top()); // MEMOIZE
      case "a": return this.#append(this.#popSome(1)); // APPEND
      case "e": return this.#append(this.#marked()); // APPENDS
      case "s": return this.#setItems(this.#popSome(2), this.#top()); // SETITEM
      case "u": return this.#setItems(this.#marked(), this.#top()); // SETITEMS
      case "\x90": return this.#append(this.#marked(), true); // ADDITEMS
      case "b": return this.#build(this.pop()); // BUILD
    }
    const value = this.#valueOf(opcode);
    this.#stack.push(value);
  }

  // deno-fmt-ignore
  #valueOf(opcode: string): Value {
    switch (opcode) {
      case "N": return null; // NONE
      case "\x88": return true; // NEWTRUE
      case "\x89": return false; // NEWFALSE
      case "I": case "L": return this.#decimal(this.#line()); // INT, LONG
      case "J": return BigInt(this.unsigned(4) | 0); // BININT
      case "K": return BigInt(this.unsigned(1)); // BININT1
      case "M": return BigInt(this.unsigned(2)); // BININT2
      case "\x8a": return this.#long(this.#counted(1)); // LONG1
      case "\x8b": return this.#long(this.#counted(4)); // LONG4
      case "F": return this.#float(this.#line()); // FLOAT
      case "G": return new DataView(new Uint8Array(this.#take(8)).buffer).getFloat64(0); // BINFLOAT
      case "S": return unescaped(this.#line().slice(1, -1), BYTE_ESCAPE); // STRING
      case "T": return textOfBytes(this.#counted(4)); // BINSTRING
      case "U": return textOfBytes(this.#counted(1)); // SHORT_BINSTRING
      case "V": return unescaped(this.#line(), UNICODE_ESCAPE); // UNICODE
      case "\x8c": return UTF8.decode(this.#counted(1)); // SHORT_BINUNICODE
      case "X": return UTF8.decode(this.#counted(4)); // BINUNICODE
      case "\x8d": return UTF8.decode(this.#counted(8)); // BINUNICODE8
      case "C": return this.#counted(1); // SHORT_BINBYTES
      case "B": return this.#counted(4); // BINBYTES
      case "\x8e": return this.#counted(8); // BINBYTES8
      case "\x96": return call("builtins", "bytearray", this.#counted(8)); // BYTEARRAY8
      case "]": return []; // EMPTY_LIST
      case "l": return this.#marked(); // LIST
      case ")": return new Tuple([]); // EMPTY_TUPLE
      case "\x85": return new Tuple(this.#popSome(1)); // TUPLE1
      case "\x86": return new Tuple(this.#popSome(2)); // TUPLE2
      case "\x87": return new Tuple(this.#popSome(3)); // TUPLE3
      case "t": return new Tuple(this.#marked()); // TUPLE
      case "}": return new Map(); // EMPTY_DICT
      case "d": return this.#setItems(this.#marked(), new Map()); // DICT
      case "\x8f": return call("builtins", "set", []); // EMPTY_SET
      case "\x91": return call("builtins", "frozenset", this.#marked()); // FROZENSET
      case "2": return this.#top(); // DUP
      case "g": return this.#recall(Number(this.#line())); // GET
      case "h": return this.#recall(this.unsigned(1)); // BINGET
      case "j": return this.#recall(this.unsigned(4)); // LONG_BINGET
      case "c": return new Global(this.#line(), this.#line()); // GLOBAL
      case "\x93": return this.#global(this.#popSome(2)); // STACK_GLOBAL
      case "R": return this.#call("reduce", this.#popSome(2)); // REDUCE
      case "\x81": return this.#call("new", this.#popSome(2)); // NEWOBJ
      case "\x92": return this.#callWith("newWithKeywords", this.#popSome(3)); // NEWOBJ_EX
      case "o": return this.#callWith("oldStyle", this.#marked()); // OBJ
      case "i": return new PythonCall("oldStyle", this.#valueOf("c"), this.#marked()); // INST
    }
    throw this.#broken("an unknown instruction");
  }

  unsigned(width: number): number {
    return this.#take(width).reduceRight((sum, byte) => sum * 256 + byte, 0);
  }

  pop(): Value {
    return this.#popSome(1)[0];
  }

  #broken(what: string): AimbatError {
    return damaged(`the pickle has ${what} at byte ${this.#at}`);
  }

  #take(count: number): Uint8Array {
    if (count < 0 || count > this.bytes.length - this.#at) throw damaged("the pickle is cut short");
    return this.bytes.subarray(this.#at, this.#at += count);
  }

  #counted(width: number): Uint8Array {
    return this.#take(this.unsigned(width));
  }

  #line(): string {
    const line = textOfBytes(this.#take(this.bytes.indexOf(10, this.#at) - this.#at));
    this.#at++;
    return line;
  }

  #setProtocol(protocol: number): void {
    if (protocol > 5) throw this.#broken(`the unknown protocol ${protocol}`);
    this.protocol = protocol;
  }

  #popSome(count: number): Value[] {
    if (this.#stack.length < count) throw this.#broken("a missing value");
    return this.#stack.splice(-count);
  }

  #top(): Value {
    if (this.#stack.length === 0) throw this.#broken("a missing value");
    return this.#stack.at(-1)!;
  }

  #mark(): void {
    checkLimit("nesting", this.#marks.push(this.#stack), "the pickle");
    this.#stack = [];
  }

  #marked(): Value[] {
    const [values, below] = [this.#stack, this.#marks.pop()];
    if (!below) throw this.#broken("a missing mark");
    this.#stack = below;
    return values;
  }

  #recall(key: number): Value {
    if (!this.#memo.has(key)) throw this.#broken("a reference to nothing");
    return this.#memo.get(key)!;
  }

  #decimal(text: string): Value {
    if (text === "00" || text === "01") return text === "01";
    if (text.length > LONGEST_INTEGER || !/^-?\d+L?$/.test(text)) throw this.#broken("a bad int");
    return BigInt(text.replace("L", ""));
  }

  #long(bytes: Uint8Array): bigint {
    if (bytes.length > LONGEST_INTEGER) throw this.#broken("a bad int");
    return BigInt.asIntN(8 * bytes.length, bytes.reduceRight((n, b) => n << 8n | BigInt(b), 0n));
  }

  #float(text: string): number {
    const value = Number(text.replace("inf", "Infinity") || NaN);
    if (Number.isNaN(value) && text !== "nan") throw this.#broken("a bad float");
    return value;
  }

  #global([module, name]: Value[]): Global {
    if (typeof module !== "string" || typeof name !== "string") throw this.#broken("a bad name");
    return new Global(module, name);
  }

  #call(how: PythonCall["how"], [callee, args]: Value[]): PythonCall {
    if (!(args instanceof Tuple)) throw this.#broken("a call without arguments");
    return new PythonCall(how, callee, args.items);
  }

  #callWith(how: PythonCall["how"], [callee = null, ...args]: Value[]): PythonCall {
    return new PythonCall(how, callee, args);
  }

  #append(values: Value[], toSet = false): void {
    const top = this.#top();
    const list = !(top instanceof PythonCall) ? top : toSet ? top.args[0] : top.items;
    if (!Array.isArray(list)) throw this.#broken("items without a list");
    for (const value of values) list.push(value);
  }

  #setItems(pairs: Value[], target: Value): Value {
    if (pairs.length % 2 === 1) throw this.#broken("a key without a value");
    for (let i = 0; i < pairs.length; i += 2) {
      if (target instanceof Map) target.set(pairs[i], pairs[i + 1]);
      else if (target instanceof PythonCall) target.entries.push(pairs[i], pairs[i + 1]);
      else throw this.#broken("items without a dict");
    }
    return target;
  }

  #build(state: Value): void {
    const top = this.#top();
    if (!(top instanceof PythonCall)) throw this.#broken("attributes without an object");
    top.state = state;
  }
}

const BYTE_ESCAPE = /\\(x[\da-f]{2}|[nrt\\'"])/g;
const UNICODE_ESCAPE = /\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/g;
const CONTROLS: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

function unescaped(text: string, escape: RegExp): string {
  return text.replace(
    escape,
    (_, code: string) =>
      code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : CONTROLS[code] ?? code,
  );
}

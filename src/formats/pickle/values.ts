/** Python's values as inert data. A call that a pickle asks for is recorded, and never made. */
import { bytesOfText } from "../sac/layout.ts";

/** A `number` is a float and a `bigint` an int. An array is a list, and a Map a dict. */
export type Value =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Value[]
  | Dict
  | Tuple
  | Global
  | PythonCall;
export type Dict = Map<Value, Value>;

export class Tuple {
  constructor(readonly items: Value[]) {}
}

/** A class or a function, by name. */
export class Global {
  constructor(readonly module: string, readonly name: string) {}
}

/** An object, as the steps by which Python would make it. */
export class PythonCall {
  state?: Value;
  readonly items: Value[] = [];
  readonly entries: Value[] = [];

  constructor(
    readonly how: "reduce" | "new" | "newWithKeywords" | "oldStyle",
    readonly callee: Value,
    readonly args: Value[],
  ) {}
}

export const call = (module: string, name: string, ...args: Value[]): PythonCall =>
  new PythonCall("reduce", new Global(module, name), args);

export function isCallOf(
  value: Value | undefined,
  name: string,
): value is PythonCall & { callee: Global } {
  return value instanceof PythonCall && value.callee instanceof Global &&
    value.callee.name === name;
}

/** The members of a list or a tuple; none for anything else. */
export function itemsOf(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : value instanceof Tuple ? value.items : [];
}

/** An instance's attributes. */
export function attributesOf(value: Value | undefined): Dict | undefined {
  return value instanceof PythonCall && value.state instanceof Map ? value.state : undefined;
}

/** Bytes in any of the forms that the protocols give them, unless there are more than `most`. */
export function bytesOf(value: Value | undefined, most = Infinity): Uint8Array | undefined {
  for (const wrapper of ["bytearray", "bytes", "encode"]) {
    if (isCallOf(value, wrapper)) value = value.args[0] ?? "";
  }
  if (!(typeof value === "string" || value instanceof Uint8Array) || value.length > most) return;
  return typeof value === "string" ? bytesOfText(value) : value;
}

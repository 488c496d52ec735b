/** The variables of a notebook's cells. */
import { isRecord } from "../../../measurement/recipe/settings.ts";

/** The names that cells have declared. JavaScript cannot list them, but its debugger can. */
async function declaredNames(): Promise<string[]> {
  const { Session } = await import("node:inspector");
  const session = new Session();
  session.connect();
  try {
    return await new Promise((resolve) =>
      session.post("Runtime.globalLexicalScopeNames", {}, (_, found) => resolve(found?.names ?? []))
    );
  } finally {
    session.disconnect();
  }
}

function valueOf(name: string): unknown {
  try {
    // Only code that is evaluated at the top level sees a cell's `const` and `let`.
    return (0, eval)(name);
  } catch {
    // A declaration that failed, or that its cell has not reached.
    return undefined;
  }
}

/** Whether a variable is `value`, or is a list, a map or a plain object that has it. */
function holds(name: string, value: object): boolean {
  const held = valueOf(name);
  if (held instanceof Map) return held.values().some((item) => item === value);
  if (Array.isArray(held)) return held.includes(value);
  const isPlain = isRecord(held) && Object.getPrototypeOf(held) === Object.prototype;
  return held === value || isPlain && Object.values(held).includes(value);
}

/**
 * Finds the variables that hold `value`. The function that it gives names one of them once all have
 * come to hold something else, as when the cell that opens an event is run again.
 */
export async function watchVariables(value: object): Promise<() => string | undefined> {
  // `var` makes a property of the global object. Reading one with a getter could start anything.
  const properties = Object.entries(Object.getOwnPropertyDescriptors(globalThis))
    .filter(([name, { value, enumerable }]) => value && enumerable && /^[a-z$][\w$]*$/i.test(name))
    .map(([name]) => name);
  const holders = [...await declaredNames(), ...properties].filter((name) => holds(name, value));
  return () => holders.some((name) => holds(name, value)) ? undefined : holders[0];
}

/**
 * The one check of a call's arguments. A notebook checks no types, and a misspelt option or a missing
 * argument that was passed over in silence would give a wrong time that looks right.
 */
import { UsageError } from "../errors.ts";
import { stopIfInterrupted } from "../io/interrupt.ts";
import type { Rule } from "../schema.ts";
import { type CallName, CALLS, isPlain, type Parameter } from "./calls.ts";

/** Give it the call's own `arguments` where one that is left out must be told from `undefined`. */
export function checkCall(call: CallName, given: ArrayLike<unknown>): void {
  stopIfInterrupted();
  Object.entries<Parameter>(CALLS[call]).forEach(([name, parameter], i) => {
    if ("options" in parameter) {
      if (given[i] !== undefined || parameter.needs) checkOptions(call, given[i], parameter);
    } else if (i >= given.length) throw missing(call, name, parameter);
    else checkValue(call, name, given[i], parameter);
  });
}

function checkOptions(
  call: string,
  given: unknown,
  { options, needs = [] }: Exclude<Parameter, Rule>,
): void {
  const takes = `It takes { ${Object.keys(options).join(", ")} }.`;
  if (!isPlain(given)) {
    throw new UsageError(`${call} needs an object of options.\n${takes}`);
  }
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(options, name));
  if (unknown !== undefined) throw new UsageError(`${call} has no option "${unknown}".\n${takes}`);
  for (const [name, rule] of Object.entries(options)) {
    if (given[name] !== undefined || needs.includes(name)) {
      checkValue(call, name, given[name], rule);
    }
  }
}

function checkValue(call: string, name: string, value: unknown, rule: Rule): void {
  if (rule.accepts(value)) return;
  if (value === undefined) throw missing(call, name, rule);
  throw new UsageError(`${call} cannot take ${shown(value)} as ${name}.\nGive ${rule.wanted}.`);
}

const missing = (call: string, name: string, { wanted }: Rule): UsageError =>
  new UsageError(`${call} needs its ${name}.\nGive ${wanted}.`);

const LONGEST_SHOWN = 80;

function shown(value: unknown): string {
  if (value instanceof Promise) return "a promise that lacks its `await`";
  const text = Deno.inspect(value, { depth: 1, iterableLimit: 4, breakLength: Infinity })
    .replace(/\s+/g, " ");
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

/**
 * Checks with valibot, in plain words. A schema gives both the check and the type of a value:
 *
 * ```ts ignore
 * const JOBS = rule("a whole number above 0", v.pipe(v.number(), v.integer(), v.minValue(1)));
 * const SETTINGS = v.strictObject({ jobs: v.optional(JOBS), names: v.array(TEXT) });
 * type Settings = v.InferOutput<typeof SETTINGS>;
 *
 * parse(SETTINGS, { jobs: 0 }, "the file"); // jobs is 0.\nGive a whole number above 0.
 * ```
 */
import * as v from "npm:valibot@1.6.0";
import type { Message } from "./remedies.ts";
import { AimbatError } from "./errors.ts";

/** A schema that is judged as one value, with words for what it takes. */
export interface Rule<T = unknown> extends v.GenericSchema<T> {
  /** What to tell a user who gave something else. */
  wanted: string;
  accepts(value: unknown): value is T;
}

/** A rule only checks: the value passes through as it was given. */
export function rule<T>(wanted: string, schema: v.GenericSchema<T, unknown>): Rule<T> {
  const accepts = (value: unknown): value is T => v.is(schema, value);
  return Object.assign(v.custom<T>(accepts, wanted), { wanted, accepts });
}

export function oneOf<const T extends readonly unknown[]>(...values: T): Rule<T[number]> {
  const isListed = (value: unknown): boolean => values.some((listed) => listed === value);
  return rule(`one of ${values.map(String).join(", ")}`, v.custom<T[number]>(isListed));
}

export const orNull = <T>(given: Rule<T>): Rule<T | null> => rule(given.wanted, v.nullable(given));

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Unlike `v.record`, it refuses a list, and keeps a key such as "constructor". */
export function recordOf<T>(item: v.GenericSchema<T, unknown>): v.GenericSchema<Record<string, T>> {
  const accepts = (value: unknown): boolean =>
    isRecord(value) && Object.values(value).every((entry) => v.is(item, entry));
  return v.custom(accepts, "an object");
}

export const TEXT: Rule<string> = rule("a text", v.string());
/** Unlike `v.number`, it refuses infinity. */
export const NUMBER: Rule<number> = rule("a number", v.custom<number>(Number.isFinite));

/**
 * The value as the schema gives it, or a failure that names its first wrong part. `name` is what the
 * whole value is called. A schema's own message, if it has one, says what is wanted.
 */
export function parse<T>(
  schema: v.GenericSchema<unknown, T>,
  value: unknown,
  name: string,
  Failure: new (message: string) => AimbatError = AimbatError,
): T {
  const result = v.safeParse(schema, value, { abortEarly: true, message: defaultWanted });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const keys = issue.path?.map(({ key }) => String(key)) ?? [];
  const place = keys.join(".") || name;
  if (issue.path?.at(-1)?.origin !== "key" || issue.type === "record") {
    throw new Failure(`${place} is ${showValue(issue.input)}.\nGive ${issue.message}.`);
  }
  const owner = keys.slice(0, -1).join(".") || name;
  throw new Failure(
    issue.expected === "never"
      ? `${owner} has no part "${keys.at(-1)}".\nCorrect its spelling, or remove it.`
      : `${owner} lacks "${keys.at(-1)}".`,
  );
}

const KINDS: Record<string, string> = {
  string: "a text",
  number: "a number",
  boolean: "true or false",
  Array: "a list",
  Object: "an object",
};

function defaultWanted({ kind, type, expected }: v.BaseIssue<unknown>): string {
  if (kind !== "schema") return `a value that is ${expected ?? type}`;
  return expected === null
    ? "another value"
    : KINDS[expected] ?? expected.replace(/^\(|\)$/g, "").replaceAll(" | ", " or ");
}

const LONGEST_SHOWN = 80;

function showValue(value: unknown): string {
  if (value === undefined) return "missing";
  const text = typeof value === "object" || typeof value === "string"
    ? JSON.stringify(value)
    : String(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

export const MESSAGE: v.GenericSchema<Message> = v.custom<Message>((value) =>
  typeof value === "string" || Array.isArray(value)
);

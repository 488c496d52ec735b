import { type FrontEnd, inWords, type Message, message } from "./remedies.ts";

/**
 * A failure that the user can correct. Its message gives the cause and what to do about it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { AimbatError, open } from "aimbat-ts";
 *
 * await assert.rejects(open("no-such-folder"), AimbatError);
 * ```
 */
export class AimbatError extends Error {
  override name = "AimbatError";
  readonly #parts: Message;

  constructor(parts: Message = "", options?: ErrorOptions) {
    super(inWords(parts, "library"), options);
    this.#parts = parts;
  }

  /** The message as data, to add to, to store, or to put into another front end's words. */
  get parts(): Message {
    return this.#parts;
  }
}

export type Warn = (message: Message) => void;

/** A wrong call: a flag or an option that no data could make right. */
export class UsageError extends AimbatError {}

/** A save that would overwrite what someone else has changed. It goes ahead only when forced. */
export class ConflictError extends AimbatError {}

/** Runs `work`, and puts `context` (such as "cannot read FILE") before the cause of a failure. */
export function explaining<T>(context: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof AimbatError) throw new AimbatError(message`${context}: ${error.parts}`);
    throw error;
  }
}

/** The result of `work`, or its failure, for work whose failure should cost only itself. */
export function attempt<T>(work: () => T): T | AimbatError {
  try {
    return work();
  } catch (error) {
    if (error instanceof AimbatError) return error;
    throw error;
  }
}

/** The result of `work`, or undefined, for work whose failure needs no telling. */
export function ifPossible<T>(work: () => T): T | undefined {
  const result = attempt(work);
  return result instanceof AimbatError ? undefined : result;
}

export function messageOf(error: unknown, frontEnd: FrontEnd = "library"): string {
  if (error instanceof AimbatError) return inWords(error.parts, frontEnd);
  return error instanceof Error ? error.message : String(error);
}

/** The system's reason without the call and the path that Deno adds to it. */
export function systemCause(error: unknown): string {
  const cause = messageOf(error).replace(/ \(os error.*/s, "");
  return cause.charAt(0).toLowerCase() + cause.slice(1);
}

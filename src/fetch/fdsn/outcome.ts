/** What a centre's reply means, by the status codes of the FDSN specifications. */

import type { Letter, Reply } from "./exchange.ts";
import { flawOf, type Format, textOf } from "./validate-response.ts";

export type Outcome =
  /** The centre's bytes, whole. */
  | { outcome: "data"; bytes: Uint8Array }
  /** The centre has nothing for this request. */
  | { outcome: "none" }
  /** Smaller requests may succeed. Where there is none smaller, it is a failure. */
  | { outcome: "split"; cause: string }
  | { outcome: "failed"; cause: string };

/** An outcome, and whether it is worth another try. */
export type Attempt = Outcome & { status?: number; again?: Trouble; waitMs?: number };

export type Trouble = "broken" | "busy" | "cut" | "error";

/** Seconds or a date, which is counted from the centre's own clock. */
function retryAfterMs(headers: Headers): number | undefined {
  const text = headers.get("Retry-After")?.trim() ?? "";
  const now = Date.parse(headers.get("Date") ?? "") || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(text) ? 1000 * +text : Date.parse(text) - now;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

/** The centre's explanation, as one short line that is safe on a terminal. */
function wordsOf({ status, bytes }: Reply, letter: Letter): string {
  // An error's page may repeat the request.
  if (letter.secret) return `HTTP ${status}`;
  let text = textOf(bytes.subarray(0, 4096)).split(/Usage details|^Request:/m)[0];
  for (const secret of Object.values(letter.login ?? {})) text = text.replaceAll(secret, "…");
  const words = text.replace(/^Error \d+:|<[^>]*>|Digest .*/g, " ").replace(/[\s\p{C}]+/gu, " ")
    .trim();
  return `HTTP ${status}${words && `: ${words.slice(0, 200)}`}`;
}

export function judge(reply: Reply, letter: Letter, format: Format): Attempt {
  const { status, bytes, headers } = reply;
  if (status === 204) return { outcome: "none" };
  if (status === 200) {
    // Some centres say "no data" so, but it may also be an answer cut before its first byte.
    if (!bytes.length && !reply.broken) return { outcome: "none", again: "error" };
    const cause = reply.broken ? `its answer broke off (${reply.broken})` : flawOf(bytes, format);
    return cause ? { outcome: "split", cause, again: "cut" } : { outcome: "data", bytes };
  }
  const words = wordsOf(reply, letter);
  const failed = (why: string) => ({ outcome: "failed", cause: `${why} (${words})` }) as const;
  switch (status) {
    case 404:
      return /\bnodata=404\b/.test(`${letter.url} ${letter.body}`) || /\bno data\b/i.test(words)
        ? { outcome: "none" }
        : failed("it has no such service");
    case 413:
    case 414:
      return { outcome: "split", cause: `the request is too large (${words})` };
    case 500:
      return { outcome: "split", cause: `it failed (${words})`, again: "error" };
    case 429:
    case 503:
      return { ...failed("it is busy"), again: "busy", waitMs: retryAfterMs(headers) };
    case 408:
    case 502:
    case 504:
      return { ...failed("it did not answer in time"), again: "broken" };
    case 401:
      return failed(letter.login ? "it refused the user and password" : "it needs credentials");
    case 403:
      return failed(letter.login ? "this user may not have the data" : "the data are restricted");
    default:
      return failed("it refused the request");
  }
}

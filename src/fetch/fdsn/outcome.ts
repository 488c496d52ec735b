/** What a centre's response means, by the status codes of the FDSN specifications. */

import type { HttpRequest, HttpResponse } from "./exchange.ts";
import { type Format, textOf, validateResponse } from "./validate-response.ts";

export type RequestResult =
  /** The centre's bytes, whole. */
  | { outcome: "data"; bytes: Uint8Array }
  /** The centre has nothing for this request. */
  | { outcome: "none" }
  /** Smaller requests may succeed. Where there is none smaller, it is a failure. */
  | { outcome: "split"; cause: string }
  | { outcome: "failed"; cause: string };

/** An outcome, and whether it is worth another try. */
export type Attempt = RequestResult & { status?: number; again?: RetryReason; waitMs?: number };

export type RetryReason = "broken" | "busy" | "cut" | "error";

/** Seconds or a date, which is counted from the centre's own clock. */
function retryAfterMs(headers: Headers): number | undefined {
  const text = headers.get("Retry-After")?.trim() ?? "";
  const now = Date.parse(headers.get("Date") ?? "") || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(text) ? 1000 * +text : Date.parse(text) - now;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

/** The centre's explanation, as one short line that is safe on a terminal. */
function describeResponse({ status, bytes }: HttpResponse, request: HttpRequest): string {
  // An error's page may repeat the request.
  if (request.secret) return `HTTP ${status}`;
  let text = textOf(bytes.subarray(0, 4096)).split(/Usage details|^Request:/m)[0];
  const secrets = [...Object.values(request.login ?? {}), ...request.jwt?.split(".") ?? []];
  for (const secret of secrets) text = text.replaceAll(secret, "…");
  const words = text.replace(/^Error \d+:|<[^>]*>|Digest .*/g, " ").replace(/[\s\p{C}]+/gu, " ")
    .trim();
  return `HTTP ${status}${words && `: ${words.slice(0, 200)}`}`;
}

export function classifyResponse(
  response: HttpResponse,
  request: HttpRequest,
  format: Format,
): Attempt {
  const { status, bytes, headers } = response;
  if (status === 204) return { outcome: "none" };
  if (status === 200) {
    // Some centres say "no data" so, but it may also be an answer cut before its first byte.
    if (!bytes.length && !response.broken) return { outcome: "none", again: "error" };
    const cause = response.broken
      ? `its answer broke off (${response.broken})`
      : validateResponse(bytes, format);
    return cause ? { outcome: "split", cause, again: "cut" } : { outcome: "data", bytes };
  }
  const words = describeResponse(response, request);
  const failed = (why: string) => ({ outcome: "failed", cause: `${why} (${words})` }) as const;
  switch (status) {
    case 404:
      return /\bnodata=404\b/.test(`${request.url} ${request.body}`) || /\bno data\b/i.test(words)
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
      if (request.jwt) return failed("it refused the JWT, which may have expired");
      return failed(request.login ? "it refused the user and password" : "it needs credentials");
    case 403:
      return failed(
        request.login || request.jwt
          ? "this user may not have the data"
          : "the data are restricted",
      );
    default:
      return failed("it refused the request");
  }
}

/** One request over HTTP, through its redirects and its Digest challenge, with no retry. */

import { AimbatError, messageOf } from "../../errors.ts";
import { VERSION } from "../../version.ts";
import { answerChallenge, type Login } from "./digest.ts";
import { setTimeout as delay } from "node:timers/promises";
import PQueue from "npm:p-queue@10.0.0";

/** Requests can bunch on the way, so a centre's second is taken to be a little longer. */
const SECOND_MS = 1150;

/** Fails with the signal's own reason, which Node would wrap. */
export const sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
  delay(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());

/** Keeps the requests to one host within its limits. */
export class RateLimit {
  /** A request keeps its connection through its redirects and its retries. */
  readonly connections: PQueue;
  #starts: number[] = [];
  #pausedUntil = 0;

  /** So many requests may start in any period of this length. */
  readonly #most: number;
  readonly #periodMs: number;

  constructor(connections: number, perSecond: number, private signal?: AbortSignal) {
    this.connections = new PQueue({ concurrency: connections });
    this.#most = Math.ceil(perSecond);
    this.#periodMs = SECOND_MS * this.#most / perSecond;
  }

  /** Waits until one more request may start, and counts it. */
  async waitToStart(): Promise<void> {
    for (;;) {
      const oldest = this.#starts.length < this.#most ? -Infinity : this.#starts[0];
      const wait = Math.max(this.#pausedUntil, oldest + this.#periodMs) - performance.now();
      if (wait <= 0) break;
      await sleep(wait, this.signal);
    }
    if (this.#starts.push(performance.now()) > this.#most) this.#starts.shift();
  }

  /** A busy centre is busy for all our requests, not only for the one that it told. */
  pause(ms: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + ms);
  }
}

export interface HttpRequest {
  url: string;
  /** Makes it a POST. */
  body?: string;
  login?: Login;
  /** Sent as `Authorization: Bearer`. */
  jwt?: string;
  /** The body is a credential. */
  secret?: boolean;
}

export interface HttpResponse {
  status: number;
  headers: Headers;
  bytes: Uint8Array;
  /** Why the answer began and did not end. */
  broken?: string;
}

interface Connection {
  limit: RateLimit;
  /** How long the centre may say nothing. */
  silenceMs: number;
  signal?: AbortSignal;
}

const USER_AGENT = `aimbat-ts/${VERSION} (Deno/${Deno.version.deno})`;
const REDIRECTS = [301, 302, 303, 307, 308];
/** As in Python's urllib. */
const MOST_REDIRECTS = 10;
/** An answer is held in memory until it is known to be whole. */
const MOST_BYTES = 2 ** 29;

/** An answer that outgrew the memory set aside for it. */
export class TooLarge extends AimbatError {}

/** The last link of the runtime's chain of causes, such as "Connection refused". */
export function causeOf(error: unknown): string {
  return messageOf((error as Error).cause ?? error).split(": ").at(-1)!;
}

/** A certificate that is refused once is refused every time. */
function explainCertificate(error: unknown): never {
  const words = `${messageOf(error)} ${messageOf((error as Error)?.cause ?? "")}`;
  if (!/invalid peer certificate/.test(words)) throw error;
  throw new AimbatError(
    `its certificate is not trusted (${causeOf(error)}). If it comes from an issuer that you ` +
      "trust, such as your institute's proxy, set DENO_CERT to that issuer's PEM file",
  );
}

/** The same server, or its https where it was first reached by http. */
function isSameHost(first: URL, now: URL): boolean {
  return first.origin === now.origin ||
    (now.protocol === "https:" && first.hostname === now.hostname && !first.port && !now.port);
}

async function send(url: URL, init: RequestInit, connection: Connection): Promise<HttpResponse> {
  await connection.limit.waitToStart();
  const silence = new AbortController();
  const giveUp = () =>
    silence.abort(new Error(`it was silent for ${connection.silenceMs / 1000} s`));
  let timer = setTimeout(giveUp, connection.silenceMs);
  try {
    const signal = AbortSignal.any([silence.signal, connection.signal ?? []].flat());
    const { status, headers, body } = await fetch(url, { ...init, redirect: "manual", signal })
      .catch(explainCertificate);
    const chunks: Uint8Array[] = [];
    let length = 0;
    try {
      for await (const chunk of body ?? []) {
        clearTimeout(timer);
        timer = setTimeout(giveUp, connection.silenceMs);
        chunks.push(chunk);
        length += chunk.length;
        if (length > MOST_BYTES) throw new TooLarge(`its answer is over ${MOST_BYTES >> 20} MiB`);
      }
    } catch (error) {
      if (error instanceof TooLarge || connection.signal?.aborted) throw error;
      return { status, headers, bytes: new Uint8Array(), broken: causeOf(error) };
    }
    const bytes = new Uint8Array(length);
    chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
    return { status, headers, bytes };
  } finally {
    clearTimeout(timer);
  }
}

/** Throws an AimbatError where trying again cannot help, and any other error where it may. */
export async function exchange(
  request: HttpRequest,
  connection: Connection,
): Promise<HttpResponse> {
  const { body, login, jwt, secret } = request;
  const first = new URL(request.url);
  const method = body === undefined ? "GET" : "POST";
  let [url, redirects, challenges] = [first, 0, 0];
  let authorization: string | undefined;
  for (;;) {
    const headers = new Headers({ "User-Agent": USER_AGENT });
    if (body) headers.set("Content-Type", secret ? "application/octet-stream" : "text/plain");
    if (jwt) headers.set("Authorization", `Bearer ${jwt}`);
    if (authorization) headers.set("Authorization", authorization);
    const response = await send(url, { method, headers, body }, connection);
    const location = response.headers.get("Location");

    if (REDIRECTS.includes(response.status) && location) {
      const next = URL.parse(location, url);
      if (!next || !/^https?:$/.test(next.protocol)) {
        throw new AimbatError("it redirects to what is not a web address");
      }
      if (++redirects > MOST_REDIRECTS) throw new AimbatError("it redirects without end");
      if ((secret || jwt) && !isSameHost(first, next)) {
        throw new AimbatError(`it redirects to ${next.origin}, where the token does not follow`);
      }
      next.username = next.password = "";
      [url, authorization, challenges] = [next, undefined, 0];
    } else if (response.status === 401 && login) {
      if (!isSameHost(first, url)) {
        throw new AimbatError(
          `it redirects to ${url.origin}, which asks for a password. Credentials never follow ` +
            "to another host: if you trust it, name it as the centre and in the credentials",
        );
      }
      const challenge = response.headers.get("WWW-Authenticate") ?? "";
      // A stale nonce means that the password was right but came too late.
      if (challenges++ > (/stale="?true/i.test(challenge) ? 1 : 0)) return response;
      authorization = answerChallenge(challenge, login, method, url.pathname + url.search);
      if (!authorization) throw new AimbatError("it asks for a password, but not by HTTP Digest");
    } else return response;
  }
}

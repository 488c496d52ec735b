/** Asks data centres: within their limits, again when that may help, and for whole answers only. */

import { AimbatError, explaining, type Warn } from "../../errors.ts";
import { type Centre, type Service, serviceUrl } from "./centres.ts";
import type { Credentials } from "./credentials.ts";
import type { Login } from "./digest.ts";
import { causeOf, exchange, type HttpRequest, RateLimit, sleep, TooLarge } from "./exchange.ts";
import { type Attempt, classifyResponse, type RequestResult, type RetryReason } from "./outcome.ts";
import { bulkBody, type QueryParameters, queryString, type Selection } from "./request.ts";
import { readRoutes, type Route } from "./routing.ts";
import { type Format, textOf } from "./validate-response.ts";

/** It holds no credentials, and may be stored. */
export type ServiceResponse = RequestResult & {
  url: string;
  /** Of a bulk request. */
  body?: string;
  /** When the answer came, in ISO 8601. */
  time: string;
  /** HTTP's, if the centre answered at all. */
  status?: number;
  /** Whether the request was made with a password or a token. */
  withCredentials?: boolean;
};

interface ClientOptions {
  credentials?: Credentials;
  /** Stops every request, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** Told of each wait before a request is tried again. */
  warn?: Warn;
  /** The first wait before trying again, which then doubles. */
  retryMs?: number;
  /** How long a centre may say nothing. */
  silenceMs?: number;
}

/** With waits that double from 1 s, a broken connection gets 15 s to recover, and a busy centre 4 minutes. */
const TRIES: Record<RetryReason, number> = { broken: 5, busy: 10, cut: 3, error: 2 };
const LONGEST_BACKOFF = 60;
/** A centre that asks for more than an hour is better tried by a later run. */
const LONGEST_WAIT_MS = 3_600_000;
/** ObsPy's mass downloader allows 120 s; a bulk request can take longer to begin. */
const SILENCE_MS = 300_000;
/** After so many requests in a row that used up their tries, a centre is taken to be down. */
const FAILURES_WHEN_DOWN = 3;

/** Offering the token again would not help. */
class TokenRefused extends AimbatError {}

/** A token never leaves this computer in the clear. */
function secureUrl(address: string): string {
  const url = new URL(address);
  if (!/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname)) url.protocol = "https:";
  return url.href;
}

/** One client serves a whole run, so that the limits hold however many requests wait. */
export class Client {
  #limits = new Map<string, RateLimit>();
  #failures = new Map<string, number>();
  #tokenLogins = new Map<string, Promise<Login | undefined>>();

  constructor(private options: ClientOptions = {}) {}

  /** A GET. Whatever the centre does, the answer says so, and nothing is thrown. */
  query(centre: Centre, service: Service, parameters: QueryParameters): Promise<ServiceResponse> {
    return this.#askService(centre, service, `?${queryString(parameters)}`);
  }

  /** A POST of many channels and windows. */
  bulk(
    centre: Centre,
    service: "station" | "dataselect",
    parameters: QueryParameters,
    selections: readonly Selection[],
  ): Promise<ServiceResponse> {
    return this.#askService(centre, service, "", bulkBody(parameters, selections));
  }

  /** Asks a routing service who holds the selections. Throws on failure. */
  async route(
    centre: Centre,
    service: "station" | "dataselect",
    selections: readonly Selection[],
  ): Promise<Route[]> {
    const alternative = service === "station" ? false : undefined;
    const body = bulkBody({ service, format: "post", alternative }, selections);
    const answer = await this.#ask(centre, { url: `${centre.url}/query`, body }, "text");
    if (answer.outcome === "none") return [];
    return explaining(`cannot get routes from ${centre.name}`, () => {
      if (answer.outcome !== "data") throw new AimbatError(answer.cause);
      return readRoutes(textOf(answer.bytes), selections);
    });
  }

  async #askService(
    centre: Centre,
    service: Service,
    search: string,
    body?: string,
  ): Promise<ServiceResponse> {
    const url = serviceUrl(centre, service) + search;
    const failed = (cause: string) =>
      ({ outcome: "failed", cause, url, body, time: now() }) as const;
    if (centre.lacks.includes(service)) return failed(`it has no ${service} service`);
    if (service !== "dataselect") return await this.#ask(centre, { url, body }, "xml");
    const { credentials } = this.options;
    if (credentials?.kindAt(centre) === "JWT") {
      const request = { url: secureUrl(url), body, jwt: credentials.jwtAt(centre) };
      return await this.#ask(centre, request, "miniseed");
    }
    for (let renewed = false;; renewed = true) {
      const own = credentials?.loginAt(centre);
      const traded = own ? undefined : this.#tokenLogin(centre);
      let login: Login | undefined;
      try {
        login = own ?? await traded;
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
        if (!(error instanceof TokenRefused)) this.#tokenLogins.delete(centre.url);
        return failed(error.message);
      }
      const url = serviceUrl(centre, service, login ? "queryauth" : "query") + search;
      const answer = await this.#ask(centre, { url, body, login }, "miniseed");
      if (answer.status !== 401 || own || !login || renewed) return answer;
      // What a token is traded for expires, perhaps in the middle of a long run.
      if (this.#tokenLogins.get(centre.url) === traded) this.#tokenLogins.delete(centre.url);
    }
  }

  #tokenLogin(centre: Centre): Promise<Login | undefined> | undefined {
    const token = this.options.credentials?.eidaToken();
    if (!token) return undefined;
    const login = this.#tokenLogins.get(centre.url) ?? this.#trade(centre, token);
    this.#tokenLogins.set(centre.url, login);
    return login;
  }

  /** Only a centre whose description offers `auth` is shown the token, and never in the clear. */
  async #trade(centre: Centre, token: string): Promise<Login | undefined> {
    const wadl = { url: serviceUrl(centre, "dataselect", "application.wadl") };
    const offer = await this.#ask(centre, wadl, "any");
    // To go on without the token would give "no data" for what is only restricted.
    if ("cause" in offer && offer.status !== 404) throw new AimbatError(offer.cause);
    if (offer.outcome !== "data" || !/path=["']\/?auth["']/.test(textOf(offer.bytes))) {
      this.options.warn?.(`${centre.name} takes no EIDA token, so only open data are asked of it`);
      return undefined;
    }
    const url = secureUrl(serviceUrl(centre, "dataselect", "auth"));
    const answer = await this.#ask(centre, { url, body: token, secret: true }, "any");
    const text = answer.outcome === "data" ? textOf(answer.bytes).trim() : "";
    const [, user, password] = /^([^\s:]+):(\S+)$/.exec(text) ?? [];
    if (password) return { user, password };
    const cause = "cause" in answer ? answer.cause : "it gave no user and password";
    if ((answer.status ?? 500) >= 429) throw new AimbatError(cause);
    throw new TokenRefused(`it did not take the EIDA token, which may have expired: ${cause}`);
  }

  async #ask(centre: Centre, request: HttpRequest, format: Format): Promise<ServiceResponse> {
    const { signal, warn, retryMs = 1000 } = this.options;
    const { host } = new URL(centre.url);
    const limit = this.#limits.get(host) ??
      new RateLimit(centre.connections, centre.perSecond, signal);
    this.#limits.set(host, limit);
    const failures = () => this.#failures.get(centre.url) ?? 0;

    return await limit.connections.add(async () => {
      const tries = { broken: 0, busy: 0, cut: 0, error: 0 };
      for (;;) {
        const { again, waitMs: askedMs = 0, ...result } = await this.#attempt(
          limit,
          request,
          format,
        );
        const answer: ServiceResponse = {
          ...result,
          url: request.url,
          body: request.body,
          time: now(),
        };
        if (request.login || request.jwt) answer.withCredentials = true;
        const waitMs = result.status === 502 ? centre.restMs : askedMs;
        const absent = again === "broken" || again === "busy";
        if (!absent) this.#failures.delete(centre.url);
        if (!again) return answer;
        const cause = "cause" in answer ? answer.cause : "its answer is empty";
        if (waitMs > LONGEST_WAIT_MS) {
          const minutes = Math.round(waitMs / 60_000);
          return { ...answer, outcome: "failed", cause: `${cause} for ${minutes} minutes` };
        }
        limit.pause(waitMs);
        if (++tries[again] >= TRIES[again] || failures() >= FAILURES_WHEN_DOWN) {
          if (absent) this.#failures.set(centre.url, failures() + 1);
          return answer;
        }
        const wait = waitMs || retryMs * Math.min(2 ** (tries[again] - 1), LONGEST_BACKOFF);
        warn?.(`${centre.name}: ${cause}; trying again in ${Math.ceil(wait / 1000)} s`);
        if (again === "busy") limit.pause(wait);
        else await sleep(wait, signal);
      }
    });
  }

  async #attempt(limit: RateLimit, request: HttpRequest, format: Format): Promise<Attempt> {
    const { signal, silenceMs = SILENCE_MS } = this.options;
    try {
      const response = await exchange(request, { limit, silenceMs, signal });
      return { ...classifyResponse(response, request, format), status: response.status };
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Deno.errors.NotCapable) throw error;
      if (error instanceof TooLarge) return { outcome: "split", cause: error.message };
      if (error instanceof AimbatError) return { outcome: "failed", cause: error.message };
      const cause = `the connection failed (${causeOf(error)})`;
      return { outcome: "failed", cause, again: "broken" };
    }
  }
}

const now = () => new Date().toISOString();

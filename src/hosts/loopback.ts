/** A page on this machine alone, for whoever has its token. It knows no path on the disk. */
import { timingSafeEqual } from "node:crypto";
import { messageOf } from "../errors.ts";
import { pickerDocument } from "./html.ts";

export interface PickerServer {
  /** The page's address, with the token. */
  url: string;
  /** Answers the requests under way, and stops. */
  close(): Promise<void>;
}

/** Room for a change to each of 20,000 traces. */
export const MOST_REQUEST_BYTES = 4 << 20;

export const HEADERS = {
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
};

export const refusal = (status: number, text: string): Response =>
  new Response(text, { status, headers: HEADERS });

/** By method and path, as in "GET /state". `tab` is the name that the browser's tab gave itself. */
export type Routes = Record<
  string,
  (request: Request, tab: string | null) => Response | Promise<Response>
>;

export function serveLoopback(
  page: { title: string; script: string },
  routes: Routes,
): PickerServer {
  const token = crypto.getRandomValues(new Uint8Array(24)).toHex();
  const server = Deno.serve({
    hostname: "127.0.0.1",
    port: 0,
    onListen() {},
    onError(error) {
      console.error(error);
      return refusal(500, messageOf(error));
    },
  }, route);
  const host = `127.0.0.1:${server.addr.port}`;
  const { html, policy } = pickerDocument({ ...page, connect: `'self' ws://${host}` });

  async function route(request: Request): Promise<Response> {
    const url = URL.parse(request.url);
    if (!url || !isOurs(request, host) || !isSame(url.searchParams.get("token") ?? "", token)) {
      return refusal(403, "Open the whole address that the command printed.");
    }
    const asked = `${request.method} ${url.pathname}`;
    if (Object.hasOwn(routes, asked)) {
      return await routes[asked](request, url.searchParams.get("tab"));
    }
    if (asked !== "GET /") return refusal(404, "There is no such page.");
    return new Response(html, {
      headers: {
        ...HEADERS,
        "content-type": "text/html; charset=utf-8",
        "content-security-policy": `${policy}; frame-ancestors 'none'`,
      },
    });
  }

  return { url: `http://${host}/?token=${token}`, close: () => server.shutdown() };
}

/** A route that takes a body of JSON, and refuses any other. */
export function takingJson(
  answer: (body: unknown, tab: string | null) => Promise<Response>,
): Routes[string] {
  return async (request, tab) => {
    // The server reads no further than the stated length, so a body without one is not read at all.
    const length = Number(request.headers.get("content-length") ?? NaN);
    if (!(length <= MOST_REQUEST_BYTES) || request.headers.has("transfer-encoding")) {
      return refusal(413, "The request is too long, or does not state its length.");
    }
    const body: unknown = await request.json().catch(() => undefined);
    if (body === undefined) return refusal(400, "The request is not JSON.");
    return await answer(body, tab);
  };
}

/** Host stops a foreign name that resolves to this machine; Origin stops a foreign page. */
function isOurs({ headers }: Request, host: string): boolean {
  return headers.get("host") === host && [null, `http://${host}`].includes(headers.get("origin"));
}

function isSame(given: string, token: string): boolean {
  const [a, b] = [given, token].map((text) => new TextEncoder().encode(text));
  return a.length === b.length && timingSafeEqual(a, b);
}

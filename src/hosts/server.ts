/** Serves one session to the browser. It knows no path on the disk, so it can serve no file. */
import { timingSafeEqual } from "node:crypto";
import { messageOf } from "../errors.ts";
import { packOpening } from "../picker/opening.ts";
import type { PickerSession } from "../picker/session.ts";
import { widgetBundle } from "./bundle.ts";
import { pickerDocument } from "./html.ts";
import { startWorker } from "./worker.ts";

export interface PickerServer {
  /** The page's address, with the token. */
  url: string;
  /** Answers the requests under way, and stops. */
  close(): Promise<void>;
}

/** Room for a change to each of 20,000 traces. */
export const MOST_REQUEST_BYTES = 4 << 20;

const HEADERS = {
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
};

const refusal = (status: number, text: string): Response =>
  new Response(text, { status, headers: HEADERS });
const json = (value: unknown): Response => Response.json(value, { headers: HEADERS });

export async function servePicker(session: PickerSession, title: string): Promise<PickerServer> {
  const script = await widgetBundle("server");
  const token = crypto.getRandomValues(new Uint8Array(24)).toHex();
  /** Each open tab's socket, and the name that the tab gave itself. */
  const tabs = new Map<WebSocket, string | null>();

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
  const { html, policy } = pickerDocument({ title, script, connect: `'self' ws://${host}` });

  async function route(request: Request): Promise<Response> {
    const url = URL.parse(request.url);
    if (!url || !isOurs(request, host) || !isSame(url.searchParams.get("token") ?? "", token)) {
      return refusal(403, "Open the whole address that the command printed.");
    }
    const tab = url.searchParams.get("tab");
    switch (`${request.method} ${url.pathname}`) {
      case "GET /":
        return new Response(html, {
          headers: {
            ...HEADERS,
            "content-type": "text/html; charset=utf-8",
            "content-security-policy": `${policy}; frame-ancestors 'none'`,
          },
        });
      case "GET /opening":
        return new Response(packOpening(session.opening), { headers: HEADERS });
      case "GET /state":
        return json(session.state());
      case "GET /changes":
        return follow(request, tab);
      case "POST /request":
        return await answer(request, tab);
      default:
        return refusal(404, "There is no such page.");
    }
  }

  function follow(request: Request, tab: string | null): Response {
    if (request.headers.get("upgrade") !== "websocket") return refusal(400, "This is a WebSocket.");
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onopen = () => {
      tabs.set(socket, tab);
      socket.send(JSON.stringify(session.state()));
    };
    socket.onclose = () => {
      tabs.delete(socket);
      // With the last tab goes the Cancel button.
      if (tabs.size === 0) session.stop();
    };
    return response;
  }

  async function answer(request: Request, tab: string | null): Promise<Response> {
    // The server reads no further than the stated length, so a body without one is not read at all.
    const length = Number(request.headers.get("content-length") ?? NaN);
    if (!(length <= MOST_REQUEST_BYTES) || request.headers.has("transfer-encoding")) {
      return refusal(413, "The request is too long, or does not state its length.");
    }
    const body: unknown = await request.json().catch(() => undefined);
    if (body === undefined) return refusal(400, "The request is not JSON.");
    const reply = await session.perform(
      body,
      startWorker,
      (progress) => tell((name) => name === tab, { progress }),
    );
    tell((name) => name !== tab, reply.state);
    return json(reply);
  }

  function tell(isFor: (tab: string | null) => boolean, news: unknown): void {
    for (const [socket, name] of tabs) {
      if (isFor(name) && socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(news));
    }
  }

  return {
    url: `http://${host}/?token=${token}`,
    close() {
      session.stop();
      for (const socket of tabs.keys()) socket.close();
      return server.shutdown();
    },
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

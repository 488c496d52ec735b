/** Serves one session to the browser. */
import { AimbatError } from "../errors.ts";
import { answerWanted } from "../picker/excerpts.ts";
import { isSentWhole, packFirstScreen, packOpening } from "../picker/opening.ts";
import type { PickerSession } from "../picker/session.ts";
import { widgetBundle } from "./bundle.ts";
import { HEADERS, type PickerServer, refusal, serveLoopback, takingJson } from "./loopback.ts";
import { startWorker } from "./worker.ts";

const json = (value: unknown): Response => Response.json(value, { headers: HEADERS });
const bytes = (body: Uint8Array<ArrayBuffer>): Response => new Response(body, { headers: HEADERS });

export async function servePicker(session: PickerSession, title: string): Promise<PickerServer> {
  /** Each open tab's socket, and the name that the tab gave itself. */
  const tabs = new Map<WebSocket, string | null>();
  const server = serveLoopback({ title, script: await widgetBundle("server") }, {
    "GET /opening": () => bytes(opening()),
    "POST /excerpts": takingJson((body) => Promise.resolve(excerpts(body))),
    "GET /state": () => json(session.state()),
    "GET /changes": follow,
    "POST /request": takingJson(answer),
  });

  function opening(): Uint8Array<ArrayBuffer> {
    const { measurement, options } = session;
    return isSentWhole(measurement.gather)
      ? packOpening(session.opening)
      : packFirstScreen(measurement, options);
  }

  function excerpts(asked: unknown): Response {
    try {
      return bytes(answerWanted(session.measurement, asked));
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      return refusal(400, error.message);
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

  async function answer(body: unknown, tab: string | null): Promise<Response> {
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
    url: server.url,
    close() {
      session.stop();
      for (const socket of tabs.keys()) socket.close();
      return server.close();
    },
  };
}

/** Serves the review of a study to the browser. */
import { packAnswer } from "../../picker/review-protocol.ts";
import type { ReviewSession } from "./session.ts";
import { widgetBundle } from "../bundle.ts";
import { HEADERS, type PickerServer, serveLoopback, takingJson } from "../loopback.ts";

export async function serveReview(session: ReviewSession, title: string): Promise<PickerServer> {
  return serveLoopback({ title, script: await widgetBundle("review-server") }, {
    "POST /request": takingJson(async (body, tab) =>
      new Response(packAnswer(await session.answer(body, tab ?? "")), { headers: HEADERS })
    ),
  });
}

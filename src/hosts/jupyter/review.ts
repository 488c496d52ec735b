/** The kernel's end of a study's review in a notebook. */
import type { Answered, ReviewQuestion } from "../../picker/jupyter-wire.ts";
import { packAnswer } from "../../picker/review-protocol.ts";
import type { ReviewSession } from "../review/session.ts";
import { widgetBundle } from "../bundle.ts";
import { Comm, inTurn } from "./comm.ts";

/** Shows the review in the output of the running cell. */
export async function showReview(session: ReviewSession, title: string): Promise<void> {
  const script = await widgetBundle("review-jupyter");
  const comm: Comm<Answered<ReviewQuestion>> = new Comm(async ({ id, tab, request }) => {
    const answer = packAnswer(await session.answer(request, tab));
    await inTurn(() => comm.send("answer", answer, id));
  });
  await inTurn(() => comm.open(script, title));
}

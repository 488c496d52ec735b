/** The view of a station, joined to a review. */
import { eventLabel, type ReviewResponse } from "../../src/picker/review-protocol.ts";
import type { Keyboard } from "../keyboard.ts";
import type { ReviewState } from "./state.ts";
import { stationView } from "./station.ts";

function checked(answer: ReviewResponse): ReviewResponse {
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export async function openStation(
  review: ReviewState,
  parent: HTMLElement,
  station: string,
  phase: string,
  signal: AbortSignal,
  onClose: () => void,
  keyboard: Keyboard,
): Promise<void> {
  const { history, error } = await review.store(() => ({ type: "station", station, phase }));
  if (!history) return review.set({ alert: error });
  if (signal.aborted) return;
  const leaving = new AbortController();
  let before = history.edits;
  stationView(
    parent,
    history,
    {
      async onEdit(after) {
        const answer = await review.store(() => (
          { type: "stationEdits", station, phase, before, after }
        ));
        before = checked(answer).history!.edits;
        review.reload();
        return answer.history!;
      },
      loadTraces: async (names) =>
        checked(await review.ask({ type: "stationTraces", station, names })).traces!,
      onOpenEvent(name, band) {
        leaving.abort();
        onClose();
        review.go(eventLabel({ name, band }));
      },
      onClose,
    },
    AbortSignal.any([signal, leaving.signal]),
    keyboard,
  );
}

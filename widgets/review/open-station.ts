/** The view of a station, joined to a review. */
import { type Answer, keyOf } from "../../src/picker/review-protocol.ts";
import type { Keyboard } from "../keyboard.ts";
import type { Sitting } from "./state.ts";
import { stationView } from "./station.ts";

function checked(answer: Answer): Answer {
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export async function openStation(
  sitting: Sitting,
  parent: HTMLElement,
  station: string,
  phase: string,
  signal: AbortSignal,
  onClose: () => void,
  keyboard: Keyboard,
): Promise<void> {
  const { history, error } = await sitting.store(() => ({ type: "station", station, phase }));
  if (!history) return sitting.set({ alert: error });
  if (signal.aborted) return;
  const leaving = new AbortController();
  let before = history.edits;
  stationView(
    parent,
    history,
    {
      async onEdit(after) {
        const answer = await sitting.store(() => (
          { type: "stationEdits", station, phase, before, after }
        ));
        before = checked(answer).history!.edits;
        sitting.reload();
        return answer.history!;
      },
      loadTraces: async (names) =>
        checked(await sitting.ask({ type: "stationTraces", station, names })).traces!,
      onOpenEvent(name, band) {
        leaving.abort();
        onClose();
        sitting.go(keyOf({ name, band }));
      },
      onClose,
    },
    AbortSignal.any([signal, leaving.signal]),
    keyboard,
  );
}

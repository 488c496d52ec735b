/** How an event is opened. It is the way to measure one that failed. */
import type { OpeningFields } from "../../src/picker/review-protocol.ts";
import { Button, type Html, html, TextField, useSignal } from "../ui.ts";
import type { LoadedEvent, ReviewState } from "./state.ts";

const FIELDS: [name: keyof OpeningFields, label: string, example: string, size: number][] = [
  ["phase", "Phase", "P, S, PKIKP…", 12],
  ["startPick", "Starting pick", "t0…t9, a, model", 14],
  ["origin", "Origin time", "2011-09-15T19:31:04.08, or reference", 34],
];

export function OpeningForm({ review, event }: { review: ReviewState; event: LoadedEvent }): Html {
  const typed = useSignal(event.fields);
  const measure = (): void =>
    void review.setFields(
      Object.fromEntries(FIELDS.map(([name]) => [name, typed.value[name]?.trim()])),
    );
  const fields = FIELDS.map(([name, label, placeholder, size]) =>
    html`
      <${TextField} ...${{ label, placeholder, size }} value=${typed.value[name] ?? ""}
        onType=${(text: string) =>
          typed.value = { ...typed.value, [name]: text }} onEnter=${measure} />
    `
  );
  // No field helps where the host could not even read the event's edits.
  return html`
    <div class="review-fields" role="group" aria-label="How the event is opened">
      ${event.failure && html`<p>${event.failure}</p>`}
      ${event.revision && html`${fields}<${Button} onClick=${measure}>Measure<//>`}
    </div>
  `;
}

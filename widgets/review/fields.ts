/** How an event is opened. It is the way to measure one that failed. */
import type { OpeningFields } from "../../src/picker/review-protocol.ts";
import { element, labelled } from "../dom.ts";
import type { LoadedEvent, ReviewState } from "./state.ts";

const FIELDS: Record<keyof OpeningFields, [label: string, example: string, size: number]> = {
  phase: ["Phase", "P, S, PKIKP…", 12],
  startPick: ["Starting pick", "t0…t9, a, model", 14],
  origin: ["Origin time", "2011-09-15T19:31:04.08, or reference", 34],
};

export function openingForm(
  review: ReviewState,
  { fields, failure, revision }: LoadedEvent,
): HTMLElement {
  // No field helps where the host could not even read the event's edits.
  if (!revision) return element("div", { class: "review-fields" }, element("p", {}, failure));
  const inputs = Object.entries(FIELDS).map(([name, [label, placeholder, size]]) => {
    const value = fields[name as keyof OpeningFields] ?? "";
    return { name, label, input: element("input", { type: "text", placeholder, size, value }) };
  });
  const measure = (): void => {
    const given = inputs.map(({ name, input }) => [name, input.value.trim() || undefined]);
    review.setFields(Object.fromEntries(given));
  };
  return element(
    "div",
    { class: "review-fields", role: "group", "aria-label": "How the event is opened" },
    failure && element("p", {}, failure),
    element(
      "div",
      { onkeydown: ({ key }: KeyboardEvent) => key === "Enter" && measure() },
      ...inputs.map(({ label, input }) => labelled(label, input)),
    ),
    element("button", { type: "button", onclick: measure }, "Measure"),
  );
}

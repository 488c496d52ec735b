/** The fields above the page's picker. They stand for the flags of a command. */
import { PHASES } from "../../src/earth/travel-time.ts";
import type { Choice } from "../../src/gather/choose.ts";
import type { Measurement } from "../../src/measurement/measurement.ts";
import { PICKS, type Settings } from "../../src/measurement/recipe/settings.ts";
import { choice, element, labelled } from "../dom.ts";
import { FIELD_LABELS } from "../../src/remedies.ts";

const typedIn = ({ value }: HTMLInputElement): string | undefined => value.trim() || undefined;

/** Which of the records in SAC files to open. */
export function choiceFields(onchange: (choice: Choice) => void) {
  const changed = (): void => onchange({ event: typedIn(event), component: typedIn(component) });
  const event = element("input", { type: "text", onchange: changed });
  const component = element("input", { type: "text", class: "short", onchange: changed });
  return {
    nodes: [labelled(FIELD_LABELS.event, event), labelled(FIELD_LABELS.component, component)],
    show(choice: Choice): void {
      [event.value, component.value] = [choice.event ?? "", choice.component ?? ""];
    },
  };
}

/** The settings that the picker has no control for. An empty field leaves it to the files. */
export function settingFields(onchange: (settings: Partial<Settings>) => void) {
  const headers = [...PICKS, "a", "f"].map((name) => [name, name.toUpperCase()]);
  const pick = choice([...headers, ["model", "Predicted"]], (startPick) => onchange({ startPick }));
  const phases = element(
    "datalist",
    { id: "phases" },
    ...PHASES.map((value) => element("option", { value })),
  );
  const phase: HTMLInputElement = element("input", {
    type: "text",
    class: "short",
    list: phases.id,
    title: "Naming the phase predicts the starting pick of the traces that have none",
    onchange: () => onchange({ phase: typedIn(phase) ?? null }),
  });
  const origin: HTMLInputElement = element("input", {
    type: "text",
    class: "long",
    placeholder: "as in the files",
    title: 'For files with no O: a UTC time such as 2011-09-15T19:31:04.08, or "reference"',
    onchange: () => onchange({ origin: typedIn(origin) ?? null }),
  });
  const shift: HTMLInputElement = element("input", {
    type: "text",
    inputmode: "decimal",
    class: "short",
    placeholder: "no limit",
    title: "How far a time may lie from its starting pick, beyond the array's median shift",
    onchange: () => onchange({ shiftLimit: typedIn(shift) ? Number(shift.value) : null }),
  });
  return {
    nodes: [
      labelled(FIELD_LABELS.pick, pick),
      labelled(FIELD_LABELS.phase, phase),
      labelled(FIELD_LABELS.origin, origin),
      labelled(FIELD_LABELS.maxShift, shift),
      phases,
    ],
    show({ decisions, setup }: Measurement): void {
      pick.value = decisions.get("startPick");
      [phase.value, phase.placeholder] = [decisions.get("phase") ?? "", setup.phase];
      origin.value = decisions.get("origin") ?? "";
      shift.value = `${decisions.get("shiftLimit") ?? ""}`;
    },
  };
}

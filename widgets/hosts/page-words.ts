/** The library's messages name flags and commands. The page has fields in their place. */
import { withoutFlag } from "../toolbar.ts";

/** The page's fields, by the flag that each stands for. */
export const FIELD_LABELS = {
  event: "Event",
  component: "Component",
  pick: "Starting pick",
  phase: "Phase",
  origin: "Origin time",
  "max-shift": "Largest shift (s)",
};

export const PREDICTED = "Predicted";

const FLAG = `--(${Object.keys(FIELD_LABELS).join("|")})\\b`;

export function inPageWords(message: string): string {
  const field = (flag: string): string =>
    `the field ${FIELD_LABELS[flag as keyof typeof FIELD_LABELS]}`;
  return withoutFlag(message)
    .replace(
      /\b([Gg])ive --pick model/g,
      (_, g) => `${g === "G" ? "Choose" : "choose"} ${PREDICTED} in ${field("pick")}`,
    )
    .replaceAll("give --origin reference", `type "reference" in ${field("origin")}`)
    .replaceAll("Give --origin", "Give the origin time")
    .replaceAll("Leave --origin out", `Leave ${field("origin")} empty`)
    .replaceAll("give a --window", "set a window")
    .replaceAll(" with aimbat ttpick", "")
    .replace(new RegExp(`with ${FLAG}( NAME| LETTER)?`, "g"), (_, flag) => `in ${field(flag)}`);
}

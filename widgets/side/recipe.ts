import type { Action } from "../../src/measurement/recipe/actions.ts";
import { describeSetting, ENTRIES, PARTS } from "../../src/measurement/recipe/settings.ts";
import { isRoutine } from "../../src/measurement/recipe/pins.ts";
import { recipeCell } from "../../src/picker/cell.ts";
import { act, asksAboutPreview } from "../commands.ts";
import { button, element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { stationLabels } from "../plots/names.ts";
import type { Store } from "../store.ts";

const MOST_LISTED = 100;

const AUTHORS = {
  default: "",
  input: "in the input",
  automatic: "automatic",
  study: "the study",
  person: "",
  picker: "click",
};

/** The edits of traces come first, then the settings in the order of the steps. */
function rank({ set, trace }: Action): number {
  return trace === undefined ? PARTS.indexOf(set) : -1;
}

function described({ set, value }: Action, traceName = ""): string {
  return `${traceName} ${ENTRIES[set].label}: ${describeSetting(set, value)}`.trim();
}

/** What was decided, and the same as a cell to paste. */
export function recipePanel(store: Store): Part {
  const list = element("ul", { class: "aimbat-recipe" });
  const cell = element("textarea", {
    readonly: true,
    rows: 10,
    wrap: "off",
    "aria-label": "The recipe as a cell",
  });
  const copy = button("Copy as a cell", "Copy the code", async () => {
    if (asksAboutPreview(store)) return;
    cell.select();
    const copied = await navigator.clipboard?.writeText(cell.value).then(() => true, () => false);
    store.say(
      copied
        ? "Copied. Paste it after the cell that opens the event."
        : "The code is selected: copy it.",
    );
  });
  const update = memo(() => [store.decided], () => {
    const { decided: view, state } = store;
    const names = new Map(view.traces.map(({ id }, i) => [id, stationLabels(store)[i]]));
    const actions = view.setup.decisions.inForce.filter((action) => !isRoutine(action))
      .filter(({ by, value }) => by !== "default" || value === "run").sort((a, b) =>
        rank(a) - rank(b)
      );
    const items = actions.slice(-MOST_LISTED).map((action) => {
      const { set, trace, by, why } = action;
      const takeBack = by === state.author && store.editable &&
        button("×", "Take this back", () => act(store, [{ set, trace } as Action]));
      const source = [AUTHORS[by], by !== "input" && why].filter(Boolean).join(": ");
      return element(
        "li",
        {},
        element(
          "span",
          {},
          described(action, names.get(trace ?? "")),
          element("small", {}, source),
        ),
        takeBack,
      );
    });
    const more = actions.length - items.length;
    list.replaceChildren(
      ...more > 0 ? [element("li", {}, `${more} more are in the cell below`)] : [],
      ...items,
    );
    cell.value = recipeCell(view);
  });
  return { node: element("div", {}, list, cell, copy), update };
}

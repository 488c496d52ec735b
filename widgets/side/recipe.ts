import type { Action } from "../../src/measurement/recipe/actions.ts";
import { recipeCell } from "../../src/picker/cell.ts";
import { act } from "../commands.ts";
import { button, element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import type { Store } from "../store.ts";

const MOST_LISTED = 100;

const LABELS: Partial<Record<Action["set"], string>> = {
  filter: "Filter",
  window: "Window of ICCS-A",
  align: "ICCS-A",
  onset: "Onset",
  fineWindow: "Fine window",
  sync: "Sync",
  refine: "ICCS-B",
  fineMaxShift: "Largest shift of ICCS-B",
  maxLag: "Largest lag",
  weights: "Weights",
  mccc: "MCCC",
};

const AUTHORS = {
  default: "",
  input: "in the input",
  automatic: "automatic",
  person: "",
  picker: "click",
};

function inWords(action: Action, name: string): string {
  const { set, value } = action;
  if (set === "selected") return `${name} ${value ? "selected" : "deselected"}`;
  if (set === "polarity") return `${name} ${value === 1 ? "not " : ""}reversed`;
  const label = action.trace === undefined
    ? LABELS[set] ?? set
    : `${name} ${set.replace(/^t/, "T").replace("markedW", "w")}`;
  if (value === "run" || value === "input") return label;
  if (action.set === "filter" && action.value) {
    return `${label} ${action.value.low ?? 0} to ${action.value.high ?? "∞"} Hz`;
  }
  if (set === "filter") return "No filter";
  if (set === "stationTerms") return `${Object.keys(value ?? {}).length} station terms`;
  if (Array.isArray(value)) return `${label} ${value.join(" to ")} s`;
  return `${label} ${
    typeof value === "number"
      ? `${value} s`
      : typeof value === "string"
      ? value
      : JSON.stringify(value ?? "none")
  }`;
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
    cell.select();
    const copied = await navigator.clipboard?.writeText(cell.value).then(() => true, () => false);
    store.say(
      copied
        ? "Copied. Paste it after the cell that opens the event."
        : "The code is selected: copy it.",
    );
  });
  const update = memo(() => [store.view], () => {
    const { view, state } = store;
    const names = new Map(view.traces.map(({ id, name }) => [id, name]));
    const rank = ({ set }: Action): number => Object.keys(LABELS).indexOf(set);
    const actions = view.setup.decisions.inForce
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
          inWords(action, names.get(trace ?? "") ?? ""),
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

import type { Action } from "../../src/measurement/recipe/actions.ts";
import { isRoutine } from "../../src/measurement/recipe/pins.ts";
import { describeSetting, ENTRIES, PARTS } from "../../src/measurement/recipe/settings.ts";
import { recipeCell } from "../../src/picker/cell.ts";
import { act, asksAboutPreview } from "../commands.ts";
import { stationLabels } from "../plots/names.ts";
import type { Store } from "../store.ts";
import { Button, type Html, html, useRef } from "../ui.ts";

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
export function RecipePanel({ store }: { store: Store }): Html {
  const { decided: view, state } = store;
  const cell = useRef<HTMLTextAreaElement>(null);
  async function copy(): Promise<void> {
    if (asksAboutPreview(store)) return;
    cell.current!.select();
    const copied = await navigator.clipboard?.writeText(cell.current!.value).then(
      () => true,
      () => false,
    );
    store.say(
      copied
        ? "Copied. Paste it after the cell that opens the event."
        : "The code is selected: copy it.",
    );
  }
  const names = new Map(view.traces.map(({ id }, i) => [id, stationLabels(store)[i]]));
  const actions = view.setup.decisions.inForce.filter((action) => !isRoutine(action))
    .filter(({ by, value }) => by !== "default" || value === "run").sort((a, b) =>
      rank(a) - rank(b)
    );
  const items = actions.slice(-MOST_LISTED).map((action) => {
    const { set, trace, by, why } = action;
    const source = [AUTHORS[by], by !== "input" && why].filter(Boolean).join(": ");
    return html`
      <li key=${`${set} ${trace}`}>
        <span>${described(action, names.get(trace ?? ""))}<small>${source}</small></span>
        ${by === state.author && store.editable &&
          html`<${Button} title="Take this back" onClick=${() =>
            act(store, [{ set, trace } as Action])}>×<//>`}
      </li>
    `;
  });
  const more = actions.length - items.length;
  return html`
    <div>
      <ul class="aimbat-recipe">${more > 0 &&
        html`<li>${`${more} more are in the cell below`}</li>`}${items}</ul>
      <textarea ref=${cell} readonly rows="10" wrap="off" aria-label="The recipe as a cell"
        value=${recipeCell(view)} />
      <${Button} title="Copy the code" onClick=${copy}>Copy as a cell<//>
    </div>
  `;
}

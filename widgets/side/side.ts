import type { Store } from "../store.ts";
import { Button, type Html, html, useRef, useSignal } from "../ui.ts";
import { FilterControls, SelectionControls, StepControls } from "./controls.ts";
import { ImageView } from "./image.ts";
import { MapView } from "./map.ts";
import { RecipePanel } from "./recipe.ts";
import { AttenuationView, QualityView } from "./scatter.ts";

/** The tabs beside the traces. */
export function SidePanel({ store }: { store: Store }): Html {
  const open = useSignal("Views");
  const isAligning = store.mode === "align";
  const tabs: Record<string, ((props: { store: Store }) => Html)[]> = {
    Views: isAligning ? [ImageView, QualityView, MapView, AttenuationView] : [QualityView, MapView],
    Settings: [FilterControls, SelectionControls, ...isAligning ? [StepControls] : []],
    Recipe: [RecipePanel],
  };
  // Once opened, Settings stays in the page, so that what is typed there lasts. The others are costly.
  const lasting = useRef("");
  if (open.value === "Settings") lasting.current = open.value;
  const panels = Object.entries(tabs).filter(([name]) =>
    [open.value, lasting.current].includes(name)
  );
  return html`
    <aside class="aimbat-side">
      <div role="tablist">
        ${Object.keys(tabs).map((name) =>
          html`<${Button} role="tab" aria-selected=${name === open.value} onClick=${() =>
            open.value = name}>${name}<//>`
        )}
      </div>
      ${panels.map(([name, parts]) =>
        html`
          <div role="tabpanel" key=${name} hidden=${name !== open.value}>${parts.map((Part) =>
            html`<${Part} store=${store} />`
          )}</div>
        `
      )}
    </aside>
  `;
}

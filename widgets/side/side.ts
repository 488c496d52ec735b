import { button, element } from "../dom.ts";
import type { Part } from "../part.ts";
import type { Store } from "../store.ts";
import { attenuationView } from "./attenuation.ts";
import { filterControls, selectionControls, stepControls } from "./controls.ts";
import { imageView } from "./image.ts";
import { mapView } from "./map.ts";
import { qualityView } from "./quality.ts";
import { recipePanel } from "./recipe.ts";

/** The tabs beside the traces. Only the open one is kept up to date. */
export function sidePanel(store: Store): Part {
  const aligning = store.mode === "align";
  const contents: Record<string, Part[]> = {
    Views: aligning
      ? [imageView(store), qualityView(store), mapView(store), attenuationView(store)]
      : [qualityView(store), mapView(store)],
    Settings: [
      filterControls(store),
      selectionControls(store),
      ...aligning ? [stepControls(store)] : [],
    ],
    Recipe: [recipePanel(store)],
  };
  let open = "Views";
  const tabs = Object.entries(contents).map(([name, parts]) => {
    const tab = button(name, "", () => {
      open = name;
      store.show({});
    });
    tab.setAttribute("role", "tab");
    return {
      name,
      parts,
      tab,
      panel: element("div", { role: "tabpanel" }, ...parts.map(({ node }) => node)),
    };
  });
  return {
    node: element(
      "aside",
      { class: "aimbat-side" },
      element("div", { role: "tablist" }, ...tabs.map(({ tab }) => tab)),
      ...tabs.map(({ panel }) => panel),
    ),
    update() {
      for (const { name, tab, panel } of tabs) {
        tab.setAttribute("aria-selected", `${name === open}`);
        panel.hidden = name !== open;
      }
      for (const part of contents[open]) part.update();
    },
  };
}

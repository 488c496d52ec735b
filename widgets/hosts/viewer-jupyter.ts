/** The viewer of an image as an anywidget. */
import { messageOf } from "../../src/errors.ts";
import type { ViewerSetting, ViewerState } from "../../src/picker/viewer-protocol.ts";
import { watchTheme } from "../theme.ts";
import { type Html, html, render, signal } from "../ui.ts";
import { Viewer } from "../viewer.ts";
import { defineWidget, HIDE_STILL, Kernel } from "./jupyter-kernel.ts";

export default defineWidget((model) => {
  const view = signal(model.get<ViewerState>("view"));
  model.on("change:view", () => view.value = model.get("view"));
  const wanted = signal<ViewerSetting | undefined>(undefined);
  const kernel = new Kernel(model, (loss) => failure.value = loss);
  const failure = signal(kernel.loss ? `${kernel.loss} Use plot(image, …) instead.` : "");
  let isAsking = false;

  /** One call at a time, so a drag skips the stops that the kernel has no time to draw. */
  async function move(setting: ViewerSetting): Promise<void> {
    wanted.value = setting;
    if (isAsking) return;
    isAsking = true;
    try {
      for (let asked; asked !== wanted.value;) await kernel.call(asked = wanted.value);
    } catch (error) {
      failure.value ||= `${messageOf(error)} Run the cell again.`;
    } finally {
      isAsking = false;
    }
  }

  return (output, removed) => {
    output.classList.add("aimbat-live");
    const viewer = (dark: boolean): Html =>
      html`
        <style>${HIDE_STILL}</style>
        <${Viewer} ...${{ view, wanted, failure, dark }} onMove=${move} />
      `;
    watchTheme((dark) => render(viewer(dark), output), removed);
    removed.addEventListener("abort", () => render(null, output));
  };
});

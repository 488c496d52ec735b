/** The picker as an anywidget. */
import { messageOf } from "../../src/errors.ts";
import { mountPicker } from "../picker.ts";
import { html, render } from "../ui.ts";
import { JupyterHost } from "./jupyter-host.ts";
import { defineWidget, HIDE_STILL } from "./jupyter-kernel.ts";

export default defineWidget((model) => {
  const host = new JupyterHost(model);
  let outputs = 0;
  let wasHidden = false;
  return (output, removed) => {
    const above = output.appendChild(document.createElement("div"));
    const say = (text: string): void =>
      render(html`<style>${HIDE_STILL}</style>${text && html`<p>${text}</p>`}`, above);
    say("Loading the traces…");
    if (outputs++ === 0 && wasHidden) host.tell({ shown: true });
    removed.addEventListener("abort", () => {
      wasHidden = --outputs === 0;
      if (wasHidden) host.tell({ shown: false });
    });
    host.ready.then(() => {
      if (removed.aborted) return;
      mountPicker(output, host.opening, host, removed, "notebook");
      say("");
      output.classList.add("aimbat-live");
    }).catch((error) => say(messageOf(error)));
  };
});

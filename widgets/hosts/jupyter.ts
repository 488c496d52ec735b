/** The picker as an anywidget. */
import { messageOf } from "../../src/errors.ts";
import type { Host } from "../../src/picker/protocol.ts";
import { mountPicker } from "../picker.ts";
import { html, render } from "../ui.ts";
import { JupyterHost } from "./jupyter-host.ts";
import { findDataModel, HIDE_STILL, type Model } from "./jupyter-kernel.ts";

export default function widget() {
  let host: JupyterHost;
  let views = 0;
  let hidden = false;
  return {
    async initialize({ model }: { model: Model }): Promise<void> {
      host = new JupyterHost(await findDataModel(model));
    },

    render({ el }: { el: HTMLElement }): () => void {
      const removal = new AbortController();
      const { signal } = removal;
      const above = el.appendChild(document.createElement("div"));
      const say = (text: string): void =>
        render(html`<style>${HIDE_STILL}</style>${text && html`<p>${text}</p>`}`, above);
      say("Loading the traces…");
      el.classList.add("aimbat-widget");
      views++;
      if (hidden) host.tell({ shown: true });
      hidden = false;

      const viewHost: Host = {
        get state() {
          return host.state;
        },
        send: (request, onProgress) => host.send(request, onProgress),
        subscribe: (listener) => host.subscribe(listener, signal),
        excerpts: (wanted) => host.excerpts(wanted),
        records: host.records,
      };
      host.ready.then(() => {
        if (signal.aborted) return;
        mountPicker(el, host.opening, viewHost, signal, "notebook");
        say("");
        el.classList.add("aimbat-live");
      }).catch((error) => say(messageOf(error)));

      return () => {
        removal.abort();
        hidden = --views === 0;
        if (hidden) host.tell({ shown: false });
      };
    },
  };
}

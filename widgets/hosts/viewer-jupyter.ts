/** The viewer of an image as an anywidget. */
import { messageOf } from "../../src/errors.ts";
import type { ViewerSetting, ViewerState } from "../../src/picker/viewer-protocol.ts";
import { watchTheme } from "../theme.ts";
import { html, render, signal } from "../ui.ts";
import { Viewer } from "../viewer.ts";
import { findDataModel, GONE, HIDE_STILL, kernelOf, type Model } from "./jupyter-kernel.ts";

const NO_WAY_UP = "This front end offers no way to the kernel. Use plot(image, …) instead.";

export default function widget() {
  const view = signal<ViewerState | undefined>(undefined);
  const wanted = signal<ViewerSetting | undefined>(undefined);
  const failure = signal("");
  let call: ReturnType<typeof kernelOf>;
  let isAsking = false;

  /** One call at a time, so a drag skips the stops that the kernel has no time to draw. */
  async function move(setting: ViewerSetting): Promise<void> {
    wanted.value = setting;
    if (isAsking) return;
    isAsking = true;
    try {
      for (let asked; asked !== wanted.value;) await call!(asked = wanted.value);
    } catch (error) {
      failure.value ||= `${messageOf(error)} Run the cell again.`;
    } finally {
      isAsking = false;
    }
  }

  return {
    async initialize({ model }: { model: Model }): Promise<void> {
      const data = await findDataModel(model);
      call = kernelOf(data, () => failure.value = GONE);
      if (!call) failure.value = NO_WAY_UP;
      const receive = (): void => void (view.value = data.get<ViewerState>("view"));
      data.on("change:view", receive);
      receive();
    },

    render({ el }: { el: HTMLElement }): () => void {
      const removal = new AbortController();
      el.classList.add("aimbat-widget", "aimbat-live");
      watchTheme((dark) =>
        render(
          html`
            <style>${HIDE_STILL}</style>
            <${Viewer} ...${{ view, wanted, failure, dark }} onMove=${move} />
          `,
          el,
        ), removal.signal);
      return () => {
        removal.abort();
        render(null, el);
      };
    },
  };
}

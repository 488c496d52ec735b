/** What runs in the page of `station-page.ts`. */
import { keyboardFor } from "../../widgets/keyboard.ts";
import { StationView } from "../../widgets/review/station.ts";
import { CSS } from "../../widgets/style.ts";
import { html, render } from "../../widgets/ui.ts";

/** `host` calls the test's handler of that name. */
export function show(history, host) {
  const keyboard = keyboardFor(document.body, true, new AbortController().signal);
  const handlers = {
    onEdit: async (edits) => draw(await host("onEdit", edits)),
    loadTraces: (names) => host("loadTraces", names),
    onOpenEvent: (...place) => host("onOpenEvent", ...place),
    onClose() {
      render(null, document.body);
      host("onClose");
    },
  };
  function draw(history) {
    const props = { history, handlers, keyboard, dark: false };
    render(
      html`
        <style>${CSS}</style>
        <${StationView} ...${props} />
      `,
      document.body,
    );
  }
  draw(history);
}

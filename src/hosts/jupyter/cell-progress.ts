/** A study's progress: one bar that fills in a notebook's cell, and else a line for each event. */
import { escapeHtml } from "../../figures/tables.ts";
import type { StudyListener } from "../../study/progress.ts";
import { inJupyter } from "./comm.ts";

/** Disposing of it waits until the last state has been sent. */
export function cellProgress(): { show: StudyListener["progress"] } & AsyncDisposable {
  const transient = { display_id: crypto.randomUUID() };
  let sent = Promise.resolve();
  return {
    show(line, ended, total) {
      if (!inJupyter()) return console.error("%s", line);
      const bar = `<progress value="${ended}" max="${total}"></progress>`;
      const data = { "text/html": `${bar} ${escapeHtml(line)}`, "text/plain": line };
      const type = ended === 1 ? "display_data" : "update_display_data";
      sent = sent.then(() => Deno.jupyter.broadcast(type, { data, metadata: {}, transient }));
    },
    [Symbol.asyncDispose]: () => sent,
  };
}

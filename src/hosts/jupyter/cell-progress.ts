/** A study's progress: one bar that fills in a notebook's cell, and else a line for each event. */
import { escapeHtml } from "../../figures/tables.ts";
import type { StudyListener } from "../../study/progress.ts";
import { display, inJupyter } from "./comm.ts";

/** Disposing of it waits until the last state has been sent. */
export function cellProgress(): { show: StudyListener["progress"] } & AsyncDisposable {
  const id = crypto.randomUUID();
  let sent = Promise.resolve();
  return {
    show(line, ended, total) {
      if (!inJupyter()) return console.error("%s", line);
      const bar = `<progress value="${ended}" max="${total}"></progress>`;
      const data = { "text/html": `${bar} ${escapeHtml(line)}`, "text/plain": line };
      sent = sent.then(() => display(data, id, ended !== 1));
    },
    [Symbol.asyncDispose]: () => sent,
  };
}

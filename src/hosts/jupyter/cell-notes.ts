/** An export's notes in a notebook, which shows the standard error on red, as if something had failed. */
import { afterEachCell } from "./workarounds/install.ts";

/** Those of the running cell's last export. */
let last: { text: string; path: string } | undefined;
afterEachCell(() => last = undefined);

export function showNotes(lines: readonly string[], path: string): void {
  const text = lines.join("\n");
  const isRepeat = text === last?.text && path !== last.path;
  if (text) console.log("%s", isRepeat ? `note: the same holds for ${path}.` : text);
  last = { text, path };
}

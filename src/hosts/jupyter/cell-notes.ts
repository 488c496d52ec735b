/** An export's notes in a notebook, where one cell often writes the same rows in several formats. */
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

import { join } from "node:path";
import { folderAt } from "../batch/folder.ts";
import type { StudyRun } from "../study/run.ts";
import { TABLES } from "../study/names.ts";
import { failuresAmong } from "../study/record.ts";
import { fail, print, printable } from "./messages.ts";

/** Names each failed event of a batch or a merge, and returns the exit code. */
export function conclude(out: string, { events, unchanged, unwritten }: StudyRun): number {
  const failed = [...failuresAmong(events), ...unwritten];
  for (const [name, reason] of failed) fail(`${name}: ${reason}`);
  const before = unchanged > 0 ? ` (${unchanged} already done)` : "";
  const { findings, tables } = folderAt(out).manifest();
  const found = findings?.lines.map(([label, text]) => `${label.padEnd(8)} ${text}\n`);
  print(printable(
    `Events   ${
      events.size + unwritten.length - failed.length
    } measured${before}, ${failed.length} failed\n` +
      (found ?? []).join("") +
      `Written  ${TABLES.filter((table) => table in tables).join(", ")} in ${out}\n` +
      `Look at  ${join(out, "index.html")}`,
  ));
  return failed.length > 0 ? 1 : 0;
}

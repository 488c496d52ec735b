import { join } from "node:path";
import { StudyFolder } from "../io/study/folder.ts";
import { isRejected } from "../study/record.ts";
import type { Run } from "../study/study.ts";
import { TABLES } from "../study/tasks.ts";
import { fail, print, printable } from "./messages.ts";

/** Names each failed event of a batch or a merge, and returns the exit code. */
export function conclude(out: string, { records, unchanged }: Run): number {
  const failed = [...records].filter(([, record]) => record.failure && !isRejected(record));
  for (const [name, { failure }] of failed) fail(`${name}: ${failure!.reason}`);
  const before = unchanged > 0 ? ` (${unchanged} already done)` : "";
  const folder = new StudyFolder(out);
  const found = folder.findings()?.lines.map(([label, text]) => `${label.padEnd(8)} ${text}\n`);
  print(printable(
    `Events   ${records.size - failed.length} measured${before}, ${failed.length} failed\n` +
      (found ?? []).join("") +
      `Written  ${TABLES.filter((table) => folder.has(table)).join(", ")} in ${out}\n` +
      `Look at  ${join(out, "index.html")}`,
  ));
  return failed.length > 0 ? 1 : 0;
}

import { mergeFolders } from "../../batch/measure.ts";
import { type Command, outFlag } from "../flags/flags.ts";
import { warn } from "../messages.ts";
import { reportRun } from "./batch.ts";

export const command: Command = {
  description: "Joins batches, such as shards, into what one batch would have written.",
  example: "aimbat merge shards/* --out results",
  operands: ["DIR…", "the --out folders of finished batches"],
  flags: { out: outFlag("DIR", "the folder for the whole") },
  async run(args) {
    const out = args.text("out")!;
    return reportRun(out, await mergeFolders(args.operands, out, warn));
  },
};

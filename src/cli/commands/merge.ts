import { mergeFolders } from "../../batch/measure.ts";
import { conclude } from "./batch.ts";
import type { Command } from "../flags/flags.ts";
import { warn } from "../messages.ts";

export const command: Command = {
  description: "Joins batches, such as shards, into what one batch would have written.",
  example: "aimbat merge shards/* --out results",
  operands: ["DIR…", "the --out folders of finished batches"],
  flags: { out: { also: ["-o"], takes: "DIR", required: true, help: "the folder for the whole" } },
  async run(args) {
    const out = args.text("out")!;
    return conclude(out, await mergeFolders(args.operands, out, warn));
  },
};

import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { isSameFile } from "../../io/disk.ts";
import { readInput } from "../../io/input.ts";
import { writeResults } from "../../io/output.ts";
import { summaryOf, summaryText } from "../../measurement/summary.ts";
import type { Command } from "../flags.ts";
import { INPUT } from "../input-flags.ts";
import { flagActions, measure, MEASURE_FLAGS } from "../measure-flags.ts";
import { note, print, printable, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Aligns the traces (ICCS), carries the onset to each, aligns again, and correlates\n" +
    "all pairs (MCCC). The input is never changed.",
  example: "aimbat measure data --window -10 10 --onset 0.98 --fine-window -2.7 2.9 --out results",
  operands: INPUT,
  flags: {
    out: { also: ["-o"], takes: "DIR", required: true, help: "the folder for the results" },
    ...MEASURE_FLAGS,
  },
  run(args) {
    flagActions(args);
    const folder = args.text("out")!;
    const input = readInput(args.operands, warn);
    if (input.kind === "archive" && isSameFile(input.path, join(folder, "event.aimbat"))) {
      throw new AimbatError(
        `the results would replace the input, ${input.path}.\nGive another --out.`,
      );
    }
    const measurement = measure(input, args, warn);
    const names = writeResults(measurement, folder);
    const { title, lines, notes } = summaryOf(measurement);
    lines.push(["Written", `${names.join(", ")} in ${folder}`]);
    print(printable(summaryText({ title, lines })));
    notes.forEach(note);
  },
};

import { AimbatError } from "../../errors.ts";
import { isSameFile } from "../../io/disk.ts";
import { readInput } from "../../io/input.ts";
import { writeResults } from "../../io/output.ts";
import { join } from "node:path";
import type { Measurement } from "../../measurement/measurement.ts";
import { summaryOf, summaryText } from "../../measurement/doubts/summary.ts";
import { allowThreads } from "../../signal/pairs.ts";
import { BANDS_FLAG, bandsOf, measureBands } from "../bands.ts";
import type { Command } from "../flags/flags.ts";
import { INPUT } from "../flags/input.ts";
import { measureEvent } from "../../opening/measure-event.ts";
import { labInstructions } from "../configuration.ts";
import { MEASURE_FLAGS, measureOptions } from "../flags/measure.ts";
import { fail, note, print, printable, warn } from "../messages.ts";

/** Each holds its own copy of the cuts. */
const MOST_THREADS = 8;

export const command: Command = {
  description:
    "Aligns the traces (ICCS), carries the onset to each, aligns again, and correlates\n" +
    "all pairs (MCCC). The input is never changed.",
  example: "aimbat measure data --window -10 10 --onset 0.98 --fine-window -2.7 2.9 --out results",
  operands: INPUT,
  flags: {
    out: { also: ["-o"], takes: "DIR", required: true, help: "the folder for the results" },
    ...MEASURE_FLAGS,
    ...BANDS_FLAG,
  },
  run(args) {
    allowThreads(Math.min(MOST_THREADS, navigator.hardwareConcurrency));
    const bands = bandsOf(args);
    const folder = args.text("out")!;
    const input = readInput(args.operands, warn);
    const archives = (bands ?? [{ name: "" }]).map(({ name }) =>
      join(folder, name, "event.aimbat")
    );
    if (input.kind === "archive" && archives.some((path) => isSameFile(input.path, path))) {
      throw new AimbatError(
        `the results would replace the input, ${input.path}.\nGive another --out.`,
      );
    }
    if (bands) {
      const { measured, failures } = measureBands(input, args, folder, warn);
      for (const { name, measurement } of measured) tell(measurement, join(folder, name));
      print(printable(`The rows of all bands are in ${join(folder, "arrivals.csv")}`));
      failures.forEach(fail);
      return failures.length > 0 ? 1 : 0;
    }
    const measurement = measureEvent(input, labInstructions(measureOptions(args)), warn);
    const names = writeResults(measurement, folder);
    tell(measurement, `${names.join(", ")} in ${folder}`);
  },
};

function tell(measurement: Measurement, written: string): void {
  const { title, lines, notes } = summaryOf(measurement);
  print(printable(summaryText({ title, lines: [...lines, ["Written", written]] })));
  notes.forEach(note);
}

import { join } from "node:path";
import { AimbatError } from "../../errors.ts";
import { findLeftovers, writeResults } from "../../export/files.ts";
import { isSameFile } from "../../io/disk.ts";
import { readInput } from "../../io/input.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { summarise, summaryText } from "../../measurement/quality/summary.ts";
import { planStudy } from "../../options/plan.ts";
import { allowThreads } from "../../signal/pairs.ts";
import { bandFiles, measureBands } from "../../study/bands.ts";
import { ARCHIVE } from "../../study/names.ts";
import { type Command, INPUT, outFlag } from "../flags/flags.ts";
import { BANDS_FLAG, KNOWN_FLAG, MEASURE_FLAGS, planOptions } from "../flags/measure.ts";
import { fail, note, print, warn } from "../messages.ts";

/** Each holds its own copy of the cuts. */
const MOST_THREADS = 8;

export const command: Command = {
  description:
    "Aligns the traces (ICCS), carries the onset to each, aligns again, and correlates\n" +
    "all pairs (MCCC). The input is never changed.",
  example: "aimbat measure data --window -10 10 --onset 0.98 --fine-window -2.7 2.9 --out results",
  operands: INPUT,
  flags: {
    out: outFlag("DIR", "the folder for the results"),
    ...MEASURE_FLAGS,
    ...BANDS_FLAG,
    ...KNOWN_FLAG,
  },
  async run(args) {
    allowThreads(Math.min(MOST_THREADS, navigator.hardwareConcurrency));
    const { instructions, bands } = planStudy(planOptions(args), warn);
    const folder = args.text("out")!;
    const results = args.text("known");
    // Only a run that reads a study waits for a study's code.
    const known = results === undefined
      ? undefined
      : (await import("../../batch/measure.ts")).readKnown(results, instructions.auto);
    const input = readInput(args.operands, warn);
    const { measured, failures } = measureBands(input, instructions, bands, warn, known);
    const archives = measured.map(({ name }) => join(folder, name, ARCHIVE));
    if (input.kind === "archive" && archives.some((path) => isSameFile(input.path, path))) {
      throw new AimbatError(
        `the results would replace the input, ${input.path}.\nGive another --out.`,
      );
    }
    const files = bandFiles(measured);
    writeResults(files, folder);
    const names = [...files.keys()];
    for (const { name, measurement } of measured) {
      printSummary(measurement, bands ? join(folder, name) : `${names.join(", ")} in ${folder}`);
    }
    if (bands) print(`The rows of all bands are in ${join(folder, "arrivals.csv")}`);
    for (const path of findLeftovers(files, folder)) {
      warn(`${path} is from an earlier run with other bands, so its times are not this run's.`);
    }
    failures.forEach(fail);
    return failures.length > 0 ? 1 : 0;
  },
};

function printSummary(measurement: Measurement, written: string): void {
  const { title, lines, notes } = summarise(measurement);
  print(summaryText({ title, lines: [...lines, ["Written", written]] }));
  notes.forEach(note);
}

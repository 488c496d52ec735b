import { UsageError } from "../../errors.ts";
import { exportEvent } from "../../io/export/formats.ts";
import { labConfig } from "../configuration.ts";
import type { Command } from "../flags/flags.ts";
import { CHOICE_FLAGS, INPUT } from "../flags/input.ts";
import { note, warn } from "../messages.ts";
import { ALIGN_FLAGS, openMeasured, REPLAY_FLAG } from "../flags/picker.ts";

export const command: Command = {
  description:
    "Writes one page on a measured event: figures, settings, rejected traces and the table.\n" +
    "The page needs no other file and no network.",
  example: "aimbat report results/event.aimbat -o report.html",
  operands: INPUT,
  flags: {
    out: { also: ["-o"], takes: "FILE.html", required: true, help: "the page to write" },
    ...REPLAY_FLAG,
    pick: ALIGN_FLAGS.pick,
    ...CHOICE_FLAGS,
  },
  async run(args) {
    const path = args.text("out")!;
    if (!/\.html?$/i.test(path)) throw new UsageError(`the page is ${path}.\nEnd it in .html.`);
    const measurement = openMeasured(args);
    if (!measurement.plan.align) {
      warn("the event has not been measured.\nGive the event.aimbat of measure, or --recipe.");
    }
    await exportEvent(measurement, path, { style: labConfig().style }, warn);
    note(`wrote ${path}. Open it in a browser.`);
  },
};

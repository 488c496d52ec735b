import { isStudyFolder } from "../../batch/folder.ts";
import { UsageError } from "../../errors.ts";
import { NO_SOURCE } from "../../export/files.ts";
import { exportEvent } from "../../export/formats.ts";
import { commandConfig } from "../configuration.ts";
import { pagePath } from "../flags/draw.ts";
import { type Arguments, CHOICE_FLAGS, type Command, INPUT, outFlag } from "../flags/flags.ts";
import { ALIGN_FLAGS, openMeasured, REPLAY_FLAG } from "../flags/picker.ts";
import { note, warn } from "../messages.ts";

const EVENT_FLAGS = { ...REPLAY_FLAG, pick: ALIGN_FLAGS.pick, ...CHOICE_FLAGS };

export const command: Command = {
  description:
    "Writes one page on a measured event: figures, settings, rejected traces and the table.\n" +
    "Where INPUT is the folder of a batch, the page is on the study, with its method for a paper.\n" +
    "The page needs no other file and no network.",
  example: "aimbat report results/event.aimbat -o report.html",
  operands: INPUT,
  flags: {
    out: outFlag("FILE.html", "the page to write"),
    image: {
      takes: "FOLDER…",
      help: "of a study, the images to show (those in and beside its results)",
    },
    ...EVENT_FLAGS,
  },
  async run(args) {
    const path = pagePath(args);
    await (args.operands.some(isStudyFolder) ? reportStudy : reportEvent)(args, path);
    note(`wrote ${path}. Open it in a browser.`);
  },
};

async function reportEvent(args: Arguments, path: string): Promise<void> {
  if (args.has("image")) {
    throw new UsageError("--image is for the report of a study.\nLeave it out.");
  }
  const measurement = openMeasured(args);
  if (!measurement.plan.align) {
    warn("the event has not been measured.\nGive the event.aimbat of measure, or --recipe.");
  }
  await exportEvent(measurement, NO_SOURCE, path, { style: commandConfig().style }, warn);
}

async function reportStudy(args: Arguments, path: string): Promise<void> {
  const [out, ...others] = args.operands;
  if (others.length > 0) {
    throw new UsageError("a report is on one study.\nGive one folder, or join several with merge.");
  }
  const idle = args.firstGiven(Object.keys(EVENT_FLAGS));
  if (idle) throw new UsageError(`--${idle} does not apply to a study.\nLeave it out.`);
  const { exportReport } = await import("../../export/report.ts");
  await exportReport(out, path, warn, args.texts("image"));
}

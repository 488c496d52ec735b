import { UsageError } from "../../errors.ts";
import { pickerPage } from "../../hosts/page.ts";
import { writeFile } from "../../io/disk.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { sortTraces } from "../../measurement/sort.ts";
import { View } from "../../measurement/view.ts";
import { drawOptions, pagePath, TTPICK_DEFAULTS } from "../flags/draw.ts";
import { type Command, INPUT, outFlag } from "../flags/flags.ts";
import { ALIGN_FLAGS, openForPicker, pickerInstructions } from "../flags/picker.ts";
import { note } from "../messages.ts";

/** The other flags also hold for the files that are dropped on the page. */
const ABOUT_ONE_EVENT = ["origin", "event", "component", "recipe"] as const;

export const command: Command = {
  description:
    "Writes the picker and the event as one page that needs no server and no network.\n" +
    "Without INPUT, the page waits for files to be dropped on it.",
  example: "aimbat picker data -t -10 10 -o event.html",
  operands: INPUT,
  operandsOptional: true,
  flags: {
    out: outFlag("FILE.html", "the page to write"),
    ...ALIGN_FLAGS,
  },
  async run(args) {
    const path = pagePath(args);
    // Unless -r is given, the axis is that of the last step, whichever event is opened.
    const options = drawOptions(args, { ...TTPICK_DEFAULTS, relativeTo: undefined });
    let measurement: Measurement | undefined;
    if (args.operands.length > 0) {
      const opened = openForPicker(args, options);
      measurement = opened.measurement;
      sortTraces(new View(measurement.setup, {}), options.sort!);
      opened.resume();
    } else {
      const idle = args.firstGiven(ABOUT_ONE_EVENT);
      if (idle) throw new UsageError(`--${idle} is about one event.\nGive INPUT too.`);
    }
    const forAnyEvent = pickerInstructions(
      args,
      options,
      Object.fromEntries(ABOUT_ONE_EVENT.map((key) => [key, undefined])),
    );
    writeFile(path, await pickerPage(measurement, options, forAnyEvent));
    note(`wrote ${path}. Open it in a browser.`);
  },
};

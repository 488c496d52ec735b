import { writeFile } from "../../io/disk.ts";
import { View } from "../../measurement/view.ts";
import type { PickerOptions } from "../../picker/protocol.ts";
import { PickerSession } from "../../picker/session.ts";
import { drawOptions, TTPICK_DEFAULTS } from "../flags/draw.ts";
import { type Arguments, type Command, INPUT } from "../flags/flags.ts";
import { ALIGN_FLAGS, openForPicker } from "../flags/picker.ts";
import { print, warn } from "../messages.ts";
import { serve, SERVE_FLAGS } from "../serve.ts";

const FIGURE = "ttpick.png";

export const command: Command = {
  description: "The four steps and quality control in the browser. Save writes into the input.\n" +
    "The defaults are -m 37 3 -s1 -f1 -r0 -x -30 30.",
  example: "aimbat ttpick data -t -10 10 -s1",
  operands: INPUT,
  flags: {
    ...ALIGN_FLAGS,
    "save-figure": { also: ["-g"], help: `write the first page as ${FIGURE}, and end` },
    ...SERVE_FLAGS,
  },
  run(args) {
    const options = drawOptions(args, TTPICK_DEFAULTS);
    return args.on("save-figure") ? saveFigure(args, options) : serve(args, options);
  },
};

async function saveFigure(args: Arguments, options: PickerOptions): Promise<void> {
  const { measurement, resume } = openForPicker(args, options);
  const session = new PickerSession(measurement, options);
  resume();
  const { results, notices } = session.state();
  notices.forEach(warn);
  const { stillFigure } = await import("../../picker/still.ts");
  writeFile(FIGURE, await stillFigure(new View(measurement.setup, results), options).png());
  print(FIGURE);
}

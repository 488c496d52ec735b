import { selectByQuality, USUAL_MINIMA } from "../../auto/thresholds.ts";
import { numberHeader } from "../../gather/headers.ts";
import { writeFile } from "../../io/disk.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { iccsAlone, iccsHeaders, type PickPair } from "../../legacy/one-step.ts";
import { DEFAULTS } from "../../measurement/recipe/settings.ts";
import { View } from "../../measurement/view.ts";
import { commandConfig } from "../configuration.ts";
import type { Command } from "../flags/flags.ts";
import { note, warn } from "../messages.ts";
import {
  openForScript,
  outputPath,
  parseCount,
  pickFlags,
  pickPair,
  saveStep,
  SCRIPT_FLAGS,
  SCRIPT_INPUT,
} from "../script.ts";

const FIGURE = "iccs.png";

export const command: Command = {
  description: "Aligns the traces on their stack (ICCS), and saves the pick, the window, the\n" +
    "quality factors and the selection into the input.",
  example: "aimbat iccs data -t -10 10 -a",
  operands: SCRIPT_INPUT,
  flags: {
    ...pickFlags("t0", "t1"),
    window: {
      also: ["-t"],
      takes: "A B",
      numeric: true,
      help: "the window, in seconds around the pick (-15 15)",
    },
    fstack: { also: ["-f"], takes: "FILE", help: "the stack's file (fstack.sac beside the input)" },
    plot: { also: ["-p"], help: `draw each round's stack in ${FIGURE}` },
    auto: { also: ["-a"], help: "deselect traces under the minima, and align again until none is" },
    "auto-all": { also: ["-A"], help: "as -a, after selecting every trace" },
    minima: {
      also: ["-q"],
      takes: "CCC SNR COH",
      numeric: true,
      help: "the minima of -a and -A (0.5 0.5 0)",
    },
    fewest: { also: ["-n"], takes: "N", numeric: true, help: "traces that -a and -A leave (5)" },
    ...SCRIPT_FLAGS,
  },
  async run(args) {
    const config = commandConfig();
    const picks = pickPair(args, config.ichdrs);
    const fewest = parseCount(args, "fewest", "traces");
    const opened = openForScript(args, "iccs", picks, args.pair("window") ?? DEFAULTS.window);

    const step = iccsAlone(opened.asRead, picks, args.on("auto-all"));
    step.apply(opened.actions);
    if (args.on("auto") || args.on("auto-all")) {
      const [ccc, snr, coh] = args.numbers("minima") ?? [];
      const minima = ccc === undefined ? USUAL_MINIMA : { ccc, snr, coh };
      step.apply(selectByQuality(step, minima, fewest));
    } else if (args.texts("minima") || fewest) warn("-q and -n have no effect without -a or -A.");

    saveStep(args, opened, step, picks, {
      changes: iccsHeaders(step, picks),
      stackPath: opened.input.kind === "sac" || args.texts("fstack")
        ? outputPath(opened, args.text("fstack"), config.fstack)
        : undefined,
    });
    if (!step.results().align!.converged) {
      warn("ICCS had not settled in its last round. Try another window.");
    }
    noteLaterPicks(opened.asRead, picks);
    if (args.on("plot")) await drawRounds(step);
  },
};

/** `mccc` and `ttpick` would take them for the results of this run. */
function noteLaterPicks({ gather, use }: Measurement, { from, to }: PickPair): void {
  if (!use.picks.includes(to)) return;
  const later = use.picks.slice(use.picks.indexOf(to) + 1).filter((pick) =>
    pick !== from && gather.traces.some(({ headers }) => numberHeader(headers, pick) !== undefined)
  );
  if (later.length === 0) return;
  const names = later.map((pick) => pick.toUpperCase()).join(" and ");
  note(`the picks in ${names} are older than this run. The later steps replace them.`);
}

async function drawRounds(step: Measurement): Promise<void> {
  const { drawEvent } = await import("../../figures/event/kinds.ts");
  writeFile(FIGURE, await drawEvent(new View(step.setup, step.results()), "rounds").png());
  note(`each round's stack is drawn in ${FIGURE}.`);
}

import { resolve } from "node:path";
import type { Weighting } from "../../align/mccc.ts";
import { describeWindow, type TimeWindow } from "../../align/window.ts";
import { AimbatError, explaining, UsageError } from "../../errors.ts";
import { formatMcccFile, mcccFileName } from "../../formats/tables/mccc-file.ts";
import { readSac } from "../../formats/sac/sac.ts";
import type { Headers } from "../../gather/headers.ts";
import { sameQuake } from "../../gather/quake.ts";
import { type Config, readEventList, readMcccrc } from "../../options/config.ts";
import { readBytes, statOf } from "../../io/disk.ts";
import { authored, setting } from "../../measurement/recipe/actions.ts";
import { isSelectedIn } from "../../measurement/recipe/input-decisions.ts";
import { mcccAlone, mcccHeaders, windowIn } from "../../legacy/one-step.ts";
import { commandConfig } from "../configuration.ts";
import type { Arguments, Command, Flag } from "../flags/flags.ts";
import { MEASURE_FLAGS } from "../flags/measure.ts";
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
  type ScriptInput,
} from "../script.ts";

/** In place of a file's name: name it after the origin and the phase. */
const AFTER_THE_EVENT = "mc";

const seconds = (letter: string, help: string): Flag => (
  { also: [`-${letter}`], takes: "S", numeric: true, help }
);

export const command: Command = {
  description:
    "Correlates all pairs of traces (MCCC), saves the pick into the input, and writes\n" +
    "the MCCC file. The window is that of the flags, else of .mcccrc, else of the stack.",
  example: "aimbat mccc data -i t1 -W 6 -I 2",
  operands: SCRIPT_INPUT,
  flags: {
    ...pickFlags("t2", "t3"),
    length: seconds("W", "the window's length"),
    inset: seconds("I", "from the window's start to the pick"),
    taper: seconds("T", "the length of both ramps together, which lie outside the window"),
    shift: { also: ["-s"], takes: "N", numeric: true, help: "the largest lag, in samples (10)" },
    phase: { ...MEASURE_FLAGS.phase, also: ["-p"] },
    weights: { ...MEASURE_FLAGS.weights, also: ["-l"] },
    out: {
      also: ["-o"],
      takes: "FILE",
      help: "the MCCC file (after the origin, beside the input)",
    },
    layout: {
      takes: "NAME",
      choices: ["classic", "1.0.7"],
      help: "of the MCCC file: classic, or 1.0.7 with T0 and the residual in each row (classic)",
    },
    all: { also: ["-a"], help: "use the deselected traces too" },
    ...SCRIPT_FLAGS,
  },
  run(args) {
    const config = commandConfig();
    const shift = parseCount(args, "shift", "samples") ?? config.values.get("mccc.shift");
    if (args.number("length")! <= 0 || args.number("taper")! < 0) {
      throw new UsageError("-W or -T is too short.\nGive -W over 0 s, and -T of 0 s or more.");
    }
    const rc = readIfThere(config.rcfile, readMcccrc);
    const listed = readIfThere(config.evlist, readEventList);
    const picks = pickPair(args, rc?.picks ?? config.mchdrs);
    const opened = openForScript(args, "mccc", picks);
    if (listed && !sameQuake(listed, opened.asRead.gather.quake)) {
      warn(`the earthquake of ${config.evlist} is not that of the headers. The MCCC file gets it.`);
    }

    const window = windowOf(args, () => rc?.window ?? savedWindow(opened, config, picks.from));
    const step = mcccAlone(opened.asRead, picks, window, args.on("all"));
    const given = { phase: args.text("phase"), weights: args.text<Weighting>("weights") };
    step.apply([...opened.actions, ...authored("person", setting(given))]);
    const ramps = args.number("taper") ?? rc?.taper;
    const taper = ramps === undefined
      ? undefined
      : { ...step.decisions.get("taper"), width: ramps / (ramps + window[1] - window[0]) };
    step.apply(authored("person", setting({ taper, maxLag: shift * step.setup.delta })));

    const quake = listed && { ...listed, bodyWaveMagnitude: listed.mb };
    const table = formatMcccFile(step, { layout: args.text<"classic" | "1.0.7">("layout"), quake });
    const path = (args.text("out") ?? config.ofilename) === AFTER_THE_EVENT
      ? outputPath(opened, undefined, mcccFileName(step, quake))
      : outputPath(opened, args.text("out"), config.ofilename);
    const newWindow = Boolean(rc ?? args.texts("length") ?? args.texts("inset"));
    saveStep(args, opened, step, picks, {
      changes: mcccHeaders(step, opened.asRead, picks, newWindow),
      stackPath: opened.input.kind === "sac"
        ? outputPath(opened, undefined, config.fstack)
        : undefined,
      table: [path, table],
    });
  },
};

/** These files are easily forgotten in a folder, so their use is reported. */
function readIfThere<T>(path: string, read: (path: string) => T): T | undefined {
  if (!statOf(path)) return undefined;
  note(`using ${path}.`);
  return read(path);
}

/** `-W` and `-I` each replace their own part of the window that would count without them. */
function windowOf(args: Arguments, otherwise: () => TimeWindow): TimeWindow {
  const [length, inset] = [args.number("length"), args.number("inset")];
  if (length !== undefined && inset !== undefined) return [0 - inset, length - inset];
  const [start, end] = otherwise();
  const first = inset === undefined ? start : 0 - inset;
  return [first, first + (length ?? end - start)];
}

function savedStack({ input, saver }: ScriptInput, name: string): Headers | undefined {
  if (input.kind === "pickle") return input.stack?.headers;
  const path = resolve(saver.folder, name);
  if (!statOf(path)?.isFile) return undefined;
  const bytes = readBytes(path);
  return explaining(`cannot read ${path}`, () => readSac(bytes)).headers;
}

/** The stack's window, which a person may have set in `sacppk`; else that of the traces. */
function savedWindow(opened: ScriptInput, { fstack, use }: Config, pick: string): TimeWindow {
  const selected = opened.asRead.gather.traces.map(({ headers }) => headers)
    .filter((headers) => isSelectedIn(headers, use));
  const ofTraces = windowIn(selected, use.window, pick);
  const stack = savedStack(opened, fstack);
  const ofStack = stack && windowIn([stack], use.window, pick);
  if (ofStack && ofTraces && ofStack.some((edge, n) => Math.abs(edge - ofTraces[n]) > 0.05)) {
    warn(
      `the stack's window is used: ${describeWindow(ofStack)}.\n` +
        `The traces hold ${describeWindow(ofTraces)}. To choose, give -W and -I.`,
    );
  }
  const window = ofStack ?? ofTraces;
  if (window) return window;
  throw new AimbatError(
    `the input holds no window around ${pick.toUpperCase()}.\nRun iccs first, or give -W and -I.`,
  );
}

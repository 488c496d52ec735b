/** What the manual's `iccs` and `mccc` share: their flags, their input and their way to save. */
import { resolve } from "node:path";
import type { TimeWindow } from "../align/window.ts";
import { AimbatError, ConflictError, UsageError } from "../errors.ts";
import { InputSaver, type StepOutput } from "../export/write-back/input.ts";
import { type Input, measurementOf } from "../formats/input-files.ts";
import { numberHeader, textHeader } from "../gather/headers.ts";
import { readInput } from "../io/input.ts";
import { formatStack, type PickPair } from "../legacy/one-step.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { summarise, summaryText } from "../measurement/quality/summary.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import { PICKS } from "../measurement/recipe/settings.ts";
import { checkGivenInterval, givenActions } from "../opening/instructions.ts";
import { savedWork } from "../opening/saved-work.ts";
import { message } from "../remedies.ts";
import { commandInstructions } from "./configuration.ts";
import { deltaOf, DRAW_FLAGS } from "./flags/draw.ts";
import { type Arguments, CHOICE_FLAGS, choiceOf, type Command, type Flag } from "./flags/flags.ts";
import { MEASURE_FLAGS } from "./flags/measure.ts";
import { print, warn } from "./messages.ts";

export const SCRIPT_INPUT: Command["operands"] = [
  "INPUT…",
  "SAC files, a folder of them, or a pickle",
];

export const pickFlags = (from: string, to: string): Record<string, Flag> => ({
  ipick: { also: ["-i"], takes: "HEADER", help: `the pick to start from (${from})` },
  wpick: { also: ["-w"], takes: "HEADER", help: `the pick to write (${to})` },
});

export const SCRIPT_FLAGS: Record<string, Flag> = {
  "sample-rate": DRAW_FLAGS["sample-rate"],
  "whole-samples": MEASURE_FLAGS["whole-samples"],
  force: { help: "save even over a file that something else has changed during the run" },
  ...CHOICE_FLAGS,
};

export function pickPair(args: Arguments, [from, to]: readonly string[]): PickPair {
  const header = (key: string, usual: string, others: string[]): string => {
    const name = args.text(key)?.toLowerCase() ?? usual;
    if ([...PICKS, ...others].includes(name)) return name;
    throw new UsageError(`-${key[0]} is "${name}".\nGive a header from t0 to t9.`);
  };
  return { from: header("ipick", from, ["a", "f"]), to: header("wpick", to, []) };
}

/** The value of a flag that counts `things`. */
export function parseCount(args: Arguments, key: string, things: string): number | undefined {
  const count = args.number(key);
  if (count === undefined || Number.isInteger(count) && count > 0) return count;
  throw new UsageError(`--${key} is ${count}.\nGive a whole number of ${things}, at least 1.`);
}

export interface ScriptInput {
  input: Input;
  /** As the headers hold it. */
  asRead: Measurement;
  saver: InputSaver;
  /** For the step: the configuration's settings, the saved flips, and over them those of the flags. */
  actions: Action[];
}

/** Fails, before any work, if the input cannot be saved into or lacks the pick to start from. */
export function openForScript(
  args: Arguments,
  section: "iccs" | "mccc",
  { from }: PickPair,
  window?: TimeWindow,
): ScriptInput {
  const wholeSamples = args.on("whole-samples") || undefined;
  const options = { ...choiceOf(args), delta: deltaOf(args), wholeSamples, window };
  const { choice, use, configured, settings } = commandInstructions(options, section);
  const input = readInput(args.operands, warn);
  if (input.kind === "archive") {
    throw new AimbatError(
      `${input.path} keeps a recipe, not picks in headers.\n` +
        "Change it with aimbat measure, or export it with --format sac first.",
    );
  }
  const asRead = measurementOf(input, { choice, use, asStored: true }, warn);
  const saver = new InputSaver(input, asRead);
  const obstacle = saver.obstacle();
  if (obstacle) throw new AimbatError(obstacle);
  if (asRead.gather.traces.every(({ headers }) => numberHeader(headers, from) === undefined)) {
    throw new AimbatError(
      `no trace has a pick in ${from.toUpperCase()}.\nName the header to start from with -i.`,
    );
  }
  const flips = savedWork(input, asRead.gather, warn)?.actions
    .filter(({ set, by }) => set === "polarity" && by === "person") ?? [];
  const actions = [...configured, ...flips, ...givenActions(settings)];
  checkGivenInterval(asRead.gather, actions);
  return { input, asRead, saver, actions };
}

/** Saves `step`, and prints what it found and what was written. */
export function saveStep(
  args: Arguments,
  { asRead, saver }: ScriptInput,
  step: Measurement,
  picks: PickPair,
  own: Omit<StepOutput, "stack">,
): void {
  const stack = formatStack(step, asRead, own.changes, picks);
  let saved: string;
  try {
    saved = saver.save(args.on("force"), { ...own, stack });
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    throw new AimbatError(
      message`${error.parts}\nRun it again; with --force it overwrites unasked.`,
    );
  }
  const { title, lines } = summarise(step);
  const window = (step.results().mccc ?? step.results().align)!.window
    .map((edge) => +edge.toFixed(3)).join(" to ");
  const [from, to] = [picks.from, picks.to].map((pick) => pick.toUpperCase());
  lines.unshift(["Picks", `${from} to ${to}, in the window ${window} s`]);
  print(`${summaryText({ title, lines })}\n${saved}`);

  const label = asRead.gather.traces.map(({ headers }) => textHeader(headers, `k${picks.to}`))
    .find((text) => text && text !== step.setup.phase);
  if (label && from !== to) warn(`${to} is still labelled "${label}", but holds the new picks.`);
}

/** A name from a flag counts from the working folder; a configured one lies beside the input. */
export function outputPath(
  { saver }: ScriptInput,
  flag: string | undefined,
  configured: string,
): string {
  return flag === undefined ? resolve(saver.folder, configured) : resolve(flag);
}

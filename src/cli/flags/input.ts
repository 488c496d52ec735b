import type { Arguments, Command, Flag } from "./flags.ts";

export const INPUT: Command["operands"] = [
  "INPUT…",
  "SAC files, a folder of them, a pickle or an .aimbat file",
];

export const CHOICE_FLAGS: Record<string, Flag> = {
  event: { takes: "NAME", help: "the event to take, where the input holds several" },
  component: { takes: "LETTER", help: "the component to take, where the input holds several" },
};

export function choiceOf(args: Arguments): { event?: string; component?: string } {
  return { event: args.text("event"), component: args.text("component") };
}

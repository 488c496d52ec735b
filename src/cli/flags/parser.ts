/** Flags in, values out. This is the one module that knows the parser. */
import {
  type ArgumentOptions,
  ArgumentParser,
  RawDescriptionHelpFormatter,
} from "npm:argparse@3.0.5";
import { UsageError } from "../../errors.ts";
import { Arguments, type Command } from "./flags.ts";
import { printRaw } from "../messages.ts";

class Parser extends ArgumentParser {
  override print_help(): void {
    printRaw(this.format_help().trimEnd());
  }

  override error(message: string | Error): never {
    throw new UsageError(`${message}.\nSee ${this.prog} --help.`);
  }
}

export function parseArguments(name: string, command: Command, argv: string[]): Arguments {
  const parser = new Parser({
    prog: `aimbat ${name}`,
    description: command.description,
    epilog: `example:\n  ${command.example}`,
    formatter_class: RawDescriptionHelpFormatter,
    allow_abbrev: false,
    color: Deno.stdout.isTerminal(),
  });
  const repeats = (names: string): boolean => names.endsWith("…");
  if (command.operands) {
    const [metavar, help] = command.operands;
    const nargs = !repeats(metavar) ? 1 : command.operandsOptional ? "*" : "+";
    parser.add_argument("operands", { nargs, metavar: metavar.replace("…", ""), help });
  }
  for (const [key, flag] of Object.entries(command.flags)) {
    const { also = [], help, takes, choices, required } = flag;
    const names = takes?.replace("…", "").split(" ");
    const values: ArgumentOptions = !takes || !names
      ? { action: "store_true" }
      : repeats(takes)
      ? { action: "extend", nargs: "+", metavar: names[0] }
      : { nargs: names.length, metavar: names.length > 1 ? names : names[0], choices };
    const options = { dest: key, help: help.replaceAll("%", "%%"), required, ...values };
    parser.add_argument(`--${key}`, ...also, options);
  }
  const args = new Arguments({ ...parser.parse_intermixed_args(argv) });
  for (const [key, flag] of Object.entries(command.flags)) {
    const wrong = args.texts(key)?.find((text) => text.trim() === "" || !Number.isFinite(+text));
    if (flag.numeric && wrong !== undefined) parser.error(`--${key} takes numbers, not "${wrong}"`);
  }
  return args;
}

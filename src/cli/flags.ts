/** Flags in, values out. This is the one module that knows the parser. */
import { type ArgumentOptions, ArgumentParser, RawDescriptionHelpFormatter } from "argparse";
import { UsageError } from "../errors.ts";

export interface Flag {
  /** Other spellings than `--` and the flag's key, such as `-o`. */
  also?: string[];
  help: string;
  /** Names of the values, such as "A B". A name that ends in "…" repeats. A switch has none. */
  takes?: string;
  numeric?: boolean;
  choices?: readonly string[];
  required?: boolean;
}

export interface Command {
  description: string;
  example: string;
  /** What stands beside the flags: its name and its help. A name that ends in "…" repeats. */
  operands?: [string, string];
  /** Repeating operands may also be left out. */
  operandsOptional?: boolean;
  flags: Record<string, Flag>;
  /** Returns the exit code, or nothing for success. */
  run(args: Arguments): number | void | Promise<number | void>;
}

/** What a command was called with, by the keys of its flags. */
export class Arguments {
  constructor(readonly values: Record<string, unknown>) {}

  get operands(): string[] {
    return this.texts("operands") ?? [];
  }

  on(key: string): boolean {
    return this.values[key] === true;
  }

  texts(key: string): string[] | undefined {
    const value = this.values[key];
    return Array.isArray(value) ? value.map(String) : undefined;
  }

  text<T extends string = string>(key: string): T | undefined {
    return this.texts(key)?.[0] as T | undefined;
  }

  numbers(key: string): number[] | undefined {
    return this.texts(key)?.map(Number);
  }

  number(key: string): number | undefined {
    return this.numbers(key)?.[0];
  }

  pair(key: string): [number, number] | undefined {
    const values = this.numbers(key);
    return values && [values[0], values[1]];
  }
}

class Parser extends ArgumentParser {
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
  });
  const repeats = (names: string): boolean => names.endsWith("…");
  if (command.operands) {
    const [metavar, help] = command.operands;
    const nargs = !repeats(metavar) ? 1 : command.operandsOptional ? "*" : "+";
    parser.add_argument("operands", { nargs, metavar: metavar.replace("…", ""), help });
  }
  for (
    const [key, { also = [], help, takes, choices, required }] of Object.entries(command.flags)
  ) {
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
    const wrong = args.texts(key)?.find((text) => !text.trim() || !Number.isFinite(Number(text)));
    if (flag.numeric && wrong !== undefined) parser.error(`--${key} takes numbers, not "${wrong}"`);
  }
  return args;
}

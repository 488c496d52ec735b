/** A command's flags, and the values that it was called with. */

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

  /** Whether a flag was given, with or without values. */
  has(key: string): boolean {
    return this.on(key) || Array.isArray(this.values[key]);
  }

  firstGiven(keys: readonly string[]): string | undefined {
    return keys.find((key) => this.has(key));
  }

  /** Values that may also have commas between them. */
  list(key: string): string[] | undefined {
    return this.texts(key)?.flatMap((text) => text.split(","));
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

export function outFlag(takes: string, help: string): Flag {
  return { also: ["-o"], takes, required: true, help };
}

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

import { AimbatError, systemCause } from "../errors.ts";
import { inWords, type Message } from "../remedies.ts";
import { clearProgress } from "./progress.ts";

/** Messages go to standard error. Later lines are indented, and control characters are shown as "?". */
function tell(label: string, message: Message): void {
  const indent = "\n" + " ".repeat(label.length + 2);
  say(`${label}: ${inWords(message, "command").replaceAll("\n", indent)}`);
}

/** A line on standard error. If it cannot be written, the work goes on: there is nobody to tell. */
export function say(line: string): void {
  try {
    writeLine(Deno.stderr, printable(line));
  } catch {
    return;
  }
}

function writeLine(stream: Pick<typeof Deno.stdout, "writeSync">, text: string): void {
  const bytes = new TextEncoder().encode(text + "\n");
  clearProgress();
  for (let done = 0; done < bytes.length;) done += stream.writeSync(bytes.subarray(done));
}

function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "?");
}

export const note = (message: Message): void => tell("note", message);
export const warn = (message: Message): void => tell("warning", message);
export const fail = (message: Message): void => tell("error", message);

/** Writes to standard output, with control characters shown as "?". */
export const print = (text: string): void => printRaw(printable(text));

/** For data and for coloured help. A reader that has gone, such as `head`, is no error. */
export function printRaw(text: string): void {
  try {
    writeLine(Deno.stdout, text);
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) return;
    throw new AimbatError(`cannot write to standard output: ${systemCause(error)}.`);
  }
}

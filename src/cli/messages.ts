import { clearProgress } from "./progress.ts";

/** Messages go to standard error. Later lines are indented, and control characters are shown as "?". */
function tell(label: string, message: string): void {
  const indent = "\n" + " ".repeat(label.length + 2);
  clearProgress();
  console.error("%s", `${label}: ${printable(message).replaceAll("\n", indent)}`);
}

export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "?");
}

export const note = (message: string): void => tell("note", message);
export const warn = (message: string): void => tell("warning", message);
export const fail = (message: string): void => tell("error", message);

/** Writes to standard output. A reader that has gone, such as `head`, is no error. */
export function print(text: string): void {
  const bytes = new TextEncoder().encode(text + "\n");
  clearProgress();
  try {
    for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

/**
 * Runs the command once for each line of standard input, which holds its arguments as JSON. To load
 * and compile the sources takes longer than most calls do. After each call, both streams get a NUL,
 * the exit code and another NUL: the command itself prints no control characters.
 */
import process from "node:process";
import { createInterface } from "node:readline";

class Exit {
  constructor(readonly code = 0) {}
}

Deno.exit = process.exit = (code) => {
  throw new Exit(code);
};

let calls = 0;
for await (const line of createInterface({ input: process.stdin })) {
  Object.defineProperty(Deno, "args", { value: JSON.parse(line), configurable: true });
  Deno.exitCode = 0;
  try {
    // Under a new address the entry runs again, while the modules that it imports stay loaded.
    await import(`../src/cli/main.ts#${calls++}`);
  } catch (thrown) {
    if (!(thrown instanceof Exit)) throw thrown;
    Deno.exitCode = thrown.code;
  }
  const end = new TextEncoder().encode(`\0${Deno.exitCode}\0`);
  for (const stream of [Deno.stdout, Deno.stderr]) stream.writeSync(end);
}

/** Runs `measure` with the arguments given, and prints the seconds of each stage as JSON. */
import { command } from "../src/cli/commands/measure.ts";
import { parseArguments } from "../src/cli/flags/parser.ts";
import { watching } from "../src/progress.ts";

const seconds: Record<string, number> = {};
let [stage, since] = ["Start-up", 0];

function enter(next: string): void {
  const now = performance.now();
  seconds[stage] = (seconds[stage] ?? 0) + (now - since) / 1000;
  [stage, since] = [next, now];
}

enter("Reading");
await watching(enter, () => command.run(parseArguments("measure", command, Deno.args)));
enter("");
console.log(JSON.stringify(seconds));

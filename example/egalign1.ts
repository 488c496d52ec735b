/**
 * Draws predicted against measured times.
 * Usage: egalign1.ts [INPUT], an .aimbat file or SAC files that hold the picks.
 */
import { open, plot, save } from "../mod.ts";
import { measuredExample } from "./measured-event.ts";

const event = Deno.args.length ? await open(Deno.args) : await measuredExample();
await save(plot(event, "times"), "egalign1.png");
console.log("Wrote egalign1.png");

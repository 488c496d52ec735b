/**
 * Overlays the traces on T0, T1, T2 and T3.
 * Usage: egalign2.ts [INPUT], an .aimbat file or SAC files that hold the picks.
 */
import { open, plot, save } from "../mod.ts";
import { measuredExample } from "./measured-event.ts";

const event = Deno.args.length ? await open(Deno.args) : await measuredExample();
await save(plot(event, "alignment"), "egalign2.png");
console.log("Wrote egalign2.png");

/** Draws a record section and SAC's p1 and p2 side by side. Usage: egplot.ts [FILES or FOLDER] */
import { compose, open, plot, save } from "../mod.ts";
import { syntheticEvent } from "./synthetic-event.ts";

const event = await open(Deno.args.length ? Deno.args : syntheticEvent({ stations: 22 }).traces);
const panels = (["section", "p1", "p2"] as const).map((kind) =>
  plot(event, kind, { relativeTo: "t0", range: [-5, 10], fill: 1, colors: true })
);
await save(compose(panels, { columns: 3, width: "double", height: 110 }), "egplot.png");
console.log("Wrote egplot.png");

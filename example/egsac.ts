/** Reads a SAC file, resamples it to 2 s, writes it, and draws both. Usage: egsac.ts [FILE] */
import { compose, open, plot, readSac, resample, save, writeSac } from "../mod.ts";
import { syntheticEvent } from "./synthetic-event.ts";

const [file] = Deno.args;
const original = file
  ? await readSac(file)
  : syntheticEvent({ kind: "long-s", noise: 0.02 }).traces[0];
const coarse = resample(original, 2);
await writeSac(coarse, "egsac.sac");

const panels = [];
for (const seismogram of [original, coarse]) {
  const alone = await open([seismogram]);
  const title = `Sampled every ${Number(seismogram.headers.delta).toFixed(3)} s`;
  panels.push(plot(alone, "p2", { relativeTo: null, title }));
}
await save(compose(panels, { columns: 1, width: "double", height: 100 }), "egsac.png");
console.log("Wrote egsac.sac and egsac.png");

import { findRay } from "../../earth/query.ts";
import { MODELS, PHASES } from "../../earth/travel-time.ts";
import { UsageError } from "../../errors.ts";
import { answerQueries, answerTable } from "../../formats/tables/travel-time-table.ts";
import { readText } from "../../io/disk.ts";
import type { Command } from "../flags/flags.ts";
import { note, printRaw } from "../messages.ts";

export const command: Command = {
  description: "Prints first arrivals as CSV. The time is empty where a phase does not arrive.",
  example: "aimbat traveltime --phase P --depth 644.6 --distance 80",
  flags: {
    table: { takes: "FILE.csv", help: "rows of model,phase,depth_km,distance_deg" },
    model: { takes: "NAME", choices: MODELS, help: "iasp91 (the default) or ak135" },
    phase: { takes: "NAME", help: `${PHASES.join(", ")} (default: all that arrive)` },
    depth: { takes: "KM", numeric: true, help: "the source's depth" },
    distance: { takes: "DEG", numeric: true, help: "the distance, from 0 to 180 degrees" },
  },
  run(args) {
    const [table, model, phase] = ["table", "model", "phase"].map((key) => args.text(key));
    const [depthKm, distanceDeg] = [args.number("depth"), args.number("distance")];
    if (table !== undefined) {
      if (distanceDeg !== undefined) {
        throw new UsageError("--table holds the distances.\nLeave --distance out.");
      }
      return printRaw(readText(table, (text) => answerTable(text, { model, phase, depthKm })));
    }
    if (depthKm === undefined || distanceDeg === undefined) {
      throw new UsageError(
        "traveltime needs a question.\nGive --depth and --distance, or --table.",
      );
    }
    const place = { model: model ?? "iasp91", depthKm, distanceDeg };
    if (phase === undefined) {
      const arriving = PHASES.map((phase) => ({ ...place, phase })).filter(findRay);
      return printRaw(answerQueries(arriving.sort((a, b) => findRay(a)!.time - findRay(b)!.time)));
    }
    printRaw(answerQueries([{ ...place, phase }]));
    if (findRay({ ...place, phase })) return;
    note(`${phase} does not arrive there. Without --phase, those that do are listed.`);
  },
};

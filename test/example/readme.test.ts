import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { inFolder, readCsv, succeeds, writeTraces } from "../command.ts";

Deno.test(
  "the README's settings time the example's true onsets",
  inFolder(async (at) => {
    const readme = Deno.readTextFileSync(new URL("../../README.md", import.meta.url));
    const flags = readme.match(/measure example\/data (--window.*) --out/)[1].split(" ");
    const { traces, truth } = syntheticEvent();
    await succeeds("measure", writeTraces(at("data"), traces), ...flags, "--out", at("out"));
    readCsv(at("out", "arrivals.csv")).forEach((row, i) => {
      if (truth[i].role !== "dead") {
        assert.ok(Math.abs(row.t3 - truth[i].arrival) < 0.05, row.station);
      }
    });
  }),
);

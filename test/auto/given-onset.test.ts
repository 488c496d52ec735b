import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";
import { mean } from "../../src/signal/vectors.ts";

Deno.test("an onset that counts from a person's step a keeps its place under hands-free", async () => {
  // As in the first notebook.
  const { traces, truth } = syntheticEvent({ seed: 1, stations: 60, kind: "clean-p" });
  const arrivals = new Map(truth.map(({ station, arrival }) => [station, arrival]));
  const event = await open(traces);
  event.align({ window: [-10, 10] });
  event.pickOnset({ offset: -0.71, window: [-1, 3] });
  event.auto();
  const error = mean(
    event.arrivals().filter(({ selected }) => selected)
      .map((row) => row.travel_time_s - arrivals.get(`XX.${row.station}`)),
  );
  assert.ok(Math.abs(error) < 0.025, `the times are ${error} s from the truth`);
});

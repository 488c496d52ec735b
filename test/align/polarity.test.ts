import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open } from "../../mod.ts";

Deno.test("fixing one ringing trace's polarity never reverses the majority", async () => {
  const { traces, truth } = syntheticEvent({ kind: "ringing-p", stations: 24, bad: {} });
  const unfixed = await open(traces);
  for (const { station } of truth) {
    const event = unfixed.fork();
    event.setPolarity(station, 1);
    event.align({ window: [-5, 5] });
    assert.ok(event.arrivals().filter((row) => row.polarity < 0).length < 12, station);
  }
});

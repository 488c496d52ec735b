import assert from "node:assert/strict";
import { syntheticEvent } from "../../../example/synthetic-event.ts";
import { open, save } from "../../../mod.ts";
import { readInput } from "../../../src/io/input.ts";
import { InputSaver } from "../../../src/export/write-back/input.ts";
import { arrivalRows } from "../../../src/measurement/table/arrivals.ts";
import { NO_INSTRUCTIONS } from "../../../src/opening/instructions.ts";
import { measureEvent } from "../../../src/opening/measure-event.ts";
import { openEvent } from "../../../src/opening/open-event.ts";
import { inFolder, writeTraces } from "../../command.ts";

const read = (folder) => readInput([folder], () => {});

Deno.test(
  "an export as SAC files keeps the decisions that headers cannot hold",
  inFolder(async (at) => {
    const event = await open(
      writeTraces(at("in"), syntheticEvent({ stations: 8, bad: {} }).traces),
    );
    event.setPolarity("XX.S002", -1);
    event.deselect("XX.S003", { reason: "clock error" });
    await save(event, at("out"), { format: "sac" });
    const { decisions } = openEvent(read(at("out")), NO_INSTRUCTIONS, assert.fail);
    assert.equal(decisions.of("XX.S002..BHZ", "polarity"), -1);
    assert.equal(decisions.action("selected", "XX.S003..BHZ").why, "clock error");
  }),
);

Deno.test(
  "a starting pick in T1 is still the start after Save has moved it to T0",
  inFolder((at) => {
    const { traces } = syntheticEvent({ stations: 8, bad: {} });
    for (const { headers } of traces) {
      headers.t1 = headers.t0;
      delete headers.t0;
    }
    writeTraces(at("in"), traces);
    const instructions = { ...NO_INSTRUCTIONS, settings: { startPick: "t1", window: [-5, 5] } };
    const starts = [1, 2, 3].map(() => {
      const input = read(at("in"));
      const measurement = measureEvent(input, instructions, () => {});
      new InputSaver(input, measurement).save();
      return arrivalRows(measurement).map(({ t0 }) => t0);
    });
    assert(starts[0].every(Number.isFinite));
    assert.deepEqual(starts, [starts[0], starts[0], starts[0]]);
  }),
);

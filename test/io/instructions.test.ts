import assert from "node:assert/strict";
import { parseInstructions } from "../../src/options/instructions.ts";
import { inFolder } from "../command.ts";

Deno.test(
  "instructions hold what their files held, and survive JSON",
  inFolder((at) => {
    Deno.writeTextFileSync(at("terms.csv"), "station,correction_s\nUW.HOOD,0.12\n");
    const options = { stationTerms: at("terms.csv"), pick: "T5", filter: { low: 0.1, high: 1 } };
    const instructions = parseInstructions(options, assert.fail);
    assert.deepEqual(instructions.settings, {
      stationTerms: { "UW.HOOD": 0.12 },
      startPick: "t5",
      filter: { low: 0.1, high: 1, order: 2, passes: 1 },
    });
    assert.deepEqual(JSON.parse(JSON.stringify(instructions)), instructions);
  }),
);

Deno.test("a wrong option is named", () => {
  const wrong = [
    { window: [5, -5] },
    { filter: { low: 0.1, hihg: 1 } },
    { exclude: "UW.HOOD" },
    { minima: { ccc: 0.5 } },
    { auto: "no" },
  ];
  for (const options of wrong) {
    assert.throws(() => parseInstructions(options, assert.fail), RegExp(Object.keys(options)[0]));
  }
});

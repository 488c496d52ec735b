import assert from "node:assert/strict";
import { column, measured, pulse, pulses } from "../../pulses.ts";

Deno.test("a trace that is set aside has no say in the common interval", async () => {
  const good = pulses([0, 0.1, 0.2, -0.1, -0.2, 0.3], (i) => ({ rate: i < 3 ? 20 : 40 }));
  const expected = column(await measured(good), "t3");
  for (const fault of [{ end: 31 }, { kuser0: "False" }]) {
    const times = column(await measured([...good, pulse(9, { rate: 20, ...fault })]), "t3");
    assert.deepEqual(times.slice(0, 6), expected);
  }
});

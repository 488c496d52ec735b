import assert from "node:assert/strict";
import { progressLine } from "../../src/cli/progress.ts";

Deno.test("the progress line waits half a second, and makes room for messages", () => {
  let [ms, written] = [0, ""];
  const line = progressLine((text) => written += text, () => ms);
  const screenAt = (time, fraction) => {
    ms = time;
    line.show("MCCC", fraction);
    return written.split("\r\x1b[K").at(-1).trim();
  };
  assert.equal(screenAt(499, 0.1), "");
  line.clear();
  assert.equal(written, "");
  assert.equal(screenAt(1000, 0.259), "MCCC 25%");
  assert.equal(screenAt(1050, 0.3), "MCCC 25%");
  assert.equal(screenAt(1100, 0.4), "MCCC 40%");
  line.clear();
  assert.equal(screenAt(1300, 0.5), "");
  assert.equal(screenAt(1600, 1), "MCCC 100%");
});

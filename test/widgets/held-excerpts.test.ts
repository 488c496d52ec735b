import assert from "node:assert/strict";
import { HeldExcerpts } from "../../widgets/held-excerpts.ts";

const BASIS = { filter: null, delta: 0.1, picks: "", stamp: "" };
const settled = () => new Promise((resolve) => setTimeout(resolve));

Deno.test("a redraw does not ask again for what failed, until the host answers once more", async () => {
  const asked = [];
  let [window, isUp] = [[0, 10], false];
  const ask = (wanted) => {
    asked.push(wanted.traces[0].window);
    // An endless round of asking would starve every timer, so the host ends it.
    if (asked.length > 20) return new Promise(() => {});
    if (!isUp) return Promise.reject(new Error("no kernel"));
    const excerpt = { window, samples: new Float32Array(100), begin: window[0], delta: 0.1 };
    return Promise.resolve({ wanted, traces: [excerpt] });
  };
  const draw = () => held.trace(0, { window, columns: 500 });
  // Preact draws a moment after it is told to.
  const held = new HeldExcerpts(undefined, BASIS, ask, () => queueMicrotask(draw));

  draw();
  await settled();
  assert.deepEqual(asked, [[0, 10]]);
  assert.ok(!held.loading);

  isUp = true;
  for (window of [[20, 30], [0, 10]]) {
    draw();
    await settled();
  }
  assert.deepEqual(asked, [[0, 10], [20, 30], [0, 10]]);
  assert.equal(draw().samples.length, 100);
});

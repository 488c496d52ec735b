import assert from "node:assert/strict";
import * as fc from "fast-check";
import { paginate } from "../../src/picker/pages.ts";

const from = (first, count) => Array.from({ length: count }, (_, i) => first + i);

Deno.test("every trace is on one page, in its order, and no page is overfull", () => {
  const [count, room] = [fc.nat(90), fc.integer({ min: 1, max: 30 })];
  fc.assert(
    fc.property(count, count, room, fc.nat(5), (kept, out, mostKept, mostOut) => {
      const pages = paginate(from(0, kept), from(1000, out), [mostKept, mostOut]);
      assert.deepEqual(pages.flat().filter((i) => i < 1000), from(0, kept));
      assert.deepEqual(pages.flat().filter((i) => i >= 1000), from(1000, out));
      assert.ok(pages.every((page) => page.length <= mostKept + mostOut));
    }),
    { seed: 1 },
  );
});

import assert from "node:assert/strict";
import * as theirs from "node:path";
import * as fc from "fast-check";
import * as ours from "../../src/io/paths.ts";

const path = fc.array(fc.constantFrom("/", "/", ".", "..", "a", "b c", "é.sac"), { maxLength: 8 })
  .map((parts) => parts.join(""));

Deno.test("paths lead where those of node:path do", () => {
  fc.assert(
    fc.property(path, path, (a, b) => {
      assert.equal(ours.basename(a), theirs.basename(a));
      assert.equal(ours.resolve(a), theirs.resolve(a));
      assert.equal(theirs.resolve(ours.dirname(a)), theirs.resolve(theirs.dirname(a)));
      assert.equal(ours.join(a, b), theirs.join(a, b).replace(/(.)\/$/, "$1"));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

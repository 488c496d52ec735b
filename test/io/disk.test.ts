import assert from "node:assert/strict";
import { writeFile, writeFiles } from "../../src/io/disk.ts";
import { contentsOf, inFolder } from "../command.ts";

Deno.test(
  "when one file cannot be written, none changes and nothing is left",
  inFolder((at) => {
    writeFile(at("a"), "old");
    const before = contentsOf(at());
    assert.throws(
      () => writeFiles([[at("a"), "new"], [at("none", "b"), ""]]),
      /cannot write .*none/,
    );
    assert.deepEqual(contentsOf(at()), before);
  }),
);

Deno.test(
  "writing follows a link and keeps the permissions",
  inFolder((at) => {
    Deno.writeTextFileSync(at("a"), "old", { mode: 0o640 });
    Deno.symlinkSync(at("a"), at("link"));
    writeFile(at("link"), "new");
    assert.equal(Deno.readTextFileSync(at("a")), "new");
    assert.equal(Deno.statSync(at("a")).mode & 0o777, 0o640);
  }),
);

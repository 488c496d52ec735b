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

Deno.test(
  "small and large pieces are written whole and in their order",
  inFolder((at) => {
    const sizes = [10, 200_000, 0, 100_000, 600_000, 2 ** 18, 1];
    const pieces = sizes.map((size, i) => new Uint8Array(size).fill(i + 1));
    writeFiles([[at("a"), pieces]]);
    assert.deepEqual(
      Deno.readFileSync(at("a")),
      new Uint8Array(pieces.flatMap((piece) => [...piece])),
    );
  }),
);

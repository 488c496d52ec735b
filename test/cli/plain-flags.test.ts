import assert from "node:assert/strict";
import * as fc from "fast-check";
import { command } from "../../src/cli/commands/measure.ts";
import { Arguments } from "../../src/cli/flags/flags.ts";
import { parseArguments } from "../../src/cli/flags/parser.ts";
import { plainValues } from "../../src/cli/plain-flags.ts";

const PHRASES = [
  ...[
    "a.sac",
    "b",
    "-3",
    "-",
    "--",
    "-o x",
    "--auto",
    "--window -10 10",
    "--window 1",
    "--onset -.5",
  ],
  ...["--onset x", "--onset -1e3", "--exclude A B", "--exclude", "--weights lnco", "--weights no"],
  ...["--band=1", "--whole", "--bands 1 2 3 4", "--pick t1"],
];

Deno.test("a call that is read without the parser means what the parser says", () => {
  const meaning = (args) =>
    ["operands", ...Object.keys(command.flags)].map((key) => [key, args.texts(key), args.on(key)]);
  let plain = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...PHRASES), { maxLength: 4 }), (phrases) => {
      const argv = ["--out", "x", ...phrases.flatMap((phrase) => phrase.split(" ")), "c"];
      const values = plainValues(command, argv);
      if (!values) return;
      plain++;
      assert.deepEqual(
        meaning(new Arguments(values)),
        meaning(parseArguments("measure", command, argv)),
      );
    }),
    { seed: 1, numRuns: 600 },
  );
  assert.ok(plain > 100);
});

Deno.test("measure loads no library on its way to a folder of SAC files", () => {
  const seen = new Set();
  const visit = (url) => {
    if (seen.has(url.href)) return;
    seen.add(url.href);
    for (
      const [, from] of Deno.readTextFileSync(url).matchAll(
        /^(?:import|export) (?!type)[^;]*? from "(.*)";/gm,
      )
    ) {
      assert.ok(from.startsWith("."), `${url} imports ${from}`);
      visit(new URL(from, url));
    }
  };
  for (const name of ["main", "commands/measure"]) {
    visit(new URL(`../../src/cli/${name}.ts`, import.meta.url));
  }
  assert.ok(seen.size > 50);
});

/** The files in v1/ stand for what users wrote and stored with the first release. Never rewrite them. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { aimbat, inFolder, readCsv } from "../command.ts";

const v1 = (name) => fileURLToPath(new URL(`v1/${name}`, import.meta.url));
const { commands, columns } = JSON.parse(Deno.readTextFileSync(v1("names.json")));

Deno.test("each released flag keeps its spellings, its number of values and its choices", async () => {
  for (const [name, flags] of Object.entries(commands)) {
    const { command } = await import(`../../src/cli/commands/${name}.ts`);
    for (const line of flags) {
      const [spellings, count, ...choices] = line.split(" ");
      for (const spelling of spellings.split("|")) {
        const [, flag] = Object.entries(command.flags)
          .find(([key, { also = [] }]) => [`--${key}`, ...also].includes(spelling)) ?? [];
        assert.ok(flag, `${name} has lost ${spelling}`);
        const takes = `${flag.takes?.split(" ").length ?? 0}${
          flag.takes?.endsWith("…") ? "+" : ""
        }`;
        assert.ok([count, `${count}+`].includes(takes), `${name} ${spelling} takes ${takes}`);
        assert.ok(choices.every((choice) => flag.choices?.includes(choice) ?? true), line);
      }
    }
  }
});

Deno.test(
  "each released column keeps its name and its place",
  inFolder(async (at) => {
    await aimbat("batch", v1("events"), "--auto", "--out", at("results"));
    for (const [table, names] of Object.entries(columns)) {
      const now = Object.keys(readCsv(at("results", table))[0]);
      assert.deepEqual(now.slice(0, names.length), names);
    }
  }),
);

Deno.test(
  "a released batch's folder merges with its times, its edit and its failure",
  inFolder(async (at) => {
    cpSync(v1("results"), at("old"), { recursive: true });
    const { stdout } = await aimbat("merge", at("old"), "--out", at("new"));
    assert.match(stdout, /2 measured, 1 failed/);
    const picked = (table, names) => readCsv(table).map((row) => names.map((name) => row[name]));
    for (
      const [table, names] of [
        ["arrivals.csv", columns["arrivals.csv"]],
        ["events.csv", ["name", "status", "kept", "traces"]],
      ]
    ) assert.deepEqual(picked(at("new", table), names), picked(v1(`results/${table}`), names));
  }),
);

Deno.test(
  "a program that uses every released export with its options type-checks and runs",
  inFolder(async (at) => {
    const config = fileURLToPath(new URL("../../deno.json", import.meta.url));
    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "--check", "--config", config, v1("program.ts"), at()],
    }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
  }),
);

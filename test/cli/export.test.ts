import assert from "node:assert/strict";
import { open, readSac, save } from "../../mod.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { assertClose, column, demeaned, measured, pulses } from "../pulses.ts";

const DELAYS = [0, 0, 0, 0, 0.5];
const LATE_LAST = [-0.1, -0.1, -0.1, -0.1, 0.4];

Deno.test(
  "a late trace is late in every export",
  inFolder(async (at) => {
    await save(await measured(pulses(DELAYS)), at("a.aimbat"));
    const exported = async (format, name) => {
      await succeeds("export", at("a.aimbat"), "--format", format, "-o", at(name));
      return at(name);
    };
    const csv = readCsv(await exported("csv", "a.csv"));
    assertClose(csv.map((row) => Number(row.relative_s)), LATE_LAST, 0.001);
    const lines = Deno.readTextFileSync(await exported("mcp", "a.mcp")).split("\n").slice(2, 7);
    assertClose(lines.map((line) => Number(line.trim().split(/ +/)[1])), LATE_LAST, 0.001);
    for (const path of [await exported("sac", "sac"), await exported("pkl", "a.pkl.gz")]) {
      assertClose(demeaned(column(await open(path), "t3")), LATE_LAST, 0.001);
    }
  }),
);

Deno.test(
  "an export never replaces its input, or leaves its folder",
  inFolder(async (at) => {
    const before = contentsOf(writeTraces(at("data"), pulses(DELAYS)));
    for (const [format, path] of [["sac", at("data")], ["csv", at("data", "S00.sac")]]) {
      const { code, stderr } = await aimbat("export", at("data"), "--format", format, "-o", path);
      assert.equal(code, 1);
      assert.match(stderr, /would replace the input/);
    }
    assert.deepEqual(contentsOf(at("data")), before);

    await save(await measured(pulses(DELAYS, { file: "../same" })), at("a.aimbat"));
    await succeeds("export", at("a.aimbat"), "--format", "sac", "-o", at("out"));
    const names = Object.keys(contentsOf(at("out"))).sort();
    assert.deepEqual(names, [
      "2.same",
      "3.same",
      "4.same",
      "5.same",
      "aimbat-decisions.json",
      "same",
    ]);
    assert.equal((await readSac(at("out", "5.same"))).headers.kstnm, "S04");
  }),
);

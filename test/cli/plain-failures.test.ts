/** What goes wrong around a command, on the disk or in its streams, ends in a plain message. */
import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { LIMITS } from "../../src/formats/limits.ts";
import { DiskStore } from "../../src/io/disk-store.ts";
import { aimbat, BARE_ENV, commandLine, inFolder, writeTraces } from "../command.ts";
import { testNeeding } from "../needs.ts";

const { traces } = syntheticEvent({ seed: 1, stations: 6, bad: {} });
const LINUX = { Linux: Deno.build.os === "linux" };

/** Runs a line of the shell in which `"$@"` is the command, and `$odd` a name in Latin-1. */
async function shell(cwd, line) {
  const script = `odd=$(printf 'd\\351j'); ${line}`;
  const args = ["-c", script, "sh", Deno.execPath(), ...commandLine()];
  const output = await new Deno.Command("/bin/sh", { args, cwd, env: BARE_ENV }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  assert.doesNotMatch(stderr, /Uncaught|^\s+at .*:\d+:\d+/m);
  return { code: output.code, stdout, stderr };
}

testNeeding(
  LINUX,
  "a full standard output is an error, also for help and for a command that serves",
  inFolder(async (at) => {
    writeTraces(at("data"), traces);
    for (const call of ["info data", "measure --help", "sacppk data --no-open"]) {
      const { code, stderr } = await shell(at(), `"$@" ${call} > /dev/full`);
      assert.match(stderr, /error: cannot write to standard output: no space left/);
      assert.equal(code, 1);
    }
  }),
);

testNeeding(
  LINUX,
  "a warning that cannot be written does not stop the work",
  inFolder(async (at) => {
    writeTraces(at("data"), traces);
    Deno.writeTextFileSync(at("data", "notes.txt"), "It is passed over, with a warning.");
    const { code, stdout } = await shell(at(), `"$@" info data 2> /dev/full`);
    assert.deepEqual([code, /XX.S006/.test(stdout)], [0, true]);
  }),
);

testNeeding(
  LINUX,
  "help has no colour codes in a pipe",
  inFolder(async (at) => {
    const { stdout } = await shell(at(), `unset NO_COLOR; TERM=xterm-256color "$@" measure --help`);
    assert.match(stdout, /^usage: aimbat measure/);
    assert.ok(!stdout.includes("\x1b"));
  }),
);

testNeeding(
  LINUX,
  "a name in Latin-1 is named as the cause, and nothing is written under another name",
  inFolder(async (at) => {
    writeTraces(at("data"), traces);
    await shell(at(), `command -p cp -r data "$odd"; command -p ln -s "$odd" link`);
    try {
      for (
        const line of [
          `"$@" info "$odd"`,
          `"$@" info link`,
          `HOME="$PWD/$odd" "$@" config`,
          `cd "$odd"; "$@" info .`,
          `cd "$odd"; "$@" measure . --out results`,
          `"$@" measure data --out "$odd"`,
        ]
      ) {
        const { code, stderr } = await shell(at(), line);
        assert.match(stderr, /error: .* is not in UTF-8/, line);
        assert.equal(code, 1);
      }
      assert.equal([...Deno.readDirSync(at())].length, 3);
    } finally {
      await shell(at(), `command -p rm -r "$odd"`);
    }
  }),
);

Deno.test(
  "a huge text file is refused by its size, and a study's own table is not",
  inFolder(async (at) => {
    const data = writeTraces(at("data"), traces);
    Deno.writeTextFileSync(at("huge"), "");
    Deno.truncateSync(at("huge"), LIMITS.typed + 1);
    for (
      const call of [
        ["measure", data, "--out", at("out"), "--recipe"],
        ["measure", data, "--out", at("out"), "--station-terms"],
        ["traveltime", "--table"],
      ]
    ) {
      const { code, stderr } = await aimbat(...call, at("huge"));
      assert.match(stderr, /huge is too large.*30,000,001 bytes, and the limit is 30,000,000/);
      assert.equal(code, 1);
    }
    assert.equal(new DiskStore(at()).get("huge").length, LIMITS.typed + 1);
  }),
);

testNeeding(
  LINUX,
  "a table may come through a pipe, up to the same limit",
  inFolder(async (at) => {
    const table = "printf 'phase,depth_km,distance_deg\\nP,0,60\\n'";
    const read = await shell(at(), `${table} | "$@" traveltime --table /dev/stdin`);
    assert.match(read.stdout, /iasp91,P,0,60,608/);
    const endless = await shell(at(), `"$@" traveltime --table /dev/zero`);
    assert.match(endless.stderr, /the limit is 30,000,000/);
  }),
);

Deno.test(
  "an interval far finer than the records' is a wrong call",
  inFolder(async (at) => {
    const data = writeTraces(at("data"), traces);
    for (
      const [command, ...flags] of [
        ["measure", "--delta", 0.0001, "-o", at("out")],
        ["sac2pkl", "--delta", 0.0001, "-o", at("out")],
        ["iccs", "--sample-rate", 10_000],
        ["sacp1", "--sample-rate", 10_000, "-o", at("a.svg")],
      ]
    ) {
      const { code, stderr } = await aimbat(command, data, ...flags);
      assert.match(stderr, /an interval of 0.0001 s gives too many samples/);
      assert.equal(code, 2);
    }
  }),
);

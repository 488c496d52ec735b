/** What the system or Deno refuses is told in plain words, and is never taken for a missing file. */
import assert from "node:assert/strict";
import { readJson, statOf } from "../../src/io/disk.ts";
import { tryLock } from "../../src/io/lock.ts";
import { checkDenoVersion } from "../../src/io/runtime.ts";
import { BARE_ENV, commandLine, inFolder } from "../command.ts";

/** Root is denied nothing, so the system's refusal is played. */
function replacing(owner, name, standIn) {
  const real = owner[name];
  owner[name] = standIn;
  return { [Symbol.dispose]: () => owner[name] = real };
}
const failing = (error) => () => {
  throw error;
};
const DENIED = new Deno.errors.PermissionDenied("Permission denied (os error 13): stat");

Deno.test(
  "a missing or damaged file is undefined, and a denied one is an error",
  inFolder((at) => {
    Deno.writeTextFileSync(at("cut.json"), "{");
    for (const path of [at("none"), at("cut.json", "inside"), at("x".repeat(300))]) {
      assert.equal(statOf(path), undefined);
    }
    assert.deepEqual([readJson(at("none")), readJson(at("cut.json"))], [undefined, undefined]);
    using _read = replacing(Deno, "readFileSync", failing(DENIED));
    assert.throws(() => readJson(at("cut.json")), /cannot read .*cut.json: permission denied\.$/);
    using _stat = replacing(Deno, "statSync", failing(DENIED));
    assert.throws(() => statOf(at("cut.json")), /cannot read .*cut.json: permission denied\.$/);
  }),
);

Deno.test(
  "where a disk has no locks, the work goes on with one warning",
  { ignore: Deno.build.os === "windows" },
  inFolder((at) => {
    const warnings = [];
    using _warn = replacing(console, "warn", (...words) => warnings.push(words.join(" ")));
    using _none = tryLock(at("not-made-yet"));
    assert.deepEqual(warnings, []);
    const noLocks = failing(new Error("No locks available (os error 37)"));
    using _lock = replacing(Deno.FsFile.prototype, "tryLockSync", noLocks);
    using first = tryLock(at()), second = tryLock(at());
    assert.ok(first && second);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /cannot lock.*no locks available/);
  }),
);

Deno.test("a Deno before 2.9 is refused", () => {
  assert.throws(() => checkDenoVersion("2.8.3"), /Deno 2.8.3, and aimbat needs 2.9 or later/);
  for (const version of ["2.9.0", "2.10.1", "3.0.0", "2.9.6+abc"]) checkDenoVersion(version);
});

Deno.test("without Deno's permissions, a command says which to give", async () => {
  const { code, stderr } = await new Deno.Command(Deno.execPath(), {
    args: commandLine("info", "data").filter((word) => word !== "-A"),
    env: { ...BARE_ENV, DENO_NO_PROMPT: "1" },
  }).output();
  assert.equal(code, 1);
  assert.match(
    new TextDecoder().decode(stderr),
    /^error: Deno has too few .*\n +Start Deno with -A.*\n$/,
  );
});

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { readSac } from "../../src/formats/sac/sac.ts";
import { tryLock, waitForLocks } from "../../src/io/lock.ts";
import { aimbat, contentsOf, inFolder, writeTraces } from "../command.ts";
import { pulses } from "../pulses.ts";

const inTests = (path) => fileURLToPath(new URL(path, import.meta.url));
const test = (name, body) => Deno.test(name, inFolder(body));
const data = (at) => writeTraces(at("data"), pulses([0, 0.1, -0.2, 0.3, 0.15, -0.1]));
const picksIn = (folder, header) =>
  Object.entries(contentsOf(folder)).filter(([name]) => /^S\d+\.sac$/.test(name))
    .filter(([, bytes]) => header in readSac(bytes).headers).length;

/** A save in a process of its own, which stands still at a call of Deno's until it is told to go on. */
async function pausedSave(folder, call) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-check", "--config", inTests("../../deno.json")]
      .concat(inTests("saving-process.ts"), folder, "-1", `${call}:pause`),
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const reader = child.stdout.getReader();
  await reader.read();
  await reader.cancel();
  return {
    async end(signal) {
      if (signal) child.kill(signal);
      await child.stdin.close();
      return (await child.status).code;
    },
  };
}

/** Long enough for a command that does not wait to end. One that waits passes at any speed. */
const aWhile = () => new Promise((done) => setTimeout(done, 2000));

test("of two scripts at once, each that succeeds has its picks in every file", async (at) => {
  const folder = data(at);
  const headers = ["t1", "t5"];
  const runs = await Promise.all(headers.map((h) => aimbat("iccs", folder, "-t", -5, 5, "-w", h)));
  assert.ok(runs.some(({ code }) => code === 0));
  runs.forEach(({ code, stderr }, i) => {
    assert.equal(picksIn(folder, headers[i]), code === 0 ? 6 : 0);
    if (code !== 0) assert.match(stderr, /something else has changed.*Run it again/s);
  });
});

test("a script waits for a save that is under way, and both keep their picks", async (at) => {
  const folder = data(at);
  const writer = await pausedSave(folder, "renameSync:1");
  const script = aimbat("iccs", folder, "-t", -5, 5, "-w", "t5");
  await aWhile();
  assert.equal(await writer.end(), 0);
  assert.equal((await script).code, 0);
  assert.deepEqual(["t3", "t5"].map((header) => picksIn(folder, header)), [6, 6]);
});

test("a reader leaves a live writer's renames alone, and finishes a killed one's", async (at) => {
  const folder = data(at);
  const writer = await pausedSave(folder, "renameSync:4");
  const reader = aimbat("info", folder);
  await aWhile();
  assert.equal(picksIn(folder, "t3"), 2);
  assert.throws(() => waitForLocks([Deno.realPathSync(folder)], "write", 0), /another run is busy/);
  await writer.end("SIGKILL");
  assert.match((await reader).stderr, /finished a save that was cut off/);
  assert.equal(picksIn(folder, "t3"), 6);
  using lock = tryLock(folder);
  assert.ok(lock);
});

import assert from "node:assert/strict";
import { fileURLToPath, pathToFileURL } from "node:url";
import { open, save } from "../../mod.ts";
import { quoted } from "../../src/formats/shell.ts";
import { CHROMIUM, withPage } from "../browser.ts";
import { aimbat, BARE_ENV, commandLine, inFolder, readCsv, succeeds } from "../command.ts";
import { onPath, testNeeding, working } from "../needs.ts";
import { catalogue, tree, writeEvent } from "../study/catalogue.ts";

const FLAGS = ["--window", -5, 5];
/** With one worker unless `more` says otherwise: to start one takes longer than these events do. */
const batch = (at, out, ...more) =>
  aimbat("batch", at("in"), "--out", at(out), "--jobs", 1, ...FLAGS, ...more);
const text = (bytes) => new TextDecoder().decode(bytes);

const redone = ({ stderr }) =>
  [...stderr.matchAll(/^\[\d+\/\d+\] (.*): kept/gm)].map(([, name]) => name).sort();

const BASH = { bash: onPath("bash") };

/** Runs a shell line with `programs` (a name and its script) on the PATH. */
async function shell(at, line, programs, cwd = at()) {
  Deno.mkdirSync(at("bin"), { recursive: true });
  for (const [name, script] of Object.entries(programs)) {
    Deno.writeTextFileSync(at("bin", name), `#!/usr/bin/env bash\n${script}\n`, { mode: 0o755 });
  }
  const env = { ...BARE_ENV, PATH: `${at("bin")}:${Deno.env.get("PATH")}` };
  const { code, stdout, stderr } = await new Deno.Command("bash", { args: ["-c", line], env, cwd })
    .output();
  return { code, stdout: text(stdout), stderr: text(stderr) };
}

const REAL = `exec ${[Deno.execPath(), ...commandLine()].map(quoted).join(" ")} "$@"`;
const script = (name) =>
  quoted(fileURLToPath(new URL(`../../example/catalogue/${name}`, import.meta.url)));

Deno.test(
  "batch writes what measure writes, in the same bytes for any number of jobs",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await succeeds("sac2pkl", writeEvent(at("sac"), 4), "-o", at("in", "d.pkl"), "-z", "gz");
    const one = await batch(at, "one", "--jobs", 1);
    assert.equal(one.code, 0, one.stderr);
    assert.match(one.stderr, /^\[1\/4\] a: kept 8 of 8.*about \d+ s left/m);
    await batch(at, "three", "--jobs", 3);
    assert.deepEqual(tree(at("three")), tree(at("one")));

    await succeeds("measure", at("in", "b"), "--out", at("alone"), ...FLAGS);
    const { "status.json": _, "first-pass.json": __, "picture.png": picture, ...results } = tree(
      at("one", "b"),
    );
    assert.ok(picture);
    assert.deepEqual(results, tree(at("alone")));
    assert.deepEqual(
      readCsv(at("one", "arrivals.csv")),
      ["a", "b", "c", "d"].flatMap((name) => readCsv(at("one", name, "arrivals.csv"))),
    );
    const [first] = readCsv(at("one", "stations.csv"));
    assert.deepEqual([first.station, first.events, first.events_reversed], ["S001", "4", "4"]);
    assert.match(Deno.readTextFileSync(at("one", "index.html")), /XX.S001.*reversed in 4 of 4/);
  }),
);

Deno.test(
  "batch redoes only what a change of input, results or settings outdates",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await batch(at, "out");
    assert.deepEqual(redone(await batch(at, "out", "--jobs", 2)), []);
    writeEvent(at("in", "b"), 9);
    Deno.removeSync(at("out", "c", "recipe.json"));
    assert.deepEqual(redone(await batch(at, "out")), ["b", "c"]);
    await batch(at, "fresh");
    assert.deepEqual(tree(at("out")), tree(at("fresh")));

    Deno.writeTextFileSync(at("lab.conf"), "[iccs]\nsrate = 20\n");
    const configured = { env: { TTCONFIG: at("lab.conf") } };
    const call = ["batch", at("in"), "--out", at("out"), ...FLAGS];
    assert.equal(redone(await succeeds(configured, ...call)).length, 3);
    assert.equal(redone(await succeeds(configured, ...call, "--onset", -0.5)).length, 3);
  }),
);

Deno.test(
  "a bad or removed event leaves no rows, and the others are measured",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await batch(at, "out");
    for (const name of ["a", "c"]) Deno.removeSync(at("in", name), { recursive: true });
    writeEvent(at("in", "c"), 3, { stations: 2 });
    Deno.writeTextFileSync(at("in", "d.pkl"), "no pickle");
    const { code, stderr } = await batch(at, "out");
    assert.equal(code, 1);
    assert.match(stderr, /^error: c: [^]*^error: d: /m);
    assert.deepEqual(readCsv(at("out", "arrivals.csv")), readCsv(at("out", "b", "arrivals.csv")));
    assert.deepEqual(Object.keys(tree(at("out", "c"))).sort(), ["first-pass.json", "status.json"]);
    assert.deepEqual(readCsv(at("out", "events.csv")).map(({ name }) => name), ["c", "d", "b"]);
  }),
);

Deno.test(
  "a killed batch keeps its finished events, and is not merged until it ends",
  inFolder(async (at) => {
    catalogue(at, [..."abcdefghij"]);
    const args = commandLine("batch", at("in"), "--out", at("out"), "--jobs", 1, ...FLAGS);
    const child = new Deno.Command(Deno.execPath(), { args, env: BARE_ENV, stderr: "piped" })
      .spawn();
    for await (const piece of child.stderr) if (text(piece).includes("[2/")) child.kill("SIGKILL");
    assert.equal((await child.status).signal, "SIGKILL");
    assert.match((await aimbat("merge", at("out"), "--out", at("all"))).stderr, /has not finished/);
    const again = redone(await batch(at, "out"));
    assert(again.includes("j") && !again.includes("a") && !again.includes("b"), again.join());
    await batch(at, "fresh");
    assert.deepEqual(tree(at("out")), tree(at("fresh")));
  }),
);

Deno.test(
  "a person's saved picks reach the table, and stay there under other settings",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await batch(at, "out");
    const path = at("out", "a", "event.aimbat");
    await succeeds("measure", path, "--exclude", "XX.S003", "--out", at("person"));
    await save(await open(at("person", "event.aimbat")), path);
    await batch(at, "out");
    assert.equal(readCsv(at("out", "arrivals.csv"))[2].selected, "false");
    assert.equal(readCsv(at("out", "events.csv"))[0].status, "edited");
    await batch(at, "out", "--onset", -0.5);
    assert.equal(readCsv(at("out", "arrivals.csv"))[2].selected, "false");
  }),
);

Deno.test(
  "merge takes an event once, and says what was repeated or is missing",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c", "d"]);
    await batch(at, "whole");
    await batch(at, "half", "--shard", "1/2");
    const same = await succeeds("merge", at("half"), at("whole"), "--out", at("same"));
    assert.match(same.stderr, /taken once[^]*lacks shard 2\/2/);
    assert.deepEqual(tree(at("same")), tree(at("whole")));

    await batch(at, "later", "--onset", -0.5);
    const other = await succeeds("merge", at("whole"), at("later"), "--out", at("same"));
    assert.match(other.stderr, /a is there twice, with different results/);
    assert.deepEqual(tree(at("same")), tree(at("later")));

    await batch(at, "pp", "--phase", "PP");
    await succeeds("merge", at("whole"), at("pp"), "--out", at("both"));
    assert.equal(readCsv(at("both", "arrivals.csv")).length, 2 * 4 * 8);
    assert.match((await batch(at, "half", "--shard", "2/2")).stderr, /holds shard 1\/2/);
  }),
);

Deno.test(
  "a wrong call of batch or merge is refused, and results are never events",
  inFolder(async (at) => {
    catalogue(at, ["a", "arrivals.csv"]);
    for (const wrong of [["--shard", "0/2"], ["--shard", "3/2"], ["--jobs", 0]]) {
      assert.equal((await batch(at, "out", ...wrong)).code, 2);
    }
    for (const out of ["in", "in/a", "in/a/results"]) {
      assert.match((await batch(at, out)).stderr, /among the input/);
    }
    assert.match((await aimbat("merge", at("in"), "--out", at("out"))).stderr, /holds no batch/);
    await batch(at, "in/results");
    assert.match((await batch(at, "in/results")).stdout, /2 measured \(2 already done\), 0 failed/);
  }),
);

/** Runs an array's tasks in turn, and any other job at once. */
const SBATCH = `count=1
while [[ $1 == --* ]]; do [[ $1 == --array=* ]] && count=\${1#*-}; shift; done
job=$(cat "$1"); shift
for k in $(seq "\${count##*-}"); do
  SLURM_ARRAY_TASK_ID=$k SLURM_CPUS_PER_TASK=1 bash -c "$job" job "$@" >&2
done
echo 7`;

const PARALLEL = { "GNU parallel": working(["parallel"], ["--version"], /^GNU parallel/) };

for (const [name, needs] of [["parallel.sh", PARALLEL], ["slurm.sh", {}]]) {
  testNeeding(
    { ...BASH, ...needs },
    `the shards of ${name} merge to the bytes of one batch`,
    inFolder(async (at) => {
      catalogue(at, ["a", "b b", "c", "d"]);
      Deno.mkdirSync(at("in", "empty"));
      await batch(at, "whole");
      const line = `${script(name)} ${quoted(at("in"))} "it's {} out" 3 ${FLAGS.join(" ")}`;
      const { code, stderr } = await shell(at, line, { aimbat: REAL, sbatch: SBATCH });
      assert.equal(code, name === "slurm.sh" ? 0 : 1, stderr);
      assert.equal(redone({ stderr }).length, 4, stderr);
      assert.deepEqual(tree(at("it's {} out", "all")), tree(at("whole")));
    }),
  );
}

testNeeding(
  { ...BASH, Chromium: CHROMIUM },
  "the index shows names as text, their pictures, and a command that a shell takes whole",
  inFolder(async (at) => {
    const names = ["-x  $(echo y)", "<img src=x> it's", "=1+1\nb", 'a#b?%41"'];
    catalogue(at, names);
    writeEvent(at("in", "z`failed`"), 7, { stations: 2 });
    const out = "o'ut  $(echo y) <b>";
    await batch(at, out);
    await withPage(async (page) => {
      await page.goto(pathToFileURL(at(out, "index.html")).href);
      const [first, ...rest] = await page.locator("li b").allTextContents();
      const shown = names.map((name) => name.replace("\n", "\ufffd")).sort();
      assert.deepEqual([first, rest.sort()], ["z`failed`", shown]);
      const widths = await page.locator("img").evaluateAll((images) =>
        Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth)))
      );
      assert.deepEqual(widths, names.map(() => 240));
      const command = await page.locator("code").innerText();
      const { stdout } = await shell(at, command, { aimbat: `printf '%s\\0' "$@"` });
      assert.deepEqual(stdout.split("\0"), ["review", at(out) + "/", ""]);
    });
  }),
);

Deno.test(
  "a band that fails costs only its own rows, and a dropped band leaves none",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    const { code, stderr } = await batch(at, "out", "--bands", 0.1, 2, 0.2, 3, 60, 70);
    assert.equal(code, 1);
    assert.match(stderr, /^error: a: band 60/m);
    assert.equal(readCsv(at("out", "arrivals.csv")).length, 16);
    assert.deepEqual(readCsv(at("out", "events.csv")).map(({ status }) => status), [
      "failed",
      "measured",
      "measured",
    ]);
    await batch(at, "out");
    await batch(at, "fresh");
    assert.deepEqual(tree(at("out")), tree(at("fresh")));
  }),
);

Deno.test(
  "an event that --auto refuses is named, and listed before those with a grade",
  inFolder(async (at) => {
    writeEvent(at("in", "a"), 1, { stations: 20 });
    writeEvent(at("in", "noise"), 2, { stations: 20, bad: { noise: 20 } });
    const { code, stderr } = await aimbat("batch", at("in"), "--auto", "--out", at("out"));
    assert.equal(code, 1);
    assert.match(stderr, /^error: noise: /m);
    const rows = readCsv(at("out", "events.csv")).map(({ name, grade }) => `${name} ${grade}`);
    assert.match(rows.join(), /^noise ,a [A-D]$/);
  }),
);

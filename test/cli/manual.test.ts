/** AIMBAT's manual, on its own event. */
import assert from "node:assert/strict";
import { patchSac, readSac } from "../../src/formats/sac/sac.ts";
import { mean, rms } from "../../src/signal/vectors.ts";
import { commandLine, contentsOf, inFolder, succeeds } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";

const FIJI = shared("events/fiji-2011/");
const [PICKLE, TABLE] = ["20110915.19310408.bhz.pkl", "20110915.19310408.mcp"];

function copyTraces(at, change = (bytes, _name) => bytes) {
  const traces = Object.entries(contentsOf(FIJI)).filter(([name]) => name.endsWith("Z"));
  for (const [name, bytes] of traces) Deno.writeFileSync(at(name), change(bytes, name));
  return traces.map(([name]) => name);
}

/** The words of a line, with its patterns filled in as a shell would. */
const wordsOf = (line, names) =>
  line.split(" ").flatMap((word) => {
    const pattern = new RegExp(`^${word.replaceAll(".", "\\.").replaceAll("*", ".*")}$`);
    return word.includes("*") ? names.filter((name) => pattern.test(name)) : [word];
  });

function delaysIn(path) {
  const rows = Deno.readTextFileSync(path).split("\n").map((line) => line.trim().split(/\s+/));
  return new Map(rows.filter((row) => /HZ$/.test(row[6])).map((row) => [row[6], +row[1]]));
}

sharedTest(
  "sac2pkl, iccs twice, mccc and sac2pkl -p give the published delays through a compressed pickle",
  inFolder(async (at) => {
    const measured = "t1 t2 t3 user0 user1 user2 user8 user9".split(" ");
    const cleared = Object.fromEntries(measured.map((header) => [header, null]));
    const names = copyTraces(
      at,
      (bytes, name) =>
        patchSac(bytes, { ...cleared, kuser0: name.startsWith("UW.HOOD") ? "False" : null }),
    );
    for (
      const line of [
        "sac2pkl *Z -o event.pkl -d 0.025 -z gz",
        "iccs event.pkl.gz -t -10 10",
        // The published fine window, which lies around an onset 0.98 s after T1.
        "iccs event.pkl.gz -i t1 -w t2 -t -1.671 3.915",
        "mccc event.pkl.gz",
        "sac2pkl event.pkl.gz -p",
      ]
    ) await succeeds({ cwd: at() }, ...wordsOf(line, names));

    const [published, ours] = [delaysIn(FIJI + TABLE), delaysIn(at(TABLE))];
    const files = [...published.keys()];
    assert.equal(files.length, 162);
    assert.deepEqual([...ours.keys()], files);
    const t3 = files.map((file) => readSac(Deno.readFileSync(at(file))).headers.t3);
    for (const delays of [[...ours.values()], t3.map((time) => time - mean(t3))]) {
      const misfit = rms(delays.map((delay, i) => delay - published.get(files[i])));
      assert.ok(misfit < 0.015, `${misfit} s rms`);
    }
  }),
);

const IN_THE_TERMINAL = [
  "sac2pkl.py -h",
  `sac2pkl.py -s *Z -o ${PICKLE} -d 0.025`,
  `sac2pkl.py -s *Z -o ${PICKLE} -d 0.025 -z gz`,
  `sac2pkl.py -s *Z -o ${PICKLE} -d 0.025 -z bz2`,
  `sac2pkl.py ${PICKLE} -p`,
  "sac2pkl.py TA.[1-K]*BHZ -o bhz.pkl -d0.025",
];

const IN_THE_BROWSER = [
  ..."izdab".split("").map((baseline) => `sacplot.py -${baseline} bhz.pkl`),
  ..."sacp1 sacp2 sacprs sacpaz sacpbaz".split(" ").map((preset) => `${preset}.py bhz.pkl`),
  "sacp1.py TA.[1-K]*Z",
  ...["", " -m 45 5", " -r0 -f1", " -sdist", " -sdist-", " -saz", " -sbaz"]
    .map((flags) => `sacppk.py ${PICKLE} -w${flags}`),
  ...[
    "-t -10 10 -s1",
    "-t -10 10 -s1 -x -30 30",
    "-x -20 20 -r2 -s0",
    "-x -10 10 -r2 -st",
    "-x -10 10 -r2 -st-",
    "-x -10 10 -r3 -sdist",
  ].map((flags) => `ttpick.py ${PICKLE} ${flags}`),
];

/** Starts a command that serves a page, and gives that page's status. */
async function statusOfPage(cwd, words) {
  const args = commandLine(...words, "--no-open");
  const child = new Deno.Command(Deno.execPath(), { args, cwd, stdout: "piped", stderr: "piped" })
    .spawn();
  const errors = new Response(child.stderr).text();
  const reader = child.stdout.getReader();
  const { value } = await reader.read();
  if (!value) assert.fail(await errors);
  try {
    const response = await fetch(new TextDecoder().decode(value).trim());
    await response.body.cancel();
    return response.status;
  } finally {
    child.kill("SIGKILL");
    await Promise.all([child.status, errors, reader.cancel()]);
  }
}

sharedTest(
  "each command line of the manual works with aimbat in front",
  inFolder(async (at) => {
    const names = copyTraces(at);
    for (const line of IN_THE_TERMINAL) await succeeds({ cwd: at() }, ...wordsOf(line, names));
    for (const ending of ["", ".gz", ".bz2"]) assert.ok(Deno.statSync(at(PICKLE + ending)).isFile);
    const { stdout } = await succeeds("info", at("bhz.pkl"), "--json");
    assert.equal(JSON.parse(stdout).length, 22);
    for (const line of IN_THE_BROWSER) {
      assert.equal(await statusOfPage(at(), wordsOf(line, names)), 200, line);
    }
  }),
);

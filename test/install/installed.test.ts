/** Real installations in temporary folders. They need npm's registry, or its cache. */
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { PYTHON_ENV } from "../../tools/python.ts";
import { CHROMIUM } from "../browser.ts";
import { BARE_ENV, inFolder, readCsv, writeTraces } from "../command.ts";
import { JUPYTER, withLab } from "../jupyter.ts";
import { onPath, SHELL, testNeeding, working } from "../needs.ts";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
/** Git is of use only in a clone, where it lists the sources. */
const TOOLS = { npm: onPath("npm"), git: working(["git"], ["-C", ROOT, "rev-parse"]), ...SHELL };
const PREFIX = "it's my prefix";
const decode = (bytes) => new TextDecoder().decode(bytes);

async function run(program, args, options) {
  const { code, stdout, stderr } = await new Deno.Command(program, { args, ...options }).output();
  assert.equal(code, 0, decode(stderr));
  return decode(stdout);
}

/** What a clone would hold, with the changes that are not committed yet. */
async function copyOfSources(folder) {
  const files = await run("git", ["ls-files", "-z", "-co", "--exclude-standard"], { cwd: ROOT });
  for (const file of files.split("\0").filter((file) => file && existsSync(ROOT + file))) {
    cpSync(ROOT + file, `${folder}/${file}`);
  }
  return folder;
}

const npmInstall = (at, what) =>
  run("npm", [
    ...["install", "-g", "--prefix", at(PREFIX), what],
    ...["--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"],
  ], { cwd: at() });

/** A user whose PATH has one runtime and the installation, in a project of their own. */
function userWith(at, runtime, program) {
  writeTraces(at("work", "data"), syntheticEvent({ stations: 8 }).traces);
  Deno.writeTextFileSync(at("work", "package.json"), '{ "dependencies": { "fflate": "0.1.0" } }');
  Deno.mkdirSync(at("runtime"));
  Deno.symlinkSync(program, at("runtime", runtime));
  const PATH = [at(PREFIX, "bin"), at("runtime")].join(delimiter);
  return { cwd: at("work"), env: { ...BARE_ENV, PATH, XDG_CACHE_HOME: at("cache") } };
}

const start = (at, name, args, user) =>
  new Deno.Command(at(PREFIX, "bin", name), { args, ...user, stdout: "piped", stderr: "piped" })
    .spawn();

async function firstMatch(stream, pattern) {
  let said = "";
  for await (
    const text of stream.pipeThrough(new TextDecoderStream()).values({ preventCancel: true })
  ) {
    if (pattern.test(said += text)) return said.match(pattern)[1];
  }
  assert.fail(`it ended after saying: ${said}`);
}

async function measuresDrawsAndServes(at, user) {
  const aimbat = (words) => run(at(PREFIX, "bin", "aimbat"), words.split(" "), user);
  await aimbat("measure data --out results --window -10 10 --onset -0.71 --fine-window -1 3");
  assert.equal(readCsv(at("work/results/arrivals.csv")).length, 8);
  await aimbat("plot results/event.aimbat --kind map -o map.png");
  assert.equal(decode(Deno.readFileSync(at("work/map.png")).subarray(1, 4)), "PNG");
  assert.equal((await start(at, "aimbat", ["nothing"], user).output()).code, 2);

  const picker = start(at, "aimbat", ["ttpick", "data", "--no-open"], user);
  let url;
  try {
    url = await firstMatch(picker.stdout, /^(http\S+)\n/);
    const page = await fetch(url);
    assert.equal(page.status, 200);
    assert.match(await page.text(), /AIMBAT/);
  } finally {
    picker.kill("SIGTERM");
  }
  assert.equal((await picker.status).code, 143);
  await assert.rejects(fetch(url));
}

/** JupyterLab gives its address just before it listens. */
async function fetchOnceListening(url, tries = 100) {
  try {
    return await fetch(url);
  } catch (error) {
    if (tries === 0) throw error;
    await new Promise((done) => setTimeout(done, 100));
    return fetchOnceListening(url, tries - 1);
  }
}

async function labServesCopies(at, user, installed) {
  const env = {
    ...user.env,
    ...PYTHON_ENV,
    PATH: user.env.PATH + delimiter + dirname(JUPYTER),
    JUPYTER_DATA_DIR: at("jupyter"),
    XDG_DATA_HOME: at("xdg"),
  };
  const mine = at("work/aimbat-notebooks/1-four-steps.ipynb");
  Deno.mkdirSync(dirname(mine));
  Deno.writeTextFileSync(mine, "mine");
  const free = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = free.addr;
  free.close();
  const lab = start(at, "aimbat", ["lab", "--no-open", `--port=${port}`], { ...user, env });
  try {
    const url = new URL(await firstMatch(lab.stderr, /(http:\/\/127\.0\.0\.1\S+token=\w+)\s/));
    url.pathname = "/api/contents/3-paper-figures.ipynb";
    const code = (await (await fetchOnceListening(url)).json()).content.cells
      .filter((cell) => cell.cell_type === "code").map((cell) => cell.source).join("\n");
    assert.ok(code.includes(pathToFileURL(`${installed}/mod.ts`).href), code);
    assert.ok(code.includes(`${installed}/example/recipe.json`), code);
    const copy = Deno.readTextFileSync(at("work/aimbat-notebooks/2-sac-and-plots.ipynb"));
    const [, link] = copy.match(/\]\(([\w./-]+\.md)/);
    url.pathname = `/api/contents/${link}`;
    assert.match((await (await fetch(url)).json()).content, /^# /);
  } finally {
    lab.kill();
  }
  assert.equal((await lab.status).code, 0);
  assert.equal(Deno.readTextFileSync(mine), "mine");
}

async function notebookShowsPicker(at, installed) {
  const cell = `import * as aimbat from "${pathToFileURL(`${installed}/mod.ts`)}";
const event = await aimbat.open(${JSON.stringify(at("work/data"))});
for (const type of ["svg", "png", "pdf"]) {
  await aimbat.save(await aimbat.plot(event, "section"), "section." + type);
}
await aimbat.picker(event);`;
  await withLab([cell], async (lab) => {
    await lab.run(0);
    await lab.picker(0);
    assert.ok(existsSync(`${lab.folder}/section.pdf`));
  });
}

testNeeding(
  { ...TOOLS, JupyterLab: JUPYTER, Chromium: CHROMIUM },
  "a package from npm pack works with only Node.js, and leaves its folder as it was",
  inFolder(async (at) => {
    const packed = await run("npm", ["pack", "--silent", ROOT], { cwd: at() });
    await npmInstall(at, at(packed.trim()));
    const installed = Deno.realPathSync(at(PREFIX, "lib/node_modules/aimbat-ts"));
    // Root may write anywhere, so a read-only folder would prove nothing.
    const changed = () => run("find", [installed, "-newer", at("work/package.json")]);
    const user = userWith(at, "node", onPath("node"));
    await measuresDrawsAndServes(at, user);
    assert.match(await run(at(PREFIX, "bin/iccs.py"), ["-h"], user), /^usage: aimbat iccs/);
    await labServesCopies(at, user, installed);
    await notebookShowsPicker(at, installed);
    assert.equal(await changed(), "");
  }),
);

testNeeding(
  TOOLS,
  "npm installs from a git URL",
  inFolder(async (at) => {
    const cwd = await copyOfSources(at("repository"));
    const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
    for (
      const args of [["init"], ["add", "."], [...author, "commit", "--no-gpg-sign", "-m", "All"]]
    ) {
      await run("git", args, { cwd });
    }
    await npmInstall(at, `git+${pathToFileURL(cwd)}`);
    Deno.removeSync(cwd, { recursive: true });
    await measuresDrawsAndServes(at, userWith(at, "node", onPath("node")));
  }),
);

testNeeding(
  { git: TOOLS.git, ...SHELL },
  "deno install works with only Deno",
  inFolder(async (at) => {
    await run(Deno.execPath(), [
      ...["install", "-g", "-A", "--root", at(PREFIX)],
      ...["-n", "aimbat", "--config", "deno.json", "src/cli/main.ts"],
    ], { cwd: await copyOfSources(at("my clone")) });
    await measuresDrawsAndServes(at, userWith(at, "deno", Deno.execPath()));
  }),
);

// @ts-nocheck: it drives JupyterLab with the tests' helpers, which have no types.
/** Times the picker in JupyterLab and in `ttpick`: `deno task bench:picker [TRACES…]`. */
import { syntheticEvent } from "../example/synthetic-event.ts";
import { DRAWN, withFiles } from "./picker-fixtures.ts";

const { moduleAt, withLab } = await import(import.meta.resolve("../test/jupyter.ts"));
const { serving } = await import(import.meta.resolve("../test/hosts/serving.ts"));
const { withPage } = await import(import.meta.resolve("../test/browser.ts"));

const REPEATS = 7;
/** Each first paint takes a new kernel or command. */
const OPENINGS = 5;
const RECORD = { secondsBefore: 100, secondsAfter: 200 };

const cache = Deno.makeTempDirSync();
Deno.env.set("DENO_DIR", denoDir());
Deno.env.set("XDG_CACHE_HOME", cache);

function denoDir() {
  const { stdout } = new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}

/** The next picker has to be built, as the first one after an installation does. */
function emptyCache() {
  Deno.removeSync(cache, { recursive: true });
  Deno.mkdirSync(cache);
}

const cells = (stations) => [
  `import { open, picker } from ${moduleAt("mod.ts")};
  import { syntheticEvent } from ${moduleAt("example/synthetic-event.ts")};
  const { traces } = syntheticEvent(${JSON.stringify({ stations, ...RECORD })});
  const event = await open(traces);`,
  `await picker(event, { recipe: "clicks.json" });`,
];

/** In the page: `timed(start)` gives the milliseconds until the frame after the picker is idle. */
function installTimer(drawn) {
  const isIdle = () => document.querySelector(drawn);
  globalThis.timed = async (start) => {
    await new Promise((done) => setTimeout(done, 100));
    const began = performance.now();
    start();
    do await new Promise(requestAnimationFrame); while (!isIdle());
    await new Promise((done) => setTimeout(done));
    return performance.now() - began;
  };
}

async function measure(lab) {
  const { page } = lab;
  await page.evaluate(installTimer, DRAWN);
  const times = {};
  emptyCache();
  for (let i = 0; i <= OPENINGS; i++) {
    await lab.command("notebook:clear-all-cell-outputs");
    if (i > 0) await lab.restart();
    await lab.run(0);
    (times[i === 0 ? "first ever" : "first paint"] ??= []).push(
      await page.evaluate(() => {
        jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
        return timed(() => globalThis.ran = jupyterapp.commands.execute("notebook:run-cell"));
      }),
    );
    await page.evaluate(async () => void await ran);
  }
  const picker = await lab.picker(1);
  const record = async (name, target, act, argument) => {
    const handle = await target.elementHandle();
    const code = `timed(() => (${act})(globalThis.target, ${JSON.stringify(argument)}))`;
    await handle.evaluate((node) => globalThis.target = node);
    (times[name] ??= []).push(await page.evaluate(code));
  };
  const press = (name, label) =>
    record(name, picker.root.getByRole("button", { name: label, exact: true }), (b) => b.click());

  await picker.drag(-1, 3);
  await page.mouse.move(...await picker.pointAt(0.1));
  await picker.keys("t", "2", "w", "z");
  for (let i = 0; i < REPEATS; i++) {
    // Another selection each time, so that no result is remembered.
    await picker.root.getByRole("checkbox", { name: /^XX\./, checked: true }).first().click();
    await picker.idle();
    for (const step of ["ICCS-A", "Sync", "ICCS-B", "MCCC"]) await press(step, step);
  }
  for (let i = 0; i < REPEATS; i++) {
    await press("paging", i % 2 ? "Prev" : "Next");
  }
  for (let i = 0; i < REPEATS; i++) {
    await record("sort", picker.root.getByLabel("Sort by"), (select, index) => {
      select.selectedIndex = index;
      select.dispatchEvent(new Event("change"));
    }, i % 4 + 2);
    await picker.drag(-5 - i, 5);
    await record("zoom", picker.root, (root) => {
      root.dispatchEvent(new KeyboardEvent("keydown", { key: "z", bubbles: true }));
    });
  }
  return times;
}

/** From starting the command, with a browser that is already open. */
function measureCommand(stations) {
  return withFiles(
    syntheticEvent({ stations, ...RECORD }).traces,
    (folder) =>
      withPage(async (page) => {
        const times = { "ttpick ever": [], ttpick: [], "its page": [] };
        emptyCache();
        for (let i = 0; i <= OPENINGS; i++) {
          await page.goto("about:blank");
          const began = performance.now();
          await serving(["ttpick", folder], async ({ url }) => {
            const served = performance.now();
            await page.goto(url.href, { waitUntil: "commit" });
            await page.waitForFunction((drawn) => document.querySelector(drawn), DRAWN);
            times[i === 0 ? "ttpick ever" : "ttpick"].push(performance.now() - began);
            times["its page"].push(performance.now() - served);
          }, { XDG_CACHE_HOME: cache });
        }
        return times;
      }),
  );
}

for (const stations of Deno.args.length > 0 ? Deno.args.map(Number) : [163, 2000]) {
  console.log(`${stations} traces of 300 s: median and longest, in ms`);
  const all = { ...await withLab(cells(stations), measure), ...await measureCommand(stations) };
  for (const [name, times] of Object.entries(all)) {
    const sorted = times.toSorted((a, b) => a - b);
    const figures = [sorted[sorted.length >> 1], sorted.at(-1)];
    console.log(`  ${name.padEnd(12)}${figures.map((ms) => ms.toFixed(0).padStart(7)).join("")}`);
  }
}
Deno.removeSync(cache, { recursive: true });

// @ts-nocheck: it drives the browser with the tests' helpers, which have no types.
/** The most memory that 20 day-long records take in each picker: `deno task bench:picker-memory`. */
import { syntheticEvent } from "../example/synthetic-event.ts";
import { Random } from "../example/random.ts";
import { AIMBAT, row } from "./commands.ts";
import { DRAWN, withFiles } from "./picker-fixtures.ts";

const { moduleAt, withLab } = await import(import.meta.resolve("../test/jupyter.ts"));
const { serving } = await import(import.meta.resolve("../test/hosts/serving.ts"));
const { withPage } = await import(import.meta.resolve("../test/browser.ts"));

const [STATIONS, RATE, DAY] = [20, 100, 86_400];
const BAND = { low: 0.1, high: 2, order: 2, passes: 1 };
const PATIENCE = { timeout: 300_000 };

/** A synthetic event at noon, in a day of weak noise. */
function* dayLong() {
  const random = new Random(1, 0);
  const noise = Float32Array.from({ length: DAY * RATE }, () => 20 * random.normal());
  for (const trace of syntheticEvent({ stations: STATIONS, sampleRates: [RATE], bad: {} }).traces) {
    const samples = noise.slice();
    samples.set(trace.samples, samples.length / 2);
    const b = trace.headers.b - DAY / 2;
    yield { ...trace, samples, headers: { ...trace.headers, b, e: b + DAY, npts: samples.length } };
  }
}

/** The most that a process has held, in MiB. Only Linux tells it. */
const peakOf = (pid) =>
  Deno.readTextFileSync(`/proc/${pid}/status`).match(/VmHWM:\s*(\d+)/)[1] / 1024;

/** That of the largest of Chromium's processes, which is the page's or the one that fetches for it. */
async function browserPeak(page) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return Math.max(...processInfo.map(({ id }) => peakOf(id)));
}

/** Opens the picker by `start`, and then zooms in on a tenth of its range. */
async function report(name, page, start, pid, began = performance.now()) {
  await start();
  const canvas = page.locator(DRAWN);
  await canvas.waitFor(PATIENCE);
  const seconds = (performance.now() - began) / 1000;
  const { x, y, width } = await canvas.boundingBox();
  await page.mouse.move(x + 0.45 * width, y + 30);
  await page.mouse.down();
  await page.mouse.move(x + 0.55 * width, y + 30, { steps: 2 });
  await page.mouse.up();
  await canvas.waitFor(PATIENCE);
  const [host, browser] = [pid && peakOf(pid), await browserPeak(page)]
    .map((mebibytes) => mebibytes ? `${mebibytes.toFixed(0)} MiB` : "");
  console.log(row(name, host, browser, `${seconds.toFixed(1)} s`));
}

console.log(`The samples take ${(STATIONS * RATE * DAY * 4 / 2 ** 20).toFixed(0)} MiB.`);
console.log(row("picker", "host", "browser", "first paint"));
await withFiles(dayLong(), async (folder) => {
  for (const [command, filter] of [["ttpick"], ["ttpick", BAND], ["sacppk"], ["sacplot"]]) {
    await withPage((page) => {
      const began = performance.now();
      return serving([command, folder], async ({ url, send, child }) => {
        if (filter) {
          const changes = [{ set: "filter", value: filter }];
          await send({ type: "act", changes, through: "align" });
        }
        const name = filter ? `${command}, filtered` : command;
        await report(name, page, () => page.goto(url.href, PATIENCE), child.pid, began);
      });
    });
  }

  const cells = [
    `import { open, picker } from ${moduleAt("mod.ts")};
    const event = await open(${JSON.stringify(folder)});
    console.log(Deno.pid);`,
    "await picker(event);",
  ];
  await withLab(cells, async (lab) => {
    const pid = await lab.run(0);
    await report("a notebook, to the end of its cell", lab.page, () => lab.run(1), pid);
  });

  const files = [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`);
  const [program, ...first] = AIMBAT;
  const path = `${folder}/page.html`;
  new Deno.Command(program, { args: [...first, "picker", "-o", path] }).outputSync();
  await withPage(async (page) => {
    await page.goto(`file://${path}`);
    const chooser = page.locator("input[type=file]").first();
    await report("the one-file page, given the files", page, () => chooser.setInputFiles(files));
  });
});

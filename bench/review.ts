// @ts-nocheck: it drives Chromium with the tests' helpers, which have no types.
/** Times `aimbat review` in Chromium: `deno task bench:review [TRACES]`. */
const inProject = (path) => import(import.meta.resolve(`../${path}`));
const { withPage } = await inProject("test/browser.ts");
const { inFolder, succeeds, writeTraces } = await inProject("test/command.ts");
const { reviewing, visit } = await inProject("test/hosts/reviewing.ts");
const { syntheticEvent } = await inProject("example/synthetic-event.ts");

const EVENTS = 8;
/** A quick look at an event, in which the next one is loaded. */
const LOOK_MS = 1500;
const stations = Number(Deno.args[0] ?? 160);

/** In the page: the milliseconds from a key until the frame after it has had its effect. */
async function timed(key) {
  const root = document.querySelector(".aimbat-review");
  const [before, began] = [root.dataset.event, performance.now()];
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const isDone = () =>
    key === "x" ? root.ariaBusy === "false" : ![before, ""].includes(root.dataset.event);
  do await new Promise(requestAnimationFrame); while (!isDone());
  await new Promise((done) => setTimeout(done));
  return performance.now() - began;
}

await inFolder(async (at) => {
  for (let seed = 1; seed <= EVENTS; seed++) {
    const { traces } = syntheticEvent({ seed, stations, secondsBefore: 100, secondsAfter: 200 });
    for (const { headers } of traces) headers.nzjday = seed;
    writeTraces(at("in", `event${seed}`), traces);
  }
  await succeeds("batch", at("in"), "--out", at("out"), "--auto", "--passes", 2, "-j", 1);
  const times = { "a click, stored": [], "the next event": [] };
  await reviewing(at("out"), ({ url }) =>
    withPage(async (page) => {
      const review = await visit(page, url);
      for (let i = 1; i < EVENTS; i++) {
        await page.waitForTimeout(LOOK_MS);
        await review.keys("ArrowDown");
        times["a click, stored"].push(await page.evaluate(timed, "x"));
        await page.waitForTimeout(LOOK_MS);
        times["the next event"].push(await page.evaluate(timed, "a"));
      }
    }, { viewport: { width: 1366, height: 768 } }));
  console.log(`${stations} traces of 300 s: median and longest, in ms`);
  for (const [name, all] of Object.entries(times)) {
    const sorted = all.toSorted((a, b) => a - b);
    const figures = [sorted[sorted.length >> 1], sorted.at(-1)];
    console.log(`  ${name.padEnd(16)}${figures.map((ms) => ms.toFixed(0).padStart(7)).join("")}`);
  }
})();

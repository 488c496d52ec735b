// @ts-nocheck: it drives JupyterLab with the tests' helpers, which have no types.
/** Times the picker in JupyterLab with the real kernel: `deno task bench:picker [TRACES…]`. */
const { moduleAt, withLab } = await import(import.meta.resolve("../test/jupyter.ts"));

const REPEATS = 7;

const cells = (stations) => [
  `import { open, picker } from ${moduleAt("mod.ts")};
  import { syntheticEvent } from ${moduleAt("example/synthetic-event.ts")};
  const { traces } = syntheticEvent({ stations: ${stations}, secondsBefore: 100, secondsAfter: 200 });
  const event = await open(traces);`,
  `await picker(event, { recipe: "clicks.json" });`,
];

/** In the page: `timed(start)` gives the milliseconds until the frame after the picker is idle. */
function installTimer() {
  const isIdle = () => document.querySelector(".aimbat[aria-busy=false] canvas");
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
  await lab.run(0);
  await page.evaluate(installTimer);
  const times = {};
  times["first paint"] = [
    await page.evaluate(() => {
      jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
      return timed(() => jupyterapp.commands.execute("notebook:run-cell"));
    }),
  ];
  await lab.ready();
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

for (const stations of Deno.args.length > 0 ? Deno.args.map(Number) : [163, 2000]) {
  console.log(`${stations} traces of 300 s: median and longest, in ms`);
  for (const [name, times] of Object.entries(await withLab(cells(stations), measure))) {
    const sorted = times.toSorted((a, b) => a - b);
    const figures = [sorted[sorted.length >> 1], sorted.at(-1)];
    console.log(`  ${name.padEnd(12)}${figures.map((ms) => ms.toFixed(0).padStart(7)).join("")}`);
  }
}

import assert from "node:assert/strict";
import { join } from "node:path";
import { CHROMIUM, testNeeding } from "../browser.ts";
import { JUPYTER, moduleAt, withLab, withNotebook } from "../jupyter.ts";
import { SHARED, shared } from "../shared-data.ts";

const FIJI = shared("events/fiji-2011/");
const NEEDS = { JupyterLab: JUPYTER, Chromium: CHROMIUM };
const IMPORTS = `import { open, picker, readSac } from ${moduleAt("mod.ts")};\n`;
const ODD = '<b>&"';

const OPEN_FIJI = `${IMPORTS}
const folder = ${JSON.stringify(FIJI)};
const names = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((n) => n.endsWith("Z"));
const records = await Promise.all(names.sort().map((name) => readSac(folder + name)));
const isPick = ([name]) => /^(t[1-9]|user\\d|kuser0)$/.test(name);
const event = await open(records.map((record) => ({
  ...record,
  headers: Object.fromEntries(Object.entries(record.headers).filter((entry) => !isPick(entry))),
})));
event.align({ window: [-10, 10] });`;

const OPEN_PULSES = `${IMPORTS}
import { pulses } from ${moduleAt("test/pulses.ts")};
const odd = (i) => ({ noise: 0.02, ...i === 1 && { kstnm: ${JSON.stringify(ODD)} } });
const event = await open(pulses([0, 0.2, -0.3, 0.1, 0.4, -0.1, 0.3, -0.2, 0, 0.1], odd));`;

const PICKER = `await picker(event, { recipe: "clicks.json" });`;
const ARRIVALS = `console.log(JSON.stringify(event.arrivals()));`;
const leftOut = (text) => JSON.parse(text).filter((row) => !row.selected).map((row) => row.station);

/** The notebook as HTML, run with nobody clicking. */
async function converted(jupyter) {
  const { success, stdout, stderr } = await jupyter([
    ...["nbconvert", "--execute", "--to", "html", "--stdout", "test.ipynb"],
    "--ExecutePreprocessor.store_widget_state=False",
  ]).output();
  assert.ok(success, new TextDecoder().decode(stderr));
  const html = new TextDecoder().decode(stdout);
  assert.match(html, /<img[^>]*src="data:image\/png/);
  return html.match(/<pre>(\[\{.*\}\])/)[1];
}

testNeeding(
  { ...NEEDS, ...SHARED },
  "Fiji picked by mouse gives the same T3 after a restart, and in nbconvert",
  () => {
    const picker = `await picker(event, { recipe: "fiji.json", perPage: [200, 20] });`;
    return withLab([OPEN_FIJI, picker, ARRIVALS], async (lab) => {
      await lab.run(0);
      await lab.run(1);
      await (await lab.picker(1)).fourSteps("UW.HOOD", 0.98, [-2.65, 2.93]);
      const clicked = await lab.run(2);
      assert.deepEqual(leftOut(clicked), ["HOOD"]);

      const lines = Deno.readTextFileSync(FIJI + "20110915.19310408.mcp").split("\n");
      const published = new Map(lines.map((l) => l.trim().split(/\s+/)).map((w) => [w[6], +w[1]]));
      for (const row of JSON.parse(clicked).filter((row) => row.selected)) {
        assert.ok(Math.abs(row.relative_s - published.get(row.file)) < 0.025, row.file);
      }

      await lab.restart();
      await lab.command("notebook:clear-all-cell-outputs");
      await lab.command("notebook:run-all-cells");
      assert.equal(await lab.printed(2), clicked);
      assert.equal(await converted(lab.jupyter), clicked);
    });
  },
);

testNeeding(NEEDS, "pickers follow cells, hand over their file, and outlive the kernel", () => {
  const cells = [OPEN_PULSES, PICKER, ARRIVALS, `event.deselect("XX.S03");`, PICKER];
  return withLab(cells, async (lab) => {
    const unticked = (picker, station) =>
      picker.root.getByRole("checkbox", { name: station, exact: true, checked: false }).waitFor();
    await lab.run(0);
    await lab.run(1);
    const first = await lab.picker(1);
    const still = async () => (await lab.outputsOf(1)).at(-1).data["image/png"];
    const opened = await still();
    assert.ok(opened);
    assert.equal(await lab.cell(1).locator(".jp-RenderedImage").isVisible(), false);

    await first.fourSteps(`XX.${ODD}`, -1, [-1, 3]);
    const clicked = await lab.run(2);
    assert.deepEqual(leftOut(clicked), [ODD]);
    assert.equal(await first.row(`XX.${ODD}`).locator("b").count(), 0);
    await lab.page.waitForFunction(
      (old) =>
        jupyterapp.shell.currentWidget.model.cells.get(1).toJSON().outputs.at(-1)
          .data["image/png"] !== old,
      opened,
    );

    // A step fails in the kernel for want of traces. With them back, so are the numbers.
    const most = [2, 3, 4, 5, 6, 7, 8, 9].map((number) => `XX.S0${number}`);
    for (const station of most) await first.clickTrace(station);
    await first.press("ICCS-A");
    assert.match(await first.message(), /only 1 of 10 traces/i);
    for (const _ of most) await first.press("Undo");
    assert.equal(await lab.run(2), clicked);

    await lab.run(3);
    await unticked(first, "XX.S03");

    await lab.run(4);
    const second = await lab.picker(4);
    await first.root.getByText("a newer picker has taken over").first().waitFor();
    await second.clickTrace("XX.S04");
    await unticked(first, "XX.S04");

    await lab.restart();
    await second.root.getByText("The kernel has restarted").waitFor();
    await second.clickTrace("XX.S05");
    for (const station of [`XX.${ODD}`, "XX.S04", "XX.S05"]) await unticked(second, station);

    await lab.run(0);
    await lab.run(1);
    await (await lab.picker(1)).clickTrace("XX.S04");
    assert.equal(await lab.run(2), clicked);

    // A front end with no way up: the call is taken away once the cell has been sent.
    await lab.page.evaluate(() => {
      const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
      kernel.requestExecute = (...request) => {
        kernel.requestExecute = undefined;
        return Object.getPrototypeOf(kernel).requestExecute.apply(kernel, request);
      };
    });
    await lab.run(4);
    const alone = await lab.picker(4);
    await alone.root.getByText("no way to the kernel").waitFor();
    await alone.clickTrace("XX.S06");
    await alone.press("MCCC");
    assert.match(await alone.message(), /MCCC: 8 traces/);
    const [download] = await Promise.all([lab.page.waitForEvent("download"), alone.press("Save")]);
    assert.match(download.suggestedFilename(), /\.zip$/);

    await lab.command("docmanager:save");
    await lab.page.evaluate(() => jupyterapp.shell.currentWidget.sessionContext.shutdown());
    await lab.page.reload();
    await lab.cell(1).locator(".jp-RenderedImage img").waitFor();
  });
});

testNeeding({ JupyterLab: JUPYTER }, "nbconvert replays the clicks and shows a picture", () => {
  return withNotebook([OPEN_PULSES, PICKER, ARRIVALS], async ({ folder, jupyter }) => {
    const traces = { "XX.S02..BHZ": { selected: { value: false, by: "picker" } } };
    const recipe = { format: "aimbat-recipe", version: 1, traces };
    Deno.writeTextFileSync(join(folder, "clicks.json"), JSON.stringify(recipe));
    assert.deepEqual(leftOut(await converted(jupyter)), ["S02"]);
  });
});

testNeeding(NEEDS, "Auto in a notebook gives the same arrivals after a restart", () => {
  const opening = `${IMPORTS}
import { smallTraces } from ${moduleAt("test/measurement/events.ts")};
const event = await open(smallTraces({ stations: 12, bad: { noise: 1 } }));`;
  return withLab([opening, PICKER, ARRIVALS], async (lab) => {
    await lab.run(0);
    await lab.run(1);
    await (await lab.picker(1)).press("Auto");
    const pressed = await lab.run(2);
    assert.ok(JSON.parse(pressed).every((row) => !row.selected || row.t3 !== null));
    await lab.restart();
    await lab.run(0);
    await lab.run(1);
    assert.equal(await lab.run(2), pressed);
  });
});

testNeeding(NEEDS, "a picker or a review that no cell sees says so, and what to do", () => {
  const study = `import { openStudy, review } from ${moduleAt("mod.ts")};
import { exampleStudy } from ${moduleAt("example/synthetic-study.ts")};
const study = await openStudy(exampleStudy("events", { events: 2 }), { out: "results" });
await study.measure({ auto: true, jobs: 1 });`;
  const another = `const another = await open(pulses([0, 0.1, 0.2]));`;
  const cells = [OPEN_PULSES, PICKER, another, ARRIVALS, study, "await review(study);"];
  return withLab(cells, async (lab) => {
    const advice = lab.page.getByText("choose Run ▸ Run All Cells").filter({ visible: true });
    const errors = lab.page.getByText(/model not found|Loading widget/).filter({ visible: true });
    await lab.command("notebook:run-all-cells");
    const first = await lab.picker(1);
    await first.clickTrace("XX.S03");
    await lab.cell(5).getByRole("button", { name: /Accept/ }).waitFor();
    assert.equal(await advice.count(), 0);

    await lab.run(0);
    await first.root.getByText("has opened this event again").first().waitFor();
    await first.clickTrace("XX.S04");
    await lab.run(1);
    assert.deepEqual(leftOut(await lab.run(3)), ["S03", "S04"]);

    await lab.command("docmanager:save");
    await lab.page.evaluate(() => jupyterapp.shell.currentWidget.sessionContext.shutdown());
    await lab.page.reload();
    await advice.nth(1).waitFor();
    await lab.ready();
    assert.equal(await errors.count(), 0);
    await lab.cell(1).locator(".jp-RenderedImage img").waitFor();

    await lab.command("notebook:run-all-cells");
    await (await lab.picker(1)).clickTrace("XX.S05");
    assert.deepEqual(leftOut(await lab.run(3)), ["S03", "S04", "S05"]);
    await lab.cell(5).getByRole("button", { name: /Accept/ }).waitFor();
  });
});

testNeeding(NEEDS, "a picker and a review come up on a browser too busy for anywidget", () => {
  const study = `${OPEN_PULSES}
import { openStudy, review } from ${moduleAt("mod.ts")};
import { exampleStudy } from ${moduleAt("example/synthetic-study.ts")};
const study = await openStudy(exampleStudy("events", { events: 1 }), { out: "results" });
await study.measure({ auto: true, jobs: 1 });`;
  return withLab([study, PICKER, "await review(study);"], async (lab) => {
    await lab.run(0);
    // However fast the machine is, anywidget's 2 s run out before a widget has started.
    await lab.page.evaluate(() => {
      const timeout = AbortSignal.timeout.bind(AbortSignal);
      AbortSignal.timeout = (ms) => timeout(ms === 2000 ? 0 : ms);
    });
    const browser = await lab.page.context().newCDPSession(lab.page);
    await browser.send("Emulation.setCPUThrottlingRate", { rate: 20 });
    await lab.run(1);
    await lab.picker(1);
    await lab.run(2);
    await lab.cell(2).getByText("traces kept").waitFor();
  });
});

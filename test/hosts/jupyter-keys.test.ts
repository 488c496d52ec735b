import assert from "node:assert/strict";
import { CHROMIUM, testNeeding } from "../browser.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";

const CELLS = [
  `import { open, picker } from ${moduleAt("mod.ts")};
import { smallTraces } from ${moduleAt("test/measurement/events.ts")};
const event = await open(smallTraces({ stations: 6 }));
event.align({ window: [-5, 5] });`,
  `await picker(event, { recipe: "clicks.json" });`,
  "",
  `console.log("last");`,
];

testNeeding(
  { JupyterLab: JUPYTER, Chromium: CHROMIUM },
  "the picker and the notebook each get their own keys",
  () =>
    withLab(CELLS, async (lab) => {
      const { page } = lab;
      await lab.run(0);
      await lab.run(1);
      const p = await lab.picker(1);
      const notebook = () =>
        page.evaluate(() =>
          jupyterapp.shell.currentWidget.model.toJSON().cells.map((c) => [c.cell_type, c.source])
        );
      const keysAre = (state) => p.root.and(page.locator(`[data-keys=${state}]`)).waitFor();
      const point = async (time, target) => page.mouse.move(...await p.pointAt(time, target));
      const cellCount = (count) =>
        page.waitForFunction((n) => jupyterapp.shell.currentWidget.model.cells.length === n, count);
      const advice = await p.message();

      // Typing in a cell, with the pointer drifting over the traces.
      await lab.cell(2).locator(".cm-content").click();
      const text = "// fix window";
      for (const [i, key] of [...text].entries()) {
        await point(i / 4, p.row("XX.S002"));
        await page.keyboard.type(key);
      }
      await keysAre("off");
      assert.equal((await notebook())[2][1], text);
      assert.equal(await p.message(), advice);

      // A pointer that merely rests there leaves the notebook its letters.
      await p.keys("Escape");
      await keysAre("off");
      await p.keys("b");
      await cellCount(5);

      // Passing over the picker leaves the active cell as it is, for Shift+Enter.
      await lab.cell(4).locator(".jp-InputPrompt").click();
      await point(0);
      await keysAre("off");
      await p.keys("Shift+Enter");
      await lab.cell(4).locator(".jp-OutputArea-output", { hasText: "last" }).waitFor();
      await cellCount(6);
      await keysAre("off");
      await p.keys("Escape");

      // Hovering is no consent: Space scrolls, and sets no trace aside.
      await point(1, p.row("XX.S002"));
      await p.keys(" ");
      assert.equal(await p.root.getByRole("checkbox", { checked: false }).count(), 0);

      // After a click, no stray letter reaches the notebook.
      const before = await notebook();
      await page.mouse.click(...await p.pointAt(-1));
      await p.keys("m", "d", "d", "t", "2");
      assert.match(await p.message(), /Onset -(1|0\.9)/);
      await page.mouse.move(0, 0);
      await p.keys("m", "a", "d", "d", "0", "0", "S");
      await p.root.locator("[data-step=sync][data-status=done]").waitFor();

      // A click takes the keys from a cell, and a button that disables itself keeps them.
      await lab.cell(2).locator(".cm-content").click();
      await page.mouse.click(...await p.pointAt(2));
      await keysAre("on");
      await p.keys("+");
      await p.press("Zoom back");
      await page.mouse.move(0, 0);
      await p.keys("ArrowDown", "x");
      assert.match(await p.message(), /deselected/);
      await p.keys("Control+z");
      assert.equal(await p.root.getByRole("checkbox", { checked: false }).count(), 0);

      // A field's letters and its undo stay in the field.
      await p.root.getByRole("tab", { name: "Settings" }).click();
      await p.keys("m");
      await p.root.getByLabel("Least SNR").click();
      await p.keys("0", "0", "x", "Control+z");
      await p.root.getByLabel("Weights").focus();
      await p.keys("m", "x");
      await page.mouse.click(...await p.pointAt(2));
      assert.deepEqual(await notebook(), before);

      await p.keys("Control+s");
      await page.waitForFunction(() => !jupyterapp.shell.currentWidget.model.dirty);
      assert.match(Deno.readTextFileSync(`${lab.folder}/test.ipynb`), /fix window/);
      await p.keys("Control+Shift+c");
      await page.locator(".jp-ModalCommandPalette input").waitFor();
      await page.keyboard.type("fix");
      assert.equal(await page.locator(".jp-ModalCommandPalette input").inputValue(), "fix");
      await p.keys("Escape");

      // Esc hands the keys back, and Shift+Enter in the picker runs its cell.
      await page.mouse.click(...await p.pointAt(2));
      await p.keys("Escape");
      await keysAre("off");
      await p.keys("b");
      await cellCount(7);
      await page.mouse.click(...await p.pointAt(2));
      await page.keyboard.press("Shift+Enter");
      await lab.cell(1).locator(".jp-InputPrompt", { hasText: "[4]" }).waitFor();
    }),
);

testNeeding(
  { JupyterLab: JUPYTER, Chromium: CHROMIUM },
  "in a notebook, the buttons for a tap come into view",
  () =>
    withLab(CELLS, async (lab) => {
      await lab.run(0);
      await lab.run(1);
      const p = await lab.picker(1);
      await p.stack.evaluate((stack) => stack.scrollIntoView({ block: "start" }));
      await lab.page.touchscreen.tap(...await p.pointAt(-1));
      const isOnTop = await p.root.getByRole("button", { name: "Onset here" }).evaluate(
        (button) => {
          const { x, y, width, height } = button.getBoundingClientRect();
          return document.elementFromPoint(x + width / 2, y + height / 2) === button;
        },
      );
      assert.ok(isOnTop);
    }, { viewport: { width: 1000, height: 600 }, hasTouch: true }),
);

import assert from "node:assert/strict";
import { pickerTest } from "./picker-page.ts";

const chosen = (p) => p.page.locator(".aimbat-row[data-chosen]").getAttribute("aria-label");
const rangeOf = async (p) => (await p.root.getAttribute("data-range")).split(" ").map(Number);
const rowAt = (p, [x, y]) =>
  p.page.evaluate(([x, y]) => document.elementFromPoint(x, y).closest(".aimbat-row").ariaLabel, [
    x,
    y,
  ]);
async function rest(p, time, target) {
  const point = await p.pointAt(time, target);
  await p.page.mouse.move(...point);
  return point;
}
const LOW = { viewport: { width: 1000, height: 420 } };

pickerTest("a key acts on what has come under a pointer at rest", {
  perPage: [6, 0],
  browser: LOW,
}, async (p) => {
  const point = await rest(p, 2, p.row((await p.names())[1]));
  const changes = {
    "a page": () => p.keys("n"),
    "a step": () => p.keys("x", "A"),
    "a scroll": async () => {
      const from = await p.page.evaluate(() => scrollY);
      await p.page.mouse.wheel(0, 60);
      await p.page.waitForFunction((from) => scrollY >= from + 60, from);
    },
  };
  for (const [name, change] of Object.entries(changes)) {
    const before = await rowAt(p, point);
    await change();
    const now = await rowAt(p, point);
    assert.notEqual(now, before, name);
    for (const keys of [["f"], ["f"], ["t", "4"]]) {
      await p.keys(...keys);
      assert.ok((await p.message()).startsWith(now), `${await p.message()} after ${name}`);
    }
  }
});

pickerTest("a pick is at the time under the pointer, and is refused without one", {}, async (p) => {
  const onset = async () => Number((await p.message()).match(/Onset (\S+) s/)[1]);
  await p.keys("t", "2");
  assert.match(await p.message(), /Point at a time/);

  const [start, end] = await rangeOf(p);
  await p.drag(1, 3);
  await rest(p, 2.5);
  await p.keys("z", "t", "2");
  assert.ok(Math.abs(await onset() - (start + 0.75 * (end - start))) < 0.05);

  await p.root.locator(".aimbat-readout").hover();
  await p.keys("[");
  assert.match(await p.message(), /Point at a time/);
  await p.keys("ArrowDown");
  await p.root.locator(".aimbat-legend").hover();
  await p.keys("x");
  assert.match(await p.message(), /Point at a trace/);
});

pickerTest("the traces stay in place between t and its digit", {
  browser: { viewport: { width: 600, height: 800 } },
}, async (p) => {
  await p.keys("A");
  const row = p.row((await p.names())[1]);
  await rest(p, 0, row);
  const before = await row.boundingBox();
  assert.ok((await p.root.getByRole("status").boundingBox()).height > 30, "two lines of message");
  await p.keys("t");
  assert.deepEqual(await row.boundingBox(), before);
});

pickerTest("keys work from the opening, and after a button disables itself", {
  perPage: [6, 0],
}, async (p) => {
  const first = await p.names();
  await p.keys("n");
  assert.notDeepEqual(await p.names(), first);
  await p.press("Prev");
  assert.ok(await p.root.evaluate((root) => root === document.activeElement));
  await p.keys("ArrowDown", "n", "x");
  assert.match(await p.message(), /Point at a trace/, "the chosen trace is on another page");
  await p.keys("ArrowDown");
  assert.equal(await chosen(p), (await p.names())[0]);
  assert.deepEqual(await p.names(false), []);
});

pickerTest("the chosen trace stays in view, by arrow keys and through a step", {
  perPage: [8, 0],
  browser: LOW,
}, async (p) => {
  const isInView = () =>
    p.page.locator(".aimbat-row[data-chosen]").evaluate((row) => {
      const { top, bottom } = row.getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight;
    });
  for (const key of [...Array(11).fill("ArrowDown"), ...Array(4).fill("ArrowUp"), "ArrowDown"]) {
    await p.keys(key);
    assert.ok(await isInView());
  }
  await p.keys("ArrowDown", "ArrowDown");
  const [name, page] = [await chosen(p), p.root.locator(".aimbat-page")];
  assert.equal(await page.innerText(), "2 / 2");
  await p.keys("f", "A");
  assert.equal(await page.innerText(), "1 / 2", "a trace that is upside down is among the worst");
  assert.equal(await chosen(p), name);
  assert.ok(await isInView());
});

pickerTest("a field keeps what is typed while the pointer drifts", {}, async (p) => {
  await p.tab("Settings");
  const low = p.root.getByLabel("Low corner (Hz)");
  await low.click();
  for (const [i, key] of [..."0.25"].entries()) {
    await rest(p, i);
    await p.keys(key);
  }
  assert.equal(await p.root.getAttribute("data-keys"), "off");
  await p.keys("t", "2");
  assert.match(await p.message(), /Onset/);
  assert.equal(await low.inputValue(), "0.25");

  const sort = p.root.getByLabel("Sort by");
  await sort.focus();
  await rest(p, 1);
  await p.keys("t", "2");
  assert.match(await p.message(), /Onset (1|0\.9)/);
  assert.equal(await sort.inputValue(), "1");
});

pickerTest("a typed filter is used by a step and by Auto, and never dropped", {}, async (p) => {
  const type = async (text) => {
    await p.tab("Settings");
    await p.root.getByLabel("Low corner (Hz)").fill(text);
  };
  await type("0.3");
  await p.tab("Views");
  await p.press("Save");
  assert.match(await p.message(), /only a preview/);
  await p.press("ICCS-A");
  assert.equal(await p.steps(), "done next todo todo");
  assert.match(await p.cell(), /event\.filter\(\{ low: 0\.3,/);

  await type("0.2");
  await type("900");
  for (const name of ["ICCS-A", "Auto"]) {
    await p.press(name);
    assert.match(await p.message(), /filter in Settings cannot be used/);
  }
  await type("0.4");
  await p.press("Auto");
  assert.equal(await p.steps(), "done done done done");
  assert.match(await p.cell(), /event\.filter\(\{ low: 0\.4,/);
});

pickerTest("a typed filter never passes for a decision, and Quit asks about it", {}, async (p) => {
  const low = p.root.getByLabel("Low corner (Hz)");
  const notice = p.root.getByText("Filter not applied yet");
  await p.tab("Settings");
  const place = await low.boundingBox();
  await low.fill("0.3");
  assert.deepEqual(await low.boundingBox(), place, "the field stays under the pointer");
  await p.clickTrace((await p.names())[0]);
  assert.ok(await notice.isVisible(), "the word of the preview outlasts other messages");
  assert.doesNotMatch(await p.cell(), /event\.filter/);
  assert.doesNotMatch(await p.root.locator(".aimbat-recipe").innerText(), /0\.3/);
  for (const name of ["Copy as a cell", "Quit"]) {
    await p.keys("Escape");
    await p.press(name);
    assert.match(await p.message(), /only a preview/, name);
  }
  await p.press("Drop it");
  assert.ok(!await notice.isVisible());

  await p.tab("Settings");
  await low.fill("900");
  await p.press("Save");
  assert.match(await p.message(), /filter in Settings cannot be used/);
  await p.press("Drop it");
  assert.equal(await low.inputValue(), "");
});

pickerTest("a question stays in view, and covers the traces that scroll under it", {
  browser: { viewport: { width: 1100, height: 300 } },
}, async (p) => {
  await p.tab("Settings");
  await p.root.getByLabel("Low corner (Hz)").fill("0.3");
  await p.press("Save");
  await p.page.evaluate(() => scrollTo(0, 1000));
  assert.ok((await p.root.getByRole("button", { name: "Apply it" }).boundingBox()).y >= 0);
  const ground = await p.root.locator(".aimbat-texts")
    .evaluate((box) => getComputedStyle(box).backgroundColor);
  assert.equal(ground, "rgb(255, 255, 255)");
});

pickerTest("an onset counts as picked with the filter that was previewed", {}, async (p) => {
  const doubted = () => p.root.getByText("since the onset was picked").isVisible();
  async function pickWith(low) {
    await p.tab("Settings");
    await p.root.getByLabel("Low corner (Hz)").fill(low);
    await p.page.mouse.move(...await p.pointAt(-1));
    await p.keys("t", "2");
  }
  await pickWith("0.3");
  await p.press("Sync");
  assert.equal(await doubted(), false);
  await pickWith("0.5");
  await p.press("Cancel");
  assert.equal(await doubted(), true);
});

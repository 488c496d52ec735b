import assert from "node:assert/strict";
import { open } from "../../mod.ts";
import { tableOf } from "../measurement/events.ts";
import { pickerTest, traces } from "./picker-page.ts";

/** The recipe's cell, run on a new event, must give the picker's table. Returns that event. */
async function assertCellRepeats(p) {
  const downloading = p.page.waitForEvent("download");
  await p.page.getByRole("button", { name: "arrivals.csv" }).click();
  const clicked = Deno.readTextFileSync(await (await downloading).path());
  const event = await open(traces());
  new Function("event", await p.cell())(event);
  assert.equal(tableOf(event), clicked);
  return event;
}

pickerTest("keys alone do the four steps, and the recipe's cell repeats them", {}, async (p) => {
  await p.root.focus();
  await p.keys("M");
  assert.match(await p.message(), /MCCC needs ICCS-B first/);
  await p.keys("ArrowDown", "x", "ArrowDown", "f", "f");
  assert.equal(await p.steps(), "stale todo todo todo");
  await p.keys("A");
  await p.keys(...Array(12).fill("ArrowUp"));
  assert.equal(await p.message(), "Array stack");
  await p.keys("ArrowLeft", "t", "2", ..."ArrowLeft ".repeat(3).trim().split(" "), "[");
  for (const key of "SBM") await p.keys(key);
  assert.equal(await p.steps(), "done done done done");
  assert.equal(await p.root.getByLabel("Time from").inputValue(), "t3");

  const event = await assertCellRepeats(p);
  assert.equal(event.arrivals().filter((row) => !row.selected).length, 1);

  await p.root.focus();
  await p.keys("u");
  assert.equal(await p.steps(), "done done done next");
  await p.keys("U", "?");
  assert.equal(await p.steps(), "done done done done");
  assert.match(await p.root.getByRole("note").innerText(), /flip the polarity/);
});

pickerTest("Auto is one step with reasons, and the recipe's cell repeats it", {}, async (p) => {
  await p.clickTrace("XX.S002");
  await p.press("Auto");
  assert.equal(await p.steps(), "done done done done");
  assert.match(await p.message(), /grade [A-D]/);
  assert.ok((await p.names(false)).includes("XX.S002"));

  await assertCellRepeats(p);
  assert.match(await p.root.locator(".aimbat-recipe").innerText(), /Onset .*\s+automatic: \w+/);

  await p.press("Undo");
  assert.equal(await p.steps(), "stale todo todo todo");
  assert.deepEqual(await p.names(false), ["XX.S002"]);
});

pickerTest("Auto says why it refuses an event of noise", { noise: 12 }, async (p) => {
  await p.press("Auto");
  assert.match(await p.message(), /no usable signal/);
  assert.equal(await p.steps(), "done next todo todo");
});

pickerTest("the onset and the window's edges are dragged; other drags zoom", {}, async (p) => {
  await p.page.mouse.move(...await p.pointAt(-1));
  await p.keys("t", "2");
  await p.drag(-5, -3);
  await p.drag(-1, 1);
  const [offset, start, end] = (await p.cell()).match(/pickOnset.*/)[0].match(/-?[\d.]+/g);
  for (const [got, wanted] of [[offset, 1], [start, -4], [end, 4]]) {
    assert.ok(Math.abs(got - wanted) < 0.05, `${got} for ${wanted}`);
  }
  const range = () => p.root.getAttribute("data-range");
  const before = await range();
  await p.drag(2, 4);
  assert.deepEqual((await range()).split(" ").map(Math.round), [2, 4]);
  await p.keys("z");
  assert.equal(await range(), before);
});

pickerTest("a filter is previewed, and decided only when it is applied", {}, async (p) => {
  const picture = () => p.stack.locator("canvas").evaluate((canvas) => canvas.toDataURL());
  const unfiltered = await picture();
  await p.tab("Settings");
  await p.root.getByLabel("Low corner (Hz)").fill("0.5");
  assert.notEqual(await picture(), unfiltered);
  assert.equal(await p.steps(), "done next todo todo");
  await p.press("Cancel");
  assert.equal(await picture(), unfiltered);
  await p.root.getByLabel("Low corner (Hz)").fill("0.5");
  await p.press("Apply filter");
  assert.equal(await p.steps(), "stale todo todo todo");
  assert.match(await p.cell(), /event\.filter\(\{ low: 0\.5,/);
});

pickerTest("traces are deselected by range and threshold, and found from a map", {}, async (p) => {
  const order = await p.names();
  await p.clickTrace(order[2]);
  await p.row(order[5]).click({ modifiers: ["Shift"] });
  await p.idle();
  assert.deepEqual(await p.names(false), order.slice(2, 6));

  await p.tab("Settings");
  await p.press("Bring all back");
  await p.root.getByLabel("Least CCC").fill("0.8");
  await p.press("Deselect 1");
  await p.tab("Views");
  assert.deepEqual(await p.names(false), [order[0]]);

  await p.root.getByRole("img", { name: /Residuals/ }).click();
  const chosen = await p.page.locator(".aimbat-row[data-chosen]").getAttribute("aria-label");
  assert.ok((await p.message()).startsWith(chosen));
  assert.equal(await p.page.locator(".aimbat-marker:visible").count(), 3);
});

pickerTest("a switch measures t* and amplitude, which the side views show", {}, async (p) => {
  const scatter = p.root.getByRole("img", { name: /against amplitude/ });
  await p.press("Auto");
  assert.equal(await scatter.count(), 0);
  await p.tab("Settings");
  await p.root.getByLabel("Measure t* and amplitude").check();
  await p.idle();
  assert.equal(await p.steps(), "done done done done");

  await p.tab("Views");
  await p.root.getByLabel("Colour by").selectOption("t*");
  assert.ok(await p.root.getByRole("img", { name: /more attenuated/ }).isVisible());
  await scatter.click();
  const [, file, tstar, ratio] = (await p.message())
    .replace("−", "-").match(/^(\S+) .*t\* (\S+) ± .* amplitude ratio (\S+)/);
  const row = (await assertCellRepeats(p)).arrivals().find((row) => row.file === file);
  assert.ok(Math.abs(row.tstar_s - tstar) <= 0.005, `${tstar} for ${row.tstar_s}`);
  assert.ok(Math.abs(row.amplitude_ratio - ratio) <= 0.005, `${ratio} for ${row.amplitude_ratio}`);

  await p.tab("Views");
  await p.clickTrace((await p.names(true))[0]);
  await scatter.click();
  assert.doesNotMatch(await p.message(), /t\*/, "a stale value is not shown");
  await p.press("Undo");
  await p.press("Undo");
  assert.equal(await scatter.count(), 0);
  assert.ok(await p.root.getByRole("img", { name: /Residuals/ }).isVisible());
});

pickerTest("plain picking sorts, pages, picks and marks a window", {
  mode: "pick",
  relativeTo: "t0",
  perPage: [4, 1],
}, async (p) => {
  assert.deepEqual(await p.names(), ["XX.S001", "XX.S002", "XX.S003", "XX.S004"]);
  await p.press("Next");
  assert.equal((await p.names())[0], "XX.S005");
  await p.press("Reverse the order");
  assert.equal((await p.names())[0], "XX.S012");

  const { x, y, width, height } = await p.row("XX.S011").boundingBox();
  await p.page.mouse.move(x + width / 2, y + height / 2);
  await p.keys("t", "5", "w");
  const cell = await p.cell();
  assert.match(cell, /event\.setPick\("XX\.S011", "t5", [\d.]+\);/);
  assert.equal(cell.match(/markWindow/g).length, 12);
});

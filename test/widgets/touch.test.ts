import assert from "node:assert/strict";
import { pickerTest } from "./picker-page.ts";

const TABLET = { viewport: { width: 820, height: 1100 }, hasTouch: true, isMobile: true };

/** Touches that enter Chromium where a screen's would. */
async function fingerOn({ page, root, idle }) {
  const session = await page.context().newCDPSession(page);
  const send = (type, ...points) =>
    session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map(([x, y], id) => ({ x, y, id })),
    });
  async function lift() {
    await send("touchEnd");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await idle();
  }
  return {
    async tap(point) {
      await page.touchscreen.tap(...point);
      await idle();
    },
    async press(name) {
      await root.getByRole("button", { name, exact: true }).tap();
      await idle();
    },
    /** Each finger goes from its first point to its second. */
    async slide(...fingers) {
      await send("touchStart", ...fingers.map(([from]) => from));
      for (const part of [0.25, 0.5, 0.75, 1]) {
        const points = fingers.map(([from, to]) => from.map((at, i) => at + part * (to[i] - at)));
        await send("touchMove", ...points);
      }
      await lift();
    },
    async hold(point, row) {
      await send("touchStart", point);
      await row.and(page.locator("[data-chosen]")).waitFor();
      await lift();
    },
  };
}

pickerTest("a finger alone measures an event", { browser: TABLET }, async (p) => {
  const finger = await fingerOn(p);
  const [bad, other] = await p.names();
  await finger.tap(await p.pointAt(0, p.row(bad)));
  await finger.press("ICCS-A");
  assert.match(await p.message(), /Tap the onset/);

  await finger.slide([await p.pointAt(-3), await p.pointAt(6.5)]);
  const range = await p.root.getAttribute("data-range");
  assert.deepEqual(range.split(" ").map((time) => Math.round(2 * time) / 2), [-3, 6.5]);
  const { y } = await p.stack.boundingBox();
  await finger.tap(await p.pointAt(-1));
  assert.equal((await p.stack.boundingBox()).y, y, "the buttons do not move the stack");
  await finger.press("Onset here");
  await finger.tap(await p.pointAt(-2.5));
  await finger.press("Window starts here");

  // The finger lands 18 px beside each line, and the line moves as far as the finger does.
  const beside = async (time) => (await p.pointAt(time)).map((at, i) => i === 0 ? at + 18 : at);
  await finger.slide([await beside(-1), await beside(-0.5)]);
  await finger.slide([await beside(5), await beside(3)]);

  const middle = await p.pointAt(2, p.row(other));
  await finger.slide([middle, await p.pointAt(1, p.row(other))], [
    await p.pointAt(3, p.row(other)),
    await p.pointAt(5, p.row(other)),
  ]);
  assert.equal(await p.root.getAttribute("data-range"), range, "two fingers change nothing");
  await finger.hold(middle, p.row(other));
  await finger.press("Flip");
  assert.match(await p.message(), /polarity reversed/);
  await finger.press("Undo");

  for (const step of ["Sync", "ICCS-B", "MCCC"]) await finger.press(step);
  assert.equal(await p.steps(), "done done done done");
  assert.deepEqual(await p.names(false), [bad]);
  const [offset, start, end] = (await p.cell()).match(/pickOnset.*/)[0].match(/-?[\d.]+/g);
  for (const [got, wanted] of [[offset, -0.5], [start, -2], [end, 3.5]]) {
    assert.ok(Math.abs(got - wanted) < 0.05, `${got} for ${wanted}`);
  }
});

pickerTest("a finger scrolls without deselecting, and picks on a trace that it holds", {
  browser: { ...TABLET, viewport: { width: 820, height: 500 } },
}, async (p) => {
  const finger = await fingerOn(p);
  const name = (await p.names())[8];
  const [x, y] = await p.pointAt(1, p.row(name));
  await finger.hold([x, y], p.row(name));
  const button = await p.root.getByRole("button", { name: "T5" }).boundingBox();
  assert.ok(button.y >= 0, "the buttons are in view, however far down the trace is");
  await finger.press("T5");
  assert.match(await p.message(), new RegExp(`${name}.*T5 at`));
  const from = await p.pointAt(1, p.row(name));
  const top = await p.page.evaluate(() => scrollY);
  await finger.slide([from, [from[0], from[1] - 150]]);
  await p.page.waitForFunction((top) => scrollY > top + 50, top);
  assert.deepEqual(await p.names(false), []);
});

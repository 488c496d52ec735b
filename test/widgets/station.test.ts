import assert from "node:assert/strict";
import { CHROMIUM, testNeeding, withPage } from "../browser.ts";
import { showStation } from "./station-page.ts";

const STATION = "XX.<img src=x>";

/** Two events a day from 2020-01-01, at 06:00 and 18:00. */
const eventsOf = (count) =>
  Array.from({ length: count }, (_, i) => ({
    name: `<b>${i}`,
    band: "",
    file: "a.sac",
    channel: "BHZ",
    date: new Date(Date.UTC(2020, 0, 1, 6 + 12 * i)).toISOString(),
    backazimuthDeg: i * 37 % 360,
    residual: Math.sin(i) / 10,
    uncertainty: 0.02,
    polarity: 1,
    kept: i !== 1,
    reason: i === 1 ? "<img src=y>" : null,
    flags: null,
  }));
const wave = Array.from({ length: 50 }, (_, i) => Math.sin(i));
const tracesOf = (names) =>
  names.map((name) => (
    { name, band: "", file: "a.sac", span: [-3, 6], trace: wave, stack: wave, pick: 0 }
  ));

function stationTest(name, count, body) {
  testNeeding({ Chromium: CHROMIUM }, name, () =>
    withPage(async (page) => {
      const history = {
        station: STATION,
        phase: "P",
        events: eventsOf(count),
        traces: [],
        edits: [],
      };
      const host = { edits: [], loaded: [], calls: [], refusal: "" };
      const idle = await showStation(page, history, {
        onEdit(edits) {
          if (host.refusal) throw new Error(host.refusal);
          return { ...history, edits: host.edits = edits };
        },
        loadTraces: (names) => (host.loaded.push(names), tracesOf(names)),
        onOpenEvent: (name) => host.calls.push(name),
        onClose: () => host.calls.push("close"),
      });
      const button = (name) => page.getByRole("button", { name, exact: true }).first();
      const press = (name) => button(name).click().then(idle);
      const fields = ["From", "Through"].map((name) => page.getByLabel(name, { exact: true }));
      const span = () => Promise.all(fields.map((field) => field.inputValue()));
      const chart = await page.getByLabel("Residuals and polarity").boundingBox();
      /** The point of the chart at an event. Its axis has a margin of 2% on each side. */
      const pointAt = (i) => [
        chart.x + 72 + (chart.width - 82) * (i / (count - 1) + 0.02) / 1.04,
        chart.y + 80,
      ];
      await idle();
      await body({ page, host, idle, button, press, fields, span, pointAt });
    }));
}

stationTest("a dragged span holds just its events, and can be removed", 10, async (view) => {
  const { page, host, press, span, pointAt } = view;
  await page.mouse.move(...pointAt(6.4));
  await page.mouse.down();
  await page.mouse.move(...pointAt(1.6), { steps: 3 });
  await page.mouse.up();
  assert.deepEqual(await span(), ["2020-01-02", "2020-01-04 06:00"]);
  assert.equal(await page.locator("[data-chosen]").count(), 5);
  await press("Reverse");
  await press("Reverse");
  assert.deepEqual(host.edits, [
    { station: STATION, action: "reverse", from: "2020-01-02", to: "2020-01-04T06:00" },
  ]);
  assert.match(await page.locator(".aimbat-spans").innerText(), /reversed from .*\(5 events\)/);
  await press("Remove");
  assert.deepEqual(host.edits, []);
});

stationTest("a typed span may be open, and a wrong date or a refusal is told", 10, async (view) => {
  const { page, host, press, button, fields } = view;
  for (const wrong of ["2020-02-30", "3 January", "2021-01-01"]) {
    await fields[0].fill(wrong);
    assert.ok(await button("Reject").isDisabled(), wrong);
  }
  await fields[0].fill("2020-01-04");
  host.refusal = "a batch is running.";
  await press("Reject");
  assert.match(await page.getByRole("status").innerText(), /a batch is running/);
  assert.equal(await page.locator(".aimbat-spans li").count(), 0);
  host.refusal = "";
  await press("Reject");
  assert.deepEqual(host.edits, [{ station: STATION, action: "reject", from: "2020-01-04" }]);
});

stationTest(
  "of 3,000 events a page is loaded at a time, with names as text",
  3000,
  async (view) => {
    const { page, host, idle, press, pointAt } = view;
    assert.equal(await page.locator("img, b").count(), 0);
    await page.keyboard.press("ArrowRight");
    await idle();
    await press("Earlier");
    assert.deepEqual(host.loaded.map((names) => [names[0], names.length]), [["<b>0", 15], [
      "<b>15",
      15,
    ]]);
    await page.mouse.click(...pointAt(2002));
    await idle();
    assert.equal(await page.locator(".aimbat-page").innerText(), "1996–2010 of 3000");
    await press("<b>2000");
    await page.keyboard.press("Escape");
    assert.equal(await page.locator(".aimbat").count(), 0);
    assert.deepEqual(host.calls, ["<b>2000", "close"]);
  },
);

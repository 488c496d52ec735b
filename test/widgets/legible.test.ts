/** What can be seen and read in the picker: axes, names, colours, and room for the traces. */
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { pickerPage } from "../../src/hosts/page.ts";
import { CHROMIUM, pickerIn, testNeeding, withPage } from "../browser.ts";
import { aimbat, inFolder, succeeds, writeTraces } from "../command.ts";
import { reviewing, visit } from "../hosts/reviewing.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";
import { measured, smallTraces } from "../measurement/events.ts";
import { catalogue } from "../study/catalogue.ts";

const LAPTOPS = [{ width: 1366, height: 768 }, { width: 1280, height: 720 }];

/** `body` gets `show`, which opens an event's picker in the page that stands alone. */
function test(name, body) {
  const run = inFolder((at) =>
    withPage((page) => {
      async function show(event, options = {}) {
        Deno.writeTextFileSync(
          at("page.html"),
          await pickerPage(unwrapMeasurement(event), options),
        );
        await page.goto(pathToFileURL(at("page.html")).href);
        const picker = pickerIn(page.locator(".aimbat"));
        await picker.idle();
        return { ...picker, canvas: picker.root.locator(".aimbat-traces canvas") };
      }
      return body({ page, show, at });
    }, { viewport: LAPTOPS[0] })
  );
  testNeeding({ Chromium: CHROMIUM }, name, run);
}

const numberIn = (text) => Number(text.replace("−", "-").match(/[-+]?\d+(\.\d+)?/)[0]);
const namesIn = ({ root }) => root.locator(".aimbat-name").allInnerTexts();
const withHeaders = (trace, headers) => ({ ...trace, headers: { ...trace.headers, ...headers } });
const twoFrames = (page) =>
  page.evaluate(() =>
    new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
  );

async function resize(page, size) {
  await page.setViewportSize(size);
  await twoFrames(page);
  await twoFrames(page);
}

/** Whether nothing covers or clips the middle of the element. */
const isInView = (locator) =>
  locator.evaluate((node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    const top = document.elementFromPoint(x + width / 2, y + height / 2);
    return node.closest(".aimbat-axis").contains(top);
  });

/** With the pointer on the stack, the axis and the pointer's time must be in view, and right. */
async function assertTimeIsInView(picker) {
  const page = picker.root.page();
  await page.mouse.move(...await picker.pointAt(1.5));
  const axis = picker.root.locator(".aimbat-axis").first();
  const [zero, time] = [axis.getByText("0", { exact: true }), axis.locator(".aimbat-time")];
  assert.ok(await isInView(zero) && await isInView(time));
  assert.ok(Math.abs(numberIn(await time.innerText()) - 1.5) < 0.05);
  const [{ x, width }, [wanted]] = [await zero.boundingBox(), await picker.pointAt(0)];
  assert.ok(Math.abs(x + width / 2 - wanted) < 1);
}

test("on a laptop, the stack has its axis and the cursor's time in view", async ({ page, show }) => {
  const picker = await show(await measured(smallTraces({ stations: 40 })));
  for (const size of LAPTOPS) {
    await resize(page, size);
    await assertTimeIsInView(picker);
    assert.equal(await page.evaluate(() => scrollY), 0);
  }
});

testNeeding(
  { JupyterLab: JUPYTER, Chromium: CHROMIUM },
  "in JupyterLab too, the stack's axis is in view",
  () => {
    const cell = `import { picker } from ${moduleAt("mod.ts")};
import { measured, smallTraces } from ${moduleAt("test/measurement/events.ts")};
await picker(await measured(smallTraces({ stations: 40 })));`;
    return withLab([cell], async (lab) => {
      await lab.command("application:toggle-left-area");
      await lab.run(0);
      const picker = await lab.picker(0);
      for (const size of LAPTOPS) {
        await resize(lab.page, size);
        await picker.root.evaluate((root) => root.scrollIntoView());
        await assertTimeIsInView(picker);
        const [stack, side] = [picker.stack, picker.root.locator(".aimbat-side")];
        assert.equal((await side.boundingBox()).y, (await stack.boundingBox()).y, "side by side");
      }
    }, { viewport: LAPTOPS[0] });
  },
);

test("the map gives the residual that the table holds", async ({ page, show }) => {
  const event = await measured();
  const { root } = await show(event);
  const map = root.getByRole("img", { name: /Residuals/ });
  const readout = root.locator("figure", { has: page.getByRole("img", { name: /Residuals/ }) })
    .locator(".aimbat-spot");
  await map.hover({ position: { x: 30, y: 30 } });
  const words = await readout.innerText();
  const [, station, residual] = words.match(/^XX\.(\w+): residual (\S+) s$/);
  const row = event.arrivals().find((row) => row.station === station);
  assert.ok(Math.abs(numberIn(residual) - row.relative_residual_s) <= 0.0051, words);

  await map.click({ position: { x: 30, y: 30 } });
  await page.mouse.move(0, 0);
  assert.equal(await readout.innerText(), words, "a click keeps it");
});

/** In the page: notes the colour of each line and word that is drawn on a canvas. */
function noteInks() {
  globalThis.inks = [];
  const { prototype } = CanvasRenderingContext2D;
  for (const [method, style] of [["stroke", "strokeStyle"], ["fillText", "fillStyle"]]) {
    const draw = prototype[method];
    prototype[method] = function (...values) {
      globalThis.inks.push({ text: values[0], color: this[style] });
      return draw.apply(this, values);
    };
  }
}

/** In the page: words under WCAG's contrast of 4.5, and lines (not the grid) and symbols under 3. */
function faintInks() {
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  const luminance = (layers) => {
    for (const layer of layers) {
      context.fillStyle = layer;
      context.fillRect(0, 0, 1, 1);
    }
    const [r, g, b] = [...context.getImageData(0, 0, 1, 1).data].map((value) => value / 255)
      .map((value) => value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (node) =>
    node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : [];
  const root = document.querySelector(".aimbat");
  const written = [...root.querySelectorAll(":not(:disabled)")].filter((node) =>
    node.checkVisibility() && [...node.childNodes].some((child) => child.data?.trim())
  ).map((node) => ({ node, text: node.textContent, color: getComputedStyle(node).color }));
  const drawn = globalThis.inks.filter(({ color }) => !color.startsWith("rgba"));
  return [...written, ...drawn].filter(({ node = root, text, color }) => {
    const ratio = luminance([...behind(node), color]) / luminance(behind(node));
    return Math.max(ratio, 1 / ratio) < (/\w/.test(text ?? "") ? 4.5 : 3);
  }).map(({ text, color }) => `${text ?? "a line"} in ${color}`);
}

test("all text and lines stand out in both themes", async ({ page, show }) => {
  const event = await measured(smallTraces({ secondsAfter: 200 }));
  event.deselect("XX.S002");
  event.setPolarity("XX.S003", -1);
  const { t0 } = event.arrivals()[0];
  for (let n = 4; n <= 9; n++) event.setPick("XX.S001", `t${n}`, t0 + n);
  await page.addInitScript(noteInks);
  // A lab's own colours are made for white paper.
  const picker = await show(event, { range: [-10, 190], style: { deselected: "navy" } });
  await picker.row("XX.S004").click({ modifiers: ["Alt"] });
  for (const colorScheme of ["dark", "light"]) {
    await page.evaluate(() => globalThis.inks = []);
    await page.emulateMedia({ colorScheme });
    await page.locator(`[data-theme=${colorScheme}]`).waitFor();
    await page.waitForFunction(() => globalThis.inks.some(({ text }) => /^(pP|PcP)$/.test(text)));
    for (const name of ["Settings", "Recipe", "Views"]) {
      await picker.root.getByRole("tab", { name }).click();
      assert.deepEqual([...new Set(await page.evaluate(faintInks))], [], colorScheme);
    }
  }
});

test("text and lines stand out in a review, and in its view of a station", async ({ page, at }) => {
  catalogue(at, ["a", "b"]);
  await succeeds("batch", at("in"), "--out", at("out"), "--auto", "-j", 1);
  await page.addInitScript(noteInks);
  await reviewing(at("out"), async ({ url }) => {
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      const review = await visit(page, url);
      await review.picker.row("XX.S004").click({ modifiers: ["Alt"] });
      assert.deepEqual([...new Set(await page.evaluate(faintInks))], [], colorScheme);
      await review.keys("s");
      await page.locator(".aimbat-station[aria-busy=false]").waitFor();
      assert.deepEqual([...new Set(await page.evaluate(faintInks))], [], colorScheme);
    }
  });
});

/** At each width, the traces must have half of it or 380 pixels, and nothing may stick out. */
async function assertRoomForTraces(page, widths) {
  for (const width of widths) {
    await resize(page, { width, height: 900 });
    const traces = await page.locator(".aimbat-traces canvas").boundingBox();
    assert.ok(traces.width >= Math.min(380, width / 2), `${traces.width} px at ${width}`);
    const side = await page.locator(".aimbat-side").boundingBox();
    assert.ok(side.x + side.width <= width, `the side panel at ${width}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
}

test("the traces have room at every width, also in a review", async ({ page, show, at }) => {
  await show(await measured());
  await assertRoomForTraces(page, [400, 600, 768, 840, 900, 960, 1024, 1180, 1920]);
  catalogue(at, ["a", "b"]);
  await succeeds("batch", at("in"), "--out", at("out"), "--auto", "-j", 1);
  await reviewing(at("out"), async ({ url }) => {
    const review = await visit(page, url);
    await assertRoomForTraces(page, [1920, 1180, 1024, 970, 900, 820, 600, 768]);
    await review.open("b");
    assert.equal(await review.shown(), "b");
  });
});

test("two channels of one station have names that differ, and are not cut", async ({ show }) => {
  const [first, ...others] = smallTraces();
  const second = { ...withHeaders(first, { kcmpnm: "HHZ" }), file: "second.sac" };
  const { root, ...picker } = await show(await open([first, second, ...others]), { mode: "pick" });
  const names = await namesIn({ root });
  assert.deepEqual(names.filter((name) => / /.test(name)).sort(), ["XX.S001 BHZ", "XX.S001 HHZ"]);
  const isCut = (all) => all.some((name) => name.scrollWidth > name.clientWidth);
  assert.equal(await root.locator(".aimbat-name").evaluateAll(isCut), false);
  await picker.clickTrace("XX.S001 HHZ");
  assert.match(await picker.message(), /^second\.sac: deselected/);
});

/** The ink on a canvas: its sum, and its mean distance from the top, in pixels. */
const inkOn = (canvas) =>
  canvas.evaluate((canvas) => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    let [sum, moment] = [0, 0];
    for (let i = 0; i < width * height; i++) {
      sum += data[4 * i + 3];
      moment += data[4 * i + 3] * Math.floor(i / width);
    }
    return { sum, depth: moment / sum };
  });

const CROWD = { mode: "view", relativeTo: "t0", range: [-2, 6] };

test("a crowd of traces is filled on the side asked for, on any baseline", async ({ show }) => {
  const event = await open(smallTraces({ stations: 100 }));
  const inks = [];
  for (const fill of [0, 1, -1]) {
    const { root, canvas } = await show(event, { ...CROWD, fill });
    inks.push({});
    for (const baseline of ["index", "degrees", "zero"]) {
      await root.getByLabel("Baseline").selectOption(baseline);
      inks.at(-1)[baseline] = await inkOn(canvas);
    }
  }
  const [none, up, down] = inks;
  for (const baseline of Object.keys(none)) {
    const least = 1.02 * none[baseline].sum;
    assert.ok(up[baseline].sum > least && down[baseline].sum > least, baseline);
  }
  assert.ok(up.zero.depth < none.zero.depth && none.zero.depth < down.zero.depth);
});

test("every trace of a crowd can be named, and p returns to the view", async ({ page, show }) => {
  const picker = await show(await open(smallTraces({ stations: 100 })), CROWD);
  assert.equal((await namesIn(picker)).length, 50);
  const { x, y } = await picker.row("XX.S061").boundingBox();
  await page.mouse.click(x + 300, y + 14);
  assert.equal(await picker.root.locator(".aimbat-tag").innerText(), "XX.S062");
  await picker.press("Closer");
  assert.ok((await namesIn(picker)).includes("XX.S062"), "it opens on the trace that was clicked");
  await picker.keys("b", "b");
  const names = [];
  for (let n = 0; n < 4; n++) {
    names.push(...await namesIn(picker));
    await picker.keys("n");
  }
  assert.equal(new Set(names).size, 100);

  for (const baseline of ["index", "azimuth"]) {
    await picker.root.getByLabel("Baseline").selectOption(baseline);
    await picker.root.focus();
    const picture = () => picker.canvas.evaluate((canvas) => canvas.toDataURL());
    const before = await picture();
    await picker.keys("p");
    assert.ok(await picture() !== before);
    await picker.keys("p");
    assert.ok(await picture() === before, baseline);
  }
});

test("a plot says which traces it cannot draw, and why it is empty", async ({ show, at }) => {
  const lacking = smallTraces().map((trace) => withHeaders(trace, { t0: undefined }));
  const event = await open([...lacking.slice(0, 2), ...smallTraces().slice(2)]);
  const note = async (options) =>
    (await show(event, { mode: "view", ...options })).root.locator(".aimbat-undrawn").innerText();
  assert.equal(await note({ relativeTo: "t0" }), "2 traces have no T0, and cannot be drawn.");
  assert.match(await note({ range: [-30, 30] }), /empty: .* -30 to 30 s, and the records from \d/);

  writeTraces(at("data"), lacking);
  for (
    const call of [["sacp1", "--no-open"], ["sacppk", "--no-open"], ["sacp1", "-o", at("a.svg")]]
  ) {
    const { code, stderr } = await aimbat(...call, at("data"), "-r0");
    assert.equal(code, 1);
    assert.match(stderr, /cannot draw the traces: none has T0/);
  }
});

test("the picker refuses a window that is longer than the records", async ({ show }) => {
  for (const mode of ["align", "pick"]) {
    const picker = await show(await measured(), { mode, relativeTo: "t0", range: [-30, 30] });
    await picker.root.focus();
    await picker.keys("w");
    assert.match(await picker.message(), /records are too short for the window .* it lasts 60 s/);
    assert.ok(await picker.root.getByRole("button", { name: "Undo" }).isDisabled());
  }
});

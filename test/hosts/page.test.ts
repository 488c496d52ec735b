import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { pathToFileURL } from "node:url";
import { measure, open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { referenceTime } from "../../src/gather/headers.ts";
import { pickerPage } from "../../src/hosts/page.ts";
import { pickerIn, testNeeding, withPage } from "../browser.ts";
import { contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { shared } from "../shared-data.ts";
import { smallTraces, tableOf } from "../measurement/events.ts";
import {
  assertOddNamesAreText,
  BROWSER,
  BROWSER_AND_FIJI,
  measureFiji,
  oddTraces,
  ONE,
  OTHER,
  unmeasuredFiji,
} from "./events.ts";

const test = (needs, name, body) => testNeeding(needs, name, inFolder(body));

/** Runs `body` on the page that `aimbat picker` writes. It must ask the network for nothing. */
async function onPage(at, args, body) {
  await succeeds({ cwd: at() }, "picker", ...args, "-o", at("page.html"));
  await withPage(async (page) => {
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    const url = pathToFileURL(at("page.html")).href;
    await page.goto(url);
    const download = async (name) => {
      const started = page.waitForEvent("download");
      await page.getByRole("button", { name, exact: true }).click();
      const file = await started;
      await file.saveAs(at(file.suggestedFilename()));
      return at(file.suggestedFilename());
    };
    await body({ page, picker: pickerIn(page.locator(".aimbat")), download });
    assert.deepEqual(
      new Set(requests.filter((asked) => !/^(blob|data):/.test(asked))),
      new Set([url]),
    );
  }, { offline: true });
}

const drop = (page, files) =>
  page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, Object.entries(files).map(([name, bytes]) => [name, bytes.toBase64()]));

test(
  BROWSER_AND_FIJI,
  "the page gives the library's table for the manual's event",
  (at) =>
    onPage(at, [unmeasuredFiji(at("fiji")), "-t", -10, 10], async ({ picker, download }) => {
      await picker.idle();
      const event = await measureFiji(picker, at("fiji"));
      assert.equal(Deno.readTextFileSync(await download("arrivals.csv")), tableOf(event));
    }),
);

test(
  BROWSER,
  "dropped files are measured, and the recipe repeats that on the disk",
  (at) =>
    onPage(at, [], async ({ page, picker, download }) => {
      const notes = { "notes.txt": new TextEncoder().encode("not a seismogram") };
      await drop(page, notes);
      await page.getByRole("alert").getByText("notes.txt").waitFor();

      const data = writeTraces(at("data"), smallTraces());
      await drop(page, { ...contentsOf(data), ...notes });
      await picker.idle();
      await page.getByText("passed over files that are not seismograms: notes.txt").waitFor();
      await picker.fourSteps(ONE, -1, [-1, 3]);

      page.once("dialog", (question) => question.dismiss());
      await Promise.all([page.waitForEvent("dialog"), drop(page, contentsOf(data))]);
      assert.equal(await picker.row(ONE).isChecked(), false);

      const table = Deno.readTextFileSync(await download("arrivals.csv"));
      await succeeds(
        "measure",
        data,
        "--recipe",
        await download("recipe.json"),
        "--out",
        at("out"),
      );
      assert.equal(Deno.readTextFileSync(at("out", "arrivals.csv")), table);
      const zip = new TextDecoder().decode(Deno.readFileSync(await download("Save")));
      for (const name of Object.keys(contentsOf(at("out")))) assert.ok(zip.includes(name), name);

      await picker.clickTrace(OTHER);
      page.once("dialog", (question) => question.accept());
      await page.locator("input[type=file]").setInputFiles(at("out", "event.aimbat"));
      await picker.row(OTHER).and(page.locator("[aria-checked=true]")).waitFor();
      assert.equal(Deno.readTextFileSync(await download("arrivals.csv")), table);
    }),
);

test(BROWSER, "names that look like markup stay text in the page", async (at) => {
  const traces = oddTraces();
  // A deselected trace's name is also in the page's JSON.
  Object.assign(traces[3].headers, { knetwk: "</script", kstnm: ">", kuser0: "False" });
  await onPage(at, [writeTraces(at("data"), traces)], async ({ picker }) => {
    await picker.idle();
    assert.equal(await picker.row("</script.>").isChecked(), false);
    await assertOddNamesAreText(picker);
  });
});

const textAt = (path) => Deno.readTextFileSync(path);
const withHeaders = (change) =>
  smallTraces().map((trace) => (
    { ...trace, headers: { ...trace.headers, ...change(trace.headers) } }
  ));

/** Gives files to the page, and waits for the picker that they open. */
async function give({ page, picker }, files) {
  await page.evaluate(() => document.querySelector(".aimbat")?.setAttribute("data-old", ""));
  await drop(page, files);
  await page.locator(".aimbat:not([data-old])").waitFor();
  await picker.idle();
}

async function type({ page, picker }, field, text) {
  await page.getByLabel(field, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
  await picker.idle();
}

test(
  BROWSER,
  "the page takes back its ZIP and its recipe in every way, and its own flags do not overrule them",
  (at) =>
    onPage(at, ["-t", -8, 8, "--attenuation"], async (on) => {
      const { page, picker, download } = on;
      const sac = contentsOf(writeTraces(at("data"), smallTraces()));
      await give(on, sac);
      await picker.root.getByRole("tab", { name: "Settings" }).click();
      await type(on, "Window start (s)", "-6");
      await page.getByLabel("Measure t* and amplitude").uncheck();
      await picker.fourSteps(ONE, -1, [-1, 3]);
      const zip = Deno.readFileSync(await download("Save"));
      const saved = unzipSync(zip);
      const recipe = { "recipe (1).json": saved["recipe.json"] };
      assert.deepEqual(JSON.parse(textAt(await download("recipe.json"))).settings.window.value, [
        -6,
        8,
      ]);

      const ways = {
        "the ZIP": [{ "event (1).zip": zip }],
        "the ZIP, unpacked": [saved],
        "the recipe with the files": [{ ...sac, ...recipe }],
        "the recipe after the files": [sac, recipe],
      };
      async function assertAsSaved(way) {
        assert.equal(await picker.row(ONE).isChecked(), false, way);
        assert.equal(await page.locator("body > p:visible").count(), 0, way);
        assert.deepEqual(unzipSync(Deno.readFileSync(await download("Save"))), saved, way);
      }
      for (const [way, drops] of Object.entries(ways)) {
        for (const files of drops) await give(on, files);
        await assertAsSaved(way);
      }
      await page.reload();
      await drop(page, recipe);
      await page.getByText("Drop the SAC files that it was made for").waitFor();
      await give(on, sac);
      await assertAsSaved("the recipe before the files");

      await drop(page, { "recipe.json": saved["recipe.json"].subarray(0, 99) });
      await page.getByRole("alert").getByText("cannot read recipe.json").waitFor();
      await drop(page, { "cut.zip": zip.subarray(0, 999) });
      await page.getByRole("alert").getByText("cannot read cut.zip").waitFor();
      assert.equal(await picker.row(ONE).isChecked(), false);
    }),
);

test(
  BROWSER,
  "a recipe goes on with the event inside the page, and asks about unsaved work",
  (at) =>
    onPage(at, [writeTraces(at("data"), smallTraces())], async (on) => {
      const { page, picker, download } = on;
      await picker.idle();
      await picker.fourSteps(ONE, -1, [-1, 3]);
      const table = textAt(await download("arrivals.csv"));
      const recipe = { "recipe.json": Deno.readFileSync(await download("recipe.json")) };
      await picker.clickTrace(OTHER);
      page.once("dialog", (question) => question.accept());
      await Promise.all([page.waitForEvent("dialog"), give(on, recipe)]);
      assert.equal(textAt(await download("arrivals.csv")), table);
    }),
);

test(
  BROWSER,
  "the page's downloads, fields and files neither lose a typed filter nor pass it over",
  (at) =>
    onPage(at, [writeTraces(at("data"), smallTraces())], async (on) => {
      const { page, picker, download } = on;
      let downloads = 0;
      page.on("download", () => downloads++);
      await picker.root.getByRole("tab", { name: "Settings" }).click();
      const low = picker.root.getByLabel("Low corner (Hz)");
      await low.fill("0.31");
      const press = (name) => () => page.getByRole("button", { name, exact: true }).click();
      for (
        const way of [press("arrivals.csv"), press("recipe.json"), () => type(on, "Phase", "P")]
      ) {
        await picker.row(ONE).click({ modifiers: ["Alt"] });
        assert.doesNotMatch(await picker.message(), /preview/);
        await way();
        assert.match(await picker.message(), /only a preview/);
      }
      page.once("dialog", (question) => question.dismiss());
      await Promise.all([page.waitForEvent("dialog"), drop(page, contentsOf(at("data")))]);
      assert.deepEqual([await low.inputValue(), downloads], ["0.31", 0]);

      await picker.press("Apply it");
      const { settings } = JSON.parse(textAt(await download("recipe.json")));
      assert.equal(settings.filter.value.low, 0.31);
    }),
);

test(
  BROWSER,
  "a download waits for the step that was started before it",
  (at) =>
    onPage(at, [writeTraces(at("data"), smallTraces())], async ({ page, picker, download }) => {
      await picker.idle();
      const started = page.waitForEvent("download");
      await page.evaluate(() => {
        for (const name of ["Auto", "arrivals.csv"]) {
          [...document.querySelectorAll("button")].find((b) => b.textContent === name).click();
        }
      });
      const early = textAt(await (await started).path());
      await picker.idle();
      assert.equal(early, textAt(await download("arrivals.csv")));
    }),
);

Deno.test("an event that is too large for a page is refused, with the ways to open it", async () => {
  // The nine traces share their samples, so the test needs a ninth of the memory.
  const samples = new Float32Array(29 * 2 ** 20 / 4).map((_, i) => Math.sin(i));
  const event = await open(smallTraces().map((trace) => ({ ...trace, samples })));
  await assert.rejects(pickerPage(unwrapMeasurement(event), {}), {
    name: "AimbatError",
    message: /the records take 261 MiB, and a page can hold 256 MiB.\nUse ttpick, or write a page/,
  });
});

test(
  BROWSER,
  "files with no T0 and no origin are opened through the fields",
  (at) =>
    onPage(at, [], async (on) => {
      const { page, picker, download } = on;
      const { headers } = smallTraces()[0];
      const origin = new Date(referenceTime(headers) + 1000 * headers.o).toISOString();
      const bare = () => ({ t0: undefined, kt0: undefined, o: undefined, iztype: undefined });
      const data = writeTraces(at("data"), withHeaders(bare));
      async function says(words) {
        await page.getByText(words).first().waitFor();
        assert.doesNotMatch(await page.locator("body").innerText(), /--[a-z]/);
      }
      await give(on, contentsOf(data));
      await says("predict it in the field Phase");
      await picker.press("ICCS-A");
      await says("predict it in the field Phase");
      await type(on, "Phase", "P");
      await says("an origin time in the field Origin time");
      await type(on, "Origin time", "yesterday");
      await says("a UTC time, such as");
      await type(on, "Origin time", origin);
      await picker.fourSteps(ONE, -1, [-1, 3]);

      // A field keeps the work, and the work is still not saved.
      await type(on, "Largest shift (s)", "3");
      assert.equal(await picker.row(ONE).isChecked(), false);
      page.once("dialog", (question) => question.dismiss());
      await Promise.all([page.waitForEvent("dialog"), drop(page, contentsOf(data))]);

      const recipe = await download("recipe.json");
      const { onset, fineWindow } = JSON.parse(textAt(recipe)).settings;
      const event = await measure(data, {
        ...{ origin, phase: "P", shiftLimit: 3, exclude: [ONE] },
        ...{ onset: onset.value, fineWindow: fineWindow.value },
      });
      const table = tableOf(event).replace("excluded by hand", "deselected by hand");
      assert.equal(textAt(await download("arrivals.csv")), table);

      await page.reload();
      await give(on, { ...contentsOf(data), "recipe.json": Deno.readFileSync(recipe) });
      assert.equal(await page.getByLabel("Origin time").inputValue(), origin);
      assert.equal(textAt(await download("arrivals.csv")), table);
    }),
);

test(BROWSER, "dropped files are opened with the configuration and the flags of the page", (at) => {
  const config = at("ttdefaults.conf");
  Deno.writeTextFileSync(
    config,
    "[sachdrs]\nichdrs = t4 t5 t6\nmchdrs = t6 t7\n[signal]\nfvalApply = 1\n[mccc]\nlsqr = lnco\n",
  );
  const inT4 = withHeaders(({ t0 }) => ({ t4: t0, t0: t0 + 5 }));
  const north = inT4.map(({ file, headers, samples }) => (
    { file: `${file}.n`, headers: { ...headers, kcmpnm: "BHN" }, samples }
  ));
  const data = writeTraces(at("data"), inT4);
  return onPage(at, ["-t", -5, 5], async (on) => {
    const { page, picker, download } = on;
    await drop(page, { ...contentsOf(data), ...contentsOf(writeTraces(at("north"), north)) });
    await page.getByRole("alert").getByText("Choose one in the field Component.").waitFor();
    await type(on, "Component", "Z");
    assert.equal(await page.getByLabel("Starting pick").inputValue(), "t4");
    const event = await open(data, { config });
    event.align({ window: [-5, 5] });
    assert.equal(textAt(await download("arrivals.csv")), tableOf(event));

    await page.getByLabel("Starting pick").selectOption("Predicted");
    await picker.idle();
    const predicted = await open(data, { config, pick: "model" });
    predicted.align({ window: [-5, 5] });
    assert.equal(textAt(await download("arrivals.csv")), tableOf(predicted));
  });
});

const t3sIn = (path) => readCsv(path).filter((row) => row.t3).map((row) => Number(row.t3));

test(
  BROWSER_AND_FIJI,
  "on a measured event, a new onset stays after Sync, and a window is kept where it was drawn",
  (at) =>
    onPage(at, [shared("events/fiji-2011")], async ({ page, picker, download }) => {
      const readout = () => picker.stack.locator(".aimbat-readout b").allInnerTexts();
      await picker.press("ICCS-A");
      await page.mouse.move(...await picker.pointAt(-2.5));
      await picker.keys("t", "2");
      const [onset] = await readout();
      await picker.press("Sync");
      assert.equal((await readout())[0], onset);
      await picker.drag(-3.5, 1.5);
      await picker.keys("w");
      const { settings } = JSON.parse(Deno.readTextFileSync(await download("recipe.json")));
      const [start, end] = settings.fineWindow.value;
      assert.ok(Math.abs(start + 1) < 0.1 && Math.abs(end - 4) < 0.1, `${start} to ${end}`);
    }),
);

test(BROWSER, "a T3 by hand is marked and follows the onset", async (at) => {
  writeTraces(at("in"), smallTraces({ stations: 8 }));
  await onPage(at, [at("in"), "-t", -5, 5], async ({ page, picker, download }) => {
    await picker.press("Auto");
    await page.mouse.move(...await picker.pointAt(0.2, picker.row("XX.S003")));
    await picker.keys("t", "3");
    await picker.row("XX.S003").getByText("T3 by hand").waitFor();
    const before = t3sIn(await download("arrivals.csv"));
    await page.mouse.move(...await picker.pointAt(-0.3));
    await picker.keys("t", "2", "M");
    const shifts = t3sIn(await download("arrivals.csv")).map((t3, i) => t3 - before[i]);
    assert.ok(shifts.every((shift) => Math.abs(shift + 0.3) < 0.05), `${shifts}`);
  });
});

test(BROWSER, "another phase is measured afresh, and only a known one is taken", async (at) => {
  writeTraces(at("in"), smallTraces({ stations: 8 }));
  await onPage(at, [at("in"), "--phase", "P"], async ({ page, picker, download }) => {
    await picker.press("Auto");
    const type = async (label, text) => {
      await page.getByLabel(label, { exact: true }).fill(text);
      await picker.keys("Enter", "t", "2");
    };
    for (const phase of ["pcp", "xyz"]) {
      await type("Phase", phase);
      await page.getByRole("alert").getByText(`no phase "${phase}"`).waitFor();
      assert.equal(await page.getByLabel("Phase", { exact: true }).inputValue(), "P");
    }
    await type("Largest shift (s)", "1,5");
    assert.equal(await page.getByLabel("Largest shift (s)").inputValue(), "1.5");
    await type("Phase", "PcP");
    await page.getByText("the onset and the picks are dropped").waitFor();
    const { settings } = JSON.parse(Deno.readTextFileSync(await download("recipe.json")));
    assert.deepEqual([settings.startPick.value, settings.mccc.value], ["model", null]);
  });
});

test(
  BROWSER,
  "while newer files wait for a choice, no field changes the older event",
  async (at) => {
    await onPage(at, [writeTraces(at("old"), smallTraces())], async (on) => {
      const phase = on.page.getByLabel("Phase", { exact: true });
      await phase.waitFor();
      const north = smallTraces().map((trace) => (
        {
          ...trace,
          file: `${trace.file}N`,
          headers: { ...trace.headers, kcmpnm: "BHN", cmpinc: 90 },
        }
      ));
      await drop(on.page, contentsOf(writeTraces(at("new"), [...smallTraces(), ...north])));
      await on.page.getByText("Choose one in the field Component").waitFor();
      assert.equal(await phase.count(), 0);
      await type(on, "Component", "Z");
      await phase.waitFor();
    });
  },
);

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { pickerIn, testNeeding, withPage } from "../browser.ts";
import { contentsOf, inFolder, succeeds, writeTraces } from "../command.ts";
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
  await succeeds("picker", ...args, "-o", at("page.html"));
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
    assert.deepEqual(requests.filter((asked) => !/^(blob|data):/.test(asked)), [url]);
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

/** The main paths in Firefox, by mouse and keys. All other tests of a browser use Chromium. */
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { open } from "../../mod.ts";
import { FIREFOX, pickerIn, testNeeding, withPage } from "../browser.ts";
import { contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { smallEvent, smallTraces } from "../measurement/events.ts";
import { assertClose } from "../pulses.ts";
import { catalogue } from "../study/catalogue.ts";
import { ONE } from "./events.ts";
import { reviewing, visit } from "./reviewing.ts";
import { serving } from "./serving.ts";

const test = (name, body) => testNeeding({ Firefox: FIREFOX }, name, inFolder(body));
const inFirefox = (body, options) =>
  withPage(body, { browser: "Firefox", viewport: { width: 1366, height: 768 }, ...options });

/** The true arrivals of the traces that stay selected, and where they lie after T1. */
async function truthOf(data) {
  const event = await open(data);
  event.deselect(ONE);
  event.align({ window: [-5, 5] });
  const times = smallEvent().truth.slice(1).map(({ arrival }) => arrival);
  return { times, onset: times[0] - event.arrivals()[1].t1 };
}

/** A pixel of the zoomed stack is 0.005 s. The rest is for the noise. */
const NEAR_TRUTH_S = 0.03;

test("in Firefox, ttpick measures the true times and saves them", async (at) => {
  const data = writeTraces(at("data"), smallTraces());
  const { times, onset } = await truthOf(data);
  await serving(["ttpick", data, "-t", -5, 5], ({ url }) =>
    inFirefox(async (page) => {
      await page.goto(url.href);
      const picker = pickerIn(page.locator(".aimbat"));
      await picker.idle();
      await picker.fourSteps(ONE, onset, [-1, 3]);
      await picker.press("Save");
    }));
  const [first, ...kept] = (await open(data)).arrivals();
  assert.equal(first.selected, false);
  assertClose(kept.map(({ t3 }) => t3), times, NEAR_TRUTH_S);
});

/** Firefox tells WebDriver too little about a download, so the folder is watched. */
async function downloadedTo(folder) {
  for (let tries = 0; tries < 300; tries++) {
    const files = Object.entries(contentsOf(folder));
    if (files.length === 1 && files[0][0].endsWith(".zip") && files[0][1].length > 0) {
      return files[0];
    }
    await new Promise((done) => setTimeout(done, 100));
  }
  assert.fail("no ZIP was downloaded");
}

test("in Firefox, the page computes the command's table, and takes back its ZIP", async (at) => {
  const data = writeTraces(at("data"), smallTraces());
  const { times, onset } = await truthOf(data);
  await succeeds("picker", "-t", -5, 5, "-o", at("page.html"));
  Deno.mkdirSync(at("downloads"));
  const saved = await inFirefox(async (page) => {
    const picker = pickerIn(page.locator(".aimbat"));
    async function openWith(files) {
      await page.goto(pathToFileURL(at("page.html")).href);
      await page.locator("input[type=file]").setInputFiles(files);
      await picker.idle();
    }
    await openWith(Object.keys(contentsOf(data)).map((name) => at("data", name)));
    await picker.fourSteps(ONE, onset, [-1, 3]);
    await picker.press("Save");
    const [name, zip] = await downloadedTo(at("downloads"));

    await openWith(at("downloads", name));
    assert.equal(await picker.row(ONE).isChecked(), false);
    assert.equal(await page.locator("[data-step][data-status=done]").count(), 4);
    return unzipSync(zip);
  }, { downloadsPath: at("downloads") });

  Deno.writeFileSync(at("recipe.json"), saved["recipe.json"]);
  const { stderr } = await succeeds(
    "measure",
    data,
    "--recipe",
    at("recipe.json"),
    "--out",
    at("out"),
  );
  assert.doesNotMatch(stderr, /differ/);
  const table = at("out", "arrivals.csv");
  assert.equal(new TextDecoder().decode(saved["arrivals.csv"]), Deno.readTextFileSync(table));
  assertClose(readCsv(table).slice(1).map(({ t3 }) => Number(t3)), times, NEAR_TRUTH_S);
});

test("in Firefox, a review stores a click, verdicts and a station's edit", async (at) => {
  catalogue(at, ["a", "b"]);
  await succeeds("batch", at("in"), "--out", at("out"), "--auto", "-j", 1);
  const first = await reviewing(at("out"), ({ url, child }) =>
    inFirefox(async (page) => {
      const { root, picker, keys, shown } = await visit(page, url);
      const first = await shown();
      await picker.row("XX.S005").hover();
      await keys("s");
      const station = root.getByRole("region", { name: "Station" });
      await station.getByRole("button", { name: "Reject" }).click();
      await station.getByText("0 of 2 traces kept").waitFor();
      await keys("Escape");
      await picker.clickTrace("XX.S004");
      await keys("a", "R", ..."noisy", "Enter");
      await root.getByRole("button", { name: "Quit" }).click();
      assert.equal((await child.status).code, 0);
      return first;
    }));
  for (const { name, reviewed, remarks } of readCsv(at("out", "events.csv"))) {
    assert.equal(reviewed, name === first ? "accepted" : "rejected");
    assert.equal(remarks.includes("Note: noisy"), name !== first);
  }
  const setAside = readCsv(at("out", "arrivals.csv")).filter(({ reason }) => reason);
  assert.deepEqual(setAside.map(({ station }) => station), ["S004", "S005"]);
});

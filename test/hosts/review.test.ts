import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { request } from "node:http";
import { Random } from "../../example/random.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { packAnswer, unpackAnswer } from "../../src/picker/review-protocol.ts";
import { formatEdits } from "../../src/study/edits/edits.ts";
import { testNeeding, withPage } from "../browser.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";
import { asRunningBatch, catalogue, writeEvent } from "../study/catalogue.ts";
import { BROWSER } from "./events.ts";
import { reviewIn, reviewing, visit } from "./reviewing.ts";

const test = (needs, name, body) => testNeeding(needs, name, inFolder(body));
const batch = (at, ...flags) =>
  aimbat("batch", at("in"), "--out", at("out"), "--auto", "-j", 1, ...flags);
const inReview = (at, body) =>
  reviewing(
    at("out"),
    (served) =>
      withPage(async (page) => body({ ...served, page, review: await visit(page, served.url) }), {
        viewport: { width: 1366, height: 768 },
      }),
  );
async function quit(review, child) {
  await review.root.getByRole("button", { name: "Quit" }).click();
  assert.equal((await child.status).code, 0);
}
const verdicts = (folder) =>
  Object.fromEntries(readCsv(`${folder}/events.csv`).map(({ name, reviewed }) => [name, reviewed]));
const isKept = (folder, name, station) =>
  readCsv(`${folder}/${name}/arrivals.csv`).find((row) => row.station === station).reason === "";

test(
  BROWSER,
  "verdicts and clicks survive a kill, and reach the tables with no Save",
  async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await batch(at);
    const [first, second, third] = await inReview(at, async ({ review }) => {
      const names = [await review.shown()];
      await review.picker.clickTrace("XX.S004");
      for (const key of ["a", "r"]) {
        await review.keys(key);
        names.push(await review.shown());
      }
      return names;
    });
    await inReview(at, async ({ review, child }) => {
      assert.equal(await review.shown(), third);
      await review.root.getByText("2 of 3 reviewed").waitFor();
      await review.open(first);
      assert.equal(await review.picker.row("XX.S004").isChecked(), false);
      await quit(review, child);
    });
    assert.deepEqual(verdicts(at("out")), {
      [first]: "accepted",
      [second]: "rejected",
      [third]: "",
    });
    const out = readCsv(at("out", "arrivals.csv")).filter((r) => r.station === "S004" && r.reason);
    assert.ok(out.length >= 1 && !isKept(at("out"), first, "S004"));
  },
);

test(
  BROWSER,
  "a review's keys leave its search alone, and follow a pointer at rest",
  async (at) => {
    catalogue(at, ["a", "b"]);
    await batch(at);
    await inReview(at, async ({ review, page }) => {
      const { picker } = review;
      const first = await review.shown();
      const search = review.root.locator(".review-list input");
      await search.click();
      for (const [i, key] of [..."far"].entries()) {
        await page.mouse.move(...await picker.pointAt(i / 4, picker.row("XX.S004")));
        await review.keys(key);
      }
      assert.equal(await search.inputValue(), "far");
      await search.fill("");

      await picker.root.getByRole("tab", { name: "Settings" }).click();
      await picker.root.getByLabel("Low corner (Hz)").fill("0.3");
      await picker.row("XX.S004").hover();
      await review.keys("a");
      assert.match(await picker.message(), /only a preview/);
      assert.equal(await review.shown(), first);
      await picker.press("Drop it");

      await picker.row("XX.S004").hover();
      await review.keys("j");
      assert.notEqual(await review.shown(), first);
      const under = await picker.root.locator(".aimbat-row:hover").getAttribute("aria-label");
      await review.keys("s");
      await review.root.getByRole("heading", { name: under }).waitFor();
      await review.keys("x", "r", "Escape");
      await review.root.getByText("0 of 2 reviewed").waitFor();
      assert.ok(await review.root.getByRole("button", { name: "Undo" }).isDisabled());
    });
  },
);

test(BROWSER, "no way out of an event loses a typed filter", async (at) => {
  catalogue(at, ["a", "b", "c"]);
  await batch(at);
  await inReview(at, async ({ review, page, child }) => {
    const { picker, root } = review;
    const other = await review.shown();
    await review.keys("a");
    const name = await review.shown();
    await picker.root.getByRole("tab", { name: "Settings" }).click();
    const low = picker.root.getByLabel("Low corner (Hz)");
    await low.fill("0.31");
    const key = (key) => async () => {
      await picker.row("XX.S004").hover();
      await review.keys(key);
    };
    const ways = {
      ...Object.fromEntries([..."jkrsuU"].map((name) => [name, key(name)])),
      "a row": () => review.open(other),
      "the order": () => root.getByLabel("Sort events").selectOption({ index: 1 }),
      "the search": () => root.getByLabel("Find").press("Enter"),
      Quit: () => root.getByRole("button", { name: "Quit" }).click(),
    };
    for (const [way, leave] of Object.entries(ways)) {
      await picker.row("XX.S004").click({ modifiers: ["Alt"] });
      assert.doesNotMatch(await picker.message(), /preview/);
      await leave();
      assert.match(await picker.message(), /only a preview/, way);
      assert.deepEqual([await review.shown(), await low.inputValue()], [name, "0.31"], way);
    }
    await root.getByText("1 of 3 reviewed").waitFor();
    page.once("dialog", (question) => question.dismiss());
    await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);

    await picker.press("Apply it");
    await review.keys("r");
    assert.notEqual(await review.shown(), name);
    await quit(review, child);
    const { settings } = JSON.parse(Deno.readTextFileSync(at("out", name, "recipe.json")));
    assert.equal(settings.filter.value.low, 0.31);
  });
});

test(
  BROWSER,
  "undo takes back a verdict and then a click, and returns to their event",
  async (at) => {
    catalogue(at, ["a", "b"]);
    await batch(at);
    const before = Deno.readTextFileSync(at("out", "arrivals.csv"));
    await inReview(at, async ({ review, child }) => {
      const first = await review.shown();
      await review.picker.clickTrace("XX.S004");
      await review.keys("r", "u");
      assert.equal(await review.shown(), first);
      await review.root.getByText("0 of 2 reviewed").waitFor();
      await review.keys("u");
      assert.equal(await review.picker.row("XX.S004").isChecked(), true);
      await review.keys("U");
      assert.equal(await review.picker.row("XX.S004").isChecked(), false);
      await review.keys("u");
      await quit(review, child);
    });
    assert.equal(Deno.readTextFileSync(at("out", "arrivals.csv")), before);
  },
);

test(BROWSER, "after quick keys on a slow host, undo takes back the last of them", async (at) => {
  catalogue(at, ["a", "b"]);
  await batch(at);
  await inReview(at, async ({ review, page }) => {
    const first = await review.shown();
    await review.keys("j", "k");
    const held = Promise.withResolvers();
    await page.route("**/request*", async (route) => {
      if (route.request().postDataJSON().type === "pick") await held.promise;
      await route.continue();
    });
    const type = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await type("ArrowDown", "x", "ArrowDown", "x", "ArrowDown", "f", "a");
    await page.locator(`.aimbat-review:not([data-event=${first}], [data-event=""])`).waitFor();
    const second = await review.shown();
    await type("ArrowDown", "x");
    held.resolve();
    await review.keys("u");
    await review.root.getByText(`Undone: a correction of ${second}.`).waitFor();
    await review.root.getByText("1 of 2 reviewed").waitFor();
    await review.keys("u");
    await review.root.getByText(`Undone: the verdict of ${first}.`).waitFor();
  });
});

test(
  BROWSER,
  "an event that is left and shown again gets the click that was on its way",
  async (at) => {
    catalogue(at, ["a", "b"]);
    await batch(at);
    await inReview(at, async ({ review, page }) => {
      const first = await review.shown();
      const picture = review.root.getByRole("option", { name: first, exact: true }).locator("img");
      const before = await picture.getAttribute("src");
      await review.keys("j", "k");
      const held = Promise.withResolvers();
      await page.route("**/request*", async (route) => {
        if (route.request().postDataJSON().type === "pick") await held.promise;
        await route.continue();
      });
      await review.picker.row("XX.S004").click();
      await page.keyboard.press("j");
      await page.locator(`.aimbat-review:not([data-event=${first}])`).waitFor();
      await page.keyboard.press("k");
      held.resolve();
      await review.idle();
      assert.equal(await review.shown(), first);
      assert.equal(await review.picker.row("XX.S004").isChecked(), false);
      await picture.and(page.locator(`:not([src="${before}"])`)).waitFor();
    });
  },
);

test(
  BROWSER,
  "a reason that is typed while its event loads is not taken for commands",
  async (at) => {
    catalogue(at, ["a", "b", "c", "d"]);
    await batch(at);
    await inReview(at, async ({ review, page }) => {
      const held = Promise.withResolvers();
      await page.route("**/request*", (route) => held.promise.then(() => route.continue()));
      await review.root.getByRole("listbox").getByRole("option").last().click();
      await page.keyboard.type("Rbad");
      held.resolve();
      await review.idle();
      await page.keyboard.type(" array");
      assert.equal(await review.root.getByLabel("Reason").inputValue(), "bad array");
      await review.root.getByText("0 of 4 reviewed").waitFor();
    });
  },
);

test(BROWSER, "no key is aimed at an event that an undo is about to change", async (at) => {
  catalogue(at, ["a"]);
  await batch(at);
  await inReview(at, async ({ review, page }) => {
    await review.picker.clickTrace("XX.S004");
    const held = Promise.withResolvers();
    await page.route("**/request*", (route) => held.promise.then(() => route.continue()));
    await page.keyboard.type("uxa");
    held.resolve();
    await review.idle();
    assert.equal(await review.picker.row("XX.S004").isChecked(), true);
    assert.equal(await review.root.getByRole("alert").count(), 0);
  });
});

test(BROWSER, "an event that fails for want of a rejected station is named", async (at) => {
  catalogue(at, ["a"]);
  writeEvent(at("in", "small"), 3, { stations: 5 });
  await batch(at);
  await inReview(at, async ({ review }) => {
    await review.open("a");
    await review.picker.row("XX.S004").hover();
    await review.keys("s");
    const station = review.root.getByRole("region", { name: "Station" });
    await station.getByRole("button", { name: "Reject" }).click();
    await review.root.getByRole("alert").getByText("have no times: small.").waitFor();
  });
});

test(BROWSER, "what is typed as a reason is kept with an acceptance too", async (at) => {
  catalogue(at, ["a"]);
  await batch(at);
  await inReview(at, async ({ review, child }) => {
    await review.root.getByLabel("Reason").fill("weak but clear");
    await review.root.getByRole("button", { name: "Accept" }).click();
    await quit(review, child);
  });
  assert.match(readCsv(at("out", "events.csv"))[0].remarks, /Note: weak but clear/);
});

test(BROWSER, "a rejection keeps its reason, and does not count for a station", async (at) => {
  catalogue(at, ["a", "b"]);
  await batch(at);
  await inReview(at, async ({ review, page, child }) => {
    const { root } = review;
    const name = await review.shown();
    await review.keys("R");
    await page.keyboard.type("a rare mess");
    await review.keys("Enter");
    assert.equal(await root.getByLabel("Reason").inputValue(), "");
    await review.picker.row("XX.S004").hover();
    await review.keys("s");
    await root.getByText(/^1 of 1 traces kept.*not counting 1 in rejected events/).waitFor();
    await review.open(name);
    assert.equal(await root.getByLabel("Reason").inputValue(), "a rare mess");
    await root.getByText("writing the tables").waitFor({ state: "hidden" });
    const row = readCsv(at("out", "events.csv")).find((row) => row.name === name);
    assert.equal(row.reviewed, "rejected");
    assert.match(row.remarks, /Note: a rare mess/);

    await review.keys("j", "a");
    await root.getByText("stored; writing").waitFor();
    child.kill("SIGKILL");
    await root.getByText("The command has ended").waitFor();
    assert.equal(await root.locator(".review-stored").innerText(), "");
  });
});

test(
  BROWSER,
  "the list points to a station that is seldom kept, and finds its events",
  async (at) => {
    catalogue(at, ["a", "b"]);
    writeEvent(at("in", "c"), 3, { stations: 7 });
    Deno.mkdirSync(at("out", "edits"), { recursive: true });
    const edits = [{ station: "XX.S004", action: "reject" }];
    Deno.writeTextFileSync(at("out", "edits", "stations.json"), formatEdits(edits));
    await batch(at);
    await inReview(at, async ({ review: { root } }) => {
      await root.getByRole("button", { name: "XX.S004 is kept in 0 of 3" }).click();
      await root.getByRole("heading", { name: "XX.S004" }).waitFor();
      await root.getByLabel("Find").fill("s008");
      await root.getByRole("button", { name: "XX.S008 is kept in 2 of 2" }).waitFor();
      const rows = root.getByRole("listbox").getByRole("option");
      await rows.nth(2).waitFor({ state: "detached" });
      await rows.nth(1).waitFor();
      assert.deepEqual((await rows.locator("b").allInnerTexts()).sort(), ["a", "b"]);
    });
  },
);

test(
  BROWSER,
  "a second tab is refused and told, and then sees the first tab's edit",
  async (at) => {
    catalogue(at, ["a", "b"]);
    await batch(at);
    await inReview(at, async ({ review, page, url, child }) => {
      const other = await visit(await page.context().newPage(), url);
      const name = await other.shown();
      await review.picker.clickTrace("XX.S004");
      await other.root.getByRole("button", { name: "Accept" }).click();
      await other.root.getByRole("alert").getByText(/Not stored.*another tab/).waitFor();
      await other.root.getByRole("checkbox", { name: "XX.S004", checked: false }).waitFor();
      assert.equal(await other.shown(), name);
      await quit(review, child);
      assert.equal(verdicts(at("out"))[name], "");
      assert.equal(isKept(at("out"), name, "S004"), false);
    });
  },
);

test(BROWSER, "an event that a batch has measured anew is not accepted unseen", async (at) => {
  catalogue(at, ["a", "b"]);
  await batch(at);
  await inReview(at, async ({ review, child }) => {
    const name = await review.shown();
    await review.picker.clickTrace("XX.S004");
    await review.root.getByText("writing the tables").waitFor({ state: "hidden" });
    assert.equal((await batch(at, "--band", 0.3, 1.5)).code, 0);
    await review.keys("a");
    await review.root.getByRole("alert").getByText(/measured this event anew/).waitFor();
    await review.root.and(review.root.page().locator(`[data-event=${name}]`)).waitFor();
    await review.keys("a");
    await quit(review, child);
    assert.equal(verdicts(at("out"))[name], "accepted");
    assert.equal(isKept(at("out"), name, "S004"), false);
  });
});

test(
  BROWSER,
  "of 3,000 events only those in view are in the page, and any is found",
  async (at) => {
    catalogue(at, ["a"]);
    await batch(at);
    await inReview(at, async ({ page, url }) => {
      await page.route("**/request*", async (route) => {
        if (route.request().postDataJSON().type !== "list") return route.continue();
        const answer = unpackAnswer(await (await route.fetch()).body());
        const [row] = answer.rows;
        for (let i = 1; i < 3000; i++) answer.rows.push({ ...row, name: `event${i}` });
        await route.fulfill({ body: Buffer.from(packAnswer(answer)) });
      });
      const { root } = await visit(page, url);
      const rows = root.getByRole("listbox").getByRole("option");
      await root.getByText("0 of 3000 reviewed").waitFor();
      await root.locator(".review-rows").evaluate((list) => list.scrollTop = list.scrollHeight);
      await root.getByRole("option", { name: "event2999" }).waitFor();
      assert.ok(await rows.count() < 15);
      await root.getByLabel("Find").fill("event1234");
      await root.getByRole("option", { name: "event1234" }).waitFor();
      assert.equal(await rows.count(), 1);
    });
  },
);

test(BROWSER, "a failed event is measured from the pick that a person names", async (at) => {
  catalogue(at, ["a"]);
  const { traces } = syntheticEvent({ stations: 8, bad: {} });
  for (const { headers } of traces) {
    headers.t5 = headers.t0;
    for (const name of ["t0", "kt0", "o", "evla", "evlo"]) delete headers[name];
  }
  const name = "<img src=x onerror=alert(1)>";
  writeTraces(at("in", name), traces);
  await batch(at);
  await inReview(at, async ({ review, child }) => {
    assert.equal(await review.shown(), name);
    assert.equal(await review.root.locator("img[src=x]").count(), 0);
    assert.ok(await review.root.getByRole("button", { name: "Accept" }).isDisabled());
    const phase = review.root.getByLabel("Phase", { exact: true });
    await phase.fill("xyz");
    await review.keys("Enter");
    await review.root.getByRole("alert").getByText(/Not stored.*xyz/).waitFor();
    await phase.fill("");
    await review.root.getByLabel("Starting pick").fill("t5");
    await review.keys("Enter");
    await review.root.getByText("8 of 8 traces kept").waitFor();
    await quit(review, child);
  });
  await succeeds("batch", at("in"), "--out", at("out"), "--auto", "-j", 1);
  assert.equal(readCsv(at("out", "events.csv")).find((row) => row.name === name).kept, "8");
});

test(
  BROWSER,
  "a station is rejected in all events from its trace, and that is undone",
  async (at) => {
    catalogue(at, ["a", "b"]);
    await batch(at);
    await inReview(at, async ({ review, page, url }) => {
      const other = await visit(await page.context().newPage(), url);
      await review.picker.row("XX.S004").hover();
      await review.keys("s");
      const station = review.root.getByRole("region", { name: "Station" });
      await station.getByRole("button", { name: /^Reject/ }).click();
      await station.getByText("0 of 2 traces kept").waitFor();
      await other.root.getByRole("checkbox", { name: "XX.S004", checked: false }).waitFor();
      await review.keys("u");
      await station.getByText("2 of 2 traces kept").waitFor();
      assert.doesNotMatch(await station.innerText(), /rejected/);
      await review.keys("U");
      await station.getByText("0 of 2 traces kept").waitFor();
      await review.keys("a", "Escape");
      await review.root.getByRole("checkbox", { name: "XX.S004", checked: false }).waitFor();
      await review.root.getByText("0 of 2 reviewed").waitFor();
      await review.keys("u");
      await review.root.getByRole("checkbox", { name: "XX.S004", checked: true }).waitFor();
    });
  },
);

test(BROWSER, "four steps by hand take a failed event into the tables", async (at) => {
  const { traces } = syntheticEvent({ stations: 8, bad: {} });
  const random = new Random(1);
  for (const trace of traces) trace.samples = trace.samples.map(() => random.normal());
  writeTraces(at("in", "noise"), traces);
  await batch(at);
  await inReview(at, async ({ review, child }) => {
    await review.root.getByText(/no usable signal/).last().waitFor();
    for (const step of ["Sync", "ICCS-B", "MCCC"]) {
      await review.root.getByRole("button", { name: step }).click();
      await review.idle();
    }
    await review.root.getByText("traces kept").waitFor();
    await review.keys("a");
    await quit(review, child);
  });
  const [{ status, reviewed }] = readCsv(at("out", "events.csv"));
  assert.deepEqual([status, reviewed], ["edited", "accepted"]);
});

test(
  BROWSER,
  "a verdict is stored while a run holds the folder, and the person is told",
  async (at) => {
    catalogue(at, ["a"]);
    await batch(at);
    await inReview(at, async ({ review }) => {
      using _run = asRunningBatch(at("out"));
      await review.keys("a");
      await review.root.getByText(/stored, but the tables are behind/).waitFor();
    });
    await batch(at);
    assert.deepEqual(verdicts(at("out")), { a: "accepted" });
  },
);

test({}, "the server answers only its own page, and only about the study's events", async (at) => {
  catalogue(at, ["a"]);
  await batch(at);
  await reviewing(at("out"), async ({ url }) => {
    const post = (search, headers, body = { type: "list" }) =>
      new Promise((resolve, reject) =>
        request(new URL(`/request${search}`, url), { method: "POST", agent: false, headers })
          .on(
            "response",
            async (reply) => resolve([reply.statusCode, (await Array.fromAsync(reply)).join("")]),
          )
          .on("error", reject).end(JSON.stringify(body))
      );
    assert.equal(url.hostname, "127.0.0.1");
    assert.equal((await post(url.search, {}))[0], 200);
    assert.equal((await post("", {}))[0], 403);
    assert.equal((await post(url.search, { origin: "http://other.invalid" }))[0], 403);
    assert.equal((await post(url.search, { host: "other.invalid" }))[0], 403);
    for (const body of [null, { type: "open", event: { name: "../in/a" } }, { type: "pick" }]) {
      assert.match((await post(url.search, {}, body))[1], /"error":/);
    }
  });
  assert.match((await aimbat("review", at("in"))).stderr, /holds no results/);
});

test(
  { ...BROWSER, JupyterLab: JUPYTER },
  "a notebook's review holds after a restart",
  async (at) => {
    catalogue(at, ["a", "b"]);
    const cells = [
      `import { openStudy, review } from ${moduleAt("mod.ts")};
    const study = await openStudy(${JSON.stringify(at("in"))}, { out: ${
        JSON.stringify(at("out"))
      } });
    await study.measure({ auto: true, jobs: 1 });`,
      "await review(study);",
      "console.log(JSON.stringify([study.events(), study.arrivals()]));",
    ];
    await withLab(cells, async (lab) => {
      for (const index of [0, 1]) await lab.run(index);
      const review = await reviewIn(lab.cell(1));
      const name = await review.shown();
      await review.picker.clickTrace("XX.S004");
      // With the pointer still on the traces, these keys are JupyterLab's, and add a cell above.
      for (const key of ["Escape", "a"]) await lab.page.keyboard.press(key);
      await lab.cell(3).waitFor();
      await lab.command("notebook:delete-cell");
      await review.root.getByText("0 of 2 reviewed").waitFor();
      await review.root.getByText("Click for keys").click();
      await review.keys("a");
      await review.root.locator("img").first().waitFor();
      const tables = await lab.run(2);
      assert.equal(JSON.parse(tables)[0].find((row) => row.name === name).reviewed, "accepted");
      assert.equal(isKept(at("out"), name, "S004"), false);

      await lab.restart();
      await review.root.getByRole("button", { name: "Reject" }).click();
      await review.root.getByRole("alert").getByText(/kernel has restarted/).waitFor();
      for (const index of [0, 1]) await lab.run(index);
      assert.equal(await lab.run(2), tables);
      await (await reviewIn(lab.cell(1))).root.getByText("1 of 2 reviewed").waitFor();
    });
  },
);

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { readSac } from "../../src/formats/sac/sac.ts";
import { MOST_REQUEST_BYTES } from "../../src/hosts/loopback.ts";
import { median } from "../../src/signal/vectors.ts";
import { pickerIn, testNeeding, withPage } from "../browser.ts";
import { aimbat, contentsOf, inFolder, writeTraces } from "../command.ts";
import { smallTraces } from "../measurement/events.ts";
import { shared } from "../shared-data.ts";
import {
  assertOddNamesAreText,
  BROWSER,
  BROWSER_AND_FIJI,
  copyOf,
  measureFiji,
  oddTraces,
  ONE,
  unmeasuredFiji,
} from "./events.ts";
import { serving } from "./serving.ts";

async function visit(page, url) {
  await page.goto(url.href);
  const picker = pickerIn(page.locator(".aimbat"));
  await picker.idle();
  return picker;
}

/** `fetch` would not send a Host of our choice. */
const statusOf = (url, { body, ...options } = {}) =>
  new Promise((resolve, reject) =>
    request(url, { agent: false, ...options }, (reply) => resolve(reply.resume().statusCode))
      .on("error", reject).end(body)
  );

const headersIn = (path) => readSac(Deno.readFileSync(path)).headers;
const small = (at) => writeTraces(at("data"), smallTraces());
const test = (needs, name, body) => testNeeding(needs, name, inFolder(body));
const steps = (page) =>
  page.locator("[data-step]").evaluateAll((all) => all.map((s) => s.dataset.status).join(" "));

test(BROWSER_AND_FIJI, "ttpick saves the library's T3, and opens it again", async (at) => {
  const data = unmeasuredFiji(at("fiji"));
  await withPage(async (page) => {
    const event = await serving(["ttpick", data, "-t", -10, 10], async ({ url, child }) => {
      const picker = await visit(page, url);
      const event = await measureFiji(picker, data);
      await picker.press("Save");
      assert.match(await picker.message(), /164 SAC files, fstack.sac, 20110915.19310408.mcp/);
      await page.getByRole("button", { name: "Quit" }).click();
      await page.getByText("The picker is closed.").waitFor();
      assert.equal((await child.status).code, 0);
      return event;
    });
    const rows = event.arrivals();
    assert.equal(rows.filter((row) => row.selected).length, 162);
    for (const row of rows) {
      const { t3, kuser0 } = headersIn(`${data}/${row.file}`);
      assert.equal(kuser0, row.selected ? "True" : "False");
      if (row.selected) assert.equal(Math.fround(t3), Math.fround(row.t3), row.file);
    }
    await serving(["ttpick.py", data], async ({ url }) => {
      const picker = await visit(page, url);
      assert.equal(await steps(page), "done done done done");
      assert.equal(await picker.row("UW.HOOD").isChecked(), false);
    });
  });
});

test(
  BROWSER,
  "ttpick has the keys as it opens, and leaves the browser its own",
  (at) =>
    serving(["ttpick", small(at)], ({ url }) =>
      withPage(async (page) => {
        const picker = await visit(page, url);
        await picker.keys("ArrowDown", "x");
        assert.match(await picker.message(), /deselected/);
        await picker.keys("Alt+f", "Control+x");
        assert.match(await picker.message(), /deselected/);
      })),
);

test(
  {},
  "the server answers only its own address, origin and token",
  (at) =>
    serving(["ttpick", small(at)], async (server) => {
      const { url } = server;
      assert.equal(url.hostname, "127.0.0.1");
      if (existsSync("/proc/net/tcp")) {
        const port = Number(url.port).toString(16).toUpperCase().padStart(4, "0");
        const listener = new RegExp(`(\\w+):${port} 0+:0000 0A`);
        assert.equal(Deno.readTextFileSync("/proc/net/tcp").match(listener)[1], "0100007F");
      }
      const token = url.searchParams.get("token");
      const before = contentsOf(at("data"));
      const save = { method: "POST", body: '{"type":"save"}', headers: { "content-length": 15 } };
      for (const path of ["/", "/opening", "/state", "/changes", "/request", "/other"]) {
        const options = path === "/request" ? save : {};
        for (const query of ["", "?token=", `?token=${"0".repeat(token.length)}`]) {
          assert.equal(await statusOf(new URL(path + query, url), options), 403, path + query);
        }
        for (
          const foreign of [
            { host: `example.test:${url.port}` },
            { origin: "http://example.test" },
            { origin: "null" },
          ]
        ) {
          const headers = { ...options.headers, ...foreign };
          assert.equal(await statusOf(server.at(path), { ...options, headers }), 403, path);
        }
      }
      assert.deepEqual(contentsOf(at("data")), before);
      assert.equal(await statusOf(url, { headers: { origin: url.origin } }), 200);
      assert.equal(await statusOf(server.at(`/${Object.keys(before)[0]}`)), 404);

      const post = (body, length = body.length) =>
        statusOf(server.at("/request"), { ...save, body, headers: { "content-length": length } });
      assert.equal(await post("{"), 400);
      assert.equal(await post("{", MOST_REQUEST_BYTES + 1), 413);
      assert.match((await server.send({ type: "other" })).error, /not understood/);
    }),
);

test({}, "Save writes only the files that the command was opened on", async (at) => {
  const before = contentsOf(small(at));
  const [left, ...given] = Object.keys(before);
  await serving(["ttpick", ...given.map((name) => at("data", name))], async ({ send }) => {
    assert.match((await send({ type: "save", path: at("elsewhere") })).message, /8 SAC files/);
  });
  const after = contentsOf(at("data"));
  assert.deepEqual(after[left], before[left]);
  assert.deepEqual(
    Object.keys(after).sort(),
    [...Object.keys(before), "aimbat-decisions.json", "fstack.sac"].sort(),
  );
  assert.equal(existsSync(at("elsewhere")), false);
});

test(BROWSER, "unsaved work outlives a closed tab and an interrupt", async (at) => {
  const before = contentsOf(small(at));
  const recipe = at("data", "unsaved-recipe.json");
  await withPage(async (page) => {
    await serving(["ttpick", at("data"), "-t", -5, 5], async ({ url, child, stderr }) => {
      const first = await page.context().newPage();
      await (await visit(first, url)).fourSteps(ONE, -1, [-1, 3]);
      await first.close();
      const picker = await visit(page, url);
      assert.equal(await steps(page), "done done done done");
      assert.equal(await picker.row(ONE).isChecked(), false);
      await picker.press("Quit");
      assert.match(await picker.message(), /not been saved/);

      child.kill("SIGINT");
      assert.equal((await child.status).code, 130);
      assert.ok((await stderr).includes(`--recipe ${recipe}`));
      await page.getByText("The command has ended").first().waitFor();
    });
    const { "unsaved-recipe.json": _, ...rest } = contentsOf(at("data"));
    assert.deepEqual(rest, before);
    await serving(["ttpick", at("data"), "-t", -5, 5, "--recipe", recipe], async ({ url }) => {
      const picker = await visit(page, url);
      assert.equal(await steps(page), "done done done done");
      assert.equal(await picker.row(ONE).isChecked(), false);
    });
  });
});

test(
  BROWSER,
  "odd names stay text, tabs follow each other, and a conflict asks",
  (at) =>
    serving(
      ["ttpick", writeTraces(at("data"), oddTraces())],
      ({ url }) =>
        withPage(async (page) => {
          const other = await page.context().newPage();
          await visit(other, url);
          await page.bringToFront();
          const picker = await visit(page, url);
          await assertOddNamesAreText(picker);
          await other.getByRole("checkbox", { name: "<!--", checked: false }).waitFor();

          const [trace] = oddTraces();
          writeTraces(at("data"), [{ ...trace, headers: { ...trace.headers, t7: 1 } }]);
          await picker.press("Save");
          assert.match(await picker.message(), /Something else has changed <b>&\.sac/);
          await picker.press("Overwrite");
          assert.equal(headersIn(at("data", trace.file)).kuser0, "False");
        }),
    ),
);

test(BROWSER, "Save asks before it overwrites another program's USER headers", async (at) => {
  const traces = smallTraces().map((trace) => (
    { ...trace, headers: { ...trace.headers, user0: 0.05, user3: 7, kuser0: "pslow" } }
  ));
  const path = at("data", traces[0].file);
  const before = contentsOf(writeTraces(at("data"), traces));
  await withPage(async (page) => {
    await serving(["ttpick", at("data")], async ({ url }) => {
      const picker = await visit(page, url);
      await picker.press("Save");
      assert.match(await picker.message(), /values in KUSER0, USER0, which/);
      assert.deepEqual(contentsOf(at("data")), before);
      writeTraces(at("data"), [{ ...traces[0], headers: { ...traces[0].headers, t7: 1 } }]);
      await picker.press("Overwrite");
      assert.match(await picker.message(), /Something else has changed/);
      await picker.press("Overwrite");
      assert.deepEqual([headersIn(path).kuser0, headersIn(path).user3], ["True", 7]);
    });
    await serving(["ttpick", at("data")], async ({ url }) => {
      const picker = await visit(page, url);
      await picker.clickTrace(ONE);
      await picker.press("Save");
      assert.match(await picker.message(), /^Saved/);
    });
  });
});

test(BROWSER, "a click on its way holds up Quit, and leaves the screen if it fails", async (at) => {
  await serving(["ttpick", small(at)], ({ url }) =>
    withPage(async (page) => {
      const picker = await visit(page, url);
      const held = Promise.withResolvers();
      await page.route("**/request*", (route) => held.promise.then(() => route.abort()));
      await picker.row(ONE).click();
      await picker.root.getByRole("button", { name: "Quit" }).click();
      await page.getByText("have not been saved").waitFor();
      held.resolve();
      await picker.idle();
      assert.match(await picker.message(), /The command has ended/);
      assert.equal(await picker.row(ONE).isChecked(), true);
    }));
});

test(BROWSER, "sacppk pages, picks and saves, and runs no step", (at) =>
  serving(
    ["sacppk", "-w", small(at), "-r0", "-f1", "-n", "-b", "-m", 4, 0, "-sdist-", "-x", -10, 10],
    ({ url }) =>
      withPage(async (page) => {
        await page.goto(url.href);
        const picker = pickerIn(page.locator(".aimbat"));
        await picker.idle();
        const rows = page.locator("[role=checkbox]");
        assert.equal(await rows.count(), 4);
        assert.equal(await page.getByRole("button", { name: "ICCS-A" }).count(), 0);
        const [far] = smallTraces().sort((a, b) => b.headers.dist - a.headers.dist);
        assert.equal(await rows.first().getAttribute("aria-label"), `XX.${far.headers.kstnm}`);

        await rows.first().hover();
        await picker.keys("t", "5", "w");
        await picker.press("Save");
        const { t0, t1, t5, user8, user9 } = headersIn(at("data", far.file));
        assert.ok(Math.abs(t5 - t0) < 10);
        assert.deepEqual([user8 - t0, user9 - t0].map(Math.round), [-10, 10]);
        assert.equal(t1 ?? null, null);
        assert.equal(existsSync(at("data", "fstack.sac")), false);
      }),
  ));

test(BROWSER, "sacplot draws each baseline, and changes nothing", async (at) => {
  const before = contentsOf(small(at));
  const pictures = new Set();
  await withPage(async (page) => {
    for (const flags of ["-i -k -w", "-z -m -s -C", "-d -f-1", "-D -u", "-a -y 3", "-b -Y -S10"]) {
      await serving(["sacplot", at("data"), "-r0", ...flags.split(" ")], async ({ url, send }) => {
        await visit(page, url);
        assert.equal(await page.getByRole("button", { name: "Save" }).count(), 0);
        pictures.add(await page.locator("canvas:visible").last().evaluate((c) => c.toDataURL()));
        assert.match((await send({ type: "save" })).error, /view only/);
      });
    }
  });
  assert.equal(pictures.size, 6);
  assert.deepEqual(contentsOf(at("data")), before);
});

test({}, "a wrong flag ends the command before it serves", async (at) => {
  for (const flags of ["ttpick -x 5 1", "sacppk -m 0 1", "sacplot -d -a", "ttpick -snone"]) {
    const { code, stdout, stderr } = await aimbat(...flags.split(" "), small(at), "--no-open");
    assert.deepEqual([code, stdout], [2, ""], stderr);
  }
});

test(BROWSER, "Auto measures the event in ttpick, and Save writes its T3", async (at) => {
  const data = small(at);
  await withPage((page) =>
    serving(["ttpick", data], async ({ url }) => {
      const picker = await visit(page, url);
      await picker.press("Auto");
      assert.equal(await steps(page), "done done done done");
      await picker.press("Save");
      const [{ file }] = smallTraces();
      assert.ok(Number.isFinite(headersIn(at("data", file)).t3));
    })
  );
});

test(
  BROWSER,
  "ttpick counts time from the last pick if no trace has the one asked for",
  (at) =>
    serving(["ttpick", small(at), "-t", -5, 5, "-r3"], ({ url }) =>
      withPage(async (page) => {
        const picker = await visit(page, url);
        assert.equal(await picker.root.getByLabel("Time from").inputValue(), "t1");
      })),
);

test(
  BROWSER,
  "an onset picked while a step runs stays where it was on the waveform",
  (at) =>
    serving(
      ["ttpick", small(at), "-t", -5, 5, "-r1", "-x", -3, 3],
      ({ url, state }) =>
        withPage(async (page) => {
          const picker = await visit(page, url);
          const before = (await state()).results.align.picks;
          const step = Promise.withResolvers();
          await page.route("**/request?*", (route) => step.promise.then(() => route.continue()));
          await picker.root.getByRole("tab", { name: "Settings" }).click();
          await picker.root.getByLabel("High corner (Hz)").fill("0.2");
          await page.mouse.move(...await picker.pointAt(-1));
          for (const key of ["A", "t", "2"]) await page.keyboard.press(key);
          step.resolve();
          await picker.idle();
          await picker.press("Sync");

          const { align, sync } = (await state()).results;
          const since = ({ picks }) => median(picks.map((pick, i) => pick - before[i]));
          assert.ok(Math.abs(since(align)) > 0.1, `the step moves T1 by ${since(align)} s`);
          assert.ok(Math.abs(since(sync) + 1) < 0.03, `T2 is ${since(sync)} s after the old T1`);
        }),
    ),
);

test(
  BROWSER_AND_FIJI,
  "a notice names the picker's own box, and not a flag",
  (at) =>
    serving(
      ["ttpick", copyOf(shared("events/fiji-2011"), at("fiji"))],
      ({ url }) =>
        withPage(async (page) => {
          const notices = await (await visit(page, url)).root.locator(".aimbat-notices")
            .innerText();
          assert.match(notices, /take it out by ticking "Measure t\* and amplitude"/);
        }),
    ),
);

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseHTML } from "linkedom";
import { syntheticStudy, writeSyntheticStudy } from "../../../example/synthetic-study.ts";
import { openStudy, save } from "../../../mod.ts";
import { FIREFOX, testNeeding } from "../../browser.ts";
import { aimbat, inFolder, succeeds, writeTraces } from "../../command.ts";
import { lostInPrint, PRINTING } from "../../printing.ts";
import { quietly } from "../../study/catalogue.ts";

async function reportOn(study, path) {
  await quietly(() => save(study, path));
  const page = parseHTML(Deno.readTextFileSync(path)).document;
  const text = (id) => page.querySelector(`#${id}`).textContent;
  const rows = (id) =>
    [...page.querySelectorAll(`#${id} tbody tr`)]
      .map((row) => [...row.children].map((cell) => cell.textContent).join(" | "));
  return { page, text, rows };
}

async function measured(at, opening, options) {
  const study = await openStudy(at("in"), { out: at("out"), ...opening });
  await quietly(() => study.measure({ jobs: 1, ...options }));
  return study;
}

testNeeding(
  PRINTING,
  "a reviewed study's report tells what was done, prints whole, and is the command's",
  inFolder(async (at) => {
    writeSyntheticStudy(at("in"), { events: 16, stations: 15, aftershocks: 4, rolling: false });
    const broken = `<i>${"broken".repeat(20)}`;
    Deno.mkdirSync(at("in", broken));
    Deno.writeTextFileSync(at("in", broken, "a.sac"), "no seismogram");
    const study = await measured(at, { phase: "P" }, { auto: true, passes: 2 });
    const [first, second] = study.events().filter(({ grade }) => grade).map(({ name }) => name)
      .sort();
    const note = `<script>two & "more"</script> ${"earthquakes overlap, ".repeat(12)}at once`;
    await study.keep(await study.event(first), { verdict: "rejected", note });
    const event = await study.event(second);
    event.deselect("S002", { reason: "a spike" });
    await study.keep(event, { verdict: "accepted" });

    const { page, text, rows } = await reportOn(study, at("a.html"));
    assert.equal(page.querySelector("script, i"), null);
    assert.equal(page.querySelectorAll("figure img").length, 5);
    for (const link of page.querySelectorAll("[src], [href]")) {
      assert.match(link.getAttribute("src") ?? link.getAttribute("href"), /^(data:|#)/);
    }
    assert.ok(rows("events").includes(`${first} | P | ${note}`));
    assert.ok(rows("events").some((row) => row.startsWith(broken) && row.includes("not a SAC")));
    assert.match(text("review"), /verdict on 2 of 17 events, and edited 1\./);
    assert.match(text("review"), /deselected \(a spike\): \w+\.S002/);
    assert.match(rows("periods")[0], /^XX\.S008 \| .* \| 4 \| 0\.[78]\d\d \| /);
    assert.match(rows("periods")[1], /^XX\.S006 \| .* \| 7$/);
    assert.match(page.querySelector(".caution").textContent, /clock was off .* at XX\.S008\./);
    const kept = study.arrivals().filter(({ selected }) => selected).length;
    for (
      const words of [
        /P arrival times of 15 earthquakes .* at 15 stations/,
        /chosen automatically\. In a second pass,/,
        /failed for 1 event\. We reviewed 2 events, rejected 1 and edited 1 event by hand\./,
        new RegExp(`We kept ${kept} of 225 traces`),
        /VanDecar, J\. C\./,
      ]
    ) assert.match(text("method"), words);
    const [{ network, station, term_s }] = study.stations();
    assert.ok(rows("stations")[0].startsWith(`${network}.${station} | `));
    assert.ok(rows("stations")[0].includes(` | ${term_s.toFixed(3)} | `));
    assert.deepEqual(await lostInPrint(at("a.html")), []);

    await succeeds("report", at("out"), "-o", at("b.html"));
    assert.equal(Deno.readTextFileSync(at("b.html")), Deno.readTextFileSync(at("a.html")));
  }),
);

Deno.test(
  "the method claims nothing that was not done, and groups that share no event are named",
  inFolder(async (at) => {
    const { events } = syntheticStudy({
      events: 2,
      stations: 12,
      rolling: false,
      clocks: [],
      reversals: [],
    });
    events.forEach(({ name, traces }, e) => {
      for (const { headers } of traces) {
        for (const key of ["stla", "stlo", "stel", "gcarc", "dist", "az", "baz"]) {
          delete headers[key];
        }
      }
      writeTraces(at("in", name), traces.slice(6 * e, 6 * e + 6));
    });
    const study = await measured(at, {}, { window: [-5, 5], weights: "lnco" });
    const { page, text } = await reportOn(study, at("a.html"));
    assert.match(text("method"), /No filter was applied.* windows of 10 s\. No onset was picked/);
    assert.match(text("method"), /weighted by its correlation.* header T0, and were not corrected/);
    assert.match(text("method"), /in each of 2 groups/);
    assert.doesNotMatch(text("method"), /automatic|second pass|review|by hand|Kennett|repeat/);
    assert.match(page.querySelector(".caution").textContent, /2 groups that share no event/);
    assert.match(text("repeats"), /untested/);
    assert.match(text("figures"), /Cannot draw .*STLA/);
    assert.doesNotMatch(page.querySelector("html").textContent, /NaN|undefined|null|Infinity/);
  }),
);

Deno.test(
  "the first release's results have a report, and a wrong call replaces nothing",
  inFolder(async (at) => {
    const released = fileURLToPath(new URL("../../released/v1/results", import.meta.url));
    cpSync(released, at("out"), { recursive: true });
    const { text, rows } = await reportOn(await openStudy(at("out")), at("a.html"));
    assert.match(text("events"), /sparse.*only 2 of 2 traces/);
    assert.match(text("review"), /verdict on 0 of 3 events, and edited 1\./);
    assert.equal(rows("stations").length, 8);

    const index = Deno.readTextFileSync(at("out", "index.html"));
    assert.equal((await aimbat("report", at("out"), "-o", at("out", "index.html"))).code, 1);
    assert.equal(Deno.readTextFileSync(at("out", "index.html")), index);
    assert.equal((await aimbat("report", at("out"), "--pick", "t1", "-o", at("b.html"))).code, 2);
  }),
);

Deno.test(
  "a study in two bands counts each event once, and gives the bands in words",
  inFolder(async (at) => {
    writeSyntheticStudy(at("in"), {
      events: 2,
      stations: 6,
      rolling: false,
      clocks: [],
      reversals: [],
    });
    const study = await measured(at, {}, { auto: true, bands: [[0.1, 1], [0.5, 2]] });
    const { text, rows } = await reportOn(study, at("a.html"));
    assert.deepEqual(rows("events").map((row) => row.split(" | ", 2).join()), [
      "P 0.1-1Hz,2",
      "P 0.5-2Hz,2",
    ]);
    assert.match(
      text("method"),
      /of 2 earthquakes .* 2 separate bands \(0.1 to 1 Hz and 0.5 to 2 Hz\)/,
    );
    assert.match(
      text("method"),
      / The windows, onsets and traces to keep were chosen automatically\. We/,
    );
  }),
);

Deno.test(
  "the method corrects no residual that the table does not, and edited events have one count",
  inFolder(async (at) => {
    const small = { events: 3, stations: 8, rolling: false, clocks: [], reversals: [] };
    for (const { name, traces } of syntheticStudy(small).events) {
      for (const { headers } of traces) delete headers.stel;
      writeTraces(at("in", name), traces);
    }
    const study = await measured(at, {}, { auto: true });
    for (const [i, { name }] of study.events().slice(0, 2).entries()) {
      const event = await study.event(name);
      event.deselect("S002");
      await study.keep(event, { verdict: i === 0 ? "rejected" : "accepted" });
    }
    assert.ok(
      study.arrivals().every((row) => row.residual_s === null || row.corrections === "ellipticity"),
    );
    const { text } = await reportOn(study, at("a.html"));
    assert.match(text("method"), /were corrected for ellipticity \([^)]*\)\./);
    assert.doesNotMatch(text("method"), /Only the terms|station elevation/);
    assert.match(text("method"), /aligned by matching their whitened waveforms/);
    assert.match(text("review"), /and edited 2\./);
    assert.match(text("method"), /edited 2 events by hand/);
  }),
);

testNeeding(
  { Firefox: FIREFOX, pdftotext: PRINTING.pdftotext },
  "a study's report prints whole in Firefox",
  inFolder(async (at) => {
    writeSyntheticStudy(at("in"), { events: 4, stations: 15, clocks: [], reversals: [] });
    await reportOn(await measured(at, {}, { auto: true }), at("a.html"));
    assert.deepEqual(await lostInPrint(at("a.html"), "Firefox"), []);
  }),
);

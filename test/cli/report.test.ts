import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { inFolder, succeeds, writeTraces } from "../command.ts";
import { smallTraces } from "../measurement/events.ts";

const pageAt = (path) => parseHTML(Deno.readTextFileSync(path)).document;
const rowsOf = (page, id) =>
  [...page.querySelectorAll(`#${id} tbody tr`)].map((row) =>
    [...row.children].map((cell) => cell.textContent)
  );

Deno.test(
  "the report holds settings, figures, rejected traces and the table, and needs no other file",
  inFolder(async (at) => {
    const traces = smallTraces();
    const name = `XX.${traces[2].headers.kstnm}`;
    writeTraces(at("in"), traces);
    await succeeds("measure", at("in"), "-o", at("out"), "--window", -5, 4, "--exclude", name);
    await succeeds("report", at("in"), "--recipe", at("out", "recipe.json"), "-o", at("a.html"));
    const page = pageAt(at("a.html"));
    assert.ok(rowsOf(page, "settings").some(([, value]) => value === "-5 to 4 s"));
    assert.equal(page.querySelectorAll("figure img").length, 6);
    assert.deepEqual(rowsOf(page, "rejected"), [[name, traces[2].file, "excluded by hand"]]);
    assert.equal(rowsOf(page, "arrivals").length, 9);
    for (const link of page.querySelectorAll("[src], [href]")) {
      assert.match(link.getAttribute("src") ?? link.getAttribute("href"), /^(data:|#)/);
    }
    const csv = page.querySelector('[download="arrivals.csv"]').getAttribute("href");
    assert.equal(atob(csv.split(",")[1]), Deno.readTextFileSync(at("out", "arrivals.csv")));
  }),
);

Deno.test(
  "a figure that lacks coordinates says so in its place, and names stay text",
  inFolder(async (at) => {
    const traces = smallTraces();
    for (const { headers } of traces) {
      for (const name of ["stla", "stlo", "gcarc", "dist", "az", "baz"]) delete headers[name];
    }
    traces[0].headers.kstnm = "<i>&amp;";
    traces[0].samples.fill(0);
    writeTraces(at("in"), traces);
    await succeeds("measure", at("in"), "-o", at("out"), "--window", -5, 5);
    await succeeds("report", at("out", "event.aimbat"), "-o", at("a.html"));
    const page = pageAt(at("a.html"));
    const missing = [...page.querySelectorAll(".missing")].map((p) => p.textContent).join("\n");
    assert.match(missing, /GCARC[^]*STLA/);
    assert.doesNotMatch(missing, /\ufffd/);
    assert.ok(page.querySelector('img[alt="The array stack"]'));
    assert.equal(rowsOf(page, "rejected")[0][0], "XX.<i>&amp;");
    assert.equal(page.querySelector("i"), null);
  }),
);

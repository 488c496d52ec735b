import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { compose, open, plot, readSac, resample, save, writeSac } from "../../mod.ts";
import { inFolder } from "../command.ts";
import { textsOf } from "../figures/views.ts";
import { measured, smallTraces, withPicks } from "../measurement/events.ts";

const texts = async (figure) => textsOf(await figure.svg()).map(({ text }) => text);
const shown = (value) => value[Symbol.for("Jupyter.display")]();

Deno.test("figures take a title, chosen stations and marks, and compose with letters", async () => {
  const event = await measured();
  const marks = (Plot) => Plot.text(["my note"], { frameAnchor: "middle" });
  const two = plot(event, "p1", { stations: ["XX.S003", "XX.S001"], title: "<Two>", marks });
  const all = await texts(compose([two, plot(event, "section", { unit: "km" })], { columns: 2 }));
  for (const text of ["A", "B", "<Two>", "my note", "Distance (km)"]) {
    assert.ok(all.includes(text), text);
  }
  assert.deepEqual(all.filter((text) => text.startsWith("XX.")), ["XX.S003", "XX.S001"]);
  assert.throws(() => plot(event, "p3"), /no figure "p3"/);
  assert.throws(() => plot(event, "p1", { widht: 80 }), /no option "widht"/);
});

Deno.test(
  "a figure is saved in the format of its extension, at its dpi",
  inFolder(async (at) => {
    const figure = plot(await measured(), "p2", { width: 127 });
    for (const name of ["a.svg", "a.pdf", "a.png"]) await save(figure, at(name), { dpi: 100 });
    assert.match(Deno.readTextFileSync(at("a.svg")), /^<svg .*width="127mm"/);
    assert.match(Deno.readTextFileSync(at("a.pdf")), /^%PDF/);
    assert.equal(new DataView(Deno.readFileSync(at("a.png")).buffer).getUint32(16), 500);
    await assert.rejects(save(figure, at("a.csv")), /End it in \.svg/);
  }),
);

Deno.test("in a cell, an event and its arrivals show as tables in which names stay text", async () => {
  const traces = smallTraces();
  traces[0].headers.kstnm = '<b>&"$x$';
  const event = await measured(traces);
  event.deselect(traces[0].file);
  for (const [value, name] of [[event, 'XX.<b>&"$x$'], [event.arrivals(), '<b>&"$x$']]) {
    const { document } = parseHTML(`<body>${shown(value)["text/html"]}</body>`);
    const cells = [...document.querySelectorAll("td")].map((cell) => cell.textContent);
    assert.ok(cells.some((text) => text.startsWith(name)));
    assert.equal(document.querySelector("td b"), null);
  }
});

Deno.test(
  "a slow wave keeps its times when resampled from 0.025 to 2 s",
  inFolder(async (at) => {
    const wave = (time) => Math.sin(2 * Math.PI * time / 40);
    const samples = Float32Array.from({ length: 16001 }, (_, i) => wave(100 + i * 0.025));
    await writeSac(resample({ file: "a", headers: { b: 100, delta: 0.025 }, samples }, 2), at("a"));
    const { headers, samples: coarse } = await readSac(at("a"));
    assert.deepEqual([headers.b, headers.delta, headers.npts, headers.e], [100, 2, 201, 500]);
    for (let i = 30; i < 170; i++) assert.ok(Math.abs(coarse[i] - wave(100 + 2 * i)) < 1e-3);
  }),
);

Deno.test("another phase's time in T3 is not drawn as a measured one", async () => {
  const traces = smallTraces();
  for (const { headers } of traces) headers.t3 = headers.t0 + 9;
  const event = await open(traces);
  assert.throws(() => plot(event, "times"), /T3/);
  assert.ok(!(await texts(plot(event, "map"))).includes("Relative residual (s)"));
});

Deno.test("one measured file, or a few, can be drawn", async () => {
  const saved = withPicks(await measured());
  for (const count of [1, 3]) {
    const all = await texts(plot(await open(saved.slice(0, count)), "p1", { relativeTo: "t2" }));
    assert.equal(all.filter((text) => text.startsWith("XX.")).length, count);
  }
});

import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { STYLE } from "../../../src/figures/drawing.ts";
import { Figure } from "../../../src/figures/figure.ts";
import { stillFigure, stillPng } from "../../../src/picker/still.ts";
import { tracePanel } from "../../../src/figures/event/trace-panel.ts";
import { measured, smallEvent, smallTraces } from "../../measurement/events.ts";
import { shared, sharedTest } from "../../shared-data.ts";
import { linesOf, textsOf, viewOf } from "../views.ts";

const svgOf = (view, options, size) => new Figure(tracePanel(view, options), size).svg();
const wordsOf = (svg) => textsOf(svg).map(({ text }) => text);

Deno.test("a spike of one sample in 200,000 is drawn upward at its time, as is its pick", async () => {
  const [trace, ...others] = smallTraces();
  const samples = new Float32Array(200_000);
  samples[150_000] = 1;
  const t0 = trace.headers.b + 150_000 * 0.05;
  const headers = { ...trace.headers, npts: samples.length, t0 };
  const view = viewOf(await open([{ ...trace, headers, samples }, ...others]));
  const indices = [view.traces.findIndex(({ file }) => file === trace.file)];
  const svg = await svgOf(view, { indices, relativeTo: "t0", range: [-7000, 2000], picks: true });
  const [peak, next] = linesOf(svg, STYLE.selected)[0].toSorted((a, b) => a.y - b.y);
  const zero = textsOf(svg).find(({ text }) => text === "0");
  assert.ok(next.y - peak.y > 20);
  assert.ok(Math.abs(peak.x - zero.x) < 0.02);
  assert.ok(Math.abs(linesOf(svg, STYLE.picks[0].color)[0][0].x - zero.x) < 0.02);
});

Deno.test("every baseline draws every trace, with units on its axes", async () => {
  const view = viewOf(await measured());
  const labels = {
    index: view.traces[0].name,
    zero: "Normalised amplitude",
    degrees: "Distance (°)",
    km: "Distance (km)",
    azimuth: "Azimuth (°)",
    backazimuth: "Back-azimuth (°)",
  };
  for (const [baseline, label] of Object.entries(labels)) {
    const all = { picks: true, window: true, stack: true, deviation: true, fill: 1 };
    const svg = await svgOf(view, { baseline, relativeTo: "t3", ...all });
    assert.equal(linesOf(svg, STYLE.selected).length, 9);
    for (const word of [label, "Time after T3 (s)", "T0", "Window", "Mean"]) {
      assert.ok(wordsOf(svg).includes(word), `${word} on ${baseline}`);
    }
    assert.doesNotMatch(svg.replace(/base64.*/, ""), /NaN|Infinity/);
  }
});

Deno.test("a missing header is named", async () => {
  const traces = smallTraces();
  for (const header of ["stla", "gcarc"]) delete traces[0].headers[header];
  const view = viewOf(await open(traces));
  const missing = new RegExp(`GCARC is missing from \\w+\\.${traces[0].headers.kstnm}`);
  assert.throws(() => tracePanel(view, { baseline: "km" }), missing);
  assert.throws(() => tracePanel(view, { relativeTo: "t3" }), /none has T3/);
});

Deno.test("names of stations and files stay text", async () => {
  const traces = smallTraces();
  traces[0].headers.kstnm = '<b>&"';
  traces[1].file = "a\x01\nb";
  const view = viewOf(await open(traces));
  const figure = new Figure([tracePanel(view), tracePanel(view, { labels: "file" })]);
  assert.match(await figure.svg(), /&lt;b&gt;&amp;&quot;<.*>a\ufffd\ufffdb</s);
  // The rasteriser refuses XML that is not well formed.
  await figure.png(50);
});

Deno.test("163 traces of noise fit 2 MB and a page, each with a label of its own", async () => {
  const { traces } = smallEvent({ stations: 163, sampleRates: [40] });
  let seed = 1;
  for (const { samples } of traces) {
    samples.forEach((_, i) => samples[i] = seed = seed * 75 % 65537);
  }
  const view = viewOf(await open(traces));
  const figure = new Figure(tracePanel(view, { fill: 1, picks: true, relativeTo: "t0" }));
  const svg = await figure.svg();
  assert.ok(svg.length < 2e6, `${svg.length} bytes`);
  assert.ok((await svgOf(view, { baseline: "zero", fill: 1, relativeTo: "t0" })).length < 2e6);
  assert.ok(figure.height / 72 * 25.4 < 230);
  const labels = textsOf(svg).filter(({ text }) => view.traces.some(({ name }) => name === text));
  assert.equal(labels.length, 163);
  for (const side of Map.groupBy(labels, ({ x }) => x).values()) {
    assert.ok(side.every(({ y }, n) => n === 0 || y - side[n - 1].y >= 7));
  }
});

Deno.test("the still picture shows the stack and the first page, deselected traces in grey", async () => {
  const event = await measured();
  event.deselect(viewOf(event).traces[0].name);
  const svg = await stillFigure(viewOf(event), { perPage: [4, 3] }).svg();
  assert.ok(["Array stack of 8", "CCC"].every((word) => wordsOf(svg).includes(word)));
  assert.equal(linesOf(svg, STYLE.selected).length, 1 + 4);
  assert.equal(linesOf(svg, STYLE.deselected).length, 1);
});

sharedTest("the still pictures of Fiji are small in every mode", async () => {
  const view = viewOf(await open(shared("events/fiji-2011")));
  for (const mode of ["align", "pick", "view"]) {
    assert.ok((await stillPng(view, { mode })).length < 150_000, mode);
  }
});

Deno.test("a range that misses every record fails, and says where the records are", async () => {
  const view = viewOf(await measured());
  assert.throws(
    () => tracePanel(view, { relativeTo: "t0", range: [100, 130] }),
    /the time axis runs from 100 to 130 s, and the records from -2\d\.\d+ to 2\d\.\d+ s/,
  );
});

Deno.test("a figure with too many rows to name says so, and a taller one names all", async () => {
  const view = viewOf(await open(smallTraces({ stations: 90 })));
  const drawn = (height) => svgOf(view, { relativeTo: "t0", range: [-5, 5], fill: 1 }, { height });
  const named = (words) => words.filter((word) => word.startsWith("XX.")).length;
  const [low, tall] = [await drawn(80), await drawn(240)];
  assert.equal(named(wordsOf(low)), 45);
  assert.ok(wordsOf(low).includes("1 trace in 2 is named"));
  assert.equal(named(wordsOf(tall)), 90);
  assert.ok(!wordsOf(tall).some((word) => word.includes("is named")));
  assert.equal(low.split(`fill="${STYLE.selected}"`).length - 1, 90, "each trace is filled");
});

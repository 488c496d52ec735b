import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import { decode } from "fast-png";
import { Figure } from "../../src/figures/figure.ts";
import { xAxis } from "../../src/figures/marks.ts";
import { textsOf } from "./views.ts";

const panelOf = (...marks) => ({ plot: () => ({ marks }), frameHeight: (width) => 0.6 * width });
const panel = panelOf(Plot.line([[0, 0], [1 / 3, 1], [1, 0]], { clip: true }), xAxis("Time (s)"));

Deno.test("the same panels give the same SVG and PDF, with the font inside", async () => {
  const [first, second] = [new Figure(panel), new Figure(panel)];
  const [svg, pdf] = [await first.svg(), await first.pdf()];
  assert.equal(await second.svg(), svg);
  assert.deepEqual(await second.pdf(), pdf);
  assert.doesNotMatch(svg, /\d\.\d{3}/);
  assert.match(svg, /font-family:Arimo.*base64,AAEAAA/);
  assert.ok(svg.length < 20_000);
  assert.match(new TextDecoder().decode(pdf), /\+Arimo-Regular/);
});

Deno.test("a PNG has the width and the resolution asked for, on white", async () => {
  const bytes = await new Figure(panel, { width: 50.8 }).png(254);
  const { width, resolution, channels, data } = decode(bytes, { checkCrc: true });
  assert.deepEqual([width, channels, ...data.slice(0, 3)], [508, 3, 255, 255, 255]);
  assert.deepEqual(resolution, { x: 10_000, y: 10_000, unit: 1 });
});

Deno.test("several panels are lettered, and a user's marks go on one of them", async () => {
  const marked = { ...panel, marks: Plot.text([[0.5, 0.5]], { text: () => "pP" }) };
  const words = async (panels) =>
    textsOf(await new Figure(panels, { columns: 2 }).svg())
      .map(({ text }) => text).filter((text) => /^([A-Z]|pP)$/.test(text));
  assert.deepEqual(await words([panel, marked, panel]), ["A", "pP", "B", "C"]);
  assert.deepEqual(await words(panel), []);
});

Deno.test("a size that cannot be drawn is refused", async () => {
  assert.throws(() => new Figure(panel, { width: "wide" }), /single, medium, double/);
  assert.throws(() => new Figure(panel, { width: NaN }), /at least 30/);
  assert.throws(() => new Figure(panel, { columns: 0 }), /whole number/);
  await assert.rejects(new Figure(panel).png(1e5), /Give 10 to/);
});

Deno.test("a PNG that is drawn in strips has every panel in its place, and no seam", async () => {
  const fills = ["#ff0000", "#00ff00", "#0000ff", "#000000"];
  const filled = fills.map((fill) =>
    panelOf(Plot.rect([0], { x1: 0, x2: 1, y1: 0, y2: 1, fill, clip: true }))
  );
  const figure = new Figure(filled, { width: 50.8, height: 609.6, letters: false });
  const { width, height, data } = decode(await figure.png(700), { checkCrc: true });
  assert.deepEqual([width, height], [1400, 16_800]);
  const downTheMiddle = Array.from({ length: height }, (_, row) => {
    const at = 3 * (row * width + 0.6 * width);
    return "#" + data.subarray(at, at + 3).toHex();
  });
  const runs = downTheMiddle.filter((color, row) => color !== downTheMiddle[row - 1]);
  assert.deepEqual(runs.filter((color) => fills.slice(0, 3).includes(color)), fills.slice(0, 3));
  assert.deepEqual(fills.map((_, n) => downTheMiddle[(n + 0.5) * height / 4]), fills);
});

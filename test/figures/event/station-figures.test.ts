import assert from "node:assert/strict";
import { decode } from "fast-png";
import { parseHTML } from "linkedom";
import { compose, open, plot } from "../../../mod.ts";
import { divergingColor } from "../../../src/figures/color-bar.ts";
import { relativeTimes } from "../../../src/figures/event/times.ts";
import { fourSteps, measured, smallTraces } from "../../measurement/events.ts";
import { matchesSnapshot } from "../snapshot.ts";
import { textsOf, viewOf } from "../views.ts";

const KINDS = ["map", "matrix", "quality", "times"];
const wordsOf = async (figure) => textsOf(await figure.svg()).map(({ text }) => text);
const all = async (figure, selector) => [
  ...parseHTML(await figure.svg()).document.querySelectorAll(selector),
];
const changed = (change) =>
  smallTraces().map((trace, n) => ({ ...trace, headers: { ...trace.headers, ...change(n) } }));
const grid = (stlo, stla, step) =>
  changed((n) => ({
    stlo: (stlo + (n % 3 - 1) * step + 540) % 360 - 180,
    stla: stla + (Math.floor(n / 3) - 1) * step,
  }));

for (const kind of KINDS) {
  Deno.test(`${kind} is drawn as its snapshot`, async () => {
    const event = await open(smallTraces());
    event.deselect(smallTraces()[2].file);
    await matchesSnapshot(kind, plot(fourSteps(event), kind, { width: "single" }));
  });
}

Deno.test("the residuals drawn are those of the table, and the latest is red", async () => {
  const event = await measured();
  const rows = event.arrivals();
  const times = relativeTimes(viewOf(event));
  assert.equal(times.length, 9);
  for (const { index, residual, measured } of times) {
    assert.ok(Math.abs(residual - rows[index].relative_residual_s) < 1e-9);
    assert.ok(Math.abs(measured - rows[index].relative_s) < 1e-9);
  }
  const latest = rows.toSorted((a, b) => b.relative_residual_s - a.relative_residual_s)[0];
  const [dot] = await all(plot(event, "map", { stations: latest.file }), "circle[fill]");
  const [red, , blue] = dot.getAttribute("fill").match(/\d+/g).map(Number);
  assert.ok(red > blue + 50);
});

Deno.test("a user's mark at a station's longitude and latitude lies on it", async () => {
  const event = await measured(grid(180, -17, 2));
  const marks = (Plot) => Plot.dot(event.arrivals(), { x: "longitude", y: "latitude", r: 9 });
  const figure = plot(event, "map", { marks });
  const places = async (selector) =>
    (await all(figure, selector)).map((dot) => ["cx", "cy"].map((n) => dot.getAttribute(n)));
  assert.equal((await places('circle[r="9"]')).length, 9);
  assert.deepEqual(await places('circle[r="9"]'), await places("circle[fill]"));
});

Deno.test("a map spans the antimeridian, and a few hundred metres", async () => {
  const fiji = await wordsOf(plot(await open(grid(180, -17, 2)), "map"));
  for (const label of ["179°E", "180°", "179°W", "17°S"]) assert.ok(fiji.includes(label), label);
  const tiny = await wordsOf(plot(await open(grid(10, 50, 0.002)), "map"));
  for (const label of ["10.002°E", "50.002°N"]) assert.ok(tiny.includes(label), label);
});

Deno.test("land is land and sea is sea at every detail, titled or composed", async () => {
  const shareOfLand = async (traces) => {
    const figure = compose([plot(await open(traces), "map", { title: "Array" })]);
    const { data } = decode(await figure.png(30));
    return 3 * data.filter((red, i) => i % 3 === 0 && red === 0xe6 && data[i + 2] === 0xdc).length /
      data.length;
  };
  for (const step of [0.5, 4]) {
    assert.ok(await shareOfLand(grid(90, 45, step)) > 0.4);
    assert.equal(await shareOfLand(grid(-140, 40, step)), 0);
  }
});

Deno.test("the arrow points to the event", async () => {
  const traces = grid(0, 0, 4)
    .map((trace) => ({ ...trace, headers: { ...trace.headers, evla: 0, evlo: 60 } }));
  const figure = plot(await open(traces), "map");
  const [arrow] = await all(figure, '[aria-label="direction of the event"] path');
  assert.match(arrow.getAttribute("d"), /l16 0 ?-1 2.1 7-2.6/);
  assert.ok((await wordsOf(figure)).includes("Δ = 60°"));
});

Deno.test("the matrix shows a spike of one sample, in SVG, PNG and PDF", async () => {
  const [trace] = smallTraces();
  const samples = new Float32Array(100_000);
  samples[75_001] = 1;
  const event = await open([{ ...trace, headers: { ...trace.headers, npts: 100_000 }, samples }]);
  const figure = plot(event, "matrix");
  const [image] = await all(figure, "image");
  const { data, width } = decode(
    Uint8Array.fromBase64(image.getAttribute("xlink:href").split(",")[1]),
  );
  const at = 3 * Math.floor(0.75001 * width);
  assert.equal(`rgb(${data.subarray(at, at + 3).join(",")})`, divergingColor(1));
  assert.match(new TextDecoder().decode(await figure.pdf()), /\/Subtype \/Image/);
  const page = decode(await figure.png(50));
  assert.equal(page.data[3 * (page.width * (page.height >> 1) + (page.width >> 2))], 247);
});

Deno.test("odd names stay text", async () => {
  const event = await measured(changed((n) => n === 0 ? { kstnm: '<b>&"' } : {}));
  for (const kind of ["matrix", "quality"]) {
    const figure = plot(event, kind);
    assert.ok((await wordsOf(figure)).includes('XX.<b>&"'), kind);
    assert.equal((await all(figure, "b")).length, 0);
  }
});

Deno.test("a missing header is named", async () => {
  const fresh = await open(smallTraces());
  assert.throws(() => plot(fresh, "times"), /no selected trace has T3/);
  assert.throws(() => plot(fresh, "matrix", { relativeTo: "t3" }), /T3/);
  assert.throws(() => plot(fresh, "quality"), /CCC, SNR and COH/);
  assert.ok((await wordsOf(plot(fresh, "map"))).includes("Selected, no T3 (9)"));
  const nowhere = await open(changed(() => ({ stla: undefined })));
  assert.throws(() => plot(nowhere, "map"), /no trace has STLA and STLO/);
  const one = await open(changed((n) => n === 0 ? { stlo: undefined, kstnm: "LOST" } : {}));
  assert.throws(() => plot(one, "map"), /STLO is missing.* XX\.LOST/);
  one.deselect("XX.LOST");
  assert.ok((await wordsOf(plot(one, "map"))).includes("No coordinates (1)"));
});

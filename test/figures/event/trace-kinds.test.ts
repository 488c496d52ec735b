import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { plot } from "../../../src/api/plot.ts";
import { STYLE } from "../../../src/figures/drawing.ts";
import { fourSteps, measured, smallEvent, smallTraces } from "../../measurement/events.ts";
import { matchesSnapshot } from "../snapshot.ts";
import { linesOf, textsOf, viewOf } from "../views.ts";

const KINDS = ["p1", "p2", "section", "azimuth", "backazimuth", "stack", "alignment", "rounds"];
const event = await measured(smallTraces({ stations: 6 }));
const wordsOf = (svg) => textsOf(svg).map(({ text }) => text);
const tracesOf = async (...call) => linesOf(await plot(...call).svg(), STYLE.selected);
const heightOf = (line) =>
  Math.max(...line.map(({ y }) => y)) - Math.min(...line.map(({ y }) => y));

Deno.test("each kind of traces matches its snapshot, and is the same from a second reading", async () => {
  const again = await measured(smallTraces({ stations: 6 }));
  const options = { width: "single", picks: true, window: true };
  for (const kind of KINDS) {
    await matchesSnapshot(kind, plot(event, kind, options));
    assert.equal(await plot(again, kind).svg(), await plot(event, kind).svg(), kind);
  }
  await matchesSnapshot("section-km", plot(event, "section", { ...options, unit: "km" }));
});

Deno.test("every drawing option changes every kind that it applies to", async () => {
  const options = [
    ...[{ fill: 1 }, { fill: -1 }, { picks: true }, { window: true }, { range: [-2, 3] }],
    ...[{ scale: 0 }, { scale: 1 }, { scaleInWindow: true }, { deviation: true }, { colors: true }],
  ];
  for (const kind of ["p1", "p2", "section", "azimuth", "backazimuth", "alignment"]) {
    const own = kind === "alignment"
      ? [{ stack: false }]
      : [{ stack: true }, { relativeTo: "t0" }, { relativeTo: null }];
    const all = [{}, ...options, ...own];
    const svgs = await Promise.all(all.map((one) => plot(event, kind, one).svg()));
    all.forEach((one, n) => assert.equal(svgs.indexOf(svgs[n]), n, kind + JSON.stringify(one)));
  }
});

Deno.test("half the scale draws a trace half as high, in trace spacings", async () => {
  const spacings = async (scale) => {
    const figure = plot(event, "p1", { scale });
    const svg = await figure.svg();
    const [first, second] = textsOf(svg).filter(({ text }) => /^\w+\.[A-Z]/.test(text));
    return heightOf(linesOf(svg, STYLE.selected)[0]) / (second.y - first.y);
  };
  assert.ok(Math.abs(await spacings(1) / await spacings(2) - 0.5) < 0.01);
});

Deno.test("alignment has a lettered panel for each pick, and the peaks gather after T0", async () => {
  const svg = await plot(event, "alignment").svg();
  assert.deepEqual(
    wordsOf(svg).filter((word) => /^([A-D]$|Time)/.test(word)),
    [..."ABCD"].flatMap((letter, n) => [`Time after T${n} (s)`, letter]),
  );
  const peaks = linesOf(svg, STYLE.selected).map((line) => line.toSorted((a, b) => a.y - b.y)[0].x);
  assert.equal(peaks.length, 4 * 6);
  const [t0, ...later] = [0, 6, 12, 18].map((n) => peaks.slice(n, n + 6))
    .map((xs) => Math.max(...xs) - Math.min(...xs));
  assert.ok(later.every((spread) => spread < t0 / 2), `${t0} then ${later}`);
});

Deno.test("rounds draws each round's stack, with its peak at its time", async () => {
  const { results: { align, refine }, setup: { delta } } = viewOf(event);
  const lines = await tracesOf(event, "rounds", { range: [-4, 4] });
  assert.equal(lines.length, align.stacks.length + refine.stacks.length);
  const ticks = textsOf(await plot(event, "rounds", { range: [-4, 4] }).svg());
  const [left, right] = ["−4", "4"].map((tick) => ticks.find(({ text }) => text === tick).x);
  align.stacks.forEach((stack, n) => {
    const drawn = -4 + 8 * (lines[n].toSorted((a, b) => a.y - b.y)[0].x - left) / (right - left);
    assert.ok(
      Math.abs(drawn - align.lead - stack.indexOf(Math.max(...stack)) * delta) < 1.5 * delta,
    );
  });
});

Deno.test("the stack of one station is that station's trace, and says so", async () => {
  const options = { stations: viewOf(event).traces[2].name, range: [-5, 5] };
  assert.ok(wordsOf(await plot(event, "stack", options).svg()).includes("Array stack of 1"));
  assert.notDeepEqual(
    await tracesOf(event, "stack", options),
    await tracesOf(event, "stack", { range: [-5, 5] }),
  );
});

Deno.test("directions on either side of north lie next to each other", async () => {
  const traces = smallTraces({ stations: 6 });
  traces.forEach(({ headers }, n) => {
    for (const header of ["stla", "stlo"]) delete headers[header];
    headers.az = headers.baz = (350 + 4 * n) % 360;
  });
  for (const kind of ["azimuth", "backazimuth"]) {
    const svg = await plot(await open(traces), kind).svg();
    const ticks = textsOf(svg).filter(({ text, x }) => x === 42 && /^\d+$/.test(text));
    const upward = ticks.sort((a, b) => b.y - a.y).map(({ text }) => text).join(" ");
    assert.match(upward, /35\d 0 \d\b/);
    assert.doesNotMatch(upward, /\b[12]\d\d/);
  }
});

Deno.test("163 traces of noise stay under 2 MB in every kind, and keep a spike of one sample", async () => {
  const { traces } = smallEvent({ stations: 163, sampleRates: [40] });
  let seed = 1;
  for (const { samples, headers } of traces) {
    samples.forEach((_, i) => samples[i] = (seed = seed * 75 % 65537) / 65537 - 0.5);
    samples[Math.round((headers.t0 + 3 - headers.b) / headers.delta)] = 2;
    headers.t1 = headers.t2 = headers.t3 = headers.t0;
  }
  const noise = await open(traces);
  for (const kind of ["p2", "section", "alignment"]) {
    const svg = await plot(noise, kind, { fill: 1, range: [-15, 15] }).svg();
    assert.ok(svg.length < 2e6, `${kind}: ${svg.length} bytes`);
    const [zero, ten] = ["0", "10"].map((tick) => textsOf(svg).find(({ text }) => text === tick).x);
    const lines = linesOf(svg, STYLE.selected);
    assert.equal(lines.length, kind === "alignment" ? 4 * 163 : 163);
    for (const line of lines) {
      const peak = line.reduce((top, point) => point.y < top.y ? point : top);
      assert.ok(Math.abs(10 * (peak.x - zero) / (ten - zero) - 3) < 0.03, kind);
    }
  }
});

Deno.test("a kind names the pick or the coordinates that it lacks", async () => {
  const traces = smallTraces({ stations: 6 });
  for (const { headers } of traces) {
    for (const header of ["stla", "stlo", "gcarc", "az", "baz", "dist"]) delete headers[header];
  }
  const bare = await open(traces);
  assert.throws(() => plot(bare, "alignment"), /none has T3/);
  assert.throws(() => plot(bare, "rounds"), /no T1/);
  assert.throws(() => plot(bare, "section"), /GCARC.*STLA/s);
  assert.throws(() => plot(bare, "azimuth"), / AZ.*STLA/s);
  assert.throws(() => plot(bare, "backazimuth"), /BAZ.*STLA/s);
  plot(fourSteps(bare), "alignment");
});

Deno.test("markup in a title stays text in every kind", async () => {
  const title = "</text><b>&amp;";
  for (const kind of KINDS) {
    const svg = await plot(event, kind, { title }).svg();
    assert.ok(svg.includes("&lt;/text&gt;&lt;b&gt;&amp;amp;") && !svg.includes("<b>"), kind);
  }
});

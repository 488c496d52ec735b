import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { open, plot, save } from "../../../mod.ts";
import { testNeeding } from "../../browser.ts";
import { aimbat, inFolder, succeeds, writeTraces } from "../../command.ts";
import { fourSteps, measured, smallTraces } from "../../measurement/events.ts";
import { lostInPrint, PRINTING } from "../../printing.ts";
import { matchesSnapshot } from "../snapshot.ts";
import { pointsOf, textsOf } from "../views.ts";

const attenuated = (options) => smallTraces({ tstarSpread: 0.5, noise: 0.01, ...options });
async function fitted(traces = attenuated()) {
  const event = fourSteps(await open(traces));
  event.attenuation();
  return event;
}
/** The third trace is sampled too slowly to be compared with the others. */
const withSlowTrace = () => attenuated().with(2, attenuated({ sampleRates: [2] })[2]);
const wordsOf = async (figure) => textsOf(await figure.svg()).map(({ text }) => text);
const all = async (figure, selector) => [
  ...parseHTML(await figure.svg()).document.querySelectorAll(selector),
];
const curves = async (figure, color) =>
  (await all(figure, `[aria-label=fits] path[stroke="${color}"]`))
    .flatMap((path) => path.getAttribute("d").split(/(?=M)/).map(pointsOf));
const [OBSERVED, MODEL, UNFITTED] = ["#000", "#f0a04b", "#8c8c8c"];

for (const kind of ["attenuation", "tstar-map", "amplitude-map"]) {
  Deno.test(`${kind} is drawn as its snapshot`, async () => {
    await matchesSnapshot(kind, plot(await fitted(withSlowTrace()), kind, { width: "single" }));
  });

  Deno.test(`${kind} says what to do if attenuation was not measured`, async () => {
    const event = await measured();
    assert.throws(() => plot(event, kind), /not measured.\nCall event\.attenuation\(\) first/);
  });
}

Deno.test("each kept trace stands beside its t* of the table, the least first", async () => {
  const event = await fitted(attenuated({ stations: 20 }));
  event.deselect("XX.S004");
  const texts = textsOf(await plot(event, "attenuation").svg());
  const [names, values] = [/^XX\./, /±/].map((kind) => texts.filter(({ text }) => kind.test(text)));
  const rows = event.arrivals().filter((row) => row.selected).sort((a, b) => a.tstar_s - b.tstar_s);
  assert.deepEqual(names.map(({ text }) => text), rows.map(({ station }) => `XX.${station}`));
  rows.forEach((row, n) => {
    const [tstar, error] = values[n].text.replace("−", "-").split(" ± ");
    assert.ok(Math.abs(tstar - row.tstar_s) <= 0.005, values[n].text);
    assert.ok(Math.abs(error - row.tstar_uncertainty_s) <= 0.005, values[n].text);
    assert.equal(values[n].y, names[n].y);
  });
});

Deno.test("a model lies under its own trace, also where that was turned over", async () => {
  const figure = plot(await fitted(attenuated({ bad: { reversed: 1 } })), "attenuation");
  const peakOf = (curve) => curve.reduce((top, point) => point.y < top.y ? point : top);
  const [seen, models] = [await curves(figure, OBSERVED), await curves(figure, MODEL)];
  assert.equal(models.length, 9);
  models.forEach((model, n) => {
    const [a, b] = [peakOf(model), peakOf(seen[n])];
    assert.ok(Math.abs(a.x - b.x) < 5 && Math.abs(a.y - b.y) < 2, `row ${n}`);
  });
});

Deno.test("traces sampled at 5 Hz are drawn without corners", async () => {
  const figure = plot(await fitted(attenuated({ sampleRates: [5] })), "attenuation");
  const lines = await curves(figure, OBSERVED);
  assert.equal(lines.length, 9);
  for (const line of lines) {
    const angles = line.slice(1).map(({ x, y }, i) => Math.atan2(y - line[i].y, x - line[i].x));
    const sharpest = Math.max(...angles.slice(1).map((angle, i) => Math.abs(angle - angles[i])));
    assert.ok(sharpest < 0.25, `a corner of ${sharpest} radians`);
  }
});

Deno.test("a trace without t* is grey, has no model, and a footnote says why", async () => {
  const event = await fitted(withSlowTrace());
  event.deselect("XX.S001", { reason: "a <spike>" });
  const figure = plot(event, "attenuation", { stations: ["XX.S003", "XX.S001", "XX.S002"] });
  const words = await wordsOf(figure);
  const { attenuation_reason } = event.arrivals()[2];
  assert.match(attenuation_reason, /sampled too slowly/);
  assert.deepEqual(words.filter((text) => /\([ab]\)/.test(text)), [
    "none (a)",
    "none (b)",
    `(a) 1 trace, ${attenuation_reason}.`,
    "(b) 1 trace, a <spike>.",
  ]);
  assert.equal((await curves(figure, UNFITTED)).length, 2);
  assert.equal((await curves(figure, MODEL)).length, 1);
  assert.ok((await wordsOf(plot(event, "tstar-map"))).includes("Selected, no t* (1)"));
  assert.throws(() => plot(event, "tstar-map", { stations: "XX.S003" }), /sampled too slowly/);
});

Deno.test("the most attenuated station is red on one map, and the largest on the other", async () => {
  const event = await fitted();
  const rows = event.arrivals();
  for (const [kind, column] of [["tstar-map", "tstar_s"], ["amplitude-map", "amplitude_ratio"]]) {
    const redness = (await all(plot(event, kind), "circle[fill]")).map((dot) => {
      const [, green, blue] = dot.getAttribute("fill").match(/\d+/g).map(Number);
      return Math.sign(dot.getAttribute("fill").match(/\d+/)[0] - blue) * (255 - green);
    });
    const values = rows.map((row) => row[column]);
    assert.equal(redness.indexOf(Math.max(...redness)), values.indexOf(Math.max(...values)), kind);
  }
});

Deno.test(
  "the command draws the fits of a measured event",
  inFolder(async (at) => {
    writeTraces(at("in"), attenuated());
    await succeeds("measure", at("in"), "--auto", "--attenuation", "--out", at("out"));
    const kind = ["--kind", "attenuation", "tstar-map"];
    await succeeds("plot", at("out/event.aimbat"), ...kind, "-o", at("a.svg"));
    assert.equal(Deno.readTextFileSync(at("a.svg")).match(/ ± /g).length, 9);
    const { code, stderr } = await aimbat("plot", at("in"), ...kind, "-o", at("b.svg"));
    assert.equal(code, 1);
    assert.match(stderr, /Give --attenuation to measure/);
  }),
);

testNeeding(
  PRINTING,
  "a report has a section on attenuation only if it was measured, and prints whole",
  inFolder(async (at) => {
    const event = await fitted(withSlowTrace());
    await save(event, at("a.html"));
    const section = parseHTML(Deno.readTextFileSync(at("a.html"))).document
      .querySelector("#attenuation");
    assert.equal(section.querySelectorAll("img").length, 3);
    const [first, , slow] = event.arrivals();
    for (const text of [first.tstar_s.toFixed(4), slow.attenuation_reason]) {
      assert.ok(section.textContent.includes(text), text);
    }
    assert.deepEqual(await lostInPrint(at("a.html")), []);

    event.attenuation(null);
    await save(event, at("b.html"));
    assert.doesNotMatch(Deno.readTextFileSync(at("b.html")), /id="attenuation"/);
  }),
);

import assert from "node:assert/strict";
import { open, plot, save } from "../../../mod.ts";
import { labelsOf } from "../../../src/gather/trace.ts";
import { describeSetting } from "../../../src/measurement/recipe/settings.ts";
import { testNeeding } from "../../browser.ts";
import { inFolder } from "../../command.ts";
import { fourSteps, smallTraces } from "../../measurement/events.ts";
import { lostInPrint, PRINTING } from "../../printing.ts";

/** The first two traces are two sensors of one station. */
function withTwins() {
  const traces = smallTraces();
  Object.assign(traces[0].headers, { kstnm: "TWIN", khole: "00" });
  Object.assign(traces[1].headers, { kstnm: "TWIN", khole: "10" });
  return traces;
}

testNeeding(
  PRINTING,
  "an event's report prints whole on A4 and Letter, with long reasons and names",
  inFolder(async (at) => {
    const traces = withTwins();
    delete traces[2].headers.kstnm;
    traces[2].file = `${"2011.258.19.31.04.0800_".repeat(5)}.sac`;
    const event = await open(traces);
    const why = `the mass was off centre, ${"as the field log says, ".repeat(8)}${"W".repeat(90)}`;
    event.deselect(traces[3].file, { reason: why });
    await save(fourSteps(event), at("a.html"));
    const html = Deno.readTextFileSync(at("a.html"));
    assert.ok(html.split('id="arrivals"')[1].includes(why));
    assert.match(html, />XX\.TWIN 00<.*>XX\.TWIN 10</s);
    assert.doesNotMatch(html, /\b(nowe|coef|hanning)\b[ <),]/);
    assert.deepEqual(await lostInPrint(at("a.html")), []);
  }),
);

Deno.test("figures and a notebook's table tell two sensors of one station apart", async () => {
  const event = fourSteps(await open(withTwins()));
  for (const kind of ["matrix", "quality"]) {
    assert.match(await plot(event, kind).svg(), /^(?=.*>XX\.TWIN 00<)(?=.*>XX\.TWIN 10<)/s, kind);
  }
  assert.match(event.arrivals()[Symbol.for("Jupyter.display")]()["text/html"], /<th>location</);
});

Deno.test("a label adds only what tells the traces of a station apart", () => {
  const traces = [
    ["A", "", "BHZ", "1"],
    ["B", "", "BHZ", "2"],
    ["B", "", "HHZ", "3"],
    ["C", "", "BHZ", "4"],
    ["C", "10", "BHZ", "5"],
    ["C", "10", "BHZ", "6"],
    ["", "", "", "7"],
  ].map(([station, location, channel, file]) => (
    { network: "XX", station, location, channel, file }
  ));
  assert.deepEqual(
    labelsOf(traces),
    ["XX.A", "XX.B BHZ", "XX.B HHZ", "XX.C --", "XX.C 10 5", "XX.C 10 6", "7"],
  );
});

Deno.test("a filter and a weighting are written in words", () => {
  const filter = (band) => describeSetting("filter", { order: 2, passes: 1, ...band });
  assert.equal(filter({ high: 6, low: 0.02 }), "0.02 to 6 Hz, Butterworth of order 2, causal");
  assert.match(filter({ low: 0.5, passes: 2 }), /^above 0.5 Hz, .* zero phase$/);
  assert.equal(describeSetting("weights", "nowe"), "all pairs weighted equally");
});

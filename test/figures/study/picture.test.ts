import assert from "node:assert/strict";
import { convertIndexedToRgb, decode } from "npm:fast-png@8.0.0";
import { syntheticEvent } from "../../../example/synthetic-event.ts";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { drawThumbnail } from "../../../src/figures/study/picture.ts";

async function measured() {
  const event = await open(syntheticEvent({ stations: 12, seed: 2 }).traces);
  event.auto();
  return event;
}

/** For each line of pixels below the stack: red less blue, which is 0 for grey. */
function linesOf(event) {
  const rgb = convertIndexedToRgb(decode(drawThumbnail(unwrapMeasurement(event))));
  const redness = (x, y) => rgb[3 * (240 * y + x)] - rgb[3 * (240 * y + x) + 2];
  return Array.from(
    { length: 86 },
    (_, y) => Array.from({ length: 240 }, (_, x) => redness(x, y + 34)),
  );
}
const coloured = (event) => linesOf(event).filter((line) => line.some(Boolean));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

Deno.test("a picture is small, and has the same bytes every time", async () => {
  const [one, two] = [await measured(), await measured()].map((e) =>
    drawThumbnail(unwrapMeasurement(e))
  );
  assert.deepEqual(one, two);
  assert.ok(one.length < 8000);
});

Deno.test("aligned traces make upright stripes, which a wrong polarity breaks", async () => {
  const event = await measured();
  const agree = (lines) => lines.every((line) => dot(line, lines[0]) > 0);
  assert.ok(agree(coloured(event)));
  const { network, station, t3 } = event.arrivals().find((row) => row.selected);
  const measurement = unwrapMeasurement(event);
  const { id } = measurement.gather.traces.find(({ name }) => name === `${network}.${station}`);
  const polarity = -event.arrivals().find((row) => row.selected).polarity;
  measurement.apply([
    { set: "polarity", trace: id, value: polarity, by: "person" },
    { set: "t3", trace: id, value: t3, by: "person" },
  ]);
  assert.ok(!agree(coloured(event)));
});

Deno.test("traces that are set aside lose their colour", async () => {
  const event = await measured();
  const before = coloured(event).length;
  for (const { network, station } of event.arrivals().filter((row) => row.selected).slice(0, 4)) {
    event.deselect(`${network}.${station}`);
  }
  assert.ok(before - coloured(event).length >= 24);
});

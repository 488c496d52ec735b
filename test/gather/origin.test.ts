import assert from "node:assert/strict";
import { join } from "node:path";
import { measure, open, save } from "../../mod.ts";
import { makeGather } from "../../src/gather/gather.ts";
import { parseUtcTime } from "../../src/gather/origin.ts";
import { readInput } from "../../src/io/input.ts";
import { parseInstructions } from "../../src/options/instructions.ts";
import { InputSaver } from "../../src/export/write-back/input.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { smallTraces, tableOf } from "../measurement/events.ts";

const ORIGIN = new Date(makeGather(smallTraces()).quake.origin).toISOString();
const OPTIONS = { phase: "P", window: [-5, 5] };

/** With neither O nor T0, and the reference time at the origin. */
const bare = (more = () => ({})) =>
  smallTraces().map((trace, i) => ({
    ...trace,
    headers: {
      ...trace.headers,
      o: undefined,
      t0: undefined,
      iztype: 5,
      ...more(i, trace.headers),
    },
  }));
const travelTimes = (event) => event.arrivals().map((row) => row.travel_time_s.toFixed(3));
const expected = async () => travelTimes(await measure(bare(() => ({ o: 0 })), OPTIONS));
/** Each file counts from a time of its own. */
const ownClocks = (i, { nzmin, b }) => ({ nzmin: nzmin + i, b: b - 60 * i });

Deno.test("without an origin, the message names the option", async () => {
  await assert.rejects(measure(bare(), OPTIONS), /no origin time \(O\).*option `origin`/s);
});

Deno.test("a UTC time, the reference time and IZTYPE each stand for O", async () => {
  for (
    const [traces, origin] of [
      [bare(ownClocks), ORIGIN],
      [bare(), "reference"],
      [bare(() => ({ iztype: 11 })), undefined],
    ]
  ) {
    const event = await measure(traces, { ...OPTIONS, origin });
    assert.deepEqual(travelTimes(event), await expected());
    assert.equal(event.arrivals()[0].origin_utc, ORIGIN);
  }
});

Deno.test("reference times that differ are no origin, whatever IZTYPE says", async () => {
  const traces = bare((i, headers) => ({ ...ownClocks(i, headers), iztype: 11 }));
  await assert.rejects(measure(traces, OPTIONS), /no origin time/);
  await assert.rejects(open(traces, { origin: "reference" }), /so they are not the origin/);
});

Deno.test("an origin that the files contradict is refused", async () => {
  const later = (ms) => new Date(Date.parse(ORIGIN) + ms).toISOString();
  await assert.rejects(open(smallTraces(), { origin: later(3000) }), /an origin time of its own/);
  await assert.rejects(open(bare(), { origin: later(-7.2e6) }), /not that of these records/);
  await assert.rejects(open(bare(), { origin: "yesterday" }), /Give a UTC time/);
  assert.equal(parseUtcTime("2021-02-30T00:00:00"), undefined);
  assert.equal(parseUtcTime("1970-01-01 00:00:01.25"), 1250);
});

Deno.test(
  "a given origin is kept in the recipe and the saved event, where it can be corrected",
  inFolder(async (at) => {
    const event = await measure(bare(ownClocks), { ...OPTIONS, origin: ORIGIN });
    await save(event, at("recipe.json"));
    await save(event, at("e.aimbat"));
    const replayed = await open(bare(ownClocks), { recipe: at("recipe.json") });
    assert.equal(tableOf(replayed), tableOf(event));
    assert.equal(tableOf(await open(at("e.aimbat"))), tableOf(event));

    await save(replayed, at("again.json"));
    assert.equal(Deno.readTextFileSync(at("again.json")), Deno.readTextFileSync(at("recipe.json")));

    const origin = new Date(Date.parse(ORIGIN) + 1000).toISOString();
    const [row] = (await measure(at("e.aimbat"), { origin })).arrivals();
    assert.ok(Math.abs(event.arrivals()[0].t0 + 1 - row.t0) < 0.001);
  }),
);

Deno.test(
  "a batch takes the reference time as each origin, but not one time for all",
  inFolder(async (at) => {
    writeTraces(join(at("in"), "a"), bare());
    writeTraces(join(at("in"), "b"), bare((_, { nzjday }) => ({ nzjday: nzjday + 1 })));
    const batch = ["batch", at("in"), "--phase", "P", "-j", 1, "--out", at("out"), "--origin"];
    const refused = await aimbat(...batch, ORIGIN);
    assert.equal(refused.code, 2);
    assert.match(refused.stderr, /that of one event, and there are 2/);

    await succeeds(...batch, "reference");
    const origins = readCsv(at("out", "arrivals.csv")).map((row) => row.origin_utc);
    assert.equal(new Set(origins).size, 2);
  }),
);

Deno.test(
  "a picker takes the origin, and its Save writes O",
  inFolder(async (at) => {
    writeTraces(at("in"), bare(ownClocks));
    const input = readInput([at("in")], assert.fail);
    const instructions = parseInstructions({ origin: ORIGIN, phase: "P" }, assert.fail);
    const { measurement } = pickerStart(input, instructions, assert.fail);
    new InputSaver(input, measurement).save();
    assert.equal((await open(at("in"), { origin: ORIGIN })).arrivals()[0].origin_utc, ORIGIN);
    assert.equal((await open(at("in"))).arrivals()[0].origin_utc, ORIGIN);
  }),
);

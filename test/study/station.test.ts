import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { openStudy } from "../../mod.ts";
import { folderAt } from "../../src/batch/folder.ts";
import { checkStationEdit } from "../../src/study/edits/edits.ts";
import { stationHistory, stationTraces } from "../../src/study/station-history.ts";
import { inFolder, readCsv, writeTraces } from "../command.ts";
import { behind, editorOf, quietly, refresh, setStationEdits } from "./catalogue.ts";

const FAULTS = {
  sound: (trace) => trace,
  late: (trace) => ({ ...trace, headers: { ...trace.headers, b: trace.headers.b + 0.8 } }),
  flipped: (trace) => ({ ...trace, samples: trace.samples.map((value) => -value) }),
  dead: (trace) => ({ ...trace, file: 'a "b",\nc.sac', samples: trace.samples.map(() => 0) }),
};

/** One earthquake four times in a day, with another fault of XX.S003 each time. */
async function measureFaults(at) {
  Object.entries(FAULTS).forEach(([name, spoil], hour) => {
    const { traces } = syntheticEvent({ seed: 1, stations: 10, bad: {} });
    for (const { headers } of traces) headers.nzhour = hour + 1;
    writeTraces(at("in", name), traces.with(2, spoil(traces[2])));
  });
  const study = await openStudy(at("in"), { out: at("out") });
  await quietly(() => study.measure({ auto: true, jobs: 1 }));
}

/** The delay and the sign with which a trace fits its stack best. */
function fitOf({ trace, stack, span }) {
  const fits = Array.from({ length: 161 }, (_, i) => i - 80).map((lag) => ({
    delay: lag * (span[1] - span[0]) / (trace.length - 1),
    sum: stack.reduce((sum, value, i) => sum + value * (trace[i + lag] ?? 0), 0),
  }));
  const { delay, sum } = fits.sort((a, b) => Math.abs(b.sum) - Math.abs(a.sum))[0];
  return { delay, sign: Math.sign(sum) };
}

Deno.test(
  "a station's history shows a clock error as a shift, and a reversal as a flip",
  inFolder(async (at) => {
    await measureFaults(at);
    const history = stationHistory(folderAt(at("out")), "XX.S003", "P");
    assert.deepEqual(JSON.parse(JSON.stringify(history)), history);
    const { events, traces } = history;
    assert.deepEqual(events.map(({ name }) => name), Object.keys(FAULTS));
    assert.deepEqual(events.map(({ polarity }) => polarity), [1, 1, -1, 1]);
    assert.deepEqual(events.map(({ kept }) => kept), [true, true, true, false]);
    assert.ok(events[3].reason);
    const row = readCsv(at("out", "sound", "arrivals.csv"))[2];
    assert.equal(events[0].residual, Number(row.relative_residual_s));

    const [sound, late, flipped, dead] = Object.keys(FAULTS)
      .map((name) => traces.find((trace) => trace.name === name));
    assert.deepEqual([sound, late, flipped].map((trace) => fitOf(trace).sign), [1, 1, -1]);
    assert.ok(Math.abs(fitOf(late).delay - fitOf(sound).delay - 0.8) < 0.06);
    assert.ok(Math.abs(fitOf(flipped).delay - fitOf(sound).delay) < 0.06);
    assert.ok(Math.abs(late.pick - fitOf(late).delay) < 0.06);
    assert.deepEqual(dead.trace, []);

    assert.deepEqual(stationTraces(folderAt(at("out")), "XX.S003", ["late", "..", "none"]), [late]);
    assert.deepEqual(stationHistory(folderAt(at("out")), "XX.S003", "S").events, []);
    assert.deepEqual(stationHistory(folderAt(at("out")), "YY.S003", "P").events, []);
  }),
);

Deno.test(
  "a station is rejected for part of a day, and the history and the index show what was decided",
  inFolder(async (at) => {
    await measureFaults(at);
    const history = () => stationHistory(folderAt(at("out")), "XX.S003", "P");
    const minute = history().events[1].date.slice(0, 16);
    const edit = { station: "XX.S003", action: "reject", from: minute, to: minute };
    assert.throws(
      () => checkStationEdit({ ...edit, to: "2020-01-01" }),
      /dates for XX.S003 are wrong/,
    );
    setStationEdits(at("out"), edit, { ...edit, station: "XX.S004" });
    editorOf(at("out"), "sound").store({ verdict: "accepted" });
    refresh(at("out"));
    assert.ok(!behind(at("out")));
    assert.deepEqual(history().edits, [edit]);
    assert.deepEqual(history().events.map(({ kept }) => kept), [true, false, true, false]);
    const index = Deno.readTextFileSync(at("out", "index.html"));
    assert.match(index, /src="sound\/picture.png".*<b>sound<\/b> P, .*>accepted</);
  }),
);

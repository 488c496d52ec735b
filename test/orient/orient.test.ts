import assert from "node:assert/strict";
import { threeComponentEvent, withFaults } from "../../example/three-components.ts";
import { orient, plot, save } from "../../mod.ts";
import { wrapAngle } from "../../src/orient/angles.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { shared, sharedTest } from "../shared-data.ts";

const FAULTS = {
  S0: { turnDeg: 37 },
  S1: { turnDeg: -170 },
  S2: { isMirrored: true },
  S3: { turnDeg: 90, isMirrored: true },
  S4: { turnDeg: 180, isMirrored: true },
  S5: { isVerticalReversed: true },
};
const study = (backazimuths, faults = FAULTS) =>
  backazimuths.flatMap((from, i) => withFaults(threeComponentEvent(from, i + 1), faults));
const AROUND = [10, 65, 130, 280];

function assertPlanted(rows) {
  for (const row of rows) {
    const miss = wrapAngle(row.azimuth_error_deg - (FAULTS[row.station]?.turnDeg ?? 0));
    assert.ok(Math.abs(miss) < 3, `${row.station} is ${miss}° off`);
  }
}

Deno.test("turns, reversed channels and swapped channels are told apart", async () => {
  const rows = await orient(study(AROUND));
  assertPlanted(rows);
  assert.deepEqual(rows.map((row) => row.fault), [
    "turned",
    "turned or both horizontals reversed",
    "E or 2 reversed",
    "horizontals swapped",
    "N or 1 reversed",
    "vertical reversed",
    "none",
    "none",
  ]);
});

Deno.test("an array whose verticals all point down is not called turned", async () => {
  const records = study(AROUND, { S0: FAULTS.S0 }).map((record) =>
    record.headers.kcmpnm === "BHZ" ? { ...record, samples: record.samples.map((z) => -z) } : record
  );
  const rows = await orient(records);
  assert.deepEqual(rows.map((row) => row.fault), ["turned", ...Array(7).fill("none")]);
});

Deno.test("aftershocks and their antipodes cannot tell a mirror from a turn", async () => {
  const rows = await orient(study([40, 41, 42, 43, 44, 45, 222]));
  assert.ok(rows.every((row) => row.directions === 2 && !row.handedness_known && !row.mirrored));
  assert.match(rows[2].fault, /cannot tell/);
});

Deno.test("an event in the wrong place and a dead channel cost only themselves", async () => {
  const misplaced = threeComponentEvent(200, 9).map((record, i) => (
    { ...record, samples: threeComponentEvent(100, 9)[i].samples }
  ));
  const records = [...study(AROUND), ...withFaults(misplaced, FAULTS)];
  records[20].samples.fill(0);
  const rows = await orient(records);
  assertPlanted(rows);
  assert.equal(rows[6].events, 3);
});

Deno.test(
  "the rows are drawn and saved",
  inFolder(async (at) => {
    const rows = await orient(study(AROUND));
    assert.match(await plot(rows, { title: "Turns" }).svg(), />S3</);
    await save(rows, at("o.csv"));
    assert.match(
      Deno.readTextFileSync(at("o.csv")),
      /^network,station,location,azimuth_error_deg,uncertainty_deg,events,/,
    );
  }),
);

Deno.test(
  "the command asks for --origin where O is missing, and passes over a broken file",
  inFolder(async (at) => {
    const records = study(AROUND).map(({ headers: { o: _, ...headers }, ...rest }) => (
      { ...rest, headers }
    ));
    writeTraces(at("heap"), records);
    Deno.truncateSync(at("heap", records[0].file), 700);
    const call = ["orient", at("heap"), "-o", at("o.csv")];
    const refused = await aimbat(...call);
    assert.equal(refused.code, 1);
    assert.match(refused.stderr, /--origin reference/);
    const { stdout } = await succeeds(...call, "--origin", "reference");
    assert.match(stdout, /8 of 8 oriented, 6 with a fault/);
    assertPlanted(readCsv(at("o.csv")));
  }),
);

Deno.test(
  "measure --orientations mends the turns and mirrors that orient found",
  inFolder(async (at) => {
    await save(await orient(study(AROUND)), at("o.csv"));
    const data = writeTraces(at("event"), study([205]));
    const flags = ["--phase", "P", "--component", "R", "--orientations", at("o.csv")];
    await succeeds("measure", data, "--auto", ...flags, "--out", at("out"));
    const rows = readCsv(at("out", "arrivals.csv"));
    assert.deepEqual(rows.map((row) => `${row.selected} ${row.polarity}`), Array(8).fill("true 1"));
  }),
);

sharedTest("nine in ten of Kaapvaal's sensors with five events point north", async () => {
  const rows = (await orient(shared("studies/kaapvaal"))).filter((row) => row.events >= 5);
  const near = rows.filter((row) => Math.abs(row.azimuth_error_deg ?? 180) <= 10);
  assert.ok(rows.length >= 20 && near.length >= 0.9 * rows.length, `${near.length}/${rows.length}`);
});

Deno.test(
  "a table gives the places that the headers lack, and a wrong origin is refused",
  inFolder(async (at) => {
    const records = study(AROUND);
    const places = records.map(({ headers }) => `${headers.kstnm},${headers.stla},${headers.stlo}`);
    Deno.writeTextFileSync(at("stations.csv"), ["station,lat,lon", ...places].join("\n"));
    const bare = records.map(({ headers: { stla: _, ...headers }, ...rest }) => (
      { ...rest, headers }
    ));
    const call = ["orient", writeTraces(at("heap"), bare), "-o", at("o.csv")];
    await succeeds(...call, "--stations", at("stations.csv"));
    assertPlanted(readCsv(at("o.csv")));
    assert.equal((await aimbat(...call, "--origin", "2020-01-01")).code, 2);
  }),
);

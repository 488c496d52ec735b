import assert from "node:assert/strict";
import { referenceTime, referenceTimeHeaders } from "../../src/gather/headers.ts";
import { patchSac, writeSac } from "../../src/formats/sac/sac.ts";
import { aimbat, contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { assertClose, demeaned, pulse, pulses } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";

const DELAYS = [0, 0.11, -0.23, 0.31, 0.07, -0.16];
const STEPS = ["--window", -5, 5, "--onset", -1, "--fine-window", -1, 3];
const test = (name, body) => Deno.test(name, inFolder(body));
const numbers = (rows, name) => rows.map((row) => Number(row[name]));
const used = (rows) => rows.filter(({ selected }) => selected === "true");

async function measure(at, ...args) {
  const { stderr } = await succeeds("measure", ...args, ...STEPS, "--out", at("out"));
  return { rows: readCsv(at("out", "arrivals.csv")), stderr };
}

const withHeaders = (trace, changes) => patchSac(writeSac(trace), changes);

/** Each gives the bytes of the i-th trace's file. */
const MESSES = {
  "mixed byte orders and versions": (trace, i) =>
    writeSac(trace, { byteOrder: i % 2 ? "big" : "little", version: i % 3 ? 6 : 7 }),
  "a reference time for each file": (trace, i) => {
    const { headers } = trace;
    const later = 100.125 * (i - 2);
    return withHeaders(trace, {
      ...referenceTimeHeaders(referenceTime(headers) + 1000 * later),
      ...Object.fromEntries(["b", "o", "t0"].map((name) => [name, headers[name] - later])),
    });
  },
  "depth in metres": (trace, i) => withHeaders(trace, { evdp: i % 2 ? 644.6 : 644600 }),
  "NUL padding, with bytes after it": (trace, i) => {
    const bytes = writeSac(trace).map((byte, at) =>
      at >= 440 && at < 632 && byte === 32 ? 0 : byte
    );
    return bytes.fill(i % 2 ? 0xe9 : 0, 445, 448);
  },
  "distances missing or in metres": (trace, i) =>
    withHeaders(trace, i % 2 ? { gcarc: null, dist: null } : { dist: 9.2e6 }),
  "counts with an offset": (trace, i) =>
    writeSac({ ...trace, samples: trace.samples.map((x) => Math.round(5e4 * x + 1e6 * (i - 2))) }),
  "unlisted codes, a rounded DELTA and text that is not ASCII": (trace, i) =>
    withHeaders(trace, { idep: 999, iztype: -7, kevnm: "Açores", delta: 0.025 + i % 2 * 2e-9 }),
};

test("each kind of untidy event gives the clean event's arrivals", async (at) => {
  const traces = pulses(DELAYS, { noise: 0.02, evdp: 644.6, gcarc: 83, dist: 9200 });
  const clean = (await measure(at, writeTraces(at("clean"), traces))).rows;
  assertClose(numbers(clean, "relative_s"), demeaned(DELAYS), 0.005);
  const utc = (rows) => rows.map((row) => Date.parse(row.arrival_utc) / 1000);
  for (const [kind, bytesOf] of Object.entries(MESSES)) {
    const folder = at(`séisme [2020] (${kind})`);
    const stack = pulse(9, { knetwk: "Array", kstnm: "Stack", file: "fstack.sac" });
    writeTraces(folder, [stack]);
    traces.forEach((trace, i) => Deno.writeFileSync(`${folder}/S${i}.SAC`, bytesOf(trace, i)));
    Deno.writeTextFileSync(`${folder}/notes.txt`, "S03 rings\n");
    Deno.writeTextFileSync(`${folder}/.DS_Store`, "\0\0\0\x01Bud1".padEnd(6148, "\0"));
    const { rows } = await measure(at, kind.startsWith("depth") ? `${folder}/*.SAC` : folder);
    for (const name of ["relative_s", "residual_s", "travel_time_s", "distance_deg"]) {
      assertClose(numbers(rows, name), numbers(clean, name), 2e-4);
    }
    assertClose(utc(rows), utc(clean), 0.0011);
    for (const name of ["event", "station", "channel", "selected", "event_depth_km", "flags"]) {
      assert.deepEqual(
        rows.map((row) => row[name]),
        clean.map((row) => row[name]),
        `${kind}: ${name}`,
      );
    }
    for (const [name, bytes] of Object.entries(contentsOf(at("out")))) {
      if (/\.(csv|mcp)$/.test(name)) assert.match(new TextDecoder().decode(bytes), /644\.6/, name);
    }
  }
});

test("two events and two components are listed, and chosen as the message says", async (at) => {
  const group = (name, delays, headers) => pulses(delays, (i) => ({ file: name + i, ...headers }));
  writeTraces(at("data"), [
    ...group("z", DELAYS.toReversed(), {}),
    ...group("t", DELAYS, { kcmpnm: "BHT" }),
    ...group("later", DELAYS.toReversed(), { nzjday: 101 }),
  ]);
  const refusal = async (...flags) => {
    const { code, stderr } = await aimbat(
      "measure",
      at("data"),
      ...STEPS,
      "-o",
      at("out"),
      ...flags,
    );
    assert.equal(code, 1);
    return stderr;
  };
  assert.match(
    await refusal(),
    /2 events.*20200409\S+ +12 traces.*20200410\S+ +6 traces.*--event/s,
  );
  assert.match(
    await refusal("--event", "20200409"),
    /T \(6 traces\), Z \(6 traces\).*--component/s,
  );
  const { rows } = await measure(at, at("data"), "--event", "20200409", "--component", "T");
  assertClose(numbers(rows, "relative_s"), demeaned(DELAYS), 0.001);
});

test("dead, NaN, short, doubled and cut-off files are named, and the rest measured", async (at) => {
  const bad = [{ scale: 0 }, { scale: NaN }, { end: 31 }, { kstnm: "S00" }];
  writeTraces(at("data"), [...pulses(DELAYS), ...bad.map((fault, i) => pulse(6 + i, fault))]);
  Deno.writeFileSync(at("data", "cut.sac"), writeSac(pulse(10)).subarray(0, 2000));
  const { rows, stderr } = await measure(at, at("data"));
  assertClose(numbers(used(rows), "relative_s"), demeaned(DELAYS), 0.001);
  [/dead/, /NaN/, /too short/, /duplicate: S00.sac is used/].forEach((reason, i) =>
    assert.match(rows.find(({ file }) => file === `S0${6 + i}.sac`).reason, reason)
  );
  assert.match(stderr, /cut.sac.*promises 2401 samples/);
  assert.doesNotMatch(stderr, /different samples/);
});

test("two unlike copies of a channel are named", async (at) => {
  writeTraces(at("data"), [...pulses(DELAYS), pulse(6, { kstnm: "S00", scale: 2 })]);
  assert.match(
    (await measure(at, at("data"))).stderr,
    /different samples of XX.S00, and the first/,
  );
});

sharedTest("info --json gives the corpus as an independent reader read it", async () => {
  const all = JSON.parse(Deno.readTextFileSync(shared("corpus/expected.json")));
  const { stdout, stderr } = await succeeds("info", shared("corpus/sac"), "--json");
  const listed = JSON.parse(stdout);
  assert.match(stderr, /seism-shorter.sac.*promises 1000 samples but the file holds 998/);
  assert.equal(
    listed.length,
    Object.keys(all).filter((name) => name.startsWith("sac/")).length - 1,
  );
  for (const trace of listed) {
    const expected = all[`sac/${trace.file}`];
    for (const key of ["npts", "delta", "b", "nvhdr", ...expected.kstnm_hex ? [] : ["kstnm"]]) {
      assert.equal(trace[key], expected[key], `${trace.file} ${key}`);
    }
    assert.ok(
      Math.abs(trace.sum - expected.sum) <= 1e-7 * Math.max(1, Math.abs(trace.sum)),
      trace.file,
    );
  }
});

sharedTest(
  "Fiji's namesakes are two stations each, and its doubled record is one",
  inFolder(async (at) => {
    const { rows } = await measure(at, shared("events/fiji-2011"));
    const named = (name) => rows.filter(({ station }) => station === name);
    for (const name of ["PFO", "SCI2"]) {
      assert.equal(new Set(used(named(name)).map(({ network }) => network)).size, 2, name);
    }
    assert.deepEqual(named("109C").map((row) => [row.selected, row.reason !== ""]).sort(), [[
      "false",
      true,
    ], ["true", false]]);
    assert.ok(rows.every((row) => Number(row.event_depth_km) === 644.6));
  }),
);

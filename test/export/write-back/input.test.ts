import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { ConflictError } from "../../../src/errors.ts";
import { InputSaver } from "../../../src/export/write-back/input.ts";
import { writeArchive } from "../../../src/formats/archive/archive.ts";
import { measurementOf } from "../../../src/formats/input-files.ts";
import { patchSac, readSac } from "../../../src/formats/sac/sac.ts";
import { readInput } from "../../../src/io/input.ts";
import { authored, setting } from "../../../src/measurement/recipe/actions.ts";
import { PICKS, STEPS } from "../../../src/measurement/recipe/settings.ts";
import { arrivalRows } from "../../../src/measurement/table/arrivals.ts";
import { startingAt } from "../../../src/opening/for-picker.ts";
import { contentsOf, inFolder, writeTraces } from "../../command.ts";
import { copyOf } from "../../hosts/events.ts";
import { smallTraces } from "../../measurement/events.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const HEADER_BYTES = 632;
const RUN = { align: "run", sync: "run", refine: "run", mccc: "run" };
const FOUR_STEPS = { window: [-5, 5], onset: -0.2, fineWindow: [-1, 3], ...RUN };

function opened(path, pick) {
  const input = readInput([path], () => {});
  const read = measurementOf(input, { choice: {} }, () => {});
  const measurement = pick ? startingAt(read, pick, () => {}) : read;
  const act = (changes) => measurement.apply(authored("person", changes), "mccc");
  return {
    measurement,
    saver: new InputSaver(input, measurement),
    set: (settings) => act(setting(settings)),
    deselect: (i) =>
      act([{ set: "selected", trace: measurement.gather.traces[i].id, value: false }]),
  };
}

const small = (at) => writeTraces(at("data"), smallTraces());
const near = (a, b, within, what) => assert.ok(Math.abs(a - b) <= within, `${what}: ${a}, ${b}`);
const mcccFileIn = (folder) => Object.keys(contentsOf(folder)).find((name) => /\.mcp$/.test(name));
const test = (name, body) => Deno.test(name, inFolder(body));

test("Save changes only headers, and opening restores the measurement", (at) => {
  const before = contentsOf(small(at));
  const first = opened(at("data"));
  first.deselect(2);
  first.set(FOUR_STEPS);
  assert.match(first.saver.save(), /9 SAC files, fstack.sac, \S+\.mcp/);
  assert.match(first.saver.save(), /already hold/);
  const saved = contentsOf(at("data"));
  for (const [name, bytes] of Object.entries(before)) {
    assert.deepEqual(saved[name].subarray(HEADER_BYTES), bytes.subarray(HEADER_BYTES));
    const [was, is] = [bytes, saved[name]].map((file) => readSac(file).headers);
    for (const header of Object.keys({ ...was, ...is })) {
      if (!/^(t[123]|user[01289]|kuser0)$/.test(header)) assert.equal(is[header], was[header]);
    }
  }

  const again = opened(at("data"));
  const [was, is] = [first, again].map(({ measurement }) => arrivalRows(measurement));
  assert.deepEqual(STEPS.map((step) => again.measurement.status(step)), Array(4).fill("done"));
  assert.deepEqual(is.map((row) => row.selected), was.map((_, i) => i !== 2));
  assert.deepEqual(again.measurement.decisions.get("fineWindow"), [-1, 3]);
  was.forEach((row, i) => {
    for (const column of row.selected ? ["t0", "t1", "t2", "t3", "ccc", "snr", "coh"] : []) {
      // Headers have 32 bits, and the quality is measured again at the picks that they hold.
      near(is[i][column], row[column], column.startsWith("t") ? 1e-4 : row[column] / 1e4, column);
    }
  });

  again.saver.save();
  const resaved = contentsOf(at("data"));
  const [stack, restored] = [saved, resaved].map((files) => readSac(files["fstack.sac"]));
  const peak = Math.max(...stack.samples.map(Math.abs));
  assert.equal(restored.samples.length, stack.samples.length);
  stack.samples.forEach((value, i) => near(restored.samples[i], value, peak / 100, "stack"));
  for (const name of Object.keys(before)) {
    const [was, is] = [saved, resaved].map((files) => readSac(files[name]).headers);
    for (const header of ["t1", "t2", "t3", "kuser0"]) assert.equal(is[header], was[header]);
  }
  const [table, retold] = [saved, resaved].map((files) =>
    new TextDecoder().decode(files[mcccFileIn(at("data"))]).split(/\s+/)
  );
  assert.equal(retold.length, table.length);
  table.forEach((word, i) => word === retold[i] || near(+retold[i], +word, 2e-4, "MCCC file"));
});

test("what was undone since the last Save leaves the headers", (at) => {
  const before = contentsOf(small(at));
  const { measurement, saver, set } = opened(at("data"));
  set(FOUR_STEPS);
  saver.save();
  measurement.undo();
  saver.save();
  for (const [name, bytes] of Object.entries(before)) {
    assert.deepEqual(Deno.readFileSync(at("data", name)), bytes);
  }
  set({ align: "run" });
  assert.match(saver.save(), /\.mcp is still that of an earlier measurement/);
});

test("a file that was changed meanwhile stops Save, unless it is forced", (at) => {
  const [[name, bytes]] = Object.entries(contentsOf(small(at)));
  const { saver, set } = opened(at("data"));
  set(FOUR_STEPS);
  Deno.writeFileSync(at("data", name), patchSac(bytes, { t7: 1 }));
  const before = contentsOf(at("data"));
  assert.throws(() => saver.save(), (e) => e instanceof ConflictError && e.message.includes(name));
  assert.deepEqual(contentsOf(at("data")), before);
  saver.save(true);
  assert.ok(readSac(Deno.readFileSync(at("data", name))).headers.t3);
});

test("one read-only file stops Save before it writes any", (at) => {
  const before = contentsOf(small(at));
  const locked = at("data", Object.keys(before)[4]);
  Deno.chmodSync(locked, 0o444);
  const { saver, set } = opened(at("data"));
  set(FOUR_STEPS);
  assert.match(saver.obstacle(), /read-only/);
  assert.throws(() => saver.save(true), /read-only/);
  assert.deepEqual(contentsOf(at("data")), before);
  Deno.chmodSync(locked, 0o644);
  assert.match(saver.save(), /9 SAC files/);
});

test("an .aimbat file is saved into itself", (at) => {
  Deno.mkdirSync(at("out"));
  const path = at("out", "event.aimbat");
  Deno.writeFileSync(path, Buffer.concat([writeArchive(opened(small(at)).measurement)].flat()));
  const { measurement, saver, set } = opened(path);
  set(FOUR_STEPS);
  saver.save();
  assert.deepEqual(Object.keys(contentsOf(at("out"))), ["event.aimbat"]);
  assert.deepEqual(arrivalRows(opened(path).measurement), arrivalRows(measurement));
});

test("another phase's picks move to a free header, and with none free Save asks", (at) => {
  const withPhases = (numbers) =>
    smallTraces().map((trace) => {
      for (const n of numbers) Object.assign(trace.headers, { [`t${n}`]: n, [`kt${n}`]: `X${n}` });
      return trace;
    });
  const roomy = opened(writeTraces(at("roomy"), withPhases([2])));
  roomy.set(FOUR_STEPS);
  assert.match(roomy.saver.save(), /Moved T2 \(X2\) to T9/);
  for (const { headers } of opened(at("roomy")).measurement.gather.traces) {
    assert.deepEqual([headers.t9, headers.kt9], [2, "X2"]);
  }
  const full = opened(writeTraces(at("full"), withPhases([1, 2, 4, 5, 6, 7, 8, 9])));
  full.set(FOUR_STEPS);
  assert.throws(() => full.saver.save(), /no header is free for the picks in T2 \(X2\)/);
});

test("another program's picks are kept though they have no label", (at) => {
  const traces = smallTraces();
  for (const { headers } of traces) headers.t2 = 7;
  const { saver, set } = opened(writeTraces(at("data"), traces));
  set({ align: "run" });
  assert.match(saver.save(), /Moved T2 to T9/);
  for (const { headers } of opened(at("data")).measurement.gather.traces) {
    assert.equal(headers.t9, 7);
  }
});

sharedTest(
  "Kaapvaal's predicted SKS in T1 outlives Save, twice over",
  inFolder((at) => {
    const data = copyOf(shared("events/kaapvaal-1997-09-02-sks"), at("data"));
    const first = opened(data, "t1");
    const filter = { low: 0.05, high: 0.3, order: 2, passes: 1 };
    first.set({ filter, window: [-15, 15], onset: -1, fineWindow: [-5, 12], ...RUN });
    assert.match(first.saver.save(), /T1 .SKS. to T0, T2 .SKKS. to T9, T3 .Sdiff. to F/);
    const again = opened(data, "t1");
    const [was, is] = [first, again].map(({ measurement }) => arrivalRows(measurement));
    was.forEach((row, i) => {
      assert.equal(is[i].t0, row.t0);
      near(is[i].t3, row.t3, 2e-4, row.file);
    });
    again.set(RUN);
    again.saver.save();
    const picksOf = ({ headers }) =>
      [...PICKS, "f"].filter((name) => Number.isFinite(headers[name]))
        .map((name) => `${headers[`k${name}`]} ${headers[name]}`);
    opened(data).measurement.gather.traces.forEach((trace, i) => {
      const original = first.measurement.gather.traces[i];
      assert.equal(trace.headers.t0, original.headers.t1);
      for (const pick of picksOf(original)) assert.ok(picksOf(trace).includes(pick), pick);
    });
  }),
);

test("a marked window does not make another program's picks ours", (at) => {
  const traces = smallTraces();
  for (const { headers } of traces) {
    const { t0 } = headers;
    Object.assign(headers, { t1: t0 + 2, kt1: "pP", user0: 0.05, user8: t0 - 5, user9: t0 + 5 });
  }
  const { measurement, saver, set } = opened(writeTraces(at("data"), traces));
  assert.equal(measurement.decisions.get("align"), null);
  set(FOUR_STEPS);
  assert.match(saver.save(), /Moved T1 \(pP\) to T9/);
  const again = opened(at("data")).measurement;
  const { kt1, kt9 } = again.gather.traces[0].headers;
  assert.deepEqual([kt1, kt9, again.decisions.get("mccc")], [undefined, "pP", "input"]);
});

sharedTest("AIMBAT's own files open as measured, and another program's do not", () => {
  const alignOf = (name) => opened(shared(`events/${name}`)).measurement.decisions.get("align");
  assert.deepEqual(["fiji-2011", "canada-2007"].map(alignOf), ["input", null]);
});

test("Save's stack and MCCC file raise no warning, and are named once all is undone", (at) => {
  const { measurement, saver, set } = opened(small(at));
  set(FOUR_STEPS);
  saver.save();
  readInput([at("data")], assert.fail);
  measurement.undo();
  assert.match(saver.save(), /fstack\.sac, \S+\.mcp are still those of an earlier measurement/);
});

import assert from "node:assert/strict";
import { recipeOf } from "../../../src/measurement/recipe/recipe.ts";
import { PickerSession } from "../../../src/picker/session.ts";
import { autoActions } from "../../../src/auto/auto.ts";
import { ConflictError } from "../../../src/errors.ts";
import { readArchive, writeArchive } from "../../../src/formats/archive/archive.ts";
import { patchSac, readSac } from "../../../src/formats/sac/sac.ts";
import { readInput } from "../../../src/io/input.ts";
import { InputSaver } from "../../../src/export/write-back/input.ts";
import { notesOn } from "../../../src/measurement/quality/flags.ts";
import { authored, setting } from "../../../src/measurement/recipe/actions.ts";
import { STEPS } from "../../../src/measurement/recipe/settings.ts";
import { arrivalRows } from "../../../src/measurement/table/arrivals.ts";
import { pickerStart } from "../../../src/opening/for-picker.ts";
import { NO_INSTRUCTIONS } from "../../../src/opening/instructions.ts";
import { measureEvent } from "../../../src/opening/measure-event.ts";
import { contentsOf, inFolder, succeeds, writeTraces } from "../../command.ts";
import { smallTraces } from "../../measurement/events.ts";

const FILE = "aimbat-decisions.json";
const RUN = { align: "run", sync: "run", refine: "run", mccc: "run" };
const FOUR_STEPS = { window: [-5, 5], onset: -0.2, fineWindow: [-1, 3], ...RUN };
const traces = smallTraces();

/** As `ttpick` opens it, or with `plain` as `sacppk` does. */
function picker(names, { plain, choice = {}, ...settings } = {}) {
  const warnings = [];
  const warn = (text) => /^passed over/.test(text) && !text.includes(FILE) || warnings.push(text);
  const input = readInput([names].flat(), warn);
  const { measurement } = pickerStart(input, { ...NO_INSTRUCTIONS, choice, settings }, warn, plain);
  const saver = new InputSaver(input, measurement);
  const act = (changes) => measurement.apply(authored("person", changes), "mccc");
  const id = (i) => measurement.gather.traces[i].id;
  return {
    measurement,
    said: warnings.join("\n"),
    save: (force) => saver.save(force),
    set: (settings) => act(setting(settings)),
    on: (i, set, value) => act([{ set, trace: id(i), value }]),
    of: (i, set) => measurement.decisions.of(id(i), set),
    t3: () => measurement.results().mccc.picks,
  };
}

/** Measures, flips trace 1, picks T3 on trace 2 by hand, and saves. */
function worked(names, options) {
  const first = picker(names, options);
  first.set(FOUR_STEPS);
  first.on(1, "polarity", -1);
  first.on(2, "t3", first.t3()[2] + 0.25);
  first.save();
  return first;
}

const data = (at, list = traces) => writeTraces(at("data"), list);
const withHeaders = (list, headers, prefix = "") =>
  list.map((t) => ({ ...t, file: prefix + t.file, headers: { ...t.headers, ...headers(t) } }));
const headersIn = (at, i) => readSac(Deno.readFileSync(at("data", traces[i].file))).headers;
const patch = (at, i, changes) => {
  const path = at("data", traces[i].file);
  Deno.writeFileSync(path, patchSac(Deno.readFileSync(path), changes));
};
const near = (a, b, within = 1e-4) => assert.ok(Math.abs(a - b) <= within, `${a}, ${b}`);
const stepsOf = ({ measurement }) => STEPS.filter((step) => measurement.plan[step]);
const test = (name, body) => Deno.test(name, inFolder(body));

const INPUTS = {
  "a folder": (at) => data(at),
  "files in two folders": (at) =>
    traces.map((trace, i) => `${writeTraces(at(`part${i % 2}`), [trace])}/${trace.file}`),
  "a pickle": async (at) => {
    await succeeds("sac2pkl", data(at), "-o", at("e.pkl"));
    return at("e.pkl");
  },
};
for (const [kind, make] of Object.entries(INPUTS)) {
  test(`in ${kind}, a flip, a pick by hand and the first window outlive a second Save`, async (at) => {
    const names = await make(at);
    const first = worked(names);
    const second = picker(names);
    assert.equal(second.said, "");
    second.t3().forEach((time, i) => near(time, first.t3()[i]));
    assert.deepEqual(second.measurement.results().align.window, [-5, 5]);
    for (const session of [first, second]) session.on(4, "selected", false);
    second.save();

    const third = picker(names);
    assert.equal(third.said, "");
    assert.equal(third.measurement.results().mccc.polarities[1], -1);
    assert.equal(third.t3()[2], first.t3()[2]);
    assert.deepEqual(third.measurement.decisions.get("window"), [-5, 5]);
    third.t3().forEach((time, i) => near(time, first.t3()[i], 0.02));
  });
}

test("a reopened event goes into an .aimbat file with the same times", (at) => {
  worked(data(at));
  const { measurement } = picker(at("data"));
  const bytes = new Uint8Array([writeArchive(measurement)].flat().flatMap((piece) => [...piece]));
  assert.deepEqual(arrivalRows(readArchive(bytes)), arrivalRows(measurement));
});

test("after reopening, Auto leaves in a trace that a person brought back", (at) => {
  const first = picker(data(at, smallTraces({ stations: 12, bad: { noise: 1 } })));
  first.measurement.apply(autoActions(first.measurement), "mccc");
  const rejected = first.measurement.results().mccc.reasons.findIndex(Boolean);
  first.on(rejected, "selected", true);
  first.save();
  const { measurement, of } = picker(at("data"));
  measurement.apply(autoActions(measurement), "mccc");
  assert.equal(of(rejected, "selected"), true);
});

test("work saved after Sync reopens after Sync, also once sacppk has saved", (at) => {
  const first = picker(data(at));
  first.set({ window: [-5, 5], onset: -0.2, align: "run", sync: "run" });
  first.save();
  assert.deepEqual(stepsOf(picker(at("data"))), ["align", "sync"]);
  const plain = picker(at("data"), { plain: true });
  plain.on(0, "t5", 3);
  assert.doesNotMatch(plain.save(), /earlier measurement/);
  assert.deepEqual(stepsOf(picker(at("data"))), ["align", "sync"]);
});

test("times that were only relative are still said to be", (at) => {
  const first = picker(data(at));
  first.set({ window: [-5, 5], fineWindow: [-1, 3], ...RUN });
  first.save();
  const { measurement } = picker(at("data"));
  assert.match(notesOn(measurement, measurement.results()).join(), /only relative/);
});

test("sacppk keeps a flip, and names the MCCC file and the label that it leaves behind", (at) => {
  const first = picker(data(at, withHeaders(traces, () => ({ t5: 9, kt5: "pP" }))));
  first.set(FOUR_STEPS);
  first.save();
  const plain = picker(at("data"), { plain: true });
  plain.on(1, "polarity", -1);
  assert.match(plain.save(), /^Saved aimbat-decisions.json.*\.mcp are still those of an/);
  plain.on(0, "t5", 8);
  assert.match(plain.save(), /T5 is still labelled "pP"/);
  const again = picker(at("data"));
  first.on(1, "polarity", -1);
  again.t3().forEach((time, i) => near(time, first.t3()[i], 0.02));
  assert.equal(again.of(1, "polarity"), -1);
});

test("a T1 picked in sacppk before any alignment binds no step", (at) => {
  const plain = picker(data(at), { plain: true });
  plain.on(0, "t1", 3);
  plain.save();
  assert.equal(headersIn(at, 0).t1, 3);
  assert.equal(picker(at("data")).of(0, "t1"), undefined);
});

for (const header of ["t1", "t4"]) {
  test(`work that started from ${header} goes on from the same picks`, (at) => {
    data(at, withHeaders(traces, ({ headers }) => ({ t0: NaN, [header]: headers.t0 })));
    const first = worked(at("data"), { startPick: header });
    for (const settings of [{}, { startPick: header }]) {
      const again = picker(at("data"), settings);
      again.t3().forEach((time, i) => near(time, first.t3()[i]));
      again.on(3, "polarity", 1);
      again.t3().forEach((time, i) => near(time, first.t3()[i], 0.002));
    }
  });
}

test("opening some of the files moves no time, and saving them keeps the others' decisions", (at) => {
  const first = worked(data(at));
  const some = picker(traces.slice(2).map(({ file }) => at("data", file)));
  some.t3().forEach((time, i) => near(time, first.t3()[i + 2]));
  some.save();
  const all = picker(at("data"));
  assert.equal(all.said, "");
  assert.deepEqual([all.of(1, "polarity"), all.of(2, "t3")], [-1, first.t3()[2]]);

  some.set({ window: [-4, 4] });
  some.save();
  assert.match(picker(at("data")).said, /last saved apart/);
});

test("two pickers on two components of one folder keep each other's decisions", (at) => {
  data(at, [...traces, ...withHeaders(traces, () => ({ kcmpnm: "BHT" }), "T.")]);
  const open = (component) => picker(at("data"), { plain: true, choice: { component } });
  const both = [open("Z"), open("T")];
  both.forEach((session, i) => session.on(i, "polarity", -1));
  both.forEach((session) => session.save());
  const flips = ["Z", "T"].map(open).map(({ of }) => [of(0, "polarity"), of(1, "polarity")]);
  assert.deepEqual(flips, [[-1, undefined], [undefined, -1]]);
});

test("of two pickers on the same files, the second is asked before it replaces a flip", (at) => {
  data(at);
  const both = [0, 1].map(() => picker(at("data"), { plain: true }));
  both.forEach((session, i) => session.on(i, "polarity", -1));
  both[0].save();
  assert.throws(() => both[1].save(), ConflictError);
  assert.equal(picker(at("data")).of(0, "polarity"), -1);
});

test("headers that another program has changed overrule the decisions, with a warning", (at) => {
  const first = worked(data(at));
  patch(at, 2, { t3: first.t3()[2] + 1 });
  const again = picker(at("data"));
  assert.match(again.said, /something else has changed .*\n.*no longer count: \S+'s T3/);
  near(again.t3()[2], first.t3()[2] + 1);
  assert.equal(again.of(1, "polarity"), -1);
  again.save();
  assert.equal(picker(at("data")).said, "");
});

test("a file that was renamed keeps its decisions", (at) => {
  worked(data(at));
  Deno.renameSync(at("data", traces[1].file), at("data", "other.sac"));
  assert.equal(picker(at("data")).of(1, "polarity"), -1);
});

test("without the decisions, or with damaged ones, the headers alone are read", (at) => {
  const first = worked(data(at));
  for (const text of ["{", '{"format": "aimbat-decisions", "version": 99}']) {
    Deno.writeTextFileSync(at("data", FILE), text);
    const again = picker(at("data"));
    assert.match(again.said, /cannot read .*aimbat-decisions.json.*only the headers count/s);
    assert.throws(() => again.save(), ConflictError);
  }
  Deno.removeSync(at("data", FILE));
  const bare = picker(at("data"));
  assert.equal(bare.said, "");
  bare.t3().forEach((time, i) => near(time, first.t3()[i]));
});

test("measuring afresh keeps a person's flips, and names what it leaves out", (at) => {
  worked(data(at));
  const said = [];
  const input = readInput([at("data")], () => {});
  const instructions = { ...NO_INSTRUCTIONS, settings: { window: [-4, 4] } };
  const measurement = measureEvent(input, instructions, (text) => said.push(text));
  assert.equal(measurement.results().mccc.polarities[1], -1);
  assert.match(said.join(), /leaves out .*'s T3.*Onset/);
  assert.doesNotMatch(said.join(), /around T0/);
});

test("export gives the times as saved, iccs keeps a flip, and sac2pkl says what stays", async (at) => {
  const first = worked(data(at));
  const { stderr } = await succeeds("sac2pkl", at("data/*"), "-o", at("e.pkl"));
  assert.match(stderr, /only headers are copied.*polarity/);
  await succeeds("export", at("data"), "--format", "sac", "--out", at("out"));
  near(readSac(contentsOf(at("out"))[traces[2].file]).headers.t3, first.t3()[2]);
  await succeeds("iccs", at("data"), "-t", -5, 5);
  near(headersIn(at, 1).t1, first.measurement.results().align.picks[1], 0.002);
});

Deno.test(
  "the recipe of a saved folder with a pick by hand replays to the table that was shown",
  inFolder((at) => {
    writeTraces(at("in"), smallTraces({ stations: 8 }));
    const reopen = () => {
      const input = readInput([at("in")], () => {});
      const { measurement } = pickerStart(input, NO_INSTRUCTIONS, () => {});
      const saver = new InputSaver(input, measurement);
      return new PickerSession(measurement, {}, { save: () => saver.save(true) });
    };
    const first = reopen();
    const changes = [{ set: "onset", value: -0.5 }, { set: "mccc", value: "run" }];
    const { mccc } = first.handle({ type: "act", changes, through: "mccc" }).state.results;
    const byHand = {
      set: "t3",
      trace: first.measurement.gather.traces[2].id,
      value: mccc.picks[2] + 0.3,
    };
    first.handle({ type: "act", changes: [byHand], through: "mccc" });
    first.handle({ type: "save" });

    const shown = reopen().measurement;
    const input = readInput([at("in")], () => {});
    const replayed = measureEvent(input, { ...NO_INSTRUCTIONS, recipe: recipeOf(shown) }, () => {});
    assert.deepEqual(arrivalRows(replayed), arrivalRows(shown));
  }),
);

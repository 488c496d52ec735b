import assert from "node:assert/strict";
import { join } from "node:path";
import { open, picker, save } from "../../mod.ts";
import { notebookSession } from "../../src/api/picker.ts";
import { smallTraces, tableOf } from "../measurement/events.ts";
import { pulses } from "../pulses.ts";

const DELAYS = [0, 0.2, -0.3, 0.1, 0.4, -0.1, 0.3, -0.2];
const opened = (count = 8) => open(pulses(DELAYS.slice(0, count), { noise: 0.05 }));
const act = (session, ...changes) => session.handle({ type: "act", changes });
const deselect = (number) => ({ set: "selected", trace: `XX.S0${number}..BHZ`, value: false });
const STEPS = [{ set: "onset", value: -1 }, { set: "mccc", value: "run" }];

/** Gives the test a clicks' file, the warnings so far, and a folder. */
function test(name, body) {
  Deno.test(name, async () => {
    const [folder, { warn, log }, warnings] = [Deno.makeTempDirSync(), console, []];
    console.log = console.warn = (message) => warnings.push(message);
    try {
      await body(join(folder, "clicks.json"), warnings, folder);
    } finally {
      Object.assign(console, { warn, log });
      Deno.removeSync(folder, { recursive: true });
    }
  });
}

test("cells run twice and out of order give the clicked numbers", async (recipe, warnings) => {
  const cells = [
    (event) => event.align({ window: [-5, 5] }),
    (event) => notebookSession(event, { recipe }),
    (event) => event.deselect("XX.S04"),
  ];
  const event = await opened();
  act(cells.map((cell) => cell(event))[1], deselect(1), ...STEPS);
  const file = Deno.readTextFileSync(recipe);
  assert.match(file, /seenWith/);
  assert.doesNotMatch(file, /window/);
  assert.deepEqual(Object.keys(JSON.parse(file).traces), ["XX.S01..BHZ"]);
  for (const order of ["012", "210", "1102", "021120"]) {
    const again = await opened();
    for (const index of order) cells[index](again);
    assert.equal(tableOf(again), tableOf(event), order);
    assert.equal(Deno.readTextFileSync(recipe), file);
  }
  assert.deepEqual(warnings, []);
});

test("Auto's decisions are kept, replayed as they are, and stay under a person's", async (recipe) => {
  const reopened = () => open(smallTraces({ stations: 12, bad: { noise: 1 } }));
  const event = await reopened();
  const session = notebookSession(event, { recipe });
  const empty = Deno.readTextFileSync(recipe);
  assert.equal(session.handle({ type: "auto" }).error, undefined);
  const file = Deno.readTextFileSync(recipe);
  assert.equal(session.handle({ type: "undo" }).error, undefined);
  assert.equal(Deno.readTextFileSync(recipe), empty);
  assert.equal(session.handle({ type: "redo" }).error, undefined);
  assert.equal(Deno.readTextFileSync(recipe), file);

  const again = await reopened();
  notebookSession(again, { recipe });
  assert.equal(tableOf(again), tableOf(event));
  assert.equal(Deno.readTextFileSync(recipe), file);

  // A reason that Auto would never give shows that it does not run again.
  Deno.writeTextFileSync(recipe, file.replace(/(false.*?"why": ?")/, "$1edited "));
  const edited = await reopened();
  notebookSession(edited, { recipe });
  const rejected = edited.arrivals().find((row) => row.reason?.startsWith("edited"));
  edited.select(`XX.${rejected.station}`);
  notebookSession(edited, { recipe });
  assert.ok(edited.arrivals().find((row) => row.station === rejected.station).selected);

  Deno.removeSync(recipe);
  notebookSession(again, { recipe });
  assert.ok(again.arrivals().every((row) => row.t3 === null));
});

test("what a cell's auto() decided is not the picker's to keep or undo", async (recipe) => {
  const event = await open(smallTraces({ stations: 12 }));
  const session = notebookSession(event, { recipe });
  event.auto();
  assert.match(session.handle({ type: "undo" }).error, /came from a cell/);
  act(session, { set: "weights", value: "lnco" });
  assert.doesNotMatch(Deno.readTextFileSync(recipe), /automatic/);
});

test("a cell that a click overrides is told, before or after the picker", async (recipe, said) => {
  act(notebookSession(await opened(), { recipe }), { set: "window", value: [-4, 4] });
  const event = await opened();
  event.align({ window: [-6, 6] });
  notebookSession(event, { recipe });
  event.deselect("XX.S01");
  event.align({ window: [-7, 7] });
  const stands =
    "your click in the picker stands. The window around T0 is -4 to 4 s, where a cell has";
  assert.deepEqual(said, [
    `note: ${stands} -6 to 6 s.`,
    `warning: ${stands} -7 to 7 s.`,
  ]);
});

test("undo reaches the file, but neither replayed clicks nor a cell", async (recipe) => {
  act(notebookSession(await opened(), { recipe }), deselect(1));
  const file = Deno.readTextFileSync(recipe);
  const event = await opened();
  const session = notebookSession(event, { recipe });
  act(session, deselect(2));
  for (let i = 0; i < 4; i++) session.handle({ type: "undo" });
  assert.equal(Deno.readTextFileSync(recipe), file);
  event.deselect("XX.S03");
  assert.match(session.handle({ type: "undo" }).error, /came from a cell/);
  while (event.undo());
  assert.match(act(session, deselect(2)).error, /still holds them/);
  assert.equal(Deno.readTextFileSync(recipe), file);
});

test("the older of two pickers on a file turns read-only", async (recipe) => {
  const older = notebookSession(await opened(), { recipe });
  act(older, deselect(1));
  const newer = notebookSession(await opened(), { recipe });
  assert.match(act(older, deselect(2)).error, /taken over/);
  assert.equal(act(newer, deselect(3)).state.readOnly, null);
  assert.deepEqual(Deno.readTextFileSync(recipe).match(/S0\d/g), ["S01", "S03"]);
});

test("a fork with a file of its own starts from its parent's clicks", async (recipe, _, folder) => {
  const event = await opened();
  act(notebookSession(event, { recipe }), deselect(1), ...STEPS);
  const fork = event.fork();
  notebookSession(fork, { recipe: join(folder, "fork.json") });
  assert.equal(tableOf(fork), tableOf(event));
});

test("a damaged file or a complete recipe is an error, and is left alone", async (recipe) => {
  const event = await opened();
  await save(event, recipe);
  for (const text of [Deno.readTextFileSync(recipe), '{"format": "aimbat-rec']) {
    Deno.writeTextFileSync(recipe, text);
    assert.throws(() => notebookSession(event, { recipe }), /cannot read .*clicks.json/);
    assert.equal(Deno.readTextFileSync(recipe), text);
  }
});

test("clicks on traces that the event lacks are warned of and kept", async (recipe, warnings) => {
  act(notebookSession(await opened(), { recipe }), deselect(5));
  act(notebookSession(await opened(5), { recipe }), deselect(1));
  assert.match(warnings.join(), /lacks \(XX.S05/);
  assert.deepEqual(Deno.readTextFileSync(recipe).match(/S0\d/g), ["S01", "S05"]);
});

test("clicks are not replayed on another phase or earthquake", async (recipe) => {
  const session = notebookSession(await open(smallTraces(), { phase: "P" }), { recipe });
  act(session, ...STEPS);
  const file = Deno.readTextFileSync(recipe);
  const later = smallTraces().map((trace) => (
    { ...trace, headers: { ...trace.headers, nzyear: trace.headers.nzyear + 1 } }
  ));
  for (const other of [await open(smallTraces(), { phase: "PcP" }), await open(later)]) {
    assert.throws(() => notebookSession(other, { recipe }), /clicks were made on P of/);
    assert.equal(Deno.readTextFileSync(recipe), file);
  }
  // An earlier release's file does not say whose it is.
  Deno.writeTextFileSync(recipe, JSON.stringify({ ...JSON.parse(file), event: undefined }));
  assert.equal(notebookSession(await open(smallTraces()), { recipe }).state().status.mccc, "done");
});

test("Save needs force for another's file, and never writes the input", async (_, __, folder) => {
  const path = join(folder, "event.aimbat");
  Deno.writeTextFileSync(path, "someone's work");
  const event = await opened();
  const session = notebookSession(event, { save: path });
  assert.equal(session.state().author, "person");
  assert.equal(session.handle({ type: "save" }).canForce, true);
  assert.equal(Deno.readTextFileSync(path), "someone's work");
  assert.match(session.handle({ type: "save", force: true }).message, /Saved/);
  act(session, ...STEPS);
  assert.match(session.handle({ type: "save" }).message, /Saved/);
  const saved = await open(path);
  assert.equal(tableOf(saved), tableOf(event));
  assert.throws(() => notebookSession(saved, { save: path }), /this event's input/);
});

test("picker() refuses a wrong option, and a program that is no notebook", async (recipe) => {
  const event = await opened();
  await assert.rejects(picker(event, { recipie: recipe }), /no option "recipie"/);
  await assert.rejects(picker(event, { mode: "plot" }), /Give one of align, pick, view/);
  await assert.rejects(picker(event, { recipe }), /needs a Jupyter notebook/);
  assert.throws(() => Deno.statSync(recipe), Deno.errors.NotFound);
});

test("what hands-free decides again after a click is kept with the click", async (recipe) => {
  const cells = async () => {
    const event = await open(smallTraces());
    event.auto();
    return [event, notebookSession(event, { recipe })];
  };
  const [event, session] = await cells();
  const band = { low: 0.2, high: 2, order: 2, passes: 1 };
  assert.equal(act(session, { set: "filter", value: band }).error, undefined);
  assert.equal(tableOf((await cells())[0]), tableOf(event));
});

/** A study's tables depend on its events, its settings and its edits, and never on how they came about. */
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { Random } from "../../example/random.ts";
import { mergeStudies, open, openStudy, save } from "../../mod.ts";
import { ifPossible } from "../../src/errors.ts";
import { TABLES } from "../../src/study/names.ts";
import { BARE_ENV, commandLine, inFolder, readCsv } from "../command.ts";
import {
  catalogue,
  editorOf,
  quietly,
  refresh,
  run,
  setStationEdits,
  writeEvent,
} from "./catalogue.ts";

const SETTINGS = [
  { window: [-5, 5] },
  { auto: true },
  { auto: true, passes: 2 },
  { auto: true, passes: 2, exclude: ["XX.S007"] },
  { auto: true, bands: [[0.2, 1], [0.5, 2]] },
];
const STEPS = 14;
/** More seeds make a longer search: SEEDS=100 deno task test test/study/history.test.ts */
const SEEDS = Number(Deno.env.get("SEEDS") ?? 3);

const tablesIn = (folder) => TABLES.map((table) => Deno.readTextFileSync(`${folder}/${table}`));

/** Each leaves the tables up to date. */
function stepsFor(at, random) {
  const oneOf = (items) => items[Math.floor(random.uniform() * items.length)];
  const station = () => `XX.S00${oneOf([2, 3, 4, 5])}`;
  const measured = () => oneOf(readCsv(at("out", "events.csv")).filter(({ kept }) => kept));
  const undoable = [];
  let [settings, added] = [oneOf(SETTINGS), 0];
  const changes = [
    (event) => event.deselect(station()),
    (event) => event.select(station()),
    (event) => event.setPolarity(station(), oneOf([1, -1, null])),
    (event) => event.pickOnset({ offset: oneOf([-0.4, -0.2]) }),
    (event) => event.setPick(event.arrivals()[5].file, "t3", event.arrivals()[5].t3 + 0.05),
    (event) => event.filter({ low: 0.3, high: 1.5 }),
    (event) => event.auto(),
    (event) => event.undo(),
  ];
  async function edit() {
    const { name, band } = measured();
    const study = await openStudy(at("out"));
    const event = await study.event(name, { band: band || undefined });
    undoable.push({ name, band, edits: editorOf(at("out"), name, band).edits });
    for (const _ of [1, 2]) ifPossible(() => oneOf(changes)(event));
    await study.keep(event, {
      verdict: oneOf([undefined, undefined, "accepted", "rejected", null]),
    });
  }
  const events = () => [...Deno.readDirSync(at("in"))].map(({ name }) => name).sort();
  return {
    batch: () => run(at, settings),
    edit,
    "edit again": edit,
    "edit once more": edit,
    undo() {
      const { name, band, edits } = undoable.pop() ?? {};
      const isThere = readCsv(at("out", "events.csv")).some((row) =>
        row.name === name && row.band === band
      );
      if (isThere) editorOf(at("out"), name, band).restore(edits);
      refresh(at("out"));
    },
    async "save from the picker"() {
      const { name, band } = measured();
      const event = await open(at("out", name, band, "event.aimbat"));
      ifPossible(() => oneOf(changes)(event));
      await save(event, at("out", name, band, "event.aimbat"));
      refresh(at("out"));
    },
    "edit a station"() {
      setStationEdits(
        at("out"),
        ...oneOf([[], [{ station: station(), action: oneOf(["reject", "reverse"]) }]]),
      );
      refresh(at("out"));
    },
    "change the settings": () => run(at, settings = oneOf(SETTINGS)),
    "add an event"() {
      writeEvent(at("in", `new${++added}`), 10 + added, { stations: oneOf([8, 8, 2]) });
      return run(at, settings);
    },
    "remove or rename an event"() {
      const name = oneOf(events().slice(1));
      if (name) Deno.renameSync(at("in", name), at(...oneOf([[], ["in"]]), `${name}x`));
      return run(at, settings);
    },
    async "merge shards"() {
      const shards = [1, 2].map((k) => at(`shard${k}`));
      settings = { ...settings, passes: undefined };
      for (const k of [1, 2]) await run(at, { ...settings, shard: [k, 2] }, `shard${k}`);
      await mergeStudies(shards, { out: at("out") });
    },
    async "kill a batch"() {
      const args = commandLine(
        "batch",
        at("in"),
        "--auto",
        "--passes",
        2,
        "--onset",
        -0.3,
        "-j",
        1,
        "-o",
        at("out"),
      );
      const child = new Deno.Command(Deno.execPath(), {
        args,
        env: BARE_ENV,
        stdout: "null",
        stderr: "piped",
      }).spawn();
      const last = `[pass ${oneOf([1, 2])}, ${oneOf([1, 2])}/`;
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        if (text.includes(last)) child.kill("SIGKILL");
      }
      await child.status;
      await run(at, settings);
    },
  };
}

for (let seed = 1; seed <= SEEDS; seed++) {
  Deno.test(
    `after any sequence of work, the tables are those of a fresh batch (seed ${seed})`,
    inFolder(async (at) => {
      const random = new Random(seed);
      catalogue(at, ["a", "b", "c"]);
      const steps = stepsFor(at, random);
      const done = [];
      await quietly(async () => {
        await steps.batch();
        for (let step = 1; step <= STEPS; step++) {
          done.push(Object.keys(steps)[Math.floor(random.uniform() * Object.keys(steps).length)]);
          await steps[done.at(-1)]();
          if (step % 2 === 1) continue;
          if (existsSync(at("out", "edits"))) {
            cpSync(at("out", "edits"), at(`fresh${step}`, "edits"), { recursive: true });
          }
          await run(at, { settings: at("out", "settings.json") }, `fresh${step}`);
          assert.deepEqual(
            tablesIn(at("out")),
            tablesIn(at(`fresh${step}`)),
            `after: ${done.join(", ")}`,
          );
        }
      });
    }),
  );
}

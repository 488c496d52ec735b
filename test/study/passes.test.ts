import assert from "node:assert/strict";
import { measure, mergeStudies, open, openStudy, save } from "../../mod.ts";
import { aimbat, commandLine, inFolder, succeeds, writeTraces } from "../command.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { catalogue, quietly, tree, writeEvent } from "./catalogue.ts";

const run = (at, out, options) =>
  quietly(async () =>
    (await openStudy(at("in"), { out: at(out) })).measure({ auto: true, jobs: 1, ...options })
  );
const merge = (at, from, out) =>
  quietly(() => mergeStudies(from.map((name) => at(name)), { out: at(out) }));
const measured = (said, pass) =>
  [...said.matchAll(new RegExp(`^\\[pass ${pass}, .*?\\] (.*?): (?!already)`, "gm"))]
    .map(([, name]) => name).sort();

Deno.test(
  "shards, merged and run again with what is known, give the bytes of two passes",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c", "d"]);
    writeTraces(at("in", "few"), syntheticEvent({ stations: 8 }).traces.slice(0, 1));
    Deno.mkdirSync(at("in", "empty"));
    const said = await run(at, "whole", { passes: 2, jobs: 2 });
    assert.match(said, /pass 1, .* few: failed[^]*pass 2, .* few: failed/);
    for (const k of [1, 2]) await run(at, `one-${k}`, { shard: [k, 2] });
    await merge(at, ["one-1", "one-2"], "first");
    for (const k of [1, 2]) await run(at, `two-${k}`, { shard: [k, 2], known: at("first") });
    await merge(at, ["two-1", "two-2"], "second");
    assert.deepEqual(tree(at("second")), tree(at("whole")));

    // The results of one pass serve as the first of two.
    const again = await run(at, "first", { passes: 2 });
    assert.deepEqual(measured(again, 1), []);
    assert.deepEqual(tree(at("first")), tree(at("whole")));

    await succeeds("measure", at("in", "b"), "--auto", "--known", at("whole"), "-o", at("alone"));
    const {
      "status.json": _,
      "first-pass.json": __,
      "second-pass.json": ____,
      "picture.png": ___,
      ...results
    } = tree(
      at("whole", "b"),
    );
    assert.deepEqual(tree(at("alone")), results);
    const guided = await measure(at("in", "b"), { auto: true, known: at("whole") });
    const replayed = await measure(at("in", "b"), { recipe: at("whole", "b", "recipe.json") });
    assert.deepEqual(replayed.arrivals(), guided.arrivals());
  }),
);

Deno.test(
  "two passes resume, follow a new event, and keep a person's edits",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await run(at, "out", { passes: 2 });
    const before = tree(at("out"));
    const again = await run(at, "out", { passes: 2 });
    assert.deepEqual([measured(again, 1), measured(again, 2)], [[], []]);
    assert.deepEqual(tree(at("out")), before);

    writeEvent(at("in", "d"), 9);
    Deno.writeTextFileSync(at("out", "a", "first-pass.json"), '{"lesson": 3}');
    assert.deepEqual(measured(await run(at, "out", { passes: 2 }), 1), ["a", "d"]);
    await run(at, "fresh", { passes: 2 });
    assert.deepEqual(tree(at("out")), tree(at("fresh")));

    const event = await open(at("out", "b", "event.aimbat"));
    event.deselect("XX.S004");
    await quietly(() => save(event, at("out", "b", "event.aimbat")));
    for (const seed of [10, 11]) {
      writeEvent(at("in", `e${seed}`), seed);
      await run(at, "out", { passes: 2 });
      const study = await openStudy(at("out"));
      assert.equal(study.events().find(({ name }) => name === "b").status, "edited");
      assert.equal((await study.event("b")).arrivals()[3].selected, false);
    }
  }),
);

Deno.test(
  "a kill in either pass loses only the event under way",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c", "d"]);
    await run(at, "fresh", { passes: 2 });
    for (const pass of [1, 2]) {
      const out = `out-${pass}`;
      const args = commandLine("batch", at("in"), "--auto", "--passes", 2, "-j", 1, "-o", at(out));
      const child = new Deno.Command(Deno.execPath(), { args, stdout: "null", stderr: "piped" })
        .spawn();
      for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
        if (!text.includes(`[pass ${pass}, 2/4]`)) continue;
        child.kill("SIGKILL");
        break;
      }
      await child.status;
      const redone = measured(await run(at, out, { passes: 2 }), pass);
      assert.ok(!redone.includes("a") && !redone.includes("b"), redone.join());
      assert.deepEqual(tree(at(out)), tree(at("fresh")));
    }
  }),
);

Deno.test(
  "calls that cannot give a second pass are refused with the remedy",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    const { code, stderr } = await aimbat("batch", at("in"), "--passes", 2, "-o", at("out"));
    assert.equal(code, 2);
    assert.match(stderr, /Give auto too/);
    await run(at, "out");
    const known = at("out");
    await assert.rejects(run(at, "out", { known }), /Give another `out`, or \{ passes: 2 \}/);
    await assert.rejects(run(at, "x", { known, auto: false }), /Give auto too/);
    await assert.rejects(run(at, "x", { known, passes: 2 }), /clash/);
    await assert.rejects(run(at, "x", { known: at("in") }), /holds no results/);
    await assert.rejects(run(at, "x", { passes: 3 }), /Give 1 or 2/);
    await assert.rejects(run(at, "x", { passes: 2, shard: [1, 2] }), /again with .*`known`/);
    assert.match(await run(at, "x", { known }), /no other event has P at these stations/);
  }),
);

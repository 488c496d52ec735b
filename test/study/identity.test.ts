import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { openStudy } from "../../mod.ts";
import { measureStudy } from "../../src/batch/measure.ts";
import { inFolder, writeTraces } from "../command.ts";
import { catalogue, run, tree, writeEvent } from "./catalogue.ts";

const QUIET = { progress() {}, warn() {} };

Deno.test(
  "a folder of results refuses another study, and takes its own from anywhere",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    await run(at);
    const before = tree(at("out"));
    writeEvent(at("later", "a"), 9);
    const { traces } = syntheticEvent({ seed: 1, stations: 8 });
    traces.forEach(({ headers }, i) => Object.assign(headers, { nzjday: 1, kstnm: `T${i}` }));
    writeTraces(at("elsewhere", "a"), traces);
    const measure = (name) =>
      measureStudy(at(name), at("out"), { window: [-5, 5], jobs: 1 }, QUIET);
    for (
      const [name, why] of [["later", /none of these earthquakes/], ["elsewhere", /other stations/]]
    ) {
      await assert.rejects(measure(name), why);
      await assert.rejects(openStudy(at(name), { out: at("out") }), /another study/);
    }
    assert.deepEqual(tree(at("out")), before);

    cpSync(at("in", "a"), at("later", "renamed"), { recursive: true });
    assert.deepEqual([...(await measure("later")).events.keys()], ["a", "renamed"]);
  }),
);

Deno.test(
  "an earlier release's folder knows its study",
  inFolder(async (at) => {
    const released = (name) => fileURLToPath(new URL(`../released/v2/${name}`, import.meta.url));
    cpSync(released("results"), at("out"), { recursive: true });
    await openStudy(released("events"), { out: at("out") });
    catalogue(at, ["a"]);
    await assert.rejects(openStudy(at("in"), { out: at("out") }), /another study/);
  }),
);

Deno.test(
  "the index folds an event's many warnings into one line",
  inFolder(async (at) => {
    catalogue(at, ["a"]);
    for (let n = 0; n < 84; n++) Deno.writeTextFileSync(at("in", "a", `${n}.sac`), "damaged");
    await run(at);
    const page = Deno.readTextFileSync(at("out", "index.html"));
    assert.match(page, /<summary>84 warnings<\/summary>.*83\.sac/s);
    assert.doesNotMatch(page.replace(/<details>.*<\/details>/s, ""), /cannot read/);
  }),
);

import assert from "node:assert/strict";
import { measure, open, openStudy, save, writeSac } from "../../mod.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { aimbat, contentsOf, inFolder, succeeds, writeTraces } from "../command.ts";
import { measured, pulses } from "../pulses.ts";

const DELAYS = [0, 0.1, -0.2, 0.3, 0.5, 0.2];

Deno.test(
  "a script writes the same bytes as export and report",
  inFolder(async (at) => {
    const data = writeTraces(at("data"), syntheticEvent({ stations: 8 }).traces);
    const first = await open(data);
    first.auto();
    await save(first, at("recipe.json"));
    const event = await open(data, { recipe: at("recipe.json") });
    const input = [data, "--recipe", at("recipe.json")];
    const cases: [string, object, string][] = [
      ["a.csv", {}, "csv"],
      ["a.mcp", { layout: "1.0.7" }, "mcp --layout 1.0.7"],
      ["a.pkl.gz", {}, "pkl"],
      ["a.ttr", { corrections: ["ellipticity"] }, "fmtomo --corrections ellipticity"],
      ["sac", { format: "sac" }, "sac"],
    ];
    for (const [name, options, flags] of cases) {
      await save(event, at("script", name), options);
      await succeeds(
        "export",
        ...input,
        "-o",
        at("command", name),
        "--format",
        ...flags.split(" "),
      );
    }
    await save(event, at("script", "a.html"));
    await succeeds("report", ...input, "-o", at("command", "a.html"));
    assert.equal(Object.keys(contentsOf(at("script"))).length, 6);
    assert.deepEqual(contentsOf(at("script")), contentsOf(at("command")));
    assert.deepEqual(contentsOf(at("script", "sac")), contentsOf(at("command", "sac")));
  }),
);

Deno.test(
  "a SAC export keeps the byte order of the files that were read",
  inFolder(async (at) => {
    for (const trace of pulses(DELAYS)) {
      await writeSac(trace, at("data", trace.file), { byteOrder: "big" });
    }
    const event = await open(at("data"));
    event.mccc();
    await save(event.fork(), at("out"), { format: "sac" });
    const [before, after] = ["data", "out"].map((folder) => contentsOf(at(folder))["S04.sac"]);
    assert.notDeepEqual(after, before);
    assert.deepEqual(after.subarray(632), before.subarray(632));
  }),
);

Deno.test(
  "save replaces no input, but for a saved event by itself",
  inFolder(async (at) => {
    const before = contentsOf(writeTraces(at("data"), pulses(DELAYS)));
    const event = await open(at("data"));
    event.mccc();
    await assert.rejects(save(event, at("data"), { format: "sac" }), /would replace the input/);
    await assert.rejects(save(event, at("data", "S01.sac"), { format: "aimbat" }), /would replace/);
    assert.deepEqual(contentsOf(at("data")), before);

    for (const name of ["a.pkl", "a.aimbat"]) await save(event, at(name));
    await assert.rejects(save(await open(at("a.pkl")), at("a.pkl")), /would replace the input/);
    const again = await open(at("a.aimbat"));
    again.deselect("S01.sac");
    await save(again, at("a.aimbat"));
    assert.equal((await open(at("a.aimbat"))).arrivals()[1].selected, false);
  }),
);

Deno.test(
  "save refuses an option that it could not honour, and writes nothing",
  inFolder(async (at) => {
    const event = await measured(pulses(DELAYS));
    for (
      const [name, options, message] of [
        ["a.txt", {}, /cannot tell the format/],
        ["a", { format: "SAC" }, /no format "SAC"/],
        ["a.mcp", { layout: "1.0" }, /no layout "1.0"/],
        ["a.csv", { layout: "1.0.7" }, /for the format mcp/],
        ["a.csv", { corrections: ["station"] }, /for the format fmtomo/],
        ["a.ttr", { corrections: "station" }, /not a list/],
        ["a.ttr", { corrections: ["crust"] }, /no correction "crust"/],
      ] as const
    ) await assert.rejects(save(event, at(name), options as never), message);
    assert.deepEqual(contentsOf(at()), {});
  }),
);

Deno.test(
  "a study exports alike from a script and the command, and says when it is behind",
  inFolder(async (at) => {
    writeTraces(at("events", "a"), syntheticEvent({ stations: 8 }).traces);
    await succeeds("batch", at("events"), "--auto", "--out", at("results"));
    await succeeds("export", at("results"), "--format", "csv", "-o", at("all.csv"));
    const table = at("results", "arrivals.csv");
    assert.equal(Deno.readTextFileSync(at("all.csv")), Deno.readTextFileSync(table));
    const { stderr } = await aimbat("export", at("results"), "--format", "csv", "-o", table);
    assert.match(stderr, /would replace the input/);

    const study = await openStudy(at("results"));
    await save(study, at("script.csv"));
    assert.equal(Deno.readTextFileSync(at("script.csv")), Deno.readTextFileSync(table));
    await assert.rejects(save(study, at("results", "events.csv")), /a study's table/);
    await save(study, at("script"), { format: "fmtomo", corrections: ["ellipticity"] });
    const flags = ["--format", "fmtomo", "--corrections", "ellipticity", "-o", at("command")];
    assert.doesNotMatch((await succeeds("export", at("results"), ...flags)).stderr, /behind/);
    assert.equal(Object.keys(contentsOf(at("script"))).length, 3);
    assert.deepEqual(contentsOf(at("script")), contentsOf(at("command")));

    const event = await study.event("a");
    event.deselect("XX.S004");
    await save(event, at("results", "a", "event.aimbat"));
    assert.match((await succeeds("export", at("results"), ...flags)).stderr, /are behind/);
  }),
);

Deno.test(
  "a script measures to the same bytes as the command, also where the headers hold picks",
  inFolder(async (at) => {
    const first = await measure(syntheticEvent({ stations: 8 }).traces, { window: [-8, 8] });
    await save(first, at("data"), { format: "sac" });
    const flags = "--auto --fine-window -1 3 --exclude XX.S004 --band 0.05 2 --minima 0.4 0.4 0";
    await succeeds("measure", at("data"), "-o", at("command"), ...flags.split(" "));
    const event = await measure(at("data"), {
      auto: true,
      fineWindow: [-1, 3],
      exclude: ["XX.S004"],
      filter: { low: 0.05, high: 2 },
      minima: { ccc: 0.4, snr: 0.4, coh: 0 },
    });
    const written = contentsOf(at("command"));
    assert.equal(Object.keys(written).length, 4);
    for (const name of Object.keys(written)) await save(event, at("script", name));
    assert.deepEqual(contentsOf(at("script")), written);
  }),
);

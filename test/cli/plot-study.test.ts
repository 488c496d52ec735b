import assert from "node:assert/strict";
import { writeSyntheticStudy } from "../../example/synthetic-study.ts";
import { compose, openStudy, plot } from "../../mod.ts";
import { aimbat, inFolder, succeeds } from "../command.ts";

Deno.test(
  "a study's figures are the same from the command and from the library",
  inFolder(async (at) => {
    const { events: [{ name }] } = writeSyntheticStudy(at("events"), {
      events: 4,
      aftershocks: 3,
      stations: 12,
      rolling: false,
    });
    const study = await openStudy(at("events"), { out: at("results") });
    await study.measure({ auto: true, jobs: 1 });
    const drawn = async (input, ...flags) => {
      await succeeds("plot", input, ...flags, "-o", at("figure.svg"));
      return Deno.readTextFileSync(at("figure.svg"));
    };

    const kinds = ["terms", "directions", "events", "history", "repeats"];
    const all = compose(kinds.map((kind) => plot(study, kind)), { columns: 2 });
    assert.ok(await drawn(at("results"), "--kind", ...kinds, "--columns", 2) === await all.svg());
    const one = plot(study, "directions", {
      stations: "S003",
      minGrade: "C",
      phase: "P",
      title: "One",
    });
    const flags = ["--stations", "S003", "--min-grade", "C", "--phase", "P", "--title", "One"];
    assert.ok(await drawn(at("results"), "--kind", "directions", ...flags) === await one.svg());
    assert.ok((await one[Symbol.for("Jupyter.display")]())["image/png"]);

    const event = await study.event(name);
    const filtered = await plot(event, "p1", { band: [0.1, 0.4] }).svg();
    assert.ok(
      await drawn(at("results", name, "event.aimbat"), "--kind", "p1", "--band", 0.1, 0.4) ===
        filtered,
    );
    assert.ok(await plot(event, "p1").svg() !== filtered);

    assert.throws(() => plot(study, "terms", { range: [0, 1] }), /no option "range"/);
    for (
      const [input, words, ...flags] of [
        [at("results"), /holds a study/, "--kind", "section"],
        [at("results"), /--sort is not for/, "--kind", "terms", "--sort", "i"],
        [at("results", name), /is a figure of a study/, "--kind", "terms"],
      ]
    ) {
      const { code, stderr } = await aimbat("plot", input, ...flags, "-o", at("wrong.svg"));
      assert.equal(code, 2);
      assert.match(stderr, words);
    }
  }),
);

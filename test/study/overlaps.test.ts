import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { openStudy, save } from "../../mod.ts";
import { inFolder, readCsv, writeTraces } from "../command.ts";
import { catalogue, editorOf, quietly, refresh, run, writeEvent } from "./catalogue.ts";
import { folderAt } from "../../src/batch/folder.ts";

Deno.test(
  "a doubtful wave within a larger earthquake's is named, and left out until it is accepted",
  inFolder(async (at) => {
    const { traces } = syntheticEvent({ stations: 8, bad: {} });
    writeTraces(at("in", "main"), traces);
    // Two minutes later, with an origin that puts its wave 14 s early.
    writeTraces(
      at("in", "after"),
      traces.map(({ headers, ...trace }) => (
        {
          ...trace,
          headers: {
            ...headers,
            nzmin: headers.nzmin + 2,
            mag: 5.5,
            o: headers.o + 14,
            t0: headers.t0 + 14,
          },
        }
      )),
    );
    const said = await run(at, { auto: true });
    assert.match(
      said,
      /after is left out of the tables: it arrives within the waves of main, 13\d s after/,
    );
    assert.equal(readCsv(at("out", "arrivals.csv")).length, 8);
    editorOf(at("out"), "after").store({ verdict: "accepted" });
    refresh(at("out"));
    assert.equal(readCsv(at("out", "arrivals.csv")).length, 16);
  }),
);

Deno.test(
  "a rejected event guides no other, and does again once the verdict is taken back",
  inFolder(async (at) => {
    catalogue(at, ["a", "b", "c"]);
    await run(at, { auto: true, passes: 2 });
    const guiding = () => {
      const folder = folderAt(at("out"));
      return folder.known(folder.manifest().events[0].model).histories.values().next().value.event
        .length;
    };
    for (const [verdict, count] of [["rejected", 2], [null, 3]]) {
      editorOf(at("out"), "b").store({ verdict });
      refresh(at("out"));
      assert.equal(guiding(), count);
    }
  }),
);

Deno.test(
  "an export says that it holds an event of grade D",
  inFolder(async (at) => {
    writeEvent(at("in", "a"), 1, { bad: { noise: 7 } });
    await run(at, { window: [-5, 5] });
    const said = await quietly(async () => save(await openStudy(at("out")), at("x.csv")));
    assert.match(said, /hold 1 event of grade D.*minGrade: "C"/s);
  }),
);

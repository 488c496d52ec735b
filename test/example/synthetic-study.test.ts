import assert from "node:assert/strict";
import { syntheticStudy, writeSyntheticStudy } from "aimbat-ts/example/study";
import { openStudy } from "../../mod.ts";
import { mean, rms } from "../../src/signal/vectors.ts";
import { inFolder } from "../command.ts";
import { quietly } from "../study/catalogue.ts";

const SMALL = { events: 8, stations: 12, aftershocks: 3 };

Deno.test("a seed gives one study, whose array rolls", () => {
  const { events } = syntheticStudy(SMALL);
  assert.deepEqual(syntheticStudy(SMALL).events, events);
  assert.notDeepEqual(syntheticStudy({ ...SMALL, seed: 2 }).events, events);
  const ends = ({ truth }) => [truth[0].station, truth.at(-1).station];
  assert.deepEqual([events[0], events[7]].map(ends), [["XX.S001", "XX.S008"], [
    "XX.S005",
    "XX.S012",
  ]]);
  assert.throws(() => syntheticStudy({ events: 2.5 }), /events is 2.5/);
});

Deno.test(
  "the corrected residuals of the written study are its true delays",
  inFolder(async (at) => {
    const { events } = writeSyntheticStudy(at("in"), SMALL);
    const study = await openStudy(at("in"), { out: at("out") });
    const said = await quietly(() => study.measure({ auto: true, jobs: 1 }));
    assert.doesNotMatch(said, /warning|passed over/);
    const measured = [...Map.groupBy(study.arrivals(), ({ event }) => event).values()];
    events.forEach(({ truth }, e) => {
      const errors = measured[e].map((row, i) =>
        row.residual_s - row.elevation_correction_s - row.ellipticity_correction_s -
        truth[i].delay - truth[i].clock
      );
      assert.ok(rms(errors.map((error) => error - mean(errors))) < 0.015, `event ${e}`);
    });

    writeSyntheticStudy(at("in"), SMALL);
    assert.throws(() => writeSyntheticStudy(at("in"), { ...SMALL, seed: 2 }), /not of this study/);
    assert.throws(() => writeSyntheticStudy(at("out"), SMALL), /not of this study/);
  }),
);

import assert from "node:assert/strict";
import { save } from "../../mod.ts";
import { aimbat, inFolder, succeeds, writeTraces } from "../command.ts";
import { measured, smallTraces } from "../measurement/events.ts";

const listed = async (path) => JSON.parse((await succeeds("info", path, "--json")).stdout);

Deno.test(
  "info lists the traces as stored, without resampling",
  inFolder(async (at) => {
    const traces = smallTraces({ stations: 2, sampleRates: [20, 50] });
    traces[1].headers.kuser0 = "False";
    const list = await listed(writeTraces(at(), traces));
    traces.forEach(({ file, headers, samples }, i) => {
      const { npts, kstnm, t1, selected, delta, sum } = list[i];
      assert.deepEqual(
        [list[i].file, npts, kstnm, t1, selected],
        [file, samples.length, headers.kstnm, null, i === 0],
      );
      assert.ok(Math.abs(delta - [0.05, 0.02][i]) < 1e-8);
      assert.ok(Math.abs(sum - samples.reduce((a, b) => a + b, 0)) < 1e-6);
    });
  }),
);

Deno.test(
  "info shows a saved event's picks, and refuses a damaged one",
  inFolder(async (at) => {
    const [event, path] = [await measured(), at("e.aimbat")];
    event.deselect("S002");
    await save(event, path);
    const picks = ({ t3, selected }) => [t3.toFixed(3), selected];
    assert.deepEqual((await listed(path)).map(picks), event.arrivals().map(picks));
    Deno.truncateSync(path, 5000);
    const { code, stderr } = await aimbat("info", path);
    assert.equal(code, 1);
    assert.match(stderr, /e\.aimbat: the zip is damaged/);
  }),
);

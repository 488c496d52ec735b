import assert from "node:assert/strict";
import { fetchStudy } from "../../mod.ts";
import { aimbat, BARE_ENV, commandLine, inFolder, readCsv, succeeds } from "../command.ts";
import { exampleHoldings, startCentre } from "../fetch/fdsn/centre.ts";

/** Both services are the test centre's, so that no default centre is reached. */
const call = ({ url }, out) => [
  ...["fetch", "--centre", url, "--event-centre", url, "--out", out],
  ..."--network XX --start 2020-03-01 --end 2020-04-01 --min-magnitude 5.8".split(" "),
  ..."--distance 30 95 --phase P S".split(" "),
];

Deno.test(
  "fetch, prepare and batch lead from a question to the true delays",
  inFolder(async (at) => {
    const holdings = exampleHoldings({ events: 2 });
    await using centre = await startCentre(holdings, { shuffle: true });
    await succeeds(...call(centre, at("raw")));
    await succeeds("prepare", at("raw"), "--phase", "P", "--component", "Z", "--out", at("events"));
    await succeeds("batch", at("events"), "--auto", "--passes", 2, "--out", at("results"));
    const events = Map.groupBy(readCsv(at("results", "arrivals.csv")), ({ event }) => event);
    assert.equal(events.size, 2);
    for (const [day, rows] of [...events.keys()].sort().map((name) => events.get(name)).entries()) {
      const errors = holdings.truth.map(({ station, arrival }) => {
        const row = rows.find((row) => `XX.${row.station}` === station);
        return (Date.parse(row.arrival_utc) - holdings.origins[day]) / 1000 - arrival;
      });
      assert.ok(Math.max(...errors) - Math.min(...errors) < 0.05, errors.join(" "));
    }
  }),
);

Deno.test(
  "a run that is killed goes on, in the library too, with the request that had no answer",
  inFolder(async (at) => {
    await using centre = await startCentre(exampleHoldings({ events: 3, stations: 1 }));
    let count = 0;
    centre.options.fault = ({ service }) => service === "dataselect" && ++count === 2 && "silent";
    const child = new Deno.Command(Deno.execPath(), {
      args: commandLine(...call(centre, at("raw"))),
      env: BARE_ENV,
      stderr: "piped",
    }).spawn();
    let said = "";
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      if ((said += text).includes("[3/4]")) child.kill("SIGKILL");
    }
    await child.status;
    assert.match(said, /3 events, 1 station: about .* left\)/s);
    const unanswered = centre.requests.splice(0).find(({ status }) => status === "silent");
    const { events, failures } = await fetchStudy({
      ...{ centre: centre.url, eventCentre: centre.url, out: at("raw"), network: "XX" },
      ...{ start: "2020-03-01", end: new Date("2020-04-01"), minMagnitude: 5.8 },
      ...{ distance: [30, 95], phase: ["P", "S"] },
    });
    assert.deepEqual([events.length, failures], [3, []]);
    assert.deepEqual(centre.requests.map(({ body }) => body), [unanswered.body]);
  }),
);

Deno.test(
  "a dry run prints its estimate, a failure exits with 1, and a wrong call with 2",
  inFolder(async (at) => {
    await using centre = await startCentre(exampleHoldings(), { lacks: ["dataselect"] });
    const { stdout } = await succeeds(...call(centre, at("raw")), "--dry-run");
    assert.match(stdout, /^1 event, 6 stations: about [\d.]+ MB/);
    const failed = await aimbat(...call(centre, at("raw")));
    assert.equal(failed.code, 1);
    assert.match(failed.stderr, /no such service.*failures\.csv/s);
    assert.equal((await aimbat(...call(centre, at("raw")), "--depth", 700, 0)).code, 2);
  }),
);

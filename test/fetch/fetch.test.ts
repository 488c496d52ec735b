import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { UsageError } from "../../src/errors.ts";
import { readQuakeml } from "../../src/formats/xml/quakeml.ts";
import { fetchInto } from "../../src/fetch/fetch.ts";
import { interrupt } from "../../src/io/interrupt.ts";
import { inFolder, readCsv } from "../command.ts";
import { atFirst, exampleHoldings, startCentre } from "./fdsn/centre.ts";
import { eventsIn, formatEvents, recordsIn } from "./fdsn/holdings.ts";

/** Every call names the test centre for both services, so that no default centre is reached. */
async function fetchFrom(centre, out, more = {}) {
  const said = [];
  const say = (line) => said.push(line);
  const before = centre.requests.length;
  const result = await fetchInto(
    {
      centre: centre.url,
      eventCentre: centre.url,
      network: "XX",
      start: "2020-03-01",
      end: "2020-04-01",
      phase: "P",
      out,
      ...more,
    },
    { progress: say, plan: say, note: say, warn: say },
  );
  return { ...result, said: said.join("\n"), requests: centre.requests.slice(before) };
}

const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
const ofData = ({ service }) => service === "dataselect";
const textsOf = (files) =>
  files.flatMap(recordsIn).map(({ bytes }) => new Uint8Array(bytes).toBase64()).sort();
const recordsUnder = (raw) =>
  textsOf(
    filesIn(`${raw}/waveforms`).filter((name) => name.endsWith(".mseed"))
      .map((name) => Deno.readFileSync(`${raw}/waveforms/${name}`)),
  );
const withCentre = (size, options, body) =>
  inFolder(async (at) => {
    const holdings = exampleHoldings(size);
    await using centre = await startCentre(holdings, options);
    await body(centre, at, holdings);
  });

Deno.test(
  "the centre's records arrive unchanged, and a second run asks for nothing",
  withCentre({ events: 3 }, { shuffle: true }, async (centre, at, holdings) => {
    const first = await fetchFrom(centre, at("raw"), { minMagnitude: 6.5, distance: [30, 95] });
    assert.match(first.said, /^2 events, 6 stations: about [\d.]+ MB to fetch, in 3 requests/);
    assert.deepEqual(first.events.map((name) => name.slice(0, 9)), ["2020.074.", "2020.075."]);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed.slice(0, 12)));
    const stored = Deno.readTextFileSync(at("raw", "events", `${first.events[1]}.xml`));
    assert.deepEqual(readQuakeml(stored).origins, readQuakeml(holdings.quakeml[1]).origins);

    // 120 s to keep and 200 s to remove the response, either side of the true arrival.
    // The events are asked for at once, so their requests come in either order.
    const lines = first.requests.filter(ofData).flatMap(({ lines }) => lines);
    assert.equal(lines.length, 2 * 6 * 3);
    for (const { station, start, end } of lines) {
      const { arrival } = holdings.truth.find((row) => row.station === `XX.${station}`);
      const origin = holdings.origins.findLast((time) => time < start);
      for (const reach of [arrival - (start - origin) / 1000, (end - origin) / 1000 - arrival]) {
        assert.ok(reach > 320 && reach < 330, `${reach} s`);
      }
    }
    const second = await fetchFrom(centre, at("raw"), { minMagnitude: 6.5, distance: [30, 95] });
    assert.deepEqual([second.requests, second.events], [[], first.events]);
  }),
);

Deno.test(
  "a dry run asks for no waveform and writes nothing",
  withCentre({}, {}, async (centre, at) => {
    const { requests, megabytes } = await fetchFrom(centre, at("raw"), { dryRun: true });
    assert.deepEqual([requests.filter(ofData), filesIn(at())], [[], []]);
    assert.ok(megabytes > 0.5 && megabytes < 1.5);
  }),
);

Deno.test(
  "a new phase asks only for its own windows, and no data is asked again only when told",
  withCentre({ stations: 2 }, {}, async (centre, at) => {
    const p = await fetchFrom(centre, at("raw"));
    const both = { phase: ["P", "S"] };
    const s = await fetchFrom(centre, at("raw"), both);
    assert.deepEqual(s.requests.map(({ status }) => status), [204]);
    assert.ok(s.requests[0].lines[0].start >= p.requests.find(ofData).lines[0].end);
    assert.deepEqual((await fetchFrom(centre, at("raw"), both)).requests, []);
    const again = await fetchFrom(centre, at("raw"), { ...both, askAgain: true });
    assert.deepEqual(again.requests.filter(ofData).map(({ body }) => body), [s.requests[0].body]);
  }),
);

Deno.test(
  "a deleted file is fetched again, after a log that was cut in mid-line",
  withCentre({ events: 2, stations: 2 }, {}, async (centre, at, holdings) => {
    const { events } = await fetchFrom(centre, at("raw"));
    Deno.removeSync(at("raw", "waveforms", events[1]), { recursive: true });
    Deno.writeTextFileSync(at("raw", "requests.jsonl"), '\n{"time":"20', { append: true });
    assert.equal((await fetchFrom(centre, at("raw"))).requests.length, 1);
    assert.equal((await fetchFrom(centre, at("raw"))).requests.length, 0);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
  }),
);

for (
  const [what, options] of Object.entries({
    "status 413": { mostLines: 4 },
    "status 500 for a large request": { mostLines: 2, tooLarge: 500 },
    "a cut answer": { fault: atFirst(1, "cut") },
    "a busy centre": { fault: atFirst(1, { status: 503, headers: { "Retry-After": "1" } }) },
    "a list of channels that is too long": { fault: atFirst(1, { status: 413 }, "station") },
  })
) {
  Deno.test(
    `every record arrives once in spite of ${what}`,
    withCentre({ stations: 2 }, options, async (centre, at, holdings) => {
      assert.deepEqual((await fetchFrom(centre, at("raw"))).failures, []);
      assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
    }),
  );
}

Deno.test(
  "a station that fails costs only itself, is listed, and is all that the next run asks for",
  withCentre({ stations: 3 }, {}, async (centre, at, holdings) => {
    centre.options.fault = (r) => ofData(r) && r.body.includes("S002") ? { status: 400 } : null;
    await fetchFrom(centre, at("raw"));
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed.toSpliced(1, 1)));
    assert.deepEqual(
      readCsv(at("raw", "failures.csv")).map(({ channel }) => channel).sort(),
      ["XX.S002..BHE", "XX.S002..BHN", "XX.S002..BHZ"],
    );
    centre.options.fault = undefined;
    const { requests } = await fetchFrom(centre, at("raw"));
    assert.deepEqual(requests.flatMap((r) => r.lines.map((l) => l.station)), Array(3).fill("S002"));
    assert.ok(!filesIn(at("raw")).includes("failures.csv"));
  }),
);

Deno.test(
  "a catalogue over the cap is whole, whether the service refuses or cuts it in silence",
  withCentre({ events: 3, stations: 1 }, { mostEvents: 2 }, async (centre, _, holdings) => {
    const count = async () => (await fetchFrom(centre, undefined, { dryRun: true })).events.length;
    assert.equal(await count(), 3);
    const all = holdings.quakeml.flatMap(eventsIn);
    for (const events of [all, all.toReversed()]) {
      centre.options.fault = ({ service, parameters: { starttime, endtime } }) => {
        const [start, end] = [starttime, endtime].map((time) => Date.parse(`${time}Z`));
        const some = events.filter(({ time }) => time >= start && time <= end).slice(0, 2);
        if (service === "event") return { status: 200, body: formatEvents(some) };
      };
      assert.equal(await count(), 3);
    }
  }),
);

Deno.test(
  "what the first centre lacks comes from the second, and nothing comes twice",
  withCentre({ stations: 3 }, {}, async (full, at, holdings) => {
    await using partial = await startCentre({ ...holdings, miniseed: holdings.miniseed.slice(1) });
    const { requests } = await fetchFrom(full, at("raw"), { centre: [partial.url, full.url] });
    assert.deepEqual(
      requests.flatMap((r) => r.body ? r.lines : []).map((l) => l.station),
      Array(3).fill("S001"),
    );
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
  }),
);

Deno.test(
  "a routing service leads to the node that has the network, and is asked once",
  withCentre({ stations: 2 }, {}, async (node, at, holdings) => {
    await using router = await startCentre({}, { routes: [{ network: "XX", url: node.url }] });
    const options = { centre: `${router.url}/eidaws/routing/1` };
    await fetchFrom(node, at("raw"), options);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
    assert.deepEqual((await fetchFrom(node, at("raw"), options)).requests, []);
    assert.equal(router.requests.length, 2);
  }),
);

Deno.test(
  "credentials open what was left out in silence, and are stored nowhere",
  withCentre(
    { stations: 2 },
    { users: { ann: "s3cret" }, restricted: ["S002"] },
    async (centre, at, holdings) => {
      await fetchFrom(centre, at("raw"));
      assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed.slice(0, 1)));
      Deno.writeTextFileSync(at("login"), `${centre.url} ann s3cret`);
      const { said } = await fetchFrom(centre, at("raw"), { credentials: at("login") });
      assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
      assert.doesNotMatch(
        said + Deno.readTextFileSync(at("raw", "requests.jsonl")),
        /s3cret|\bann\b/,
      );
    },
  ),
);

Deno.test(
  "events come by id or from a file, in which a bad entry costs only itself",
  withCentre({ events: 2, stations: 1 }, {}, async (centre, at, holdings) => {
    const undated = { start: undefined, end: undefined };
    const byId = await fetchFrom(centre, at("raw"), { ...undated, eventId: ["ev1", "ev9"] });
    assert.match(byId.events.join(), /^2020\.075[\d.]+$/);
    assert.deepEqual(byId.failures.map(({ cause }) => cause), ["it has no event ev9"]);

    const bare = { xml: '<event publicID="smi:local/🌋é"/>' };
    Deno.writeTextFileSync(
      at("q.xml"),
      formatEvents([bare, ...holdings.quakeml.flatMap(eventsIn)]),
    );
    const { said, requests } = await fetchFrom(centre, at("raw"), {
      ...undated,
      events: at("q.xml"),
    });
    assert.match(said, /left out.*🌋é/);
    assert.equal(requests.filter(ofData).length, 1);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
  }),
);

Deno.test(
  "names in an answer choose no path",
  inFolder(async (at) => {
    const holdings = exampleHoldings({ stations: 2 });
    holdings.quakeml = [holdings.quakeml[0].replaceAll("event/ev0", "../../../out")];
    holdings.stationXml = [holdings.stationXml[0].replace('"S002"', '"../../out"')];
    await using centre = await startCentre(holdings);
    const { stations, said } = await fetchFrom(centre, at("a", "b", "raw"));
    assert.deepEqual(stations, ["XX.S001"]);
    assert.match(said, /is left out: its codes/);
    assert.deepEqual(filesIn(at()).filter((name) => name.includes("out")), []);
  }),
);

Deno.test(
  "a wrong question is refused before any request, and an empty one says what to widen",
  withCentre({ stations: 1 }, {}, async (centre, at) => {
    for (
      const wrong of [
        { phase: "p" },
        { network: undefined },
        { network: "X X" },
        { start: "1 April" },
        { start: "2021-01-01" },
        { end: undefined },
        { distance: [95, 30] },
        { minMagnitude: "6" },
        { out: undefined },
      ]
    ) await assert.rejects(fetchFrom(centre, at("raw"), wrong), UsageError);
    assert.deepEqual([centre.requests, filesIn(at())], [[], []]);
    await assert.rejects(fetchFrom(centre, at("raw"), { network: "YY" }), /no stations fit/);
    await assert.rejects(fetchFrom(centre, at("raw"), { minMagnitude: 9 }), /no events fit/);
    await assert.rejects(fetchFrom(centre, at("raw"), { phase: "Pdiff" }), /reaches no station/);
  }),
);

Deno.test(
  "a fetch that a notebook interrupts goes on when it is run again",
  inFolder(async (at) => {
    const holdings = exampleHoldings({ events: 2 });
    let asked = 0;
    const fault = (request) => void (ofData(request) && asked++ === 0 && interrupt());
    await using centre = await startCentre(holdings, { fault });
    await assert.rejects(fetchFrom(centre, at("raw")), /interrupted/);
    assert.deepEqual((await fetchFrom(centre, at("raw"))).failures, []);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
  }),
);

Deno.test(
  "a stream that is routed by date comes from both centres, also across the change",
  inFolder(async (at) => {
    const holdings = exampleHoldings({ events: 3, stations: 1 });
    const change = holdings.origins[1] + 1000 * Math.round(holdings.truth[0].arrival);
    const records = holdings.miniseed.flatMap(recordsIn);
    const holding = (test) => ({ ...holdings, miniseed: records.filter(test).map((r) => r.bytes) });
    await using early = await startCentre(holding(({ start }) => start < change));
    await using late = await startCentre(holding(({ start }) => start >= change));
    await using router = await startCentre({}, {
      routes: [
        { network: "XX", url: early.url, end: change },
        { network: "XX", url: late.url, start: change },
      ],
    });
    const options = { centre: `${router.url}/eidaws/routing/1` };
    assert.deepEqual((await fetchFrom(early, at("raw"), options)).failures, []);
    assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
    assert.deepEqual([early, late].map((node) => node.requests.filter(ofData).length), [2, 2]);
    assert.deepEqual((await fetchFrom(early, at("raw"), options)).requests, []);
  }),
);

Deno.test(
  "an event that prefers no magnitude goes by its moment magnitude, or else its largest",
  withCentre({ stations: 1 }, {}, async (centre, at, holdings) => {
    const sized = (sizes) =>
      holdings.quakeml[0].replace(/<preferredMagnitudeID>.*?<\/preferredMagnitudeID>/, "").replace(
        /<magnitude .*<\/magnitude>/s,
        Object.entries(sizes).map(([type, value]) =>
          `<magnitude><mag><value>${value}</value></mag><type>${type}</type></magnitude>`
        ).join(""),
      );
    const sizeOf = (sizes) => readQuakeml(sized(sizes)).origins[0].magnitude;
    assert.equal(sizeOf({ mb: 5.9, MS: 7, Mww: 6.8 }), 6.8);
    assert.equal(sizeOf({ Mw: "large", mb: 5.9, MS: 7 }), 7);
    const body = sized({ mb: 5.9, Mw: 6.8 });
    centre.options.fault = ({ service }) => service === "event" ? { status: 200, body } : null;
    assert.equal((await fetchFrom(centre, at("raw"), { minMagnitude: 6 })).events.length, 1);
  }),
);

const JWT = "eyJhbGciOiJub25lIn0.eyJzdWIiOiJhbm4ifQ.c2lnbmVk";

for (const [kind, words] of Object.entries({ password: "ann s3cret", JWT })) {
  Deno.test(
    `a ${kind} opens what an EIDA token did not, at a centre that takes none`,
    withCentre(
      { stations: 2 },
      { users: { ann: "s3cret" }, jwt: JWT, restricted: ["S002"] },
      async (centre, at, holdings) => {
        const token = "-----BEGIN PGP MESSAGE-----\nabc\n-----END PGP MESSAGE-----\n";
        const fetchWith = (text) => {
          Deno.writeTextFileSync(at("login"), text);
          return fetchFrom(centre, at("raw"), { credentials: at("login") });
        };
        await fetchWith(token);
        assert.deepEqual((await fetchWith(token)).requests, []);
        await fetchWith(`${token}${centre.url} ${words}`);
        assert.deepEqual(recordsUnder(at("raw")), textsOf(holdings.miniseed));
        assert.ok(!Deno.readTextFileSync(at("raw", "requests.jsonl")).includes(words));
        for (const bare of [JWT, JSON.stringify({ access_token: JWT }, null, 2)]) {
          await assert.rejects(fetchWith(bare), /holds a JWT.*\n.*CENTRE JWT/);
        }
      },
    ),
  );
}

Deno.test(
  "waveforms without responses are a failure, until the centre sends them",
  withCentre({ stations: 2 }, {}, async (centre, at, holdings) => {
    const body = holdings.stationXml[0].replace(/<Response>.*?<\/Response>/s, "<Response/>");
    for (const [answer, count] of [[{ status: 204 }, 6], [{ status: 200, body }, 1]]) {
      centre.options.fault = ({ parameters }) => parameters.level === "response" ? answer : null;
      const { failures, said } = await fetchFrom(centre, at("raw"));
      assert.equal(failures.length, count);
      assert.match(said, /sent no response for waveforms.*XX\.S001/);
    }
    centre.options.fault = undefined;
    const { failures, requests } = await fetchFrom(centre, at("raw"));
    assert.deepEqual([failures, requests.map(({ lines }) => lines.length)], [[], [1]]);
  }),
);

Deno.test(
  "a region across 180° is asked for in two halves",
  withCentre({ stations: 2 }, {}, async (centre, at) => {
    const { stations, requests } = await fetchFrom(centre, at("raw"), {
      region: [-90, 90, 179, 178],
      dryRun: true,
    });
    const sides = requests.filter(({ service }) => service === "station")
      .map(({ parameters }) => `${parameters.minlongitude} ${parameters.maxlongitude}`);
    assert.deepEqual([sides.sort(), stations.length], [["-180 178", "179 180"], 2]);
  }),
);

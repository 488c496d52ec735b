/** ObsPy's client proves the test centre, and its requests are the pattern for ours. */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { findCentre } from "../../../src/fetch/fdsn/centres.ts";
import { Client } from "../../../src/fetch/fdsn/client.ts";
import { testNeeding } from "../../needs.ts";
import { hasObspy } from "../../obspy.ts";
import { exampleHoldings, startCentre } from "./centre.ts";

const SCRIPT = `
import io, json, sys
from obspy import UTCDateTime as T
from obspy.clients.fdsn import Client, RoutingClient
from obspy.io.quakeml.core import _validate
from obspy.io.stationxml.core import validate_stationxml
url, faulty, router = sys.argv[1:]
client, t, out = Client(url), T("2020-03-14T09:26:53.58"), {}
bulk = [("XX", "S001", "", "BH?", t, t + 3600), ("XX", "S002", "", "BHZ", t, t + 3600)]
def raw(ask, *args, **more):
    file = io.BytesIO()
    ask(*args, filename=file, **more)
    return io.BytesIO(file.getvalue())
def failure(ask, *args, **more):
    try: ask(*args, **more)
    except Exception as error: return type(error).__name__
ids = lambda stream: sorted(f"{trace.id} {len(trace)}" for trace in stream.merge())

events = client.get_events(starttime=t - 1, endtime=t + 1e6, minmagnitude=6.45, orderby="time-asc")
out["magnitudes"] = [event.magnitudes[0].mag for event in events]
out["depth"] = events[0].origins[0].depth
out["byId"] = str(client.get_events(eventid="ev2")[0].origins[0].time)
found = client.get_stations(network="XX", station="S001,S002", location="", channel="BH?",
                            starttime=t, level="channel")
out["channels"] = len(found.get_contents()["channels"])
inventory = client.get_stations_bulk(bulk, level="response")
out["poles"] = len(inventory.get_response("XX.S002..BHZ", t).get_paz().poles)
stream = client.get_waveforms_bulk(bulk)
out["traces"] = ids(stream)
middle = stream[0].stats.starttime + 100
out["seconds"] = round(len(client.get_waveforms("XX", "S001", "", "BHZ", middle, middle + 10)[0]) / 40)
out["valid"] = [_validate(raw(client.get_events))] + [
    validate_stationxml(raw(client.get_stations, level=level))[0]
    for level in ("network", "station", "channel", "response")]
out["routed"] = ids(RoutingClient("eida-routing", url=router).get_waveforms_bulk(bulk))

other = Client(faulty)
out["services"] = sorted(name for name in other.services if name in ("event", "station", "dataselect"))
ask = lambda client, station: client.get_waveforms_bulk([("XX", station, "", "BHZ", t, t + 3600)])
out["failures"] = [failure(other.get_waveforms_bulk, bulk)] + [
    failure(ask, other, station) for station in ("NONE", "S003", "F429", "F500", "F503")]
out["restricted"] = ids(ask(Client(faulty, user="ada", password="secret"), "S003"))
out["token"] = other._has_eida_auth
out["redirected"] = ids(ask(other, "S002"))
print(json.dumps(out))
`;

testNeeding({ ObsPy: hasObspy() }, "ObsPy's client", async (test) => {
  const held = exampleHoldings({ events: 3, stations: 3 });
  await using centre = await startCentre(held, { shuffle: true });
  await using faulty = await startCentre(held, {
    lacks: ["event"],
    mostLines: 1,
    restricted: ["S003"],
    users: { ada: "secret" },
    token: "any",
    fault: ({ lines: [{ station = "" } = {}], path }) =>
      station === "S002"
        ? { status: 307, headers: { Location: centre.url + path } }
        : station.startsWith("F") && { status: +station.slice(1) },
  });
  await using router = await startCentre({}, { routes: [{ network: "XX", url: centre.url }] });
  const routing = `${router.url}/eidaws/routing/1`;
  const { stdout } = await promisify(execFile)(
    "python3",
    ["-c", SCRIPT, centre.url, faulty.url, routing],
    { env: { ...Deno.env.toObject(), no_proxy: "127.0.0.1" } },
  );

  await test.step("gets from the test centre what it holds, and knows each fault", () => {
    const traces = ["S001..BHE", "S001..BHN", "S001..BHZ", "S002..BHZ"]
      .map((id) => `XX.${id} 12000`);
    assert.deepEqual(JSON.parse(stdout), {
      magnitudes: [6.6, 6.5],
      depth: 560_000,
      byId: "2020-03-16T09:26:53.580000Z",
      channels: 6,
      poles: 2,
      traces,
      seconds: 10,
      valid: Array(5).fill(true),
      routed: traces,
      services: ["dataselect", "station"],
      failures: [
        "RequestTooLarge",
        "NoData",
        "Forbidden",
        "TooManyRequests",
        "InternalServer",
        "ServiceUnavailable",
      ].map((name) => `FDSN${name}Exception`),
      restricted: ["XX.S003..BHZ 12000"],
      token: true,
      redirected: ["XX.S002..BHZ 12000"],
    });
  });

  await test.step("sends the same requests as ours", async () => {
    const summary = ({ method, path, body, headers }) => {
      const [place, search = ""] = path.split("?");
      // ObsPy names no type to a routing service.
      const type = place.startsWith("/fdsnws/") && headers["content-type"];
      return JSON.stringify([
        method,
        place,
        search.split("&").sort(),
        body,
        type,
      ]);
    };
    const taken = () => [centre, router].flatMap(({ requests }) => requests.splice(0).map(summary));
    const theirs = taken();
    const [client, at, [start]] = [new Client(), findCentre(centre.url), held.origins];
    const lines = [["S001", "BH?"], ["S002", "BHZ"]].map(([station, channel]) => (
      { network: "XX", station, location: "", channel, start, end: start + 3_600_000 }
    ));
    await client.query(at, "event", {
      starttime: new Date(start - 1000),
      endtime: new Date(start + 1e9),
      minmagnitude: 6.45,
      orderby: "time-asc",
    });
    await client.query(at, "event", { eventid: "ev2" });
    await client.query(at, "station", {
      network: "XX",
      station: "S001,S002",
      location: "--",
      channel: "BH?",
      starttime: new Date(start),
      level: "channel",
    });
    await client.bulk(at, "station", { level: "response" }, lines);
    await client.bulk(at, "dataselect", {}, lines);
    await client.route(findCentre(routing), "station", lines);
    const ours = taken();
    assert.equal(ours.length, 6);
    for (const request of ours) assert.ok(theirs.includes(request), `${request}\n${theirs}`);
  });
});

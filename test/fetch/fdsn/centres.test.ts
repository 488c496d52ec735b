import assert from "node:assert/strict";
import { findCentre } from "../../../src/fetch/fdsn/centres.ts";
import { bulkBody } from "../../../src/fetch/fdsn/request.ts";
import { readRoutes } from "../../../src/fetch/fdsn/routing.ts";

Deno.test("a centre is found by any of its names and addresses, with its limits", () => {
  const url = "https://service.earthscope.org";
  for (const text of ["iris", "EarthScope", `${url}/`, `${url}/fdsnws/station/1/query?net=IU`]) {
    const { name, connections, perSecond, lacks } = findCentre(text);
    assert.deepEqual([name, connections, perSecond, lacks], ["EARTHSCOPE", 5, 10, ["event"]]);
  }
  assert.equal(findCentre("http://127.0.0.1:8080/archive/").url, "http://127.0.0.1:8080/archive");
  assert.equal(findCentre("https://fdsnws.sismologia.ign.es/fdsnws/").name, "IGN");
  for (const text of ["resif", "http://ws.resif.fr/fdsnws/station/1/query"]) {
    assert.deepEqual(findCentre(text), findCentre("EPOSFR"));
  }
  const { perSecond, restMs } = findCentre("RASPISHAKE");
  assert.deepEqual([60 * perSecond, restMs], [30, 90_000]);
  assert.throws(() => findCentre("geofone"), /no data centre is called "geofone".*GEOFON/);
  assert.throws(() => findCentre("file:///data"), /no data centre/);
});

Deno.test("no code can add a column or a line to a bulk request", () => {
  const line = { network: "XX", station: "A\nB", location: "  ", channel: "B Z" };
  assert.equal(
    bulkBody({}, [{ ...line, start: 0.6, end: 1000.2 }]),
    "XX A?B -- B?Z 1970-01-01T00:00:00.000000 1970-01-01T00:00:01.001000",
  );
});

Deno.test("routes are gathered by centre, and never reach past the times asked for", () => {
  const [start, middle, end] = [1, 2, 3].map((day) => Date.UTC(2017, 0, day));
  const routes = readRoutes(
    `http://geofon.gfz.de/fdsnws/station/1/query\r
GE * * * 2017-01-02T00:00:00 2599-12-31T23:59:59\r

https://geofon.gfz.de/fdsnws/station/1/
NU A -- BHZ
`,
    [{ start, end }],
  );
  assert.deepEqual(routes, [{
    centre: findCentre("GEOFON"),
    selections: [
      { network: "GE", station: "*", location: "*", channel: "*", start: middle, end },
      { network: "NU", station: "A", location: "", channel: "BHZ", start, end },
    ],
  }]);
  assert.throws(() => readRoutes("Service moved", []), /not a list of routes/);
});

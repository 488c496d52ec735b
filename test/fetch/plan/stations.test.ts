import assert from "node:assert/strict";
import { readChannels } from "../../../src/fetch/plan/stations.ts";

Deno.test("a channel at 0, 0 is planned at its station's place, where prepare will put it", () => {
  const place = (north, east) => `<Latitude>${north}</Latitude><Longitude>${east}</Longitude>`;
  const xml = `<FDSNStationXML><Network code="XX"><Station code="A">${place(40, -110)}
    <Channel code="BHZ" locationCode="">${place(0, 0)}</Channel>
    </Station></Network></FDSNStationXML>`;
  const [{ id, latitude, longitude }] = readChannels(xml, "centre", assert.fail);
  assert.deepEqual([id, latitude, longitude], ["XX.A..BHZ", 40, -110]);
});

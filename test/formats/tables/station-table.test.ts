import assert from "node:assert/strict";
import { parseStationTable } from "../../../src/formats/tables/station-table.ts";

Deno.test("a row that would be used only in part is refused", () => {
  const refusals = [
    ["station,lat,easting\nA,10,20", /line 2: half of the place/],
    ["station,elevation\nA,10\nB,5\nA,20", /line 4: A has another .* than in line 2/],
    ["station,channel,azimuth\nA,BH?,10", /line 2: the channel is BH\?/],
  ];
  for (const [text, cause] of refusals) {
    assert.throws(() => parseStationTable(text, assert.fail), cause);
  }
});

Deno.test("a column of numbers that is not read is named", () => {
  const warnings = [];
  const text = "Station elevations\nnet,sta,lat,lon,elev_ft,site\nNA,A,1,2,300,Farm";
  const rows = parseStationTable(text, (warning) => warnings.push(warning));
  assert.deepEqual(rows, [{ network: "NA", station: "A", latitude: 1, longitude: 2 }]);
  assert.match(`${warnings}`, /not read: elev_ft\.$/);
});

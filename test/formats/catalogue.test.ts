import assert from "node:assert/strict";
import { readCatalogue } from "../../src/formats/catalogue.ts";

const TRUE = {
  time: Date.UTC(2019, 2, 4, 5, 6, 7, 250),
  latitude: -20.5,
  longitude: -69,
  depthKm: 110,
  magnitude: 6.3,
};
const value = (name, text) => `<${name}><value>${text}</value></${name}>`;
const origin = (id, depth, more = "") =>
  `<origin publicID="${id}">${value("time", "2019-03-04T05:06:07.25Z")}${
    value("latitude", -20.5)
  }` +
  `${value("longitude", -69)}${value("depth", depth)}${more}</origin>`;
const magnitude = (id, size) =>
  `<magnitude publicID="${id}">${value("magnitude", size)}</magnitude>`;

Deno.test("every kind of catalogue gives the same event", () => {
  for (
    const text of [
      "time,latitude,longitude,depth,mag,magType,updated,place,type,depthError,magError\n" +
      '2019-03-04T05:06:07.250Z,-20.5,-69,110,6.3,mww,2020-01-01,"far, away",earthquake,2,0.1',
      "#EventID | Time | Latitude | Longitude | Depth/km | MagType | Magnitude | MagAuthor\n" +
      "a|2019-03-04T05:06:07.25000|-20.5|-69|110.000|Mw|6.30|",
      "Date;Time (UTC);Lat;Lon;Depth (km);Mw\n2019/3/4;5:06:07,25;20,5 S;69°W;110;6,3",
      "year month day hour min sec lat lon depth_m mag\n2019 3 4 5 6 7.25 -20.5 -69 110000 6.3",
      "time;lat;lon;depth;mag\n4 Mar 2019 05:06:07.25;-20.5;-69;110;6.3",
      "origin_time,evla,evlo,evdp,mag\n2019-03-04 07:06:07.25+02:00,-20.5,-69,110,6.3",
      `<seiscomp><EventParameters>${origin("first", 10)}` +
      origin("best", 110, magnitude("mb", 5.9) + magnitude("Mw", 6.3)) +
      "<event><preferredOriginID>best</preferredOriginID><originReference>first</originReference>" +
      "<preferredMagnitudeID>Mw</preferredMagnitudeID></event></EventParameters></seiscomp>",
    ]
  ) {
    const { origins: [{ id: _, ...read }, ...others], warnings } = readCatalogue(text);
    assert.deepEqual([read, others, warnings], [TRUE, [], []], text);
  }
});

Deno.test("a row that could be misread is named with its cause, and costs only itself", () => {
  const [heading, good] = ["time,lat,lon,depth\n", "2019-03-04T05:06:07,1,2,3\n"];
  for (
    const [row, cause] of [
      ["03/04/2019 05:06:07,1,2,3", /line 2: its time .* year first/],
      ["2019-03-04 05:06,1,2,3", /line 2: its time .* with seconds/],
      ["2019-02-30 05:06:07,1,2,3", /line 2: its time/],
      ["2019-03-04T05:06:07,,2,3", /line 2: it has no latitude/],
      ["2019-03-04T05:06:07,120,2,3", /line 2: .* not on the globe/],
      ["2019-03-04T05:06:07,1,2,33000", /line 2: it is 33000 km deep/],
    ]
  ) {
    assert.throws(() => readCatalogue(heading + row), cause);
    const { origins, warnings } = readCatalogue(`${heading}${row}\n${good}`);
    assert.equal(origins.length, 1);
    assert.match(warnings[0], cause);
  }
  assert.throws(() => readCatalogue("station,lat,lon\nA,1,2"), /headings time, latitude/);
});

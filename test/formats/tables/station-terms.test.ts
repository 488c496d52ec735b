import assert from "node:assert/strict";
import { parseStationTerms } from "../../../src/formats/tables/station-terms.ts";

Deno.test("station terms are read as people and spreadsheets write them", () => {
  for (
    const text of [
      "station,correction_s\nUW.HOOD,0.12\nAZ.PFO,-1.5\n",
      "\uFEFFMy terms;;\r\nNetwork;Station;Term (s)\r\nUW;HOOD;0,12\r\n;;\r\nAZ;PFO;−1,5",
      '# station, term\n"delay_s", "station"\n"0.12", "uw.hood"\n-15e-1,AZ.PFO\n,AZ.KNW\n',
      "station  correction\nUW.HOOD  +.12\nAZ.PFO\t-1.5\n",
    ]
  ) assert.deepEqual(parseStationTerms(text), { "UW.HOOD": 0.12, "AZ.PFO": -1.5 }, text);
});

Deno.test("a bad line of station terms is named", () => {
  for (
    const [line, cause] of [
      ["AZ.PFO,late", /line 3 has the term "late"/],
      ["AZ.PFO,120", /line 3 has the term "120"/],
      ["AZ.PFO,0,5", /line 3 has 3 cells/],
      ["AZ.PFO", /line 3 has 1 cells/],
      [",0.5", /line 3 names the station ""/],
      ["UW.HOOD,0.5", /line 3 gives UW.HOOD another term than line 2/],
    ]
  ) assert.throws(() => parseStationTerms(`station,correction_s\nUW.HOOD,0.1\n${line}\n`), cause);
  assert.throws(() => parseStationTerms("station,correction_ms\nUW.HOOD,12\n"), /no line names/);
});

import assert from "node:assert/strict";
import { parseStationTerms } from "../../../src/formats/tables/station-terms.ts";

Deno.test("station terms are read as people and spreadsheets write them", () => {
  for (
    const text of [
      "station,correction_s\nUW.HOOD,0.12\nAZ.PFO,-1.5\n",
      "\uFEFFMy terms;;\r\nNetwork;Station;Term (s)\r\nUW;HOOD;0,12\r\n;;\r\nAZ;PFO;−1,5",
      '# station, term\n"delay_s", "station"\n"0.12", "uw.hood"\n-15e-1,AZ.PFO\n,AZ.KNW\n',
      "station  correction\nUW.HOOD  +.12\nAZ.PFO\t-1.5\n",
      "# Station terms\n# station term\nUW.HOOD 0.12\n# station delay, in all\nAZ.PFO -1.5\n",
      "```\nstation,term\nUW.HOOD,0.12\nAZ.PFO,-1.5\n```\n",
      "Station terms\n\n| station | term_s |\n|---|---:|\n| UW.HOOD | 0.12 |\n| AZ.PFO | -1.5 |\n",
    ]
  ) assert.deepEqual(parseStationTerms(text), { "UW.HOOD": 0.12, "AZ.PFO": -1.5 }, text);
});

Deno.test("a bad line of station terms is named", () => {
  for (
    const [line, cause] of [
      ["AZ.PFO,late", /line 3: correction_s is "late"/],
      ["AZ.PFO,120", /line 3: correction_s is "120"/],
      ["AZ.PFO,0,5", /line 3: there are 3 cells/],
      ["AZ.PFO", /line 3: there are 1 cells/],
      [",0.5", /line 3: the station is ""/],
      ["UW.HOOD,0.5", /line 3: UW.HOOD has another correction_s than in line 2/],
    ]
  ) assert.throws(() => parseStationTerms(`station,correction_s\nUW.HOOD,0.1\n${line}\n`), cause);
  assert.throws(() => parseStationTerms("station,correction_ms\nUW.HOOD,12\n"), /no line names/);
});

Deno.test("a batch's stations give terms for their phase: the term, or else the mean residual", () => {
  const heading = "network,station,phase,mean_residual_s";
  assert.deepEqual(parseStationTerms(`${heading}\nAZ,KNW,P,\nUW,HOOD,P,0.1\nUW,HOOD,S,0.4\n`), {
    "UW.HOOD P": 0.1,
    "UW.HOOD S": 0.4,
  });
  assert.deepEqual(parseStationTerms(`${heading},term_s\nAZ,KNW,P,0.3,\nUW,HOOD,P,0.1,0.2\n`), {
    "UW.HOOD P": 0.2,
  });
});

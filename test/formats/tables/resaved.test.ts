/** Tables and edits as an editor or a spreadsheet saves them. */
import assert from "node:assert/strict";
import { decimal, oneOf, readTable, utc } from "../../../src/formats/tables/columns.ts";
import { parseStationTerms } from "../../../src/formats/tables/station-terms.ts";
import { readText } from "../../../src/io/disk.ts";
import { parseClocks } from "../../../src/export/clock-file.ts";
import { parseEdits } from "../../../src/study/edits/edits.ts";
import { inFolder } from "../../command.ts";

const COLUMNS = { origin_utc: utc, polarity: oneOf(1, -1), t3: decimal(3), t2: decimal(3) };

Deno.test("capitals, blanks, a typeset minus and a time without its Z change no value", () => {
  const table = "Origin_UTC, POLARITY, t3, t2\n  \n2020-03-14 09:26:53.58, -1.0, \u22121.5, \n";
  assert.deepEqual(readTable(COLUMNS, table), [
    { origin_utc: "2020-03-14T09:26:53.58Z", polarity: -1, t3: -1.5, t2: null },
  ]);
});

Deno.test("an arrival's time in another form or zone is refused", () => {
  for (const time of ["03/04/2020 09:26", "2020-03-14T09:26:53+05:30"]) {
    const table = `origin_utc,polarity\n${time},1\n`;
    assert.throws(() => readTable(COLUMNS, table), /origin_utc is .* in row 1.\nGive a UTC time/);
  }
});

Deno.test("clock periods may have a title, and times in a zone", () => {
  const [period] = parseClocks(
    "sep=;\nClocks of 2020\nNetwork;Station;Start_UTC;End_UTC;Offset_s\n" +
      "XX;S001;2020-03-01T02:00+05:30;2020-04-01 20:00:00-0400;1,5\n",
  );
  assert.deepEqual(
    [period.start_utc, period.end_utc, period.offset_s],
    ["2020-02-29T20:30:00.000Z", "2020-04-02T00:00:00.999Z", 1.5],
  );
});

Deno.test("edits may keep a comma after the last one", () => {
  const edit = { phase: "P", set: "verdict", value: "accepted" };
  const text = `{"format": "aimbat-edits", "version": 1, "edits": [${JSON.stringify(edit)},\n]}`;
  assert.deepEqual(parseEdits(text).edits, [edit]);
});

Deno.test(
  "a station's name is the same in Windows' code page, and with its accent apart",
  inFolder((at) => {
    const table = "station,correction_s\nXX.MÜNZ,0.5\n";
    Deno.writeFileSync(at("terms.csv"), Uint8Array.from(table, (letter) => letter.charCodeAt(0)));
    assert.deepEqual(readText(at("terms.csv"), parseStationTerms), { "XX.MÜNZ": 0.5 });
    assert.deepEqual(parseStationTerms(table.normalize("NFD")), { "XX.MÜNZ": 0.5 });
  }),
);

Deno.test("a file of endless lines, or with one endless text, is refused plainly", () => {
  assert.throws(() => parseStationTerms("\n".repeat(3e6)), /the limit is 2,000,000/);
  assert.throws(() => parseStationTerms("a,".repeat(1e6)), /line 1: it has over/);
  assert.throws(() => parseEdits(`{"a": "${"x".repeat(2e7)}"}`), /does not start with "format"/);
});

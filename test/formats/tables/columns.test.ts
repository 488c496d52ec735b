import assert from "node:assert/strict";
import * as fc from "fast-check";
import { open } from "../../../src/api/open.ts";
import { shownAsTable } from "../../../src/figures/tables.ts";
import {
  decimal,
  formatTable,
  optionalText,
  readTable,
  text,
  whole,
  yesOrNo,
} from "../../../src/formats/tables/columns.ts";
import { ARRIVAL_COLUMNS, formatArrivals } from "../../../src/formats/tables/arrivals-csv.ts";
import { syntheticEvent } from "aimbat-ts/example";

const COLUMNS = {
  station: text,
  events: whole,
  kept: yesOrNo,
  time_s: decimal(3),
  note: optionalText,
};
const ROW = { station: "HOOD", events: 2, kept: true, time_s: -1.5, note: null };

Deno.test("a table that is read and written again has the same bytes", () => {
  const words = fc.string({ unit: fc.constantFrom(..."a1 ,;\"'=-@\t\r\n\u2028é") });
  const row = fc.record({
    station: words,
    events: fc.integer(),
    kept: fc.boolean(),
    time_s: fc.option(fc.double()),
    note: fc.option(words),
  });
  fc.assert(
    fc.property(fc.array(row), (rows) => {
      const written = formatTable(COLUMNS, rows);
      assert.equal(formatTable(COLUMNS, readTable(COLUMNS, written)), written);
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a table is read by its headings, also as a spreadsheet saves it", () => {
  for (
    const table of [
      "station,events,kept,time_s,note\nHOOD,2,true,-1.500,\n",
      '\uFEFF"time_s",mine,kept,events,station\r\n-1.5,x,TRUE,2,"HOOD"\r\n,,,,\r\n\r\n',
      "station;events;kept;time_s\rHOOD;2;TRUE;-1,5",
    ]
  ) assert.deepEqual(readTable(COLUMNS, table), [ROW]);
  assert.deepEqual(readTable(COLUMNS, "events,kept\n2,maybe\n", ["events"]), [{ events: 2 }]);
});

Deno.test("a table that cannot be read is refused by row and column", () => {
  const read = (table) => () => readTable(COLUMNS, table, ["station", "time_s"]);
  assert.throws(read("station,time_s\nA,1\nB,soon\n"), /time_s is "soon" in row 2/);
  assert.throws(read("station,time_s\nA,1,5\n"), /row 1 has 3 cells, not 2/);
  assert.throws(read("time_s\n1\n"), /no column station/);
});

Deno.test("a notebook shows the first rows of a table, and its size", () => {
  const html = (rows) => shownAsTable(rows, COLUMNS)[Symbol.for("Jupyter.display")]()["text/html"];
  assert.match(html(Array(20).fill(ROW)), /-1\.500.*12 of 20 rows, and 4 of 5 columns/s);
  assert.match(html([]), /<th>note<.*0 of 0 rows/s);
});

Deno.test("each arrival carries its event's grade, which is empty before MCCC", async () => {
  const event = await open(syntheticEvent({ stations: 12 }).traces);
  const grades = () =>
    new Set(readTable(ARRIVAL_COLUMNS, formatArrivals(event.arrivals())).map((row) => row.grade));
  assert.deepEqual(grades(), new Set([null]));
  event.auto();
  assert.deepEqual(grades(), new Set([String(event).match(/Grade\W+([A-D])\b/)[1]]));
});

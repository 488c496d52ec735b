import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ARRIVAL_COLUMNS, formatArrivals } from "../../../src/formats/tables/arrivals-csv.ts";
import {
  decimal,
  formatRows,
  oneOf,
  optionalText,
  readTable,
  text,
  utc,
  whole,
} from "../../../src/formats/tables/columns.ts";
import { formatLazyRows, makeLazyReader } from "../../../src/formats/tables/lazy-rows.ts";
import { measured, pulses } from "../../pulses.ts";

const typed = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
const numbers = fc.oneof(typed("00019..-"), fc.stringMatching(/^-?[019]{1,18}\.[0159]{1,8}$/));
const words = typed("aa1 ,\"'=-@\t\r\né").chain((cell) => fc.constantFrom(cell, `"${cell}"`));
const times = fc.stringMatching(/^2020-03-14[T ]09:26:53(\.5\d?)?Z?$/);

Deno.test("a cell that is taken lazily has the value and the bytes that it has when read at once", async () => {
  for (
    const [column, cells] of [
      [text, words],
      [optionalText, words],
      [utc, times],
      [oneOf(1, -1), numbers],
      [whole, numbers],
      ...[undefined, 0, 1, 5].map((places) => [decimal(places), numbers]),
    ]
  ) {
    const columns = { name: text, value: column };
    const readLazily = makeLazyReader(columns);
    let taken = 0;
    for (const cell of await fc.sample(cells, { seed: 1, numRuns: 3000 })) {
      const table = `name,value\na,${cell}\n`;
      const lazy = readLazily(table);
      if (!lazy) continue;
      taken++;
      const rows = readTable(columns, table);
      assert.deepEqual(lazy.map(({ name, value }) => ({ name, value })), rows);
      assert.equal(formatLazyRows(columns, lazy), formatRows(columns, rows));
    }
    assert.ok(taken > 0);
  }
});

Deno.test("measured arrivals are taken lazily, and are written with what was changed or added", async () => {
  const arrivals = (await measured(pulses([0, 0, 0, 0, 0.5], { noise: 0.01 }))).arrivals();
  const table = formatArrivals(arrivals.with(1, { ...arrivals[1], flags: "late, weak" }));
  const both = [makeLazyReader(ARRIVAL_COLUMNS)(table), readTable(ARRIVAL_COLUMNS, table)];
  for (const rows of both) {
    rows[1].t3 += 0.123456789;
    rows[2].added = 1;
  }
  const [[lazy, rows], columns] = [both, { ...ARRIVAL_COLUMNS, added: decimal(2) }];
  assert.equal(lazy[1].t3, rows[1].t3);
  assert.equal(formatLazyRows(columns, lazy), formatRows(columns, rows));
});

import assert from "node:assert/strict";
import { decimal } from "../../../src/formats/tables/columns.ts";
import { csvText, formatCsv } from "../../../src/formats/tables/csv.ts";

Deno.test("commas, quotes and line ends are quoted as in RFC 4180", () => {
  assert.deepEqual(["a,b", 'a"b', "a\nb", "a"].map(csvText), ['"a,b"', '"a""b"', '"a\nb"', "a"]);
});

Deno.test("text like a formula is made harmless, and a negative number stays a number", () => {
  for (const text of ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx"]) {
    assert.equal(csvText(text), `'${text}`);
  }
  assert.equal(formatCsv(["a"], [{ a: -1.5 }]), "a\n-1.5\n");
});

Deno.test("a value that does not exist is empty, and zero has no sign", () => {
  const row = { a: null, b: undefined, c: NaN, d: Infinity, e: -0, f: false };
  assert.equal(formatCsv(Object.keys(row), [row]), "a,b,c,d,e,f\n,,,,0,false\n");
  assert.deepEqual([null, NaN, Infinity, -1e-9].map(decimal(2).write), ["", "", "", "0.00"]);
});

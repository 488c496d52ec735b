import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  decimal,
  formatTable,
  optionalText,
  yesOrNo,
} from "../../../src/formats/tables/columns.ts";
import { csvRows, csvText } from "../../../src/formats/tables/csv.ts";
import { decimal as numberIn } from "../../../src/formats/typed-text.ts";

Deno.test("commas, quotes and line ends are quoted as in RFC 4180", () => {
  assert.deepEqual(["a,b", 'a"b', "a\nb", "a"].map(csvText), ['"a,b"', '"a""b"', '"a\nb"', "a"]);
});

Deno.test("text like a formula is made harmless, and a negative number stays a number", () => {
  for (const text of ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\tx"]) {
    assert.equal(csvText(text), `'${text}`);
  }
  assert.equal(formatTable({ a: decimal() }, [{ a: -1.5 }]), "a\n-1.5\n");
});

Deno.test("a value that does not exist is empty, and zero has no sign", () => {
  const row = { a: null, b: undefined, c: NaN, d: Infinity, e: -0, f: false };
  const number = decimal();
  const columns = { a: optionalText, b: number, c: number, d: number, e: number, f: yesOrNo };
  assert.equal(formatTable(columns, [row]), "a,b,c,d,e,f\n,,,,0,false\n");
  assert.deepEqual([null, NaN, Infinity, -1e-9].map(decimal(2).write), ["", "", "", "0.00"]);
});

Deno.test("a number with fixed places is read to the last bit, and no other text is taken for one", () => {
  const written = fc.tuple(fc.bigInt(-(10n ** 17n), 10n ** 17n), fc.nat(17), fc.nat(9))
    .map(([digits, cut, places]) => (Number(digits) / 10 ** cut).toFixed(places));
  const typed = fc.string({ unit: fc.constantFrom(..."0019..-+ exd/:"), maxLength: 6 });
  fc.assert(
    fc.property(fc.oneof(written, typed), (cell) => {
      assert.equal(decimal().read(cell), cell === "" ? null : numberIn(cell.trim()));
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

Deno.test("a row gives the same cells with quotes as without, whichever columns are asked for", () => {
  const rows = (table, names) => [...csvRows(table, ",", names, 0)];
  const [plain, quoted] = ["a,b,c,d\n1,2,,4\r\n,6,7,", 'a,b,c,d\n"1",2,,4\r\n,6,"7",'];
  for (const names of [["d", "a"], ["b"], ["c", "absent", "c"], []]) {
    assert.deepEqual(rows(plain, names), rows(quoted, names));
  }
  assert.deepEqual(rows(plain, ["d", "absent", "b"]), [["4", undefined, "2"], [
    "",
    undefined,
    "6",
  ]]);
  assert.throws(() => rows("a,b,c\n1,2,3\n\n1,2\n", ["a"]), /row 2 has 2 cells, not 3/);
});

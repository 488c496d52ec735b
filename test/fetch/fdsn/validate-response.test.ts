import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@5.0.1";
import { validateResponse } from "../../../src/fetch/fdsn/validate-response.ts";
import { exampleHoldings } from "./centre.ts";

const { miniseed: [records], stationXml: [stations], quakeml: [event] } = exampleHoldings({
  stations: 1,
});
const anywhereIn = (length, check) =>
  fc.assert(fc.property(fc.integer({ min: 1, max: length - 1 }), check), { seed: 1 });

Deno.test("miniSEED that stops anywhere inside a record is noticed", () => {
  const check = (end) =>
    !validateResponse(records.subarray(0, end), "miniseed") === (end % 4096 === 0);
  anywhereIn(records.length, check);
  for (let end = 4096; end <= 8192; end++) assert.ok(check(end), `${end}`);
});

Deno.test("a damaged record does not make an answer cut, but a notice of interruption does", () => {
  for (const at of [0, 4096, records.length - 4096]) {
    assert.equal(validateResponse(records.slice().fill(255, at, at + 64), "miniseed"), undefined);
  }
  const notice = Buffer.alloc(256, "#STREAMERROR#");
  assert.match(validateResponse(Buffer.concat([records, notice]), "miniseed"), /interrupted/);
});

Deno.test("XML that stops anywhere is noticed", () => {
  for (const text of [stations.trim(), event.trim()]) {
    assert.equal(validateResponse(Buffer.from(`\uFEFF${text}\r\n<!-- 3 ms -->`), "xml"), undefined);
    anywhereIn(text.length, (end) => !!validateResponse(Buffer.from(text.slice(0, end)), "xml"));
  }
  assert.match(
    validateResponse(Buffer.from("<!DOCTYPE html><html>Sign in</html>"), "xml"),
    /neither/,
  );
});

Deno.test("a web page is not taken for a list of routes", () => {
  assert.equal(validateResponse(Buffer.from("http://node/query\nXX * * *"), "text"), undefined);
  assert.match(validateResponse(Buffer.from("\n<html>Sign in</html>"), "text"), /web page/);
});

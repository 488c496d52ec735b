import assert from "node:assert/strict";
import * as fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { Buffer } from "node:buffer";
import { AimbatError } from "../../src/errors.ts";
import { npyHeader, npySamples, readArchive } from "../../src/formats/archive/archive.ts";
import { unzipFiles } from "../../src/formats/archive/zip.ts";
import { LIMITS } from "../../src/formats/limits.ts";
import { readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { parseInput } from "../../src/opening/parse-input.ts";
import { digest } from "../../src/signal/checksums.ts";
import { aimbat, inFolder } from "../command.ts";
import { pulse } from "../pulses.ts";

const saved = Deno.readFileSync(new URL("../released/v1/event.aimbat", import.meta.url));
const encode = (text) => new TextEncoder().encode(text);
const refuses = (work, message) => assert.throws(work, { name: "AimbatError", message });

/** Damages the bytes, most often near their ends, where headers lie. */
function fuzz(original, numRuns, read) {
  const last = original.length - 1;
  const near = fc.nat(Math.min(last, 160));
  const position = fc.oneof(fc.nat(last), near, near.map((i) => last - i));
  const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 255));
  const edits = fc.array(fc.tuple(position, value), { minLength: 1, maxLength: 6 });
  const property = fc.property(edits, fc.nat(5 * last), (edits, cut) => {
    const bytes = original.slice(0, cut % 5 === 0 ? cut / 5 : undefined);
    for (const [index, value] of edits) bytes[index] = value;
    try {
      read(bytes);
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
    }
  });
  fc.assert(property, { seed: 5, numRuns });
}

Deno.test("a damaged saved event gives its own arrivals, or is refused with a reason", () => {
  const arrivals = arrivalRows(readArchive(saved));
  for (const original of [saved, zipSync(unzipSync(saved))]) {
    fuzz(original, 200, (bytes) => assert.deepEqual(arrivalRows(readArchive(bytes)), arrivals));
  }
});

Deno.test("a damaged zip unpacks, or is refused with a reason", () => {
  const zip = zipSync({ a: encode("pick ".repeat(99)) }, { mtime: new Date(2020, 0) });
  fuzz(zip, 3000, (bytes) => assert.equal(unzipFiles(bytes, ["a"]).length, 1));
});

Deno.test("a damaged NPY file gives as many samples as listed, or is refused", () => {
  const bytes = Uint8Array.of(...npyHeader(20), ...new Uint8Array(80));
  fuzz(bytes, 500, (bytes) => assert.equal(npySamples(bytes, 20).length, 20));
  refuses(() => npySamples(npyHeader(1e12), 1e12), /not the 1000000000000 that it lists/);
});

Deno.test("a zip that claims too much is refused before it is unpacked", () => {
  const claiming = (packed, unpacked) => {
    const zip = Buffer.from(zipSync({ a: new Uint8Array(packed) }, { level: 0 }));
    const entry = zip.lastIndexOf("PK\x01\x02");
    zip.writeUInt16LE(8, entry + 10);
    zip.writeUInt32LE(unpacked, entry + 24);
    return zip;
  };
  refuses(() => unzipFiles(claiming(100, 1e9), ["a"]), /zip is damaged/);
  refuses(() => unzipFiles(claiming(5e6, LIMITS.bytes + 1), ["a"]), /bytes, and the limit is/);
  const many = Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [i, new Uint8Array()]));
  refuses(() => unzipFiles(zipSync(many), ["1"]), /over 1000 members/);
});

Deno.test("a manifest past a limit is refused, also with a right checksum", () => {
  const opening = (text) => () =>
    readArchive(zipSync({ "manifest.json": encode(text), "samples.npy": npyHeader(0) }));
  const start = '{"format":"aimbat","version":1,';
  const listing = (traces) => {
    const body = JSON.stringify({ traces });
    return opening(`${start}"digest":"${digest(body)}",${body.slice(1)}`);
  };
  refuses(opening(`${start}"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}`), /100,001 levels/);
  refuses(opening(`${start}"a":"\\"${"[".repeat(200)}"}`), /manifest changed/);
  refuses(listing(Array(LIMITS.traces + 1).fill(0)), /100,001 traces/);
  refuses(listing([{ file: "a", npts: 1e12 }]), /samples, and the limit is/);
  for (const traces of [null, [null], [{ npts: -1 }]]) refuses(listing(traces), /manifest changed/);
});

Deno.test("too many files, or too long a trace, are refused before they are read", () => {
  const files = Array(LIMITS.traces + 1).fill({ read: assert.fail });
  refuses(() => parseInput(files, "data", assert.fail), /^data .* 100,001 traces/);
  const long = new Uint8Array(632 + 4 * (LIMITS.samples + 1));
  long.set(writeSac(pulse(0)));
  new DataView(long.buffer).setInt32(316, LIMITS.samples + 1, true);
  refuses(() => readSac(long), /100,000,001 samples/);
});

Deno.test(
  "a file past the limit is refused by its size",
  inFolder(async (at) => {
    Deno.writeFileSync(at("huge.sac"), writeSac(pulse(0)));
    Deno.truncateSync(at("huge.sac"), LIMITS.bytes + 1);
    const { code, stderr } = await aimbat("info", at("huge.sac"));
    assert.equal(code, 1);
    assert.match(stderr, /huge.sac is too large/);
  }),
);

Deno.test("the docs state each limit", () => {
  const page = Deno.readTextFileSync(new URL("../../docs/reference/formats.md", import.meta.url));
  for (const limit of Object.values(LIMITS)) {
    assert.ok(page.includes(`| ${limit.toLocaleString("en-US")} `));
  }
});

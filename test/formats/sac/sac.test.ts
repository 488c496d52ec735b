import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AimbatError, UsageError } from "../../../src/errors.ts";
import { FIELDS, HEADER_NAMES } from "../../../src/formats/sac/layout.ts";
import { looksLikeSac, patchSac, readSac, writeSac } from "../../../src/formats/sac/sac.ts";
import { shared, sharedTest } from "../../shared-data.ts";

const corpus = (name) => Deno.readFileSync(shared(`corpus/sac/${name}`));
const encode = (text) => new TextEncoder().encode(text);
const small = (headers = {}, options = {}) =>
  writeSac({ headers: { delta: 0.025, ...headers }, samples: Float32Array.of(1, -2, 4) }, options);
const refuses = (bytes, message) =>
  assert.throws(() => readSac(bytes), { name: "AimbatError", message });

function withInteger(bytes, offset, value) {
  new DataView(bytes.buffer).setInt32(offset, value, true);
  return bytes;
}

sharedTest("every file of the corpus reads as an independent reader read it", () => {
  const all = JSON.parse(Deno.readTextFileSync(shared("corpus/expected.json")));
  for (const { name } of Deno.readDirSync(shared("corpus/sac"))) {
    const [bytes, expected] = [corpus(name), all[`sac/${name}`]];
    assert.ok(looksLikeSac(bytes), name);
    if (name === "seism-shorter.sac") {
      refuses(bytes, /promises 1000 samples but the file holds 998\.\nCopy or download it again/);
      continue;
    }
    const { headers, samples } = readSac(bytes);
    for (const key of ["npts", "delta", "b", "nvhdr"]) {
      assert.equal(headers[key], expected[key] ?? undefined, `${name} ${key}`);
    }
    if (!expected.kstnm_hex) assert.equal(headers.kstnm, expected.kstnm ?? undefined, name);
    const time = ["nzyear", "nzjday", "nzhour", "nzmin", "nzsec", "nzmsec"].map((k) => headers[k]);
    assert.deepEqual(time, expected.nz ?? Array(6).fill(undefined), name);
    assert.equal(samples.length, expected.npts, name);
    assert.deepEqual([...samples.subarray(0, 3)], expected.first.map(Math.fround), name);
    if (samples.length > 0) assert.equal(samples.at(-1), Math.fround(expected.last), name);
    const sum = samples.reduce((a, b) => a + b, 0);
    assert.ok(Math.abs(sum - expected.sum) <= 1e-7 * Math.max(1, Math.abs(sum)), name);
  }
});

sharedTest("the real events read, and survive being written again", () => {
  for (const event of ["fiji-2011", "kaapvaal-1997-09-02-sks"]) {
    for (const { name } of Deno.readDirSync(shared(`events/${event}`))) {
      const bytes = Deno.readFileSync(shared(`events/${event}/${name}`));
      assert.equal(looksLikeSac(bytes), !name.endsWith(".mcp"), name);
      if (!looksLikeSac(bytes)) continue;
      const file = readSac(bytes);
      assert.ok(!Object.values(file.headers).some(Number.isNaN), name);
      const again = readSac(writeSac(file));
      assert.deepEqual(again.samples, file.samples);
      for (const key of Object.keys(file.headers)) {
        if (!/^(e|dep...)$/.test(key)) assert.equal(again.headers[key], file.headers[key], key);
      }
    }
  }
});

sharedTest("SAC's own file has each header under its name, in all four layouts", () => {
  for (const name of ["funcgen6.sac", "funcgen7.sac", "funcgen6.ascii", "funcgen7.ascii"]) {
    const { kevnm, stla, stlo, evla, evlo, evdp, iztype, lcalda, t0 } =
      readSac(corpus(name)).headers;
    assert.deepEqual(
      [kevnm, stla, stlo, evla, evlo, evdp, iztype, lcalda, t0],
      ["K8108838", 48, -120, 48, -125, 15, 9, true, undefined],
    );
  }
});

sharedTest("a patch that is undone gives the file back, byte for byte", () => {
  for (const name of ["funcgen6.sac", "funcgen7.sac", "test.sac.swap", "seism-longer.sac"]) {
    const bytes = corpus(name);
    const patched = patchSac(bytes, { t3: 12.5, kuser0: "False" });
    assert.deepEqual(bytes, corpus(name));
    assert.deepEqual(readSac(patched).headers, {
      ...readSac(bytes).headers,
      t3: 12.5,
      kuser0: "False",
    });
    const { t3 = null, kuser0 = null } = readSac(bytes).headers;
    assert.deepEqual(patchSac(patched, { t3, kuser0 }), bytes);
  }
});

sharedTest("patching an alphanumeric file changes only the lines of those headers", () => {
  const lines = (bytes) => new TextDecoder().decode(bytes).split(/\r\n?|\n/);
  for (const name of ["funcgen6.ascii", "funcgen7.ascii", "testxy.sac"]) {
    for (const lineEnd of ["\n", "\r\n", "\r"]) {
      const bytes = encode(lines(corpus(name)).join(lineEnd));
      const patched = patchSac(bytes, { t0: 680.123456789, kt0: "P", kstnm: null });
      const { kstnm: _, ...kept } = readSac(bytes).headers;
      const t0 = kept.nvhdr === 7 ? 680.123456789 : Math.fround(680.123456789);
      assert.deepEqual(readSac(patched).headers, { ...kept, t0, kt0: "P" });
      assert.deepEqual(readSac(patched).samples, readSac(bytes).samples);
      const before = lines(bytes);
      const changed = lines(patched).filter((line, i) => line !== before[i]);
      assert.equal(changed.length, kept.nvhdr === 7 ? 4 : 3);
    }
  }
});

Deno.test("any header and any samples come back, in either byte order and version", () => {
  const values = {
    float: fc.float({ noNaN: true }).filter((value) => value !== -12345),
    integer: fc.integer().filter((value) => value !== -12345),
    logical: fc.boolean(),
    text: fc.stringMatching(/^[A-Za-zé0-9]{1,8}$/),
  };
  const free = FIELDS.filter(({ name }) =>
    !/^(delta|e|dep...|npts|nvhdr|iftype|leven)$/.test(name)
  );
  const headers = fc.record(Object.fromEntries(free.map((f) => [f.name, values[f.kind]])), {
    requiredKeys: [],
  });
  const options = fc.record({
    byteOrder: fc.constantFrom("little", "big"),
    version: fc.constantFrom(6, 7),
  });
  fc.assert(
    fc.property(headers, fc.float32Array(), options, (headers, samples, options) => {
      const file = readSac(writeSac({ headers: { ...headers, delta: 0.5 }, samples }, options));
      assert.deepEqual([...file.samples], [...samples]);
      for (const { name } of free) {
        assert.equal(file.headers[name], name === "b" ? headers.b ?? 0 : headers[name], name);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
  assert.equal(new Set(HEADER_NAMES).size, 133);
});

Deno.test("writing fills the headers that follow from the samples", () => {
  const { npts, e, depmin, depmax, depmen, iftype, leven, nvhdr } =
    readSac(small({ delta: 0.5, b: 10, npts: 99, e: 0 })).headers;
  assert.deepEqual(
    [npts, e, depmin, depmax, depmen, iftype, leven, nvhdr],
    [3, 11, -2, 4, 1, 1, true, 6],
  );
});

Deno.test("version 7 keeps times to 64 bits, also when patched", () => {
  const bytes = small({ t1: 86400.000123 }, { version: 7, byteOrder: "big" });
  const { delta, t1, t2 } = readSac(patchSac(bytes, { t2: 86400.000456 })).headers;
  assert.deepEqual([delta, t1, t2], [0.025, 86400.000123, 86400.000456]);
  assert.equal(readSac(bytes.subarray(0, 644)).headers.t1, 86400);
});

Deno.test("text ends at a NUL, is padded with blanks, and is unset in every known way", () => {
  const station = (text) => {
    const bytes = small();
    bytes.set(encode(text), 440);
    return readSac(bytes).headers.kstnm;
  };
  assert.equal(station("PFO\0junk"), "PFO");
  for (const text of ["-12345\0\0", "-1234567", "        "]) assert.equal(station(text), undefined);
  assert.deepEqual(small({ kstnm: "PFO" }).slice(440, 448), encode("PFO     "));
  const { kstnm, kevnm } = readSac(small({ kstnm: "LONGER THAN 8" })).headers;
  assert.deepEqual([kstnm, kevnm], ["LONGER T", undefined]);
});

Deno.test("samples are a view of aligned bytes, and a copy of others", () => {
  const bytes = small();
  assert.equal(readSac(bytes).samples.buffer, bytes.buffer);
  assert.deepEqual([...readSac(Uint8Array.of(0, ...bytes).subarray(1)).samples], [1, -2, 4]);
});

Deno.test("each way in which a file is unusable has its own message", () => {
  refuses(new Uint8Array(), /is empty/);
  refuses(encode("field notes\n".repeat(100)), /not a SAC file/);
  for (const length of [100, 500]) refuses(small().subarray(0, length), /ends inside its header/);
  refuses(withInteger(small(), 316, 2 ** 31 - 1), /promises 2147483647 samples .* holds 3\./);
  refuses(withInteger(small(), 316, -1), /NPTS/);
  refuses(patchSac(small(), { leven: false }), /not an evenly spaced time series \(LEVEN/);
  refuses(patchSac(small(), { iftype: 3 }), /not an evenly spaced time series \(IFTYPE/);
  for (const delta of [0, -1, Infinity, null]) refuses(patchSac(small(), { delta }), /DELTA/);
  refuses(small({}, { version: 7 }).subarray(0, 700), /ends inside its footer/);
  refuses(withInteger(small({}, { version: 7 }), 316, 2), /footer disagree/);
});

Deno.test("a change that SAC cannot hold is refused", () => {
  for (const change of [{ t10: 1 }, { t0: "1" }, { kstnm: 1 }, { nzsec: 0.5 }, { npts: 2 }]) {
    assert.throws(() => patchSac(small(), change), UsageError);
  }
});

Deno.test("a truncated file looks like SAC, and a folder's other files do not", () => {
  for (const length of [100, 400, 636]) assert.ok(looksLikeSac(small().subarray(0, length)));
  const finder = new Uint8Array(6148);
  finder.set(encode("\0\0\0\x01Bud1"));
  const table = encode("1 2 3 4 5\n".repeat(99));
  for (const bytes of [new Uint8Array(), encode("notes"), table, withInteger(finder, 304, 6)]) {
    assert.ok(!looksLikeSac(bytes));
  }
});

function fuzz(original) {
  const position = fc.oneof(
    fc.nat(original.length - 1),
    fc.nat(Math.min(original.length, 1700) - 1),
  );
  const edits = fc.array(fc.tuple(position, fc.nat(255)), { maxLength: 20 });
  fc.assert(
    fc.property(edits, fc.nat(3 * original.length), (edits, length) => {
      const bytes = original.slice(0, length);
      for (const [index, value] of edits) bytes[index] = value;
      let file;
      try {
        file = readSac(bytes);
      } catch (error) {
        assert.ok(error instanceof AimbatError, error);
        return;
      }
      assert.ok(looksLikeSac(bytes));
      assert.equal(file.samples.length, file.headers.npts);
      const patched = readSac(patchSac(bytes, { t1: 2.5, kt1: "P" }));
      assert.deepEqual(patched, { ...file, headers: { ...file.headers, t1: 2.5, kt1: "P" } });
    }),
    { seed: 2, numRuns: 400 },
  );
}

Deno.test("a damaged binary file reads, or is refused with a reason", () => {
  fuzz(small());
  fuzz(small({}, { version: 7, byteOrder: "big" }));
});

sharedTest("a damaged alphanumeric file reads, or is refused with a reason", () => {
  fuzz(corpus("testxy.sac"));
  fuzz(corpus("funcgen7.ascii"));
});

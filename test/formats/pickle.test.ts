import assert from "node:assert/strict";
import * as fc from "fast-check";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { AimbatError } from "../../src/errors.ts";
import { compress, decompress } from "../../src/formats/pickle/compression.ts";
import { newPickle } from "../../src/formats/pickle/group.ts";
import { openGroup, readGroup } from "../../src/formats/pickle/input.ts";
import { readPickle } from "../../src/formats/pickle/read.ts";
import { writePickle } from "../../src/formats/pickle/write.ts";
import { bytesOfText } from "../../src/formats/sac/layout.ts";
import { quakeOf } from "../../src/gather/quake.ts";
import { USUAL_HEADERS } from "../../src/measurement/recipe/input-decisions.ts";
import { inFolder } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasNumpy } from "../obspy.ts";
import { python } from "../python-pickle.ts";
import { SHARED, shared } from "../shared-data.ts";

const small = (length = 4) =>
  newPickle(
    syntheticEvent({ stations: 5, bad: {} }).traces.slice(0, 2)
      .map((trace) => ({ ...trace, samples: new Float32Array(length).fill(1.5) })),
    USUAL_HEADERS,
  );

const GROUP = String.raw`
import collections, datetime
def stray():
    return [2**80, -2**40, -7, True, None, float("inf"), "é\\\n😀", b"\x80\xff", bytearray(b"a"),
        {1}, frozenset([2]), (1, 2, 3, 4), {(1, 2): []}, collections.OrderedDict(a=1), 1j,
        datetime.datetime(2011, 9, 15)]
def trace(dtype):
    t = SacDataHdrs()
    vars(t).update(data=numpy.array([1, -2, 3], dtype), delta=numpy.float32(0.5), b=10, o=2.0,
        thdrs=[numpy.float64(11.25)] + [-12345.0] * 9, users=numpy.arange(10.0), stel=0.908,
        kusers=["False   ", b"-12345  ", "-1234567"], netsta="CI.ADO", filename="dépôt/a.BHZ")
    return t
g = SacGroup()
g.saclist = [trace(dtype) for dtype in ["<f8", ">f8", "<f4", ">i4"]]
g.delist, g.stray, g.itself = g.saclist[:], stray(), g
g.event = [2011, 9, 15, 19, 31, 2.08, -21.6, -179.5, 644.6, 7.3]
`;

testNeeding(
  { NumPy: hasNumpy() },
  "what Python writes in each protocol is read, and Python finds all of it in what we write back",
  inFolder((at) => {
    const files = [0, 1, 2, 3, 4, 5].map((n) => at(`${n}.${["pkl", "gz", "bz2"][n % 3]}`));
    python(`${GROUP}for n, path in enumerate(args): dump(g, path, n)`, ...files);
    for (const file of files) {
      const bytes = Deno.readFileSync(file);
      const { seismograms } = readGroup(bytes);
      assert.equal(seismograms.length, 4);
      for (const { headers: h, samples, path } of seismograms) {
        assert.deepEqual([...samples], [1, -2, 3]);
        assert.deepEqual(
          [path, h.delta, h.b, h.t0, h.t1, h.user9, h.stel, h.kstnm, h.kuser0, h.kuser1, h.kuser2],
          ["dépôt/a.BHZ", 0.5, 10, 11.25, undefined, 9, 908, "ADO", "False", undefined, undefined],
        );
        assert.equal(quakeOf(h).name, "20110915.19310408");
      }
      Deno.writeFileSync(`${file}.pkl`, writePickle(openGroup(bytes).pickle));
    }
    python(
      `${GROUP}for path in args:
    g = load(path + ".pkl")
    assert g.stray == stray() and g.itself is g and g.delist[1] is g.saclist[1]
    assert all(list(t.data) == [1, -2, 3] and t.data.flags.writeable for t in g.saclist)`,
      ...files,
    );
  }),
);

Deno.test("Python 2's text protocol gives its strings and its old-style instances", () => {
  const { value } = readPickle(bytesOfText("(im\nC\np0\n(dp1\nS'a'\np2\nS'\\xe9\\n\\\\'\nsb."));
  assert.deepEqual([value.callee.name, value.state], ["C", new Map([["a", "é\n\\"]])]);
});

testNeeding(
  { ...SHARED, NumPy: hasNumpy() },
  "the public pickles hold the numbers that Python finds in them",
  () => {
    for (const { name } of Deno.readDirSync(shared("pickles"))) {
      const path = shared(`pickles/${name}`);
      const expected = python(
        `print(json.dumps([[t.netsta, t.thdrs[1], float(numpy.float32(t.data[-1]))]
        for t in load(args[0], encoding="latin1").saclist]))`,
        path,
      );
      const read = readGroup(Deno.readFileSync(path)).seismograms
        .map(({ headers: h, samples }) => [`${h.knetwk}.${h.kstnm}`, h.t1, samples.at(-1)]);
      assert.deepEqual(read, JSON.parse(expected));
    }
  },
);

Deno.test("a pickle that is a call is data, and no group", () => {
  const bytes = bytesOfText("cbuiltins\nprint\n(S'hello'\ntR.");
  assert.equal(readPickle(bytes).value.callee.name, "print");
  assert.throws(() => readGroup(bytes), /holds no SacGroup/);
});

Deno.test("false sizes, deep nesting and damaged compression are refused", () => {
  const refused = (text, cause) => assert.throws(() => readPickle(bytesOfText(text)), cause);
  refused("\x80\x04\x8e\xff\xff\xff\xff\xff\xff\xff\x7f.", /cut short/);
  refused("(".repeat(1000), /101 levels/);
  refused(`N${"\x85".repeat(100_000)}.`, /101 levels/);
  refused(`L${"9".repeat(5000)}\n.`, /bad int/);

  const gz = compress(small(), "gz");
  assert.throws(() => decompress(gz.with(-1, 0x70)), /false size/);
  assert.throws(() => decompress(gz.with(-5, gz.at(-5) ^ 1)), /wrong checksum/);
  assert.throws(() => decompress(compress(small(), "bz2").subarray(0, -3)), /cut short/);

  const { pickle, group } = openGroup(small(1000));
  group.set("saclist", Array(1000).fill(group.get("saclist")[0]));
  assert.throws(() => readGroup(writePickle(pickle)), /more samples than it holds/);
  group.set("saclist", Array(100_001).fill(null));
  assert.throws(() => readGroup(writePickle(pickle)), /100,001 traces/);
});

testNeeding(
  { NumPy: hasNumpy() },
  "a small bzip2 file that unpacks to a huge one is refused",
  () => {
    const zeros = python("print(bz2.compress(bytes(17_000_000)).hex())").trim();
    assert.throws(() => decompress(Uint8Array.fromHex(zeros)), /unpacks to over 16000000 bytes/);
  },
);

Deno.test("bzip2 packs more than one block, and more than its first memory holds", () => {
  const plain = new Uint8Array(2_000_000).map((_, i) => (i * i) % 65521);
  assert.ok(decompress(compress(plain, "bz2")).every((byte, i) => byte === plain[i]));
  assert.equal(decompress(compress(new Uint8Array(9_000_000), "bz2")).length, 9_000_000);
});

Deno.test("bzip2 streams that lie end to end are all read", () => {
  const packed = [[1, 2], [3]].flatMap((part) => [...compress(new Uint8Array(part), "bz2")]);
  assert.deepEqual([...decompress(new Uint8Array(packed))], [1, 2, 3]);
});

for (const [compression, numRuns] of [[undefined, 3000], ["gz", 300], ["bz2", 300]]) {
  Deno.test(`a damaged ${compression ?? "plain"} pickle gives traces or our own error`, () => {
    const whole = compress(small(), compression);
    const place = fc.nat(whole.length - 1);
    const edits = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(edits, fc.option(place, { freq: 2 }), (edits, end) => {
        const bytes = whole.slice(0, end ?? undefined);
        for (const [at, byte] of edits) bytes[at] = byte;
        try {
          assert.ok(readGroup(bytes).seismograms.every(({ headers }) => headers.delta > 0));
          writePickle(openGroup(bytes).pickle);
        } catch (error) {
          if (!(error instanceof AimbatError)) throw error;
        }
      }),
      { seed: 5, numRuns },
    );
  });
}

Deno.test("any run of instructions gives a value that can be written, or our own error", () => {
  const pieces = [
    ..."(01aesubN]l)t}d2Ro\x81\x85\x86\x87\x8f\x90\x91\x92\x93\x94",
    "h\0",
    "K\x01",
    "Va\n",
    "cm\nn\n",
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), (run) => {
      try {
        writePickle(readPickle(bytesOfText(`cm\nn\n)R]}(N)${run.join("")}.`)));
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
      }
    }),
    { seed: 5, numRuns: 5000 },
  );
});

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { InputSaver } from "../../src/export/write-back/input.ts";
import { measurementOf } from "../../src/formats/input-files.ts";
import { readSac } from "../../src/formats/sac/sac.ts";
import { readInput } from "../../src/io/input.ts";
import { makePickle, newPickle } from "../../src/formats/pickle/group.ts";
import { authored, setting } from "../../src/measurement/recipe/actions.ts";
import { USUAL_HEADERS } from "../../src/measurement/recipe/input-decisions.ts";
import { aimbat, contentsOf, inFolder, succeeds, writeTraces } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasNumpy } from "../obspy.ts";
import { python } from "../python-pickle.ts";
import { SHARED, shared } from "../shared-data.ts";

const { traces } = syntheticEvent({ stations: 6, bad: { dead: 1 } });

function aligned(path) {
  const input = readInput([path], () => {});
  const opened = measurementOf(input, { choice: {} }, () => {});
  const actions = authored("person", setting({ align: "run", window: [-10, 10] }));
  const measurement = opened.fork(opened.after(actions));
  return { measurement, saver: new InputSaver(input, measurement) };
}

testNeeding(
  { NumPy: hasNumpy() },
  "Python loads what sac2pkl writes, plain and compressed, as AIMBAT's classes",
  inFolder(async (at) => {
    writeTraces(at("data"), traces);
    for (const zip of [[], ["-z", "gz"], ["-z", "bz2"]]) {
      await succeeds("sac2pkl", "-s", at("data"), "-o", at("e.pkl"), "-d0.1", ...zip);
    }
    python(
      `import obspy
for path in args:
    g = load(path)
    assert type(g) is SacGroup and len(g.saclist) == len(g.selist) == len(g.stadict) == 6
    for t in g.saclist:
        stats = obspy.read(t.filename)[0].stats
        assert type(t) is SacDataHdrs and t.data.dtype == "f8" and t.data.shape == (t.npts,)
        assert t.delta == 0.1 and abs(t.e - stats.sac.e) < 0.11 and t.thdrs[0] == stats.sac.t0
        assert (len(t.thdrs), len(t.users), len(t.kusers)) == (10, 10, 3)
        assert numpy.allclose(g.stadict[t.netsta], [stats.sac.stla, stats.sac.stlo, stats.sac.stel / 1000])
        assert abs(obspy.UTCDateTime(*g.event[:6]) - (stats.starttime - t.b + t.o)) < 0.002`,
      ...["e.pkl", "e.pkl.gz", "e.pkl.bz2"].map((name) => at(name)),
    );
  }),
);

testNeeding(
  { NumPy: hasNumpy() },
  "work saved through a pickle and -p gives the same SAC files as work saved into them",
  inFolder(async (at) => {
    for (const folder of ["direct", "data"]) writeTraces(at(folder), traces);
    aligned(at("direct")).saver.save();
    await succeeds({ cwd: at() }, "sac2pkl", "data", "-o", "data/e.pkl", "-z", "gz");
    const { saver } = aligned(at("data/e.pkl.gz"));
    assert.equal(saver.save(), "Saved e.pkl.gz, aimbat-decisions.json.");
    assert.match(saver.save(), /already hold/);
    python(
      `g = load(args[0])
assert (len(g.selist), len(g.delist), g.stkdh.netsta) == (5, 1, "Array.Stack")
assert g.delist[0] in g.saclist and not g.delist[0].selected`,
      at("data/e.pkl.gz"),
    );
    await succeeds({ cwd: at() }, "sac2pkl", "data/e.pkl.gz", "-p");
    const [direct, through] = ["direct", "data"].map((folder) => contentsOf(at(folder)));
    for (const { file } of traces) assert.deepEqual(through[file], direct[file]);
    assert.deepEqual(readSac(through["fstack.sac"]).samples, readSac(direct["fstack.sac"]).samples);
  }),
);

Deno.test(
  "a measurement made into a pickle opens with its picks",
  inFolder((at) => {
    const { measurement } = aligned(writeTraces(at("data"), traces));
    Deno.writeFileSync(at("e.pkl"), makePickle(measurement));
    const again = measurementOf(readInput([at("e.pkl")], assert.fail), { choice: {} }, assert.fail);
    const picksOf = (m) => m.results().align.picks.filter((_, i) => !m.results().align.reasons[i]);
    assert.deepEqual(picksOf(again), picksOf(measurement));
  }),
);

Deno.test(
  "-p creates files only beside the pickle, and changes none that is not the trace's own",
  inFolder(async (at) => {
    const [trace, other] = traces;
    const back = (file, headers = {}) => {
      const pickled = { ...trace, file, headers: { ...trace.headers, t5: 1, ...headers } };
      Deno.writeFileSync(at("in/e.pkl"), newPickle([pickled], USUAL_HEADERS));
      return aimbat({ cwd: at("in") }, "sac2pkl", "-p", "e.pkl");
    };
    Deno.mkdirSync(at("in"));
    writeTraces(at("out"), [trace, other]);
    Deno.writeTextFileSync(at("out/notes"), "notes");
    const before = contentsOf(at("out"));

    assert.equal((await back("../out/new.sac")).code, 0);
    assert.ok(existsSync(at("in/new.sac")));
    assert.match((await back("../out/notes")).stderr, /not a SAC file/);
    assert.match((await back(at("out", other.file))).stderr, /not the pickle's record/);
    assert.match((await back(at("out", trace.file), { nzyear: 1999 })).stderr, /reference time/);
    assert.deepEqual(contentsOf(at("out")), before);
  }),
);

testNeeding(
  { ...SHARED, NumPy: hasNumpy() },
  "saving into a pickle of Python 2 keeps its samples and the attributes that we do not use",
  inFolder((at) => {
    const original = shared("pickles/20120124.00520523.bhz.pkl");
    Deno.writeFileSync(at("e.pkl"), Deno.readFileSync(original));
    aligned(at("e.pkl")).saver.save();
    python(
      `old, new = load(args[0], encoding="latin1"), load(args[1])
assert (old.ifiles, old.stadict, old.event) == (new.ifiles, new.stadict, new.event)
assert new.stkdh.kuser0 == "bandpass" and len(new.stkdh.data) == new.stkdh.npts
assert old.saclist[0].thdrs[1] != new.saclist[0].thdrs[1]
for a, b in zip(old.saclist, new.saclist, strict=True):
    for name in set(vars(a)) - {"thdrs", "users", "kusers", "selected"}:
        assert numpy.array_equal(getattr(a, name), getattr(b, name)), name`,
      original,
      at("e.pkl"),
    );
  }),
);

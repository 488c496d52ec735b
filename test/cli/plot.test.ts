import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { aimbat, contentsOf, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { measured, smallTraces, withPicks } from "../measurement/events.ts";

const read = Deno.readTextFileSync;
const textsIn = (path) => [...read(path).matchAll(/>([^<>]+)<\/(?:text|tspan)>/g)].map((m) => m[1]);
const pngWidth = (path) => new DataView(Deno.readFileSync(path).buffer).getUint32(16);

Deno.test(
  "data and a recipe give the figure of the measured event, byte for byte",
  inFolder(async (at) => {
    const before = contentsOf(writeTraces(at("in"), smallTraces()));
    await succeeds("measure", at("in"), "-o", at("out"), "--window", -5, 5, "--band", 0.2, 2);
    const flags = ["--kind", "section", "p2", "-D", "-f1", "-x", -4, 6, "--columns", 2];
    await succeeds("plot", at("out", "event.aimbat"), ...flags, "-o", at("a.svg"));
    const recipe = ["--recipe", at("out", "recipe.json")];
    await succeeds("plot", at("in"), ...recipe, ...flags, "-o", at("b.svg"));
    assert.equal(read(at("b.svg")), read(at("a.svg")));
    for (const text of ["A", "B", "Distance (km)", "Time after T3 (s)"]) {
      assert.ok(textsIn(at("a.svg")).includes(text), text);
    }
    assert.deepEqual(contentsOf(at("in")), before);
  }),
);

Deno.test(
  "the extension, --width, --height and --dpi decide the file",
  inFolder(async (at) => {
    const call = ["plot", writeTraces(at("in"), smallTraces()), "--kind", "p1"];
    await succeeds(...call, "--width", 127, "--dpi", 100, "-o", at("a.png"));
    assert.equal(pngWidth(at("a.png")), 500);
    await succeeds(...call, "--width", "single", "--height", 60, "-o", at("a.svg"));
    assert.match(read(at("a.svg")), /width="85mm" height="60mm"/);
    await succeeds(...call, "-o", at("a.PDF"));
    assert.match(read(at("a.PDF")), /^%PDF/);
  }),
);

Deno.test(
  "--band changes the drawn traces, and not the picks",
  inFolder(async (at) => {
    const call = ["plot", writeTraces(at("in"), withPicks(await measured())), "--kind", "p1", "-k"];
    await succeeds(...call, "-r0", "-o", at("a.svg"));
    await succeeds(...call, "-r0", "--band", 0.05, 0.2, "-o", at("b.svg"));
    const [plain, filtered] = [read(at("a.svg")), read(at("b.svg"))];
    assert.notEqual(filtered, plain);
    // T3 is the only black pick.
    const t3 = (svg) => svg.match(/<path[^>]*stroke="#000000"[^>]*>/g).join();
    assert.equal(t3(filtered), t3(plain));
  }),
);

Deno.test(
  "--stations names the traces that plot draws and export writes, and is no file",
  inFolder(async (at) => {
    const input = writeTraces(at("in"), withPicks(await measured()));
    const stations = ["--stations", "XX.S003", "XX.S001"];
    await succeeds("plot", input, "--kind", "p1", ...stations, "-o", at("a.svg"));
    assert.deepEqual(textsIn(at("a.svg")).filter((text) => /^XX/.test(text)), stations.slice(1));
    await succeeds("export", input, "--format", "csv", ...stations, "-o", at("a.csv"));
    assert.deepEqual(readCsv(at("a.csv")).map((row) => row.station), ["S001", "S003"]);
  }),
);

Deno.test(
  "each preset saves what sacplot saves with its baseline",
  inFolder(async (at) => {
    const input = writeTraces(at("in"), smallTraces());
    const presets = { sacp1: "-i", sacp2: "-z", sacprs: "-d", sacpaz: "-a", "sacpbaz.py": "-b" };
    const figures = new Set();
    for (const [name, flag] of Object.entries(presets)) {
      await Promise.all([
        succeeds(name, input, "-r0", "-o", at("a.svg")),
        succeeds("sacplot", flag, input, "-r0", "-o", at("b.svg")),
      ]);
      assert.equal(read(at("a.svg")), read(at("b.svg")), name);
      figures.add(read(at("a.svg")));
    }
    assert.equal(figures.size, 5);
  }),
);

Deno.test(
  "a wrong call and a missing pick are named, and nothing is written",
  inFolder(async (at) => {
    const input = writeTraces(at("in"), smallTraces());
    for (
      const [code, message, ...call] of [
        [2, /no figure "pie"[^]*section/, "plot", "--kind", "pie", "-o", at("a.svg")],
        [2, /\.svg, \.png or \.pdf/, "plot", "--kind", "p1", "-o", at("a.gif")],
        [2, /--azimuth is for/, "plot", "--kind", "p1", "-a", "-o", at("a.svg")],
        [2, /Give -o FILE/, "sacp1", "--dpi", 100],
        [1, /T3/, "plot", "--kind", "p1", "-r3", "-o", at("a.svg")],
      ]
    ) {
      const result = await aimbat(call[0], input, ...call.slice(1));
      assert.match(result.stderr, message);
      assert.equal(result.code, code, result.stderr);
    }
    assert.ok(!existsSync(at("a.svg")) && !existsSync(at("a.gif")));
  }),
);

Deno.test(
  "ttpick -g writes its picture in the working folder, and leaves the input alone",
  inFolder(async (at) => {
    const before = contentsOf(writeTraces(at("in"), smallTraces()));
    const { stdout } = await succeeds({ cwd: at() }, "ttpick", "in", "-t", -5, 5, "-g");
    assert.equal(stdout, "ttpick.png\n");
    assert.ok(pngWidth(at("ttpick.png")) >= 600);
    assert.deepEqual(contentsOf(at("in")), before);
  }),
);

Deno.test(
  "ttpick -g counts time from the last pick if no trace has the one asked for",
  inFolder(async (at) => {
    writeTraces(at("in"), smallTraces());
    const picture = async (flag) => {
      await succeeds({ cwd: at() }, "ttpick", "in", "-t", -5, 5, "-g", flag);
      return Deno.readFileSync(at("ttpick.png"));
    };
    assert.deepEqual(await picture("-r3"), await picture("-r1"));
  }),
);

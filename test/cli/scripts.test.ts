import assert from "node:assert/strict";
import { readSac } from "../../src/formats/sac/sac.ts";
import { mean } from "../../src/signal/vectors.ts";
import { aimbat, contentsOf, inFolder, succeeds, writeTraces } from "../command.ts";
import { smallEvent } from "../measurement/events.ts";
import { SHELL, testNeeding } from "../needs.ts";

/** Where SAC keeps each header, from its manual: the first byte and the length. */
const bytesOf = (name) =>
  name.startsWith("kuser")
    ? [576 + 8 * name.at(-1), 8]
    : [4 * ((name.startsWith("user") ? 40 : 10) + +name.at(-1)), 4];

const ICCS_HEADERS = "user0 user1 user2 user8 user9 kuser0".split(" ");

/** A small event in a folder, and the commands run there. */
const withEvent = (body, change = (_traces) => {}) =>
  inFolder(async (at) => {
    const { traces, truth } = smallEvent();
    change(traces);
    const cwd = writeTraces(at(), traces);
    const words = (line) => [{ cwd }, ...line.split(" "), "."];
    const headers = () => traces.map(({ file }) => readSac(Deno.readFileSync(at(file))).headers);
    const run = (line) => succeeds(...words(line));
    await body({
      at,
      run,
      headers,
      attempt: (line) => aimbat(...words(line)),
      table: (name = Object.keys(contentsOf(cwd)).find((n) => n.endsWith(".mcp"))) =>
        Deno.readTextFileSync(at(name)),
      /** Runs a line, after which exactly these headers differ, and no other byte. */
      async changes(line, names) {
        const before = contentsOf(cwd);
        await run(line);
        const after = contentsOf(cwd);
        const seen = new Set();
        for (const { file } of traces) {
          assert.equal(after[file].length, before[file].length);
          after[file].forEach((byte, i) => {
            if (byte === before[file][i]) return;
            const holds = ([first, length]) => i >= first && i < first + length;
            seen.add(names.find((name) => holds(bytesOf(name))) ?? `byte ${i}`);
          });
        }
        assert.deepEqual([...seen].sort(), names.toSorted());
      },
      assertAligned(pick) {
        const errors = headers().map((h, i) => h[pick] - h.o - truth[i].arrival);
        for (const error of errors) assert.ok(Math.abs(error - mean(errors)) < 0.03, `${errors}`);
      },
    });
  });

function assertWindow(headers, pick, window) {
  for (const h of headers) {
    assert.deepEqual([h.user8, h.user9].map((edge) => +(edge - h[pick]).toFixed(2)), window);
  }
}

Deno.test(
  "iccs and mccc find the known delays, and change only their own headers",
  withEvent(async ({ at, run, changes, headers, table, assertAligned }) => {
    await changes("iccs.py -t -5 5", ["t1", ...ICCS_HEADERS]);
    assertWindow(headers(), "t1", [-5, 5]);
    await changes("iccs -i t1 -w t2 -t -2 4", ["t2", ...ICCS_HEADERS.slice(0, 5)]);
    await changes("iccs -it2 -wT2 -t -1 3", ["t2", ...ICCS_HEADERS.slice(0, 5)]);
    await changes("mccc.py", ["t3"]);
    ["t1", "t2", "t3"].forEach(assertAligned);
    assert.match(table(), /Window: {3}3\.56 {3}Inset: {3}0\.78 {2}Shift: {3}0\.50/);
    const stack = readSac(Deno.readFileSync(at("fstack.sac"))).headers;
    for (const name of ["t0", "t1", "t2", "t3", "user8"]) {
      const time = mean(headers().map((h) => h[name] - h.o));
      assert.ok(Math.abs(stack[name] - stack.o - time) < 0.001, name);
    }
    // The other commands take the headers for a finished measurement.
    await run("report -o report.html");
  }),
);

Deno.test(
  "any header can be read or written, and mccc needs no T2",
  withEvent(async ({ at, run, attempt, changes, table, assertAligned }) => {
    assert.match((await attempt("mccc")).stderr, /no trace has a pick in T2[^]*-i/);
    assert.match((await attempt("mccc -i t0")).stderr, /no window[^]*-W/);
    await run("iccs -t -5 5 -f other.sac -p");
    assert.ok(Deno.statSync(at("iccs.png")).size > 1000);
    assert.equal(readSac(Deno.readFileSync(at("other.sac"))).headers.kstnm, "Stack");
    await changes("mccc -i t1", ["t3"]);
    await changes("iccs -i t3 -w t7 -t -1 3", ["t7", ...ICCS_HEADERS.slice(0, 5)]);
    await changes("mccc -i t7 -w t5 -o out.txt -p PKP -l lnco -s 4 -S 40 --layout 1.0.7", ["t5"]);
    ["t3", "t5", "t7"].forEach(assertAligned);
    assert.match(table("out.txt"), /delay_times[^]*corr\. coef[^]*Shift: +0\.10[^]*40\.000[^]*PKP/);
  }),
);

Deno.test(
  "mccc's flags win over .mcccrc, which wins over the stack; event.list gives the last line",
  withEvent(async ({ at, run, headers, table }) => {
    await run("iccs -t -5 5");
    Deno.writeTextFileSync(at(".mcccrc"), "#\n#\n#\nt1 % pick\n6 % window\n2 % inset\n1 % taper\n");
    Deno.writeTextFileSync(
      at("event.list"),
      "-21.611 -179.528 x 644.6 2011 258 19 31 4.08 6.1 7.3 x x 9 15\n",
    );
    await run("mccc");
    assertWindow(headers(), "t1", [-2, 4]);
    assert.ok(headers().every((h) => h.t2 !== undefined && h.t3 === undefined));
    assert.match(table("20110915.19310408.mcp"), /Taper: +1\.00[^]*-179\.528 +644\.6 +6\.1 +7\.3/);
    await run("mccc -W 5 -T 0.5 -w t3");
    assertWindow(headers(), "t1", [-2, 3]);
    assert.match(table("20110915.19310408.mcp"), /Taper: +0\.50/);
    await run("mccc -I 1");
    assertWindow(headers(), "t1", [-1, 5]);
  }),
);

Deno.test(
  "iccs -a keeps a rejection and -A forgets it; mccc -a uses every trace",
  withEvent(async ({ run, headers, table }) => {
    const out = () => headers().flatMap((h, i) => h.kuser0 === "False" ? [i] : []);
    const rows = () => table().match(/^ \S+\.\S+ /gm).length;
    await run("iccs -t -5 5");
    assert.deepEqual(out(), [0]);
    await run("iccs -t -5 5 -a -q 0.7 0 0");
    assert.deepEqual(out(), [0, 1]);
    await run("mccc -i t1");
    assert.equal(rows(), 7);
    assert.equal(headers()[0].t3, headers()[0].t1);
    await run("mccc -i t1 -a");
    assert.equal(rows(), 9);
    await run("iccs -t -5 5 -A -q 0.7 0 0");
    assert.deepEqual(out(), [1]);
    await run("iccs -t -5 5 -A -q 1 0 0 -n 6");
    assert.equal(out().length, 3);
  }, (traces) => {
    traces[0].headers.kuser0 = "False";
    traces[1].samples = traces[1].samples.map((_, i) => Math.sin(i * i));
  }),
);

Deno.test(
  "the scripts follow the configured headers and names",
  withEvent(async ({ at, changes, table }) => {
    Deno.writeTextFileSync(
      at("ttdefaults.conf"),
      "[sachdrs]\nichdrs = t0 t4 t5\nmchdrs = t5 t6\ntwhdrs = user9 user8\nhdrsel = kuser2\n" +
        "[iccs]\nfstack = beam.sac\n[mccc]\nofilename = delays\nshift = 6\nlsqr = lnre\n",
    );
    await changes("iccs -t -5 5", ["t4", ...ICCS_HEADERS.slice(0, 5), "kuser2"]);
    await changes("mccc -i t4", ["t6"]);
    assert.match(table("delays"), /by residuals[^]*Shift: +0\.30/);
    assert.deepEqual(["beam.sac", "fstack.sac"].map((n) => n in contentsOf(at())), [true, false]);
  }),
);

Deno.test(
  "a wrong call, a read-only input or an output onto a trace changes nothing",
  withEvent(async ({ at, attempt }) => {
    const before = contentsOf(at());
    const [file] = Object.keys(before);
    for (const line of ["iccs -w b", "iccs -t 5 -5", "iccs -n 0", "mccc -s 1.5", "mccc -W 0"]) {
      assert.equal((await attempt(line)).code, 2, line);
    }
    assert.match((await attempt(`iccs -t -5 5 -f ${file}`)).stderr, /one of the traces/);
    Deno.chmodSync(at(file), 0o444);
    // This window would fail too, but only once the work has begun.
    assert.match((await attempt("iccs -t -500 500")).stderr, /read-only/);
    assert.deepEqual(contentsOf(at()), before);
  }),
);

testNeeding(
  SHELL,
  "after link, the old names run from any folder, and no other program is replaced",
  withEvent(async ({ at, assertAligned }) => {
    const bin = at("it's my bin");
    await succeeds("link", bin);
    await succeeds("link", bin);
    assert.equal(Object.keys(contentsOf(bin)).length, 22);
    const { code, stderr } = await new Deno.Command("sh", {
      args: ["-c", "iccs.py . -t -5 5 && aimbat-mccc . -i t1 && sac2pkl.py -h"],
      env: { PATH: `${bin}:${Deno.env.get("PATH")}` },
      cwd: at(),
    }).output();
    assert.equal(code, 0, new TextDecoder().decode(stderr));
    assertAligned("t3");
    Deno.writeTextFileSync(`${bin}/mccc.py`, "print(1)");
    assert.match((await aimbat("link", bin)).stderr, /mccc\.py is another program/);
    assert.equal(Deno.readTextFileSync(`${bin}/mccc.py`), "print(1)");
  }),
);

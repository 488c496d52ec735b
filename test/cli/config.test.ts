import assert from "node:assert/strict";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open, save } from "../../mod.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";

const { traces } = syntheticEvent({ stations: 8, bad: {} });
const LAB =
  "[sachdrs]\nichdrs = t4 t5 t6\nmchdrs = t6 t7\nhdrsel = kuser2\n[mccc]\nlsqr = lnco\n[iccs]\nmaxiter = 7\n";
const json = (path) => JSON.parse(Deno.readTextFileSync(path));

Deno.test(
  "the working folder comes before the home, and that before TTCONFIG",
  inFolder(async (at) => {
    Deno.mkdirSync(at("home", ".aimbat"), { recursive: true });
    const where = { cwd: at(), env: { HOME: at("home"), TTCONFIG: at("lab.conf") } };
    assert.match((await succeeds(where, "config")).stdout, /maxiter = 10 +# built in/);
    for (
      const [n, name] of ["lab.conf", "home/.aimbat/ttdefaults.conf", "ttdefaults.conf"].entries()
    ) {
      Deno.writeTextFileSync(at(name), `[iccs]\nmaxiter = ${n + 1}\n`);
      assert.match(
        (await succeeds(where, "config")).stdout,
        RegExp(`maxiter = ${n + 1} +# .*${name}, line 2`),
      );
    }
    Deno.writeTextFileSync(at("ttdefaults.conf"), (await succeeds(where, "config")).stdout);
    assert.equal((await succeeds(where, "config")).stderr, "");

    const utf16 = Uint16Array.from(
      "\uFEFF[iccs]\r\nmaxiter = many",
      (letter) => letter.charCodeAt(0),
    );
    Deno.writeFileSync(at("ttdefaults.conf"), new Uint8Array(utf16.buffer));
    const { code, stderr } = await aimbat(where, "config");
    assert.equal(code, 1);
    assert.match(stderr, /ttdefaults.conf: line 2: maxiter is "many"/);
  }),
);

Deno.test(
  "configured headers and settings outlive the file, in .aimbat and in a recipe",
  inFolder(async (at) => {
    writeTraces(
      at("data"),
      traces.map((trace, i) => {
        const { t0, ...headers } = trace.headers;
        return { ...trace, headers: { ...headers, t4: t0, kuser2: i === 0 ? "False" : "True" } };
      }),
    );
    const run = (...args) => succeeds({ cwd: at() }, ...args);
    Deno.writeTextFileSync(at("ttdefaults.conf"), LAB);
    await run("measure", "data", "--weights", "lnre", "-o", "first");
    const { settings, headers } = json(at("first/recipe.json"));
    assert.deepEqual([settings.weights.value, settings.iccs.value.maxRounds, headers.picks], [
      "lnre",
      7,
      ["t4", "t5", "t6", "t7"],
    ]);
    await save(await open(at("data"), { config: at("ttdefaults.conf") }), at("opened.json"));
    assert.deepEqual(json(at("opened.json")).headers, headers);

    const partial = {
      format: "aimbat-recipe",
      version: 1,
      settings: { startPick: { value: "t4" } },
    };
    Deno.writeTextFileSync(at("partial.json"), JSON.stringify(partial));
    const { stderr } = await run("measure", "data", "--recipe", "partial.json", "-o", "partial");
    assert.match(stderr, /names no headers/);

    Deno.writeTextFileSync(at("ttdefaults.conf"), "not a configuration");
    await run("measure", "data", "--recipe", "first/recipe.json", "-o", "again");
    assert.deepEqual(readCsv(at("again/arrivals.csv")), readCsv(at("first/arrivals.csv")));
    for (const folder of ["first", "again"]) {
      const listed = JSON.parse((await run("info", `${folder}/event.aimbat`, "--json")).stdout);
      assert.equal(
        listed.filter(({ t3, t7, kuser2 }) => t3 === null && t7 > 0 && kuser2 === "True").length,
        7,
      );
    }
  }),
);

Deno.test(
  "figures take the configured colours and size",
  inFolder(async (at) => {
    writeTraces(at("data"), traces);
    Deno.writeTextFileSync(at("ttdefaults.conf"), "[sacplot]\ncolorwave = #123456\nfigsize = 5 10");
    await succeeds({ cwd: at() }, "sacplot", "data", "-o", "a.svg");
    const svg = Deno.readTextFileSync(at("a.svg"));
    assert.match(svg, /#123456/);
    assert.match(svg, /width="127(\.0*)?mm"/);
  }),
);

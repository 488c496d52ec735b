import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { syntheticEvent } from "../example/synthetic-event.ts";
import { measure } from "../mod.ts";
import { unwrapMeasurement } from "../src/api/event.ts";
import { pickerPage } from "../src/hosts/page.ts";
import { formatted, notebookPaths, runNotebook } from "../tools/run-notebooks.ts";
import { CHROMIUM, pickerIn, withPage } from "./browser.ts";
import { inFolder } from "./command.ts";
import { moduleAt, withNotebook } from "./jupyter.ts";
import { testNeeding, working } from "./needs.ts";

const needs = { nbconvert: working(["jupyter"], ["nbconvert", "--version"]) };

/** What a notebook must print, beyond running. */
const CHECKS = {
  "1-four-steps.ipynb": (text) => {
    const [, mean, scatter] = text.match(/Mean error (\S+) s, scatter (\S+) s rms/);
    // The onset is typed into the notebook, and goes wrong if step a comes to put T1 elsewhere.
    assert.ok(Math.abs(mean) < 0.025, `the times are ${mean} s from the truth`);
    assert.ok(Number(scatter) < 0.025, `the times scatter by ${scatter} s`);
  },
  "2-sac-and-plots.ipynb": (text) => {
    const [[, from], [, coarseFrom]] = [/every 0\.025 s from (\S+)/, /every 2\.000 s from (\S+)/]
      .map((line) => text.match(line));
    assert.equal(coarseFrom, from);
  },
  "3-paper-figures.ipynb": (text) => assert.match(text, /Same times: true. Same map: true/),
  "4-workshop.ipynb": (text) => {
    // Each exercise refuses the answer that it starts with, and no solution shows.
    assert.deepEqual(text.match(/Not yet:|Right:/g), Array(6).fill("Not yet:"));
    const numbers = (line) => text.match(line).slice(1).map(Number);
    const [byEye, correlated] = numbers(/By threshold.*?scatter (\S+) s.*?scatter (\S+) s/);
    assert.ok(byEye > 5 * correlated);
    const [std, off, fastStd] = numbers(/True clock.*?std (\S+) s.*?off by (\S+) s, std (\S+) s/);
    assert.ok(Math.abs(off - 0.3) < 0.02 && Math.abs(fastStd - std) < 0.0015);
    assert.match(text, /XX\.S015 was taken as reversed.*"1 of 24 stations moved.*XX\.S015/);
  },
  "5-raw-data.ipynb": (text) => {
    const [, mean, scatter] = text.match(/30 stations: mean error (\S+) s, scatter (\S+) s/);
    assert.ok(Math.abs(mean) < 0.05 && Number(scatter) < 0.01, `off by ${mean} and ${scatter} s`);
    assert.match(text, /0 of 6 short-period stations.*off by 0\.0[0-2] s/);
    assert.match(text, /30 of 30 stations.*kept 30 of 30/);
  },
  "6-study.ipynb": (text) => {
    const periods = [...text.matchAll(/XX,(S\d+),2\S+?Z,2\S+?Z,([\d.]+)/g)];
    assert.deepEqual(periods.map(([, station]) => station), ["S019", "S017"]);
    const [late, reversed] = periods.map(([, , value]) => Number(value));
    assert.ok(Math.abs(late - 0.8) < 0.05 && reversed === 12, `${late} s, and ${reversed} events`);
    assert.ok(text.match(/"image\//g).length >= 8);
    assert.match(text, /A picture of the review/);
    assert.equal(text.match(/corrected the clock/g).length, 1);
    const [least, most] = text.match(/t\* +36 stations from (\S+) to (\S+) s/).slice(1);
    assert.ok(Math.abs(most - least - 0.28) < 0.05, `t* runs from ${least} to ${most} s`);
    assert.match(text, /picks\.csv.*picks\.xml.*report\.html.*terms\.pdf/);
  },
  "7-image.ipynb": (text) => {
    const [latitude, longitude, depthKm] = text
      .match(/Slowest: -\S+ at latitude (\S+), longitude (\S+), (\d+) km/).slice(1);
    assert.ok(Math.hypot(latitude - 40.7, -113.4 - longitude) < 0.7, `${latitude} ${longitude}`);
    assert.ok(Math.abs(depthKm - 120) <= 50, `${depthKm} km`);
    assert.match(text, /predicts new sources better.*A picture of the viewer.*model\.nc/);
    const leftOut = [...text.matchAll(/Good: .*?(\S+) s left out.*?Spoilt: .*?(\S+) s left out/g)];
    assert.deepEqual(leftOut.map(([, good, spoilt]) => spoilt - good > 0), [true, true, true]);
  },
};

for (const path of notebookPaths()) {
  testNeeding(needs, `${basename(path)} runs with nobody clicking`, async () => {
    const { cells } = await runNotebook(path);
    assert.ok(cells.some(({ outputs }) => outputs?.length > 0));
    const text = JSON.stringify(cells.map(({ outputs }) => outputs));
    assert.doesNotMatch(text, /warning:|"stderr"/);
    CHECKS[basename(path)](text);
  });

  Deno.test(`${basename(path)} is formatted`, async () => {
    const text = Deno.readTextFileSync(path);
    assert.equal(await formatted(text), text);
    assert.equal(await formatted(text.replace('"import {', '"import   {')), text);
  });

  Deno.test(`${basename(path)} is stored with a picture, and with no live widget`, () => {
    const text = Deno.readTextFileSync(path);
    assert.match(text, /"image\/(png|svg\+xml)"/);
    assert.doesNotMatch(text, /vnd\.jupyter\.widget|iopub\.|"output_type": "error"/);
    for (const { id, source, outputs } of JSON.parse(text).cells) {
      const draws = outputs &&
        /^(plot|compose)\(|= compose\(|^const \w+ = plot\(/m.test(source.join(""));
      if (draws) assert.match(JSON.stringify(outputs), /"image\//, `cell ${id} has no figure`);
    }
    assert.ok(text.length < 500_000, `it takes ${text.length} bytes`);
  });
}

testNeeding(
  { Chromium: CHROMIUM },
  "the drag that the first notebook asks for zooms, and takes hold of no line",
  inFolder(async (at) => {
    const [, over, ...range] = Deno.readTextFileSync(notebookPaths()[0])
      .match(/Drag over the (stack|traces) from about (\S+) to (\S+) s/);
    const { traces } = syntheticEvent({ seed: 1, stations: 60, kind: "clean-p" });
    const event = await measure(traces, { window: [-10, 10], onset: -0.71, fineWindow: [-1, 3] });
    Deno.writeTextFileSync(at("page.html"), await pickerPage(unwrapMeasurement(event), {}));
    await withPage(async (page) => {
      await page.goto(pathToFileURL(at("page.html")).href);
      const picker = pickerIn(page.locator(".aimbat"));
      await picker.press("ICCS-A");
      const target = over === "stack" ? picker.stack : picker.root.locator(".aimbat-row").nth(3);
      await picker.drag(...range.map(Number), target);
      const shown = (await picker.root.getAttribute("data-range")).split(" ");
      assert.deepEqual(shown.map(Math.round), range.map(Number));
    }, { viewport: { width: 930, height: 700 } });
  }),
);

/** The outputs of some more cells, run after the first `count` code cells of a notebook. */
async function afterCells(at, number, count, change, sources) {
  const notebook = JSON.parse(change(Deno.readTextFileSync(notebookPaths()[number - 1])));
  const code = notebook.cells.filter(({ outputs }) => outputs).slice(0, count);
  const added = sources.map((source, i) => ({ ...code[0], id: `added-${i}`, source }));
  Deno.writeTextFileSync(
    at("n.ipynb"),
    JSON.stringify({ ...notebook, cells: [...code, ...added] }),
  );
  return (await runNotebook(at("n.ipynb"))).cells.map(({ outputs }) => JSON.stringify(outputs));
}

const ANSWERS = [
  ["checkOnset(-0.65)", /Right/],
  ['checkOnset("-0.7")', /Right/],
  ["checkOnset(0.68)", /Not yet.*late/],
  ["checkOnset(-680)", /Not yet.*number of seconds/],
  ["checkOnset()", /Not yet.*number of seconds/],
  ['checkReversed("S011")', /Right/],
  ['checkReversed(" xx.s011 ")', /Right/],
  ["checkReversed(11)", /Right/],
  ['checkReversed("S002")', /Not yet.*XX.S002/],
  ['checkReversed("S099")', /Not yet.*a station of the figure/],
  ['checkMended((event) => event.setPolarity(["s015"], 1))', /Right/],
  ["checkMended((event) => event.setPolarity(ringing.truth.map((t) => t.station), 1))", /Right/],
  ['checkMended((event) => event.setPolarity("S015", -1))', /Not yet.*worst station/],
  ['checkMended((event) => event.setPolarity("S015"))', /Not yet.*polarity/i],
  ['checkMended((event) => event.deselect("S015"))', /Not yet.*keep every trace/],
  ['checkMended("S015")', /Not yet.*inside/],
  ["checkBand([0.4, 3])", /Right/],
  ["checkBand(null)", /Not yet.*scatter/],
  ["checkBand()", /Not yet.*scatter/],
  ["checkBand({ low: 0.01, high: 15 })", /Not yet.*scatter/],
  ["checkBand({ low: 0.9, high: 1 })", /Not yet.*scatter/],
  ["checkBand({ low: 2, high: 0.5 })", /Not yet/],
  ["checkWindow([-2, 8])", /Right/],
  ["checkWindow(-3, 8)", /Not yet.*start and the end/],
  ["checkWindow([8, -3])", /Not yet/],
  ["checkWindow([-300, 800])", /Not yet/],
  ["checkRatio(100)", /Not yet.*smaller/],
  ["checkRatio()", /Not yet.*a number/],
];

testNeeding(
  needs,
  "the workshop takes a right answer in any usual form, and explains a wrong one",
  inFolder(async (at) => {
    const solutions = JSON.parse(Deno.readTextFileSync(notebookPaths()[3])).cells.at(-1).source
      .join("").matchAll(/<details>.*?```ts\n(?:await )?(.*?)```/gs).toArray();
    assert.equal(solutions.length, 6);
    const answers = [...ANSWERS, ...solutions.map(([, code]) => [code, /Right/])];
    const sources = answers.map(([answer]) => `await ${answer}`);
    const said = (await afterCells(at, 4, 11, (text) => text, sources)).slice(11);
    for (const [i, [answer, verdict]] of answers.entries()) assert.match(said[i], verdict, answer);
    assert.doesNotMatch(said.join(), /fineWindow|NaN/);
  }),
);

testNeeding(
  needs,
  "the raw data's notebook shows what it says of dividing by the sensitivity",
  inFolder(async (at) => {
    const change = (text) => text.replace('response = \\"full', 'response = \\"sensitivity');
    const said = (await afterCells(at, 5, 8, change, [])).at(-1);
    assert.match(said, /unlike instruments.*6 of 6 short-period.*off by 0\.2\d s/);
  }),
);

testNeeding(
  needs,
  "a cell that throws fails its notebook",
  inFolder(async (at) => {
    const notebook = JSON.parse(Deno.readTextFileSync(notebookPaths()[0]));
    const cell = notebook.cells.find(({ cell_type }) => cell_type === "code");
    notebook.cells = [{ ...cell, source: 'throw new Error("no traces");' }];
    Deno.writeTextFileSync(at("broken.ipynb"), JSON.stringify(notebook));
    await assert.rejects(runNotebook(at("broken.ipynb")), /cell 1 of .*no traces/);
  }),
);

for (
  const [number, name, right, wrong] of [
    [1, "event", 'const folder = ""', 'const folder = "nowhere"'],
    [6, "study", /const events = .*/, 'const events = "nowhere";'],
  ]
) {
  testNeeding(
    needs,
    `after a cell of notebook ${number} has failed, the ${name} of an earlier run is not saved`,
    () => {
      const code = JSON.parse(Deno.readTextFileSync(notebookPaths()[number - 1])).cells
        .filter(({ outputs }) => outputs).map(({ source }) => source.join(""))
        .map((text) => text.replace(/"\.\.\/(\S+\.ts)"/g, (_, path) => moduleAt(path)))
        .map((text) => text.replace("{ tstar:", "{ events: 3, stations: 8, tstar:"));
      const earlier = code.slice(0, number === 1 ? 1 : 2);
      const again = [...earlier.map((text) => text.replace(right, wrong)), code.at(-1)];
      return withNotebook([...earlier, ...again], async ({ folder, jupyter }) => {
        const args = ["--to", "notebook", "--execute", "--inplace", "--allow-errors", "test.ipynb"];
        assert.ok((await jupyter(["nbconvert", ...args]).output()).success);
        const failed = JSON.parse(Deno.readTextFileSync(`${folder}/test.ipynb`)).cells
          .map(({ outputs }) => outputs.some(({ output_type }) => output_type === "error"));
        assert.deepEqual(failed.slice(0, earlier.length), earlier.map(() => false));
        assert.deepEqual(failed.slice(-2), [true, true]);
        const files = readdirSync(folder, { recursive: true }).join("\n");
        assert.doesNotMatch(files, /-paper|synthetic.arrivals|nowhere/);
      });
    },
  );
}

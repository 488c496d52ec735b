import assert from "node:assert/strict";
import { basename } from "node:path";
import { formatted, notebookPaths, runNotebook } from "../tools/run-notebooks.ts";
import { inFolder } from "./command.ts";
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
    // Each exercise refuses the answer that it starts with, and takes its solution.
    const sixOf = (verdict) => Array(6).fill(verdict);
    assert.deepEqual(text.match(/Not yet:|Right:/g), [...sixOf("Not yet:"), ...sixOf("Right:")]);
    const numbers = (line) => text.match(line).slice(1).map(Number);
    const [byEye, correlated] = numbers(/By threshold.*?scatter (\S+) s.*?scatter (\S+) s/);
    assert.ok(byEye > 5 * correlated);
    const [std, off, fastStd] = numbers(/True clock.*?std (\S+) s.*?off by (\S+) s, std (\S+) s/);
    assert.ok(Math.abs(off - 0.3) < 0.02 && Math.abs(fastStd - std) < 0.0015);
    assert.match(text, /XX\.S015 was taken as reversed.*"1 of 24 stations moved.*XX\.S015/);
  },
  "5-raw-data.ipynb": (text) => {
    assert.match(text, /XX\.S007 is left out: BHZ has a gap/);
    const [, mean, scatter] = text.match(/29 stations: mean error (\S+) s, scatter (\S+) s/);
    assert.ok(Math.abs(mean) < 0.05 && Number(scatter) < 0.01, `off by ${mean} and ${scatter} s`);
    assert.match(text, /unlike instruments.*6 stations taken as reversed, and 0\.2\d s late/);
    assert.match(text, /29 of 30 stations.*pass 2.*kept 29 of 29/);
  },
  "6-study.ipynb": (text) => {
    const periods = [...text.matchAll(/XX,(S\d+),2\S+?Z,2\S+?Z,([\d.]+)/g)];
    assert.deepEqual(periods.map(([, station]) => station), ["S019", "S017"]);
    const [late, reversed] = periods.map(([, , value]) => Number(value));
    assert.ok(Math.abs(late - 0.8) < 0.05 && reversed === 12, `${late} s, and ${reversed} events`);
    assert.ok(text.match(/"image\//g).length >= 7);
    const [least, most] = text.match(/t\* +36 stations from (\S+) to (\S+) s/).slice(1);
    assert.ok(Math.abs(most - least - 0.28) < 0.05, `t* runs from ${least} to ${most} s`);
    assert.match(text, /picks\.csv.*picks\.xml.*report\.html.*terms\.pdf/);
  },
};

for (const path of notebookPaths()) {
  testNeeding(needs, `${basename(path)} runs with nobody clicking`, async () => {
    const { cells } = await runNotebook(path);
    assert.ok(cells.some(({ outputs }) => outputs?.length > 0));
    CHECKS[basename(path)](JSON.stringify(cells.map(({ outputs }) => outputs)));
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

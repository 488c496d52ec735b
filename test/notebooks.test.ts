import assert from "node:assert/strict";
import { basename } from "node:path";
import { notebookPaths, runNotebook } from "../tools/run-notebooks.ts";
import { onPath, testNeeding } from "./browser.ts";
import { inFolder } from "./command.ts";

const needs = { nbconvert: onPath("jupyter-nbconvert") };

/** What a notebook must print, beyond running. */
const CHECKS = {
  "1-four-steps.ipynb": (text) => {
    const [, mean, scatter] = text.match(/Mean error (\S+) s, scatter (\S+) s rms/);
    // The onset is typed into the notebook, and goes wrong if step a comes to put T1 elsewhere.
    assert.ok(Math.abs(mean) < 0.025, `the times are ${mean} s from the truth`);
    assert.ok(Number(scatter) < 0.025, `the times scatter by ${scatter} s`);
  },
};

for (const path of notebookPaths()) {
  testNeeding(needs, `${basename(path)} runs with nobody clicking`, async () => {
    const { cells } = await runNotebook(path);
    assert.ok(cells.some(({ outputs }) => outputs?.length > 0));
    CHECKS[basename(path)]?.(JSON.stringify(cells.map(({ outputs }) => outputs)));
  });

  Deno.test(`${basename(path)} is stored with a picture, and with no live widget`, () => {
    const text = Deno.readTextFileSync(path);
    assert.match(text, /"image\/(png|svg\+xml)"/);
    assert.doesNotMatch(text, /vnd\.jupyter\.widget|iopub\.|"output_type": "error"/);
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

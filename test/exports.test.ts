import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { notebookPaths, runNotebook } from "../tools/run-notebooks.ts";
import { inFolder } from "./command.ts";
import { testNeeding, working } from "./needs.ts";

const root = new URL("../", import.meta.url);

/** The exports that need a notebook, and what their cell must put out. */
const IN_NOTEBOOK = new Map([["picker", /image\/png/], ["review", /The review of results/], [
  "viewer",
  /A picture of the viewer/,
]]);

/** Each export's name, file and the code of its example. */
function exported() {
  const lines = Deno.readTextFileSync(new URL("mod.ts", root)).matchAll(
    /^export (?:type )?\{(.*?)\} from "(.*?)"/gms,
  );
  return [...lines].flatMap(([, names, file]) =>
    names.split(",").map((name) => name.replace("type ", "").trim()).filter(Boolean).map((name) => {
      const source = Deno.readTextFileSync(new URL(file, root));
      const before = source.slice(0, source.search(new RegExp(`^export (\\w+ )+${name}\\b`, "m")));
      const comment = before.endsWith("*/\n") ? before.slice(before.lastIndexOf("/**")) : "";
      return {
        name,
        file,
        example: comment.match(/```ts.*?\n(.*?) \* ```/s)?.[1].replace(/^ \* ?/gm, ""),
      };
    })
  );
}

Deno.test("the library exports these names, which are promised for good", () => {
  const names =
    `AimbatError Arrival Figure SeismicEvent Seismogram Study compose fetchStudy measure mergeStudies
    SensorOrientation VelocityImage invert orient open openStudy picker plot prepare prepareStudy readSac resample review save travelTime viewer writeSac`;
  assert.deepEqual(exported().map(({ name }) => name).sort(), names.split(/\s+/).sort());
});

Deno.test("each export has an example, and those outside a notebook run and type-check", async () => {
  const all = exported();
  for (const { name, example } of all) assert.ok(example?.includes(name), `${name} has no example`);
  const files = new Set(all.map(({ file }) => file));
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "--doc", "-A", ...files],
    cwd: fileURLToPath(root),
    env: { NO_COLOR: "1" },
  }).output();
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.ok(success, out + errors);
  assert.ok(out.match(/(\d+) passed/)[1] >= all.length - IN_NOTEBOOK.size, out);
});

for (const [shown, output] of IN_NOTEBOOK) {
  testNeeding(
    { nbconvert: working(["jupyter"], ["nbconvert", "--version"]) },
    `the ${shown}'s example runs in a notebook`,
    inFolder(async (at) => {
      const notebook = JSON.parse(Deno.readTextFileSync(notebookPaths()[0]));
      const cell = notebook.cells.find(({ cell_type }) => cell_type === "code");
      const source = exported().find(({ name }) => name === shown).example
        .replace('"aimbat-ts"', '"../mod.ts"').replace(
          '"aimbat-ts/example"',
          '"../example/synthetic-event.ts"',
        ).replace('"aimbat-ts/example/study"', '"../example/synthetic-study.ts"');
      Deno.writeTextFileSync(
        at("example.ipynb"),
        JSON.stringify({ ...notebook, cells: [{ ...cell, source }] }),
      );
      const { cells } = await runNotebook(at("example.ipynb"));
      assert.match(JSON.stringify(cells[0].outputs), output);
    }),
  );
}

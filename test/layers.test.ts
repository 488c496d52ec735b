import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../", import.meta.url));
const read = (file) => Deno.readTextFileSync(root + file);

/** The folders of src, from the top, as docs/architecture.md lists them. */
const LAYERS = read("docs/architecture.md").split("\n").filter((line) => line.startsWith("| `src/"))
  .map((line) => [...line.split("|")[1].matchAll(/src\/([\w/]+)\//g)].map(([, name]) => name));

/** The files right in src lie under all folders. */
function layerOf(file) {
  const [, folder, rest] = file.split("/");
  const layer = rest === undefined
    ? LAYERS.length
    : LAYERS.findIndex((names) => names.includes(folder));
  assert.ok(layer >= 0, `docs/architecture.md does not list the folder of ${file}`);
  return layer;
}

const filesIn = (folder) =>
  readdirSync(root + folder, { recursive: true }).filter((name) => name.endsWith(".ts"))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);
const codeOf = (file) => read(file).replace(/\/\*\*.*?\*\/|^\s*\/\/.*?$/gms, "");
const importsOf = (file, pattern = /(?:from |import\()"(\.[^"]*\.ts)"/g) =>
  [...codeOf(file).matchAll(pattern)].map(([, path]) => posix.join(posix.dirname(file), path));
const valueImportsOf = (file) =>
  importsOf(file, /^(?:import|export) (?!type)[^;]*? from "(\.[^"]*\.ts)"/gm);
const touchesHost = (file) => /\bDeno\.|from "node:/.test(codeOf(file));

Deno.test("the documented order of the folders is the design's", () => {
  const design = [
    "cli",
    "hosts",
    "io",
    "figures",
    "formats",
    "auto",
    "measurement",
    "align",
    "gather",
    "earth",
    "signal",
  ];
  assert.deepEqual(LAYERS.flat().filter((name) => design.includes(name)), design);
});

Deno.test("imports point down the list of folders", () => {
  for (const file of filesIn("src")) {
    for (const target of importsOf(file)) {
      assert.ok(
        target.startsWith("src/") && layerOf(target) >= layerOf(file),
        `${file} imports ${target}`,
      );
    }
  }
});

Deno.test("nothing under io, and nothing that the widget loads, touches Deno or the disk", () => {
  const portable = new Set([
    ...filesIn("src").filter((file) => layerOf(file) > layerOf("src/io/disk.ts")),
    ...filesIn("widgets"),
  ]);
  for (const file of portable) {
    assert.ok(!touchesHost(file), `${file} needs Deno`);
    for (const target of valueImportsOf(file)) portable.add(target);
  }
});

Deno.test("the widget loads nothing from io or above", () => {
  for (const file of filesIn("widgets")) {
    for (const target of valueImportsOf(file).filter((name) => name.startsWith("src/"))) {
      assert.ok(layerOf(target) > layerOf("src/io/disk.ts"), `${file} imports ${target}`);
    }
  }
});

Deno.test("no message that every front end shows spells a flag or a command", () => {
  const shared = filesIn("src").filter((file) => layerOf(file) >= layerOf("src/opening/input.ts"));
  const spelt = shared.flatMap((file) => codeOf(file).split("\n"))
    .filter((line) =>
      !/^\s*(help|command):/.test(line) && /["`].*( --[a-z]| aimbat [a-z])/.test(line)
    );
  assert.deepEqual(spelt, []);
});

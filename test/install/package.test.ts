import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { contentsOf, inFolder, succeeds } from "../command.ts";

const root = fileURLToPath(new URL("../../", import.meta.url));
const read = (file) => Deno.readTextFileSync(root + file);
const manifest = JSON.parse(read("package.json"));

Deno.test("--version, package.json and CITATION.cff agree", async () => {
  assert.equal((await succeeds("--version")).stdout, `aimbat ${manifest.version}\n`);
  assert.equal(read("CITATION.cff").match(/^version: (.*)$/m)[1], manifest.version);
});

Deno.test("npm installs the Deno that CI tests", () => {
  assert.equal(manifest.optionalDependencies.deno, read(".ci/run").match(/^version=(.*)$/m)[1]);
});

Deno.test("the help of every command has an example of that command", async () => {
  const names = [...(await succeeds("--help")).stdout.matchAll(/^ {2}(\w+) /gm)].map((m) => m[1]);
  const files = readdirSync(`${root}src/cli/commands`).map((file) => file.replace(/\.ts$/, ""));
  assert.deepEqual(names.toSorted(), files.toSorted());
  await Promise.all(names.map(async (name) => {
    const { stdout } = await succeeds(name, "--help");
    assert.match(stdout, new RegExp(`^example:\\n +aimbat ${name}\\b`, "m"));
  }));
});

Deno.test(
  "the package has the old names that link writes, each for its own command",
  inFolder(async (at) => {
    await succeeds("link", at());
    const { aimbat: _, ...old } = manifest.bin;
    assert.deepEqual(Object.keys(old).sort(), Object.keys(contentsOf(at())).sort());
    for (const [name, file] of Object.entries(old)) {
      assert.ok(read(file).includes(`("${name.replace(/^aimbat-|\.py$/, "")}")`), file);
    }
  }),
);

Deno.test("the library names each npm package in full, at deno.json's version", () => {
  const { imports } = JSON.parse(read("deno.json"));
  const files = ["src", "widgets", "example"].flatMap((folder) =>
    readdirSync(root + folder, { recursive: true }).map((name) => `${folder}/${name}`)
  ).filter((name) => name.endsWith(".ts"));
  const specifiers =
    /(?:^import |\bfrom |\bimport\(\s*|packageFile\(\s*)["`]([^"`\s$][^"`\s]*)["`]/gm;
  const used = ["mod.ts", ...files].flatMap((file) =>
    [...read(file).replace(/\/\*\*.*?\*\//gs, "").matchAll(specifiers)]
      .map(([, specifier]) => ({ file, specifier }))
  ).filter(({ specifier }) => !/^(\.|node:)/.test(specifier));
  assert.ok(used.length > 10);
  const pinned = Object.values(imports).filter((value) => value.startsWith("npm:"));
  assert.deepEqual(
    used.filter(({ specifier }) => !pinned.some((pin) => `${specifier}/`.startsWith(`${pin}/`))),
    [],
    'A kernel reads no deno.json: write "npm:NAME@VERSION", and list the same in deno.json.',
  );
});

Deno.test("the lock file names no registry", () => {
  assert.doesNotMatch(read("deno.lock"), /https?:/);
});

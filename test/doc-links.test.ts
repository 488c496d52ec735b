import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../", import.meta.url));
const read = (file) => Deno.readTextFileSync(root + file);

const filesIn = (folder, extension) =>
  readdirSync(root + folder, { recursive: true }).filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`);

const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, "");

/** The anchors that GitHub gives a page's headings. A repeated heading gets a number. */
function anchorsOf(page) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-")
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

/** `target` counts from the project's root, and may end in an anchor. */
function resolves(target) {
  const [file, anchor] = target.split("#");
  return existsSync(root + file) && (anchor === undefined || anchorsOf(file).includes(anchor));
}

Deno.test("every link in the README and the docs leads to a file and a heading", () => {
  const links = ["README.md", ...filesIn("docs", ".md")].flatMap((page) =>
    [...proseOf(page).replace(/`[^`]*`/g, "").matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)]
      .map(([, link]) => ({
        page,
        target: link.startsWith("#") ? page + link : posix.join(posix.dirname(page), link),
      }))
  );
  assert.ok(links.length > 0);
  assert.deepEqual(links.filter(({ target }) => !resolves(target)), []);
});

Deno.test("the README links to every page of the docs", () => {
  const readme = read("README.md");
  assert.deepEqual(filesIn("docs", ".md").filter((page) => !readme.includes(`](${page})`)), []);
});

Deno.test("every link in a notebook leads to a notebook, or to a heading of the docs", () => {
  const targets = filesIn("notebooks", ".ipynb").flatMap((notebook) =>
    JSON.parse(read(notebook)).cells.filter(({ cell_type }) => cell_type === "markdown")
      .flatMap(({ source }) => [...source.join("").matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)])
      .map(([, link]) => posix.join("notebooks", link))
  );
  // `aimbat lab` serves no other folder to those who installed with npm.
  const isServed = (target) => /^(notebooks|docs)\//.test(target) && resolves(target);
  assert.ok(targets.length > 0);
  assert.deepEqual(targets.filter((target) => !isServed(target)), []);
});

Deno.test("every page of the docs that the source names exists", () => {
  const mentions = ["src", "widgets", "bench", "tools"].flatMap((folder) => filesIn(folder, ".ts"))
    .flatMap((file) =>
      [...read(file).matchAll(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g)].map(([target]) => ({
        file,
        target,
      }))
    );
  assert.ok(mentions.length > 0);
  assert.deepEqual(mentions.filter(({ target }) => !resolves(target)), []);
});

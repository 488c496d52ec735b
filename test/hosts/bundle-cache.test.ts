import assert from "node:assert/strict";
import { cached } from "../../src/hosts/bundle-cache.ts";
import { inFolder } from "../command.ts";

Deno.test(
  "a build is kept until a source changes or the kept file is damaged",
  inFolder(async (at) => {
    Deno.mkdirSync(at("project", "widgets", "plots"), { recursive: true });
    const edit = (text) => Deno.writeTextFileSync(at("project", "widgets", "plots", "a.ts"), text);
    let builds = 0;
    const script = (folder = at("cache")) =>
      cached(at("project"), "page", () => Promise.resolve(`build\n${++builds}`), folder);
    edit("one");
    assert.deepEqual([await script(), await script()], ["build\n1", "build\n1"]);
    edit("two");
    assert.deepEqual([await script(), await script()], ["build\n2", "build\n2"]);

    const [{ name }, ...others] = Deno.readDirSync(at("cache"));
    assert.deepEqual(others, []);
    Deno.truncateSync(at("cache", name), Deno.statSync(at("cache", name)).size - 1);
    assert.equal(await script(), "build\n3");
    assert.equal(await script(at("cache", name, "no folder")), "build\n4");
  }),
);

/** What a test needs besides Deno, and the one way to skip it where that is missing. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { PYTHON_ENV } from "../tools/python.ts";

/** The name of the public data among a test's needs. */
export const PUBLIC_DATA = "../shared/data";

/** The first of `names` on the PATH. */
export const onPath = (...names) =>
  (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);

/**
 * The first of `names` on the PATH that runs with `args` and prints what is `expected`. To be on
 * the PATH is not enough: pyenv and Ubuntu put stand-ins there for programs that are not installed.
 */
export function working(names, args = ["--version"], expected = /^/) {
  return names.map((name) => onPath(name)).find((program) => {
    if (!program) return false;
    const { success, stdout, stderr } = new Deno.Command(program, { args, env: PYTHON_ENV })
      .outputSync();
    const decoder = new TextDecoder();
    return success && expected.test(decoder.decode(stdout) + decoder.decode(stderr));
  });
}

export const SHELL = { "POSIX shell": onPath("sh") };

/**
 * A test that is skipped, and says so, unless each of `needs` is truthy; they are keyed by what
 * they stand for. In CI only the public data may be missing, since it cannot be installed.
 * `.ci/run` picks these tests out by the "(needs" in their names.
 */
export function testNeeding(needs, name, fn) {
  const missing = Object.keys(needs).filter((need) => !needs[need]);
  const ignore = Deno.env.get("CI") ? missing.includes(PUBLIC_DATA) : missing.length > 0;
  const skipped = ignore ? `; skipped: no ${missing.join(", no ")}` : "";
  Deno.test({
    name: `${name} (needs ${Object.keys(needs).join(", ")}${skipped})`,
    ignore,
    sanitizeOps: false,
    sanitizeResources: false,
    fn,
  });
}

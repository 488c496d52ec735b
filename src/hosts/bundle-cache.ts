/** Keeps a built picker on the disk, because building it takes longer than all else in a first paint. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { ifPossible } from "../errors.ts";
import { listFolder, readBytes, readText, statOf, writeFile } from "../io/disk.ts";

/** All that a build reads from the project. The lock file fixes the libraries. */
const SOURCES = ["src", "widgets", "deno.json", "deno.lock"];

/**
 * What `build` gives for the sources under `project`. A cache that cannot be read or written costs
 * only time. Each copy of the project has one file for each `name`, so the cache does not grow.
 */
export async function cached(
  project: string,
  name: string,
  build: () => Promise<string>,
  folder: string | undefined = cacheFolder(),
): Promise<string> {
  if (folder === undefined) return await build();
  const path = join(folder, `${name}-${hashOf([project]).slice(0, 12)}.js`);
  // A new DENO_DIR builds again, so that one run still fetches all that is needed offline.
  const deno = `${Deno.version.deno} ${Deno.env.get("DENO_DIR")}`;
  const sources = hashOf([deno, ...SOURCES.flatMap((part) => filesAt(project, part))]);
  const headOf = (script: string): string => `// ${hashOf([sources, script])}\n`;
  const kept = ifPossible(() => readText(path, String, "bytes")) ?? "";
  const old = kept.slice(kept.indexOf("\n") + 1);
  if (kept.startsWith(headOf(old))) return old;
  const script = await build();
  ifPossible(() => writeFile(path, headOf(script) + script));
  return script;
}

/** Undefined where Deno would have to ask for a permission. */
function cacheFolder(): string | undefined {
  const isGranted = (name: "read" | "write" | "env"): boolean =>
    Deno.permissions.querySync({ name }).state === "granted";
  if (!isGranted("read") || !isGranted("write") || !isGranted("env")) return undefined;
  const home = Deno.env.get("HOME");
  const caches = Deno.env.get("XDG_CACHE_HOME") || Deno.env.get("LOCALAPPDATA") ||
    home && join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
  return caches ? join(caches, "aimbat") : undefined;
}

/** Names and contents. Times would not do: npm gives all files of all versions the same one. */
function filesAt(project: string, part: string): (string | Uint8Array)[] {
  const path = join(project, part);
  const info = statOf(path);
  if (!info?.isDirectory) return info ? [part, readBytes(path)] : [];
  return listFolder(path).flatMap(({ name }) => filesAt(project, join(part, name)));
}

function hashOf(parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}

/** Paths. `node:path` takes a tenth of a small event's whole run to load, so only Windows uses it. */

const WINDOWS = "node:path";
const windows: typeof import("node:path") | undefined = Deno.build.os === "windows"
  ? await import(WINDOWS)
  : undefined;

export function join(...parts: string[]): string {
  if (windows) return windows.join(...parts);
  const path = parts.filter(Boolean).join("/");
  if (path && !/(^|\/)\.{1,2}(\/|$)|\/\/|.\/$/.test(path)) return path;
  const root = path.startsWith("/") ? "/" : "";
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (!root) names.push(name);
  }
  return root + names.join("/") || ".";
}

export function resolve(path: string): string {
  return windows?.resolve(path) ?? (path.startsWith("/") ? join(path) : join(Deno.cwd(), path));
}

export function basename(path: string): string {
  return windows?.basename(path) ??
    (path.slice(path.lastIndexOf("/") + 1) || (path.split("/").findLast(Boolean) ?? ""));
}

export function dirname(path: string): string {
  if (windows) return windows.dirname(path);
  const name = basename(path);
  const folder = name ? path.slice(0, path.lastIndexOf(name)) : path;
  return folder.length > 1 && name ? folder.slice(0, -1) : folder.slice(0, 1) || ".";
}

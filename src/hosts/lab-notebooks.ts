/** The notebooks that come with the package, where their reader may change them. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { listFolder, readBytes, statOf, writeFile } from "../io/disk.ts";
import type { Tell } from "./lab-setup.ts";

const NOTEBOOKS = new URL("../../notebooks/", import.meta.url);

/** What a notebook in any folder imports. */
export const LIBRARY: string = new URL("../mod.ts", NOTEBOOKS).href;

/** The notebook, with the package's files named so that they are found from any folder. */
function relocated(notebook: string): string {
  return notebook.replace(/\\"(\.\.\/(?:mod\.ts|example\/[\w./-]+))\\"/g, (_, path: string) => {
    const url = new URL(path, NOTEBOOKS);
    const literal = JSON.stringify(path.endsWith(".ts") ? url.href : fileURLToPath(url));
    return JSON.stringify(literal).slice(1, -1);
  });
}

/** A clone's own folder. npm's is replaced by an update, so its notebooks are copied out, once. */
export function notebooksFolder(tell: Tell): string {
  if (NOTEBOOKS.protocol !== "file:" || !statOf(fileURLToPath(NOTEBOOKS))) return ".";
  const own = fileURLToPath(NOTEBOOKS);
  if (!NOTEBOOKS.pathname.includes("/node_modules/")) return own;

  const copies = resolve("aimbat-notebooks");
  const missing = listFolder(own).map(({ name }) => name)
    .filter((name) => name.endsWith(".ipynb") && !statOf(join(copies, name)));
  for (const name of missing) {
    writeFile(join(copies, name), relocated(new TextDecoder().decode(readBytes(join(own, name)))));
  }
  if (missing.length > 0) tell(`copied the notebooks to ${copies}.`);
  return copies;
}

/** The notebooks that come with the package, where their reader may change them. */
import { cpSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Warn } from "../../../errors.ts";
import { isSameFile, listFolder, readBytes, statOf, writeFile } from "../../../io/disk.ts";
import { dataFolder, type Jupyter } from "./setup.ts";

const NOTEBOOKS = new URL("../../../../notebooks/", import.meta.url);

/** What a notebook in any folder imports. */
export const LIBRARY: string = new URL("../mod.ts", NOTEBOOKS).href;

/** The notebook, with the package's files named so that they are found from any folder. */
function relocated(notebook: string): string {
  return notebook.replace(/\\"(\.\.\/(?:mod\.ts|example\/[\w./-]+))\\"/g, (_, path: string) => {
    const url = new URL(path, NOTEBOOKS);
    const literal = JSON.stringify(path.endsWith(".ts") ? url.href : fileURLToPath(url));
    return JSON.stringify(literal).slice(1, -1);
  }).replaceAll("](../docs/", "](docs/");
}

/** What JupyterLab serves, and the folder in it that it shows first. */
export interface NotebookRoot {
  root: string;
  first?: string;
}

/**
 * JupyterLab follows no link out of what it serves, so the docs are served with the notebooks. A
 * clone serves itself. npm's folder is replaced by an update, so its notebooks are copied out, once.
 */
export function served(named: string | undefined, note: Warn): NotebookRoot {
  const own = NOTEBOOKS.protocol === "file:" ? resolve(fileURLToPath(NOTEBOOKS)) : undefined;
  if (!own || !statOf(own) || named && !isSameFile(named, own)) {
    return { root: resolve(named ?? ".") };
  }
  if (!NOTEBOOKS.pathname.includes("/node_modules/")) return { root: dirname(own), first: own };

  const copies = resolve("aimbat-notebooks");
  const missing = listFolder(own).map(({ name }) => name)
    .filter((name) => name.endsWith(".ipynb") && !statOf(join(copies, name)));
  for (const name of missing) {
    writeFile(join(copies, name), relocated(new TextDecoder().decode(readBytes(join(own, name)))));
  }
  if (missing.length > 0) note(`copied the notebooks to ${copies}.`);
  cpSync(join(dirname(own), "docs"), join(copies, "docs"), { recursive: true });
  return { root: copies };
}

/** A JupyterLab that shows a page of the docs formatted, unless its user has chosen otherwise. */
export function withDocsFormatted({ program, env }: Jupyter): Jupyter {
  const folder = join(dataFolder(), "jupyter-config");
  const viewers = { defaultViewers: { markdown: "Markdown Preview" } };
  writeFile(
    join(folder, "labconfig", "default_setting_overrides.json"),
    JSON.stringify({ "@jupyterlab/docmanager-extension:plugin": viewers }),
  );
  const folders = [Deno.env.get("JUPYTER_CONFIG_PATH"), folder].filter(Boolean);
  return { program, env: { ...env, JUPYTER_CONFIG_PATH: folders.join(delimiter) } };
}

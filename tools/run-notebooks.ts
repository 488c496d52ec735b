/** Runs the notebooks (all, or those named) on the real kernel, and stores their outputs. */
import { cpSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters as plain } from "node:util";
import { withKernelIn } from "../src/hosts/jupyter/lab/kernel.ts";
import { JUPYTER_ON_PATH } from "../src/hosts/jupyter/lab/setup.ts";
import { listFolder, writeFile } from "../src/io/disk.ts";
import { PYTHON_ENV } from "./python.ts";

const ROOT = resolve(import.meta.dirname!, "..");
/** What a notebook reads. */
const FILES = ["deno.json", "deno.lock", "example/recipe.json"];
/** What a notebook can import. */
const MODULES = [
  "mod.ts",
  "example/raw-event.ts",
  "example/synthetic-event.ts",
  "example/synthetic-study.ts",
];
const WIDGET = "application/vnd.jupyter.widget-view+json";

type Lines = string | string[];
interface Output {
  output_type: string;
  name?: string;
  text?: Lines;
  data?: Record<string, unknown>;
  ename?: string;
  evalue?: string;
}
export interface Notebook {
  cells: { source: Lines; metadata: Record<string, unknown>; outputs?: Output[] }[];
  metadata: Record<string, unknown>;
}

const joined = (lines: Lines = ""): string => [lines].flat().join("");

export function notebookPaths(): string[] {
  const folder = join(ROOT, "notebooks");
  return listFolder(folder).filter(({ name }) => name.endsWith(".ipynb"))
    .map(({ name }) => join(folder, name));
}

/** Without live widgets and colours, and the same however the kernel cut up its streams. */
function stable(outputs: Output[]): Output[] {
  const kept: Output[] = [];
  for (const output of outputs) {
    if (output.data) {
      if (WIDGET in output.data) continue;
      const text = output.data["text/plain"] as Lines | undefined;
      if (text) output.data["text/plain"] = plain(joined(text));
    }
    const last = kept.at(-1);
    if (output.output_type !== "stream") kept.push(output);
    else if (last && last.name === output.name) last.text += joined(output.text);
    else kept.push({ ...output, text: joined(output.text) });
  }
  for (const output of kept) output.text &&= plain(joined(output.text)).split(/(?<=\n)/);
  return kept;
}

/**
 * The notebook with new outputs. It runs in a new folder, so it neither reads the clicks that are
 * saved in the clone nor writes there. A cell's error is thrown.
 */
export async function runNotebook(path: string): Promise<Notebook> {
  const copy = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "aimbat-notebook-" }));
  try {
    for (const name of FILES) cpSync(join(ROOT, name), join(copy, name));
    // Deno would compile copies of the modules anew, and the picker would be built again.
    for (const name of MODULES) {
      writeFile(join(copy, name), `export * from "${pathToFileURL(join(ROOT, name))}";`);
    }
    const inCopy = join(copy, "notebooks", basename(path));
    cpSync(path, inCopy);
    const { program, env } = withKernelIn(join(copy, "data", "jupyter"), JUPYTER_ON_PATH);
    const { success, stderr } = await new Deno.Command(program, {
      args: [
        ...["nbconvert", "--to", "notebook", "--execute", "--inplace", "--allow-errors", inCopy],
        "--ExecutePreprocessor.timeout=300",
        "--ExecutePreprocessor.record_timing=False",
        "--ExecutePreprocessor.store_widget_state=False",
      ],
      env: { ...env, ...PYTHON_ENV, XDG_DATA_HOME: join(copy, "data"), NO_COLOR: "1" },
    }).output();
    if (!success) throw new Error(`cannot run ${path}:\n${new TextDecoder().decode(stderr)}`);

    const notebook: Notebook = JSON.parse(Deno.readTextFileSync(inCopy).replaceAll(copy, "…"));
    for (const [i, cell] of notebook.cells.entries()) {
      const error = cell.outputs?.find(({ output_type }) => output_type === "error");
      if (error) throw new Error(`cell ${i + 1} of ${path}: ${error.ename}: ${error.evalue}`);
      cell.outputs &&= stable(cell.outputs);
      delete cell.metadata.execution;
    }
    delete notebook.metadata.widgets;
    return notebook;
  } finally {
    Deno.removeSync(copy, { recursive: true });
  }
}

/**
 * A notebook's text with its code formatted. `deno fmt --check` refuses even its own output for a
 * notebook, so deno.json leaves them out, and a test compares each with this.
 */
export async function formatted(text: string): Promise<string> {
  const args = ["fmt", "--ext", "ipynb", "-"];
  const child = new Deno.Command(Deno.execPath(), {
    args,
    cwd: ROOT,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [{ success, stdout }] = await Promise.all([
    child.output(),
    new Blob([text]).stream().pipeTo(child.stdin),
  ]);
  if (!success) throw new Error("cannot format the notebook");
  return new TextDecoder().decode(stdout);
}

if (import.meta.main) {
  for (const path of Deno.args.length > 0 ? Deno.args : notebookPaths()) {
    writeFile(path, await formatted(JSON.stringify(await runNotebook(path), null, 1) + "\n"));
    console.log(`Ran ${basename(path)}`);
  }
}

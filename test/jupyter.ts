/** A real JupyterLab with Deno's kernel, in a folder of its own. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { withKernelIn } from "../src/hosts/jupyter/lab/kernel.ts";
import { PYTHON_ENV } from "../tools/python.ts";
import { pickerIn, withPage } from "./browser.ts";
import { onPath, working } from "./needs.ts";

function hasAnywidget(jupyter) {
  const { stdout } = new Deno.Command(jupyter, { args: ["--paths", "--json"] }).outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).data
    .some((folder) => existsSync(join(folder, "labextensions", "anywidget")));
}

const found = onPath("jupyter-lab") && working(["jupyter"], ["--paths"]);
/** A JupyterLab without anywidget cannot show the picker, and so counts as none. */
export const JUPYTER = found && hasAnywidget(found) ? found : undefined;

/** The address of a project file, as text for an import in a cell. */
export const moduleAt = (path) => JSON.stringify(new URL(`../${path}`, import.meta.url).href);

/** Runs `body` with a folder that holds `test.ipynb` and no deno.json, and a way to start `jupyter`. */
export async function withNotebook(sources, body) {
  const folder = Deno.makeTempDirSync();
  const write = (path, value) => {
    Deno.mkdirSync(join(folder, path, ".."), { recursive: true });
    Deno.writeTextFileSync(join(folder, path), JSON.stringify(value));
  };
  const kernelspec = { name: "deno", display_name: "Deno", language: "typescript" };
  withKernelIn(join(folder, ".data"), { program: JUPYTER, env: {} });
  const settings = ".config/lab/user-settings/@jupyterlab";
  write(`${settings}/apputils-extension/notification.jupyterlab-settings`, { fetchNews: "false" });
  write(`${settings}/notebook-extension/tracker.jupyterlab-settings`, { windowingMode: "none" });
  write(".config/labconfig/page_config.json", {
    // The splash screen's animation takes a core for as long as JupyterLab loads.
    disabledExtensions: { "@jupyterlab/apputils-extension:splash": true },
  });
  const cells = sources.map((source, i) => (
    { cell_type: "code", id: `c${i}`, source, metadata: {}, outputs: [], execution_count: null }
  ));
  write("test.ipynb", { cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 });

  const env = {
    ...PYTHON_ENV,
    JUPYTER_DATA_DIR: join(folder, ".data"),
    JUPYTER_CONFIG_DIR: join(folder, ".config"),
    JUPYTER_RUNTIME_DIR: join(folder, ".runtime"),
    NO_COLOR: "1",
  };
  const jupyter = (args, options = {}) =>
    new Deno.Command(JUPYTER, { args, cwd: folder, env, ...options });
  try {
    return await body({ folder, jupyter });
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Runs `body` with handles on a notebook of these cells, open in JupyterLab in Chromium. */
export function withLab(sources, body, options = {}) {
  return withNotebook(sources, async ({ folder, jupyter }) => {
    const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const { port } = probe.addr;
    probe.close();
    const token = crypto.randomUUID();
    const server = jupyter([
      ...["lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${port}`],
      ...["--ServerApp.port_retries=0", `--IdentityProvider.token=${token}`],
      ...["--expose-app-in-browser", "--LabApp.extension_manager=readonly", "--LabApp.news_url="],
      "--LanguageServerManager.autodetect=False",
      "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ], { stdout: "null", stderr: "piped" }).spawn();
    try {
      await untilListening(server);
      // JupyterLab leaves errors of its own uncaught, as when a kernel restarts.
      return await withPage(async (page) => {
        page.setDefaultTimeout(60_000);
        await page.goto(`http://127.0.0.1:${port}/lab/tree/test.ipynb?token=${token}`);
        const lab = labIn(page);
        await lab.ready();
        await lab.command("application:toggle-left-area");
        return await body({ ...lab, folder, jupyter });
      }, { tolerateErrors: true, viewport: { width: 1100, height: 1300 }, ...options });
    } finally {
      server.kill();
      await server.status;
    }
  });
}

function untilListening(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    const reader = new WritableStream({
      write(text) {
        log += text;
        if (log.includes("is running at")) resolve();
      },
    });
    server.stderr.pipeThrough(new TextDecoderStream()).pipeTo(reader)
      .finally(() => reject(new Error(`JupyterLab ended:\n${log}`)));
  });
}

function labIn(page) {
  const cell = (index) => page.locator(".jp-Notebook .jp-CodeCell").nth(index);
  const command = (id, args) =>
    page.evaluate(async ([id, args]) => void await jupyterapp.commands.execute(id, args), [
      id,
      args,
    ]);
  const ready = () =>
    page.waitForFunction(
      () =>
        globalThis.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status ===
          "idle",
      undefined,
      { polling: 100 },
    ).then(() => page.evaluate(async () => void await jupyterapp.restored));
  /** What a cell has printed. An error in it fails the test. */
  async function printed(index) {
    const outputs = await outputsOf(index);
    assert.deepEqual(outputs.filter((output) => output.output_type === "error"), []);
    return outputs.flatMap((output) => output.text ?? []).join("").trim();
  }
  const outputsOf = (index) =>
    page.evaluate((i) => jupyterapp.shell.currentWidget.model.cells.get(i).toJSON().outputs, index);
  async function run(index) {
    await page.evaluate((i) => {
      jupyterapp.shell.currentWidget.content.deselectAll();
      jupyterapp.shell.currentWidget.content.activeCellIndex = i;
    }, index);
    await command("notebook:run-cell");
    return printed(index);
  }
  async function restart() {
    await page.evaluate(() => jupyterapp.shell.currentWidget.sessionContext.restartKernel());
    await ready();
  }
  async function picker(index) {
    const handles = pickerIn(cell(index).locator(".aimbat"));
    await handles.idle();
    return handles;
  }
  return { page, cell, command, ready, printed, outputsOf, run, restart, picker };
}

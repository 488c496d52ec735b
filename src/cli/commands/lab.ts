import { resolve } from "node:path";
import { AimbatError, UsageError } from "../../errors.ts";
import { withKernel } from "../../hosts/jupyter/lab/kernel.ts";
import { LIBRARY, served, withDocsFormatted } from "../../hosts/jupyter/lab/notebooks.ts";
import { findOrSetUpLab, type Jupyter } from "../../hosts/jupyter/lab/setup.ts";
import { statOf } from "../../io/disk.ts";
import type { Command } from "../flags/flags.ts";
import { note, print } from "../messages.ts";

async function serve({ program, env }: Jupyter, args: string[], cwd: string): Promise<number> {
  // Under a package.json, the kernel would look for our libraries in that project's node_modules.
  env = { ...env, DENO_NO_PACKAGE_JSON: "1" };
  const lab = new Deno.Command(program, { args: ["lab", ...args], env, cwd }).spawn();
  // The terminal sends Ctrl-C to JupyterLab too, which asks before it stops: wait for the answer.
  Deno.addSignalListener("SIGINT", () => {});
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => lab.kill());
  return (await lab.status).success ? 0 : 1;
}

export const command: Command = {
  description: "Opens the notebooks in JupyterLab. Sets up JupyterLab and Deno's kernel if needed.",
  example: "aimbat lab --no-open --port 8890",
  flags: {
    folder: { takes: "DIR", help: "the folder to open (the one with the notebooks)" },
    port: { takes: "N", numeric: true, help: "the port (8888, or the next that is free)" },
    "no-open": { help: "print the address, and open no browser" },
    "setup-only": { help: "set up JupyterLab and the kernel, and stop" },
  },
  async run(args) {
    const port = args.number("port");
    if (port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65535)) {
      throw new UsageError(`${port} is not a port.\nGive a whole number from 1 to 65535.`);
    }
    const named = args.text("folder");
    if (named !== undefined && !statOf(named)?.isDirectory) {
      throw new AimbatError(`${resolve(named)} is not a folder.\nMake it, or name another.`);
    }
    const jupyter = await withKernel(await findOrSetUpLab(note), note);
    if (args.on("setup-only")) return print(`JupyterLab is ready: ${jupyter.program}`);
    const { root, first } = served(named, note);
    note(`in a notebook of your own:\nimport { open, picker, plot, save } from "${LIBRARY}";`);
    return await serve(withDocsFormatted(jupyter), [
      `--notebook-dir=${root}`,
      ...first ? [`--FileContentsManager.preferred_dir=${first}`] : [],
      // A tunnel leads to the port that was asked for, so no other will do.
      ...port === undefined ? [] : [`--port=${port}`, "--port-retries=0"],
      ...args.on("no-open") ? ["--no-browser"] : [],
      // In a container there is often no other user.
      ...Deno.uid() === 0 ? ["--allow-root"] : [],
    ], root);
  },
};

/** Makes the running Deno Jupyter's kernel `deno`. */
import { delimiter, isAbsolute, join } from "node:path";
import { AimbatError } from "../errors.ts";
import { isSameFile, statOf, writeFile } from "../io/disk.ts";
import { answerOf, dataFolder, type Jupyter, type Tell } from "./lab-setup.ts";

interface Kernels {
  kernelspecs: Record<string, { resource_dir: string; spec: { argv?: string[] } } | undefined>;
}

/** `deno jupyter --install` would not do: it cannot be told where to write. */
function writeKernel(jupyterData: string): void {
  const spec = {
    argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
  };
  writeFile(join(jupyterData, "kernels", "deno", "kernel.json"), JSON.stringify(spec, null, 2));
}

/** A Jupyter that finds this Deno before any other, from a kernel that is kept in `folder`. */
export function withKernelIn(folder: string, { program, env }: Jupyter): Jupyter {
  writeKernel(folder);
  const JUPYTER_PATH = [folder, Deno.env.get("JUPYTER_PATH")].filter(Boolean).join(delimiter);
  return { program, env: { ...env, JUPYTER_PATH } };
}

async function ask(jupyter: Jupyter, ...args: string[]): Promise<string> {
  const answer = await answerOf(jupyter, args);
  if (answer) return answer.stdout.trim();
  throw new AimbatError(`${jupyter.program} ${args.join(" ")} failed.\nRun it to see why.`);
}

/** Installs the kernel for the user. Another kernel of that name is never changed. */
export async function withKernel(jupyter: Jupyter, tell: Tell): Promise<Jupyter> {
  const { kernelspecs }: Kernels = JSON.parse(await ask(jupyter, "kernelspec", "list", "--json"));
  const present = kernelspecs.deno;
  if (!present) {
    writeKernel(await ask(jupyter, "--data-dir"));
    return jupyter;
  }
  const program = present.spec.argv?.[0] ?? "nothing";
  if (isSameFile(program, Deno.execPath())) return jupyter;
  const gone = isAbsolute(program) && !statOf(program) ? ", which is gone" : "";
  tell(
    `the kernel in ${present.resource_dir} runs ${program}${gone}, and is left as it is.\n` +
      `The JupyterLab that aimbat lab starts uses ${Deno.execPath()} instead.`,
  );
  return withKernelIn(join(dataFolder(), "jupyter"), jupyter);
}

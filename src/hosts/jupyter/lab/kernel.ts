/** Makes the running Deno Jupyter's kernel `deno`. */
import { delimiter, isAbsolute, join } from "node:path";
import { AimbatError, attempt, ifPossible, type Warn } from "../../../errors.ts";
import { isSameFile, readText, statOf, writeFile } from "../../../io/disk.ts";
import { dataFolder, type Jupyter, runForOutput } from "./setup.ts";

interface Spec {
  argv?: string[];
}
interface Kernels {
  kernelspecs: Record<string, { resource_dir: string; spec: Spec } | undefined>;
}

const LAUNCHER = "kernel-launcher.ts";
const launchIn = (
  folder: string,
): string[] => ["run", "-A", "--no-config", join(folder, LAUNCHER), "{connection_file}"];
/** The arguments that `deno jupyter --install` writes. */
const PLAIN = ["jupyter", "--kernel", "--conn", "{connection_file}"];

const kernelIn = (jupyterData: string): string => join(jupyterData, "kernels", "deno");

/** Writes the kernel in `folder`. What else an `earlier` one set, such as variables, is kept. */
function writeKernel(folder: string, earlier: Spec = {}): void {
  const spec = {
    display_name: "Deno",
    language: "typescript",
    ...earlier,
    argv: [Deno.execPath(), ...launchIn(folder)],
    // The default is a signal, which ends Deno with all the notebook's variables.
    interrupt_mode: "message",
  };
  writeFile(
    join(folder, LAUNCHER),
    Deno.readFileSync(new URL(`../workarounds/${LAUNCHER}`, import.meta.url)),
  );
  writeFile(join(folder, "kernel.json"), JSON.stringify(spec, null, 2));
}

/** A Jupyter that finds this Deno before any other, from a kernel that is kept in `folder`. */
export function withKernelIn(folder: string, { program, env }: Jupyter): Jupyter {
  writeKernel(kernelIn(folder));
  const JUPYTER_PATH = [folder, Deno.env.get("JUPYTER_PATH")].filter(Boolean).join(delimiter);
  return { program, env: { ...env, JUPYTER_PATH } };
}

async function ask(jupyter: Jupyter, ...args: string[]): Promise<string> {
  const answer = await runForOutput(jupyter, args);
  if (answer) return answer.stdout.trim();
  throw new AimbatError(`${jupyter.program} ${args.join(" ")} failed.\nRun it to see why.`);
}

/** Installs or updates the kernel. One that runs another program, or has flags of its own, stays. */
export async function withKernel(jupyter: Jupyter, note: Warn): Promise<Jupyter> {
  const { kernelspecs }: Kernels = JSON.parse(await ask(jupyter, "kernelspec", "list", "--json"));
  const present = kernelspecs.deno;
  if (!present) {
    writeKernel(kernelIn(await ask(jupyter, "--data-dir")));
    return jupyter;
  }
  const [program = "nothing", ...args] = present.spec.argv ?? [];
  const isUsual = [launchIn(present.resource_dir), PLAIN].map(String).includes(`${args}`);
  if (isUsual && ifPossible(() => isSameFile(program, Deno.execPath()))) {
    // Jupyter's list fills in defaults, which the user's file should not gain.
    const stored = (): Spec => readText(join(present.resource_dir, "kernel.json"), JSON.parse);
    const failure = attempt(() => writeKernel(present.resource_dir, stored()));
    if (!failure) return jupyter;
  }
  const gone = isAbsolute(program) && !attempt(() => statOf(program)) ? ", which is gone" : "";
  note(
    `the kernel in ${present.resource_dir} runs ${program}${gone}, and is left as it is.\n` +
      `The JupyterLab that aimbat lab starts uses its own, on ${Deno.execPath()}.`,
  );
  return withKernelIn(join(dataFolder(), "jupyter"), jupyter);
}

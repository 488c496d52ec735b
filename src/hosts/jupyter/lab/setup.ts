/** Finds a JupyterLab that has anywidget, or installs one in the user's data folder. */
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { AimbatError, type Warn } from "../../../errors.ts";
import { makeFolder, statOf } from "../../../io/disk.ts";

/** Pinned, because the picker reaches the kernel through anywidget's `widget_manager`. */
const PACKAGES = ["jupyterlab==4.6.4", "anywidget==0.11.0"];
const WINDOWS = Deno.build.os === "windows";

/** A `jupyter` program, and the variables that it must run with. */
export interface Jupyter {
  program: string;
  env: Record<string, string>;
}

export const JUPYTER_ON_PATH: Jupyter = { program: "jupyter", env: {} };

/** Where AIMBAT keeps what it installs. */
export function dataFolder(): string {
  const usual = WINDOWS
    ? Deno.env.get("LOCALAPPDATA") ?? homedir()
    : Deno.build.os === "darwin"
    ? join(homedir(), "Library", "Application Support")
    : join(homedir(), ".local", "share");
  return join(Deno.env.get("XDG_DATA_HOME") || usual, "aimbat");
}

/** The system's failure, as for a program that is not installed. Deno's own refusal has no code. */
const cannotStart = (error: unknown): boolean =>
  error instanceof Deno.errors.NotFound || error instanceof Error && "code" in error;

/** What a program prints, or nothing if it is missing or fails. */
export async function runForOutput(
  { program, env }: Jupyter,
  args: string[],
): Promise<{ stdout: string; stderr: string } | undefined> {
  try {
    const { success, stdout, stderr } = await new Deno.Command(program, { args, env }).output();
    const decoder = new TextDecoder();
    return success ? { stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) } : undefined;
  } catch (error) {
    if (!cannotStart(error)) throw error;
    return undefined;
  }
}

async function showsWidgets(jupyter: Jupyter): Promise<boolean> {
  const answer = await runForOutput(jupyter, ["labextension", "list"]);
  const list = answer ? answer.stdout + answer.stderr : "";
  return /\banywidget v.*enabled/.test(list) && /jupyterlab-manager v.*enabled/.test(list);
}

const programsIn = (folder: string): string => join(folder, WINDOWS ? "Scripts" : "bin");

/** The ways to make an environment in `folder`, best first. Each is a list of commands. */
function installers(folder: string): string[][][] {
  const conda = ["create", "--yes", "--quiet", "--prefix", folder, "--override-channels"];
  return [
    ...["micromamba", "mamba", "conda"].map((program) => [
      [program, ...conda, "--channel", "conda-forge", "python=3.12", ...PACKAGES],
    ]),
    [["uv", "venv", folder], ["uv", "pip", "install", "--python", folder, ...PACKAGES]],
    ...["python3", "python"].map((program) => [
      [program, "-m", "venv", folder],
      [join(programsIn(folder), "python"), "-m", "pip", "install", "--quiet", ...PACKAGES],
    ]),
  ];
}

async function allSucceed(commands: string[][]): Promise<boolean> {
  for (const [program, ...args] of commands) {
    try {
      const { success } = await new Deno.Command(program, { args, stdin: "null" }).spawn().status;
      if (!success) return false;
    } catch (error) {
      if (!cannotStart(error)) throw error;
      return false;
    }
  }
  return true;
}

export async function findOrSetUpLab(note: Warn): Promise<Jupyter> {
  const folder = join(dataFolder(), "lab");
  const own = {
    program: join(programsIn(folder), "jupyter"),
    env: { PATH: [programsIn(folder), Deno.env.get("PATH")].filter(Boolean).join(delimiter) },
  };
  for (const jupyter of [JUPYTER_ON_PATH, own]) if (await showsWidgets(jupyter)) return jupyter;

  const failed: string[] = [];
  for (const commands of installers(folder)) {
    const program = commands[0][0];
    if (!await runForOutput({ program, env: {} }, ["--version"])) continue;
    note(`setting up JupyterLab in ${folder} with ${program}. This is done once.`);
    makeFolder(dataFolder());
    // What is there does not work, and installers refuse a folder that is not empty.
    if (statOf(folder)) Deno.removeSync(folder, { recursive: true });
    if (await allSucceed(commands) && await showsWidgets(own)) return own;
    failed.push(program);
  }
  const [cause, remedy] = failed.length > 0
    ? [`${failed.join(", ")} could not install one`, "Run this"]
    : ["no micromamba, mamba, conda, uv or Python to install one with", "Install Python, run this"];
  throw new AimbatError(
    `there is no JupyterLab with anywidget, and ${cause}.\n${remedy}, and try again:\n` +
      `  ${WINDOWS ? "py" : "python3"} -m pip install ${PACKAGES.join(" ")}`,
  );
}

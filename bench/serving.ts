/** What the picker's benchmarks share. */
import { writeSac } from "../src/formats/sac/sac.ts";
import type { Seismogram } from "../src/gather/trace.ts";
import { AIMBAT } from "./commands.ts";

/** Selects a picker that has drawn its traces and waits for nothing. */
export const DRAWN = ".aimbat[aria-busy=false] .aimbat-traces canvas[style]";

export async function withFiles<T>(
  traces: Iterable<Seismogram>,
  body: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = Deno.makeTempDirSync();
  try {
    for (const trace of traces) Deno.writeFileSync(`${folder}/${trace.file}`, writeSac(trace));
    return await body(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Runs `body` while the command serves its page. */
export async function serving<T>(
  args: string[],
  body: (server: { url: string; pid: number }) => Promise<T>,
): Promise<T> {
  const [program, ...first] = AIMBAT;
  const child = new Deno.Command(program, {
    args: [...first, ...args, "--no-open"],
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const stderr = new Response(child.stderr).text();
  const { value } = await child.stdout.getReader().read();
  if (!value) throw new Error(await stderr);
  try {
    return await body({ url: new TextDecoder().decode(value).split("\n")[0], pid: child.pid });
  } finally {
    child.kill("SIGKILL");
    await child.status;
  }
}

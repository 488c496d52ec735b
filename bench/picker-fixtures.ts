/** What the picker's benchmarks share. */
import { writeSac } from "../src/formats/sac/sac.ts";
import type { Seismogram } from "../src/gather/trace.ts";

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

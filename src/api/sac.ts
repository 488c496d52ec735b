import { basename } from "node:path";
import { explaining } from "../errors.ts";
import * as sac from "../formats/sac/sac.ts";
import type { Seismogram } from "../gather/trace.ts";
import { readBytes, writeFile } from "../io/disk.ts";
import { checkCall } from "./arguments.ts";

/**
 * Reads one SAC file: either byte order or alphanumeric, version 6 or 7.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readSac, writeSac } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * const folder = await Deno.makeTempDir();
 * await writeSac(syntheticEvent().traces[0], `${folder}/a.sac`);
 * const { headers, samples } = await readSac(`${folder}/a.sac`);
 * assert.equal(headers.kstnm, "S001");
 * assert.equal(headers.npts, samples.length);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export function readSac(path: string): Promise<Seismogram> {
  return Promise.try(() => {
    checkCall("readSac", [path]);
    const bytes = readBytes(path);
    return { file: basename(path), ...explaining(`cannot read ${path}`, () => sac.readSac(bytes)) };
  });
}

/**
 * Writes one SAC file, little-endian and in version 6 unless told otherwise.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { writeSac } from "aimbat-ts";
 *
 * const folder = await Deno.makeTempDir();
 * const seismogram = { headers: { delta: 0.025, kstnm: "ANMO" }, samples: new Float32Array(100) };
 * await writeSac(seismogram, `${folder}/a.sac`, { byteOrder: "big" });
 * assert.equal((await Deno.stat(`${folder}/a.sac`)).size, 632 + 400);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export function writeSac(
  seismogram: Pick<Seismogram, "headers" | "samples">,
  path: string,
  options: { byteOrder?: "little" | "big"; version?: 6 | 7 } = {},
): Promise<void> {
  return Promise.try(() => {
    checkCall("writeSac", [seismogram, path, options]);
    writeFile(path, explaining(`cannot write ${path}`, () => sac.writeSac(seismogram, options)));
  });
}

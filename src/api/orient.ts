import { orientStudy } from "../batch/orient.ts";
import type { Seismogram } from "../gather/trace.ts";
import type { SensorOrientation } from "../orient/table.ts";
import { checkCall } from "./arguments.ts";
import { warn } from "./warn.ts";

/**
 * Finds each sensor's true azimuth from the three-component P waves of a study: a folder, or a list
 * of seismograms. `plot` draws the rows, and `save` writes them as a table. For files with no O,
 * give `{ origin: "reference" }` where their time 0 is the origin. `stations` is as in `open`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { orient } from "aimbat-ts";
 *
 * // P comes from the north, and moves the ground up and south. This sensor shows it to the south-east.
 * const where = { stla: 0, stlo: 0, evla: 60, evlo: 0, evdp: 0, kstnm: "A", o: 0, b: 550, delta: 0.1 };
 * const pulse = (i: number) => Math.sin(i / 3) * Math.exp(-(((i - 590) / 10) ** 2));
 * const records = Object.entries({ BHZ: 1, BHN: -0.2, BHE: 0.2 }).map(([kcmpnm, size]) => ({
 *   file: kcmpnm,
 *   headers: { ...where, kcmpnm },
 *   samples: Float32Array.from({ length: 1000 }, (_, i) => size * pulse(i)),
 * }));
 * const [sensor] = await orient(records);
 * assert.equal(sensor.azimuth_error_deg, 45);
 * ```
 */
export function orient(
  input: string | readonly Seismogram[],
  options: { origin?: string; stations?: string } = {},
): Promise<SensorOrientation[]> {
  return Promise.try(() => {
    checkCall("orient", [input, options]);
    return orientStudy(input, options, warn);
  });
}

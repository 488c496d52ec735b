import { cellProgress } from "../hosts/jupyter/cell-progress.ts";
import type { Fetched, FetchOptions } from "../fetch/fetch.ts";
import { checkCall } from "./arguments.ts";
import { note, warn } from "./warn.ts";
import { withoutUndefined } from "../defined.ts";

/**
 * Fetches a study's events, responses and waveforms from data centres into the folder `out`, as
 * `aimbat fetch` does. A second call asks only for what is missing. What failed is in `failures`.
 *
 * @example
 * ```ts
 * import { fetchStudy } from "aimbat-ts";
 *
 * // A year's P and S waves at one network. Calling this needs the internet.
 * const fetchYear = (year: number) =>
 *   fetchStudy({
 *     network: "XA",
 *     start: `${year}-01-01`,
 *     end: `${year + 1}-01-01`,
 *     minMagnitude: 5.8,
 *     distance: [30, 95],
 *     phase: ["P", "S"],
 *     out: "raw",
 *   });
 * ```
 */
export async function fetchStudy(options: FetchOptions): Promise<Fetched> {
  checkCall("fetchStudy", [options]);
  // Loaded here, so that a notebook that has its data never pays for the client.
  const { fetchInto } = await import("../fetch/fetch.ts");
  await using cell = cellProgress();
  return await fetchInto(withoutUndefined(options), {
    progress: cell.show,
    plan: note,
    note,
    warn,
  });
}

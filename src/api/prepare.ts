import { UsageError } from "../errors.ts";
import type { Seismogram } from "../gather/trace.ts";
import type { RawFiles } from "../io/raw-files.ts";
import type { LeftOut } from "../prepare/prepare.ts";
import type { PrepareSettings } from "../prepare/settings.ts";
import { warn } from "./warn.ts";
import { checkOptions } from "./options.ts";

const OPTIONS = [
  ...["waveforms", "stations", "event", "phase", "component", "model", "before", "after"],
  ...["response", "units", "preFilter", "channels"],
];

/**
 * From miniSEED or SAC, StationXML and QuakeML to a seismogram for each station: cut around the
 * phase, in ground motion, rotated, and with O and T0 set. `open` takes the seismograms.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { open, prepare } from "aimbat-ts";
 * import { writeRawEvent } from "aimbat-ts/example/raw";
 *
 * const folder = await Deno.makeTempDir();
 * const { waveforms, stations, event } = writeRawEvent(folder);
 * const { seismograms, leftOut } = await prepare({
 *   waveforms,
 *   stations,
 *   event,
 *   phase: "P",
 *   component: "Z",
 * });
 * assert.match(leftOut[0].reason, /a gap/);
 * assert.equal((await open(seismograms)).arrivals().length, 29);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function prepare(
  options: RawFiles & PrepareSettings,
): Promise<{ seismograms: Seismogram[]; leftOut: LeftOut[] }> {
  const { waveforms, stations, event, ...settings } = checkOptions("prepare", options, OPTIONS);
  if (![...[waveforms, stations].flat(), event].every((path) => typeof path === "string")) {
    throw new UsageError("prepare needs the paths of waveforms, stations and event.");
  }
  // Loaded here, so that a notebook that starts from SAC files never pays for these readers.
  const { prepareFiles } = await import("../io/raw-files.ts");
  const { prepared, leftOut, warnings } = prepareFiles({ waveforms, stations, event }, settings);
  for (const { station, reason } of leftOut) warn(`${station} is left out: ${reason}.`);
  warnings.forEach(warn);
  return { seismograms: prepared.map(({ seismogram }) => seismogram), leftOut };
}

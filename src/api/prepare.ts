import { shownAsTable } from "../figures/tables.ts";
import type { Seismogram } from "../gather/trace.ts";
import { cellProgress } from "../hosts/jupyter/cell-progress.ts";
import type { RawFiles } from "../prepare/files/raw-files.ts";
import type { PreparedEvent, StudyPreparation, StudySource } from "../prepare/files/study.ts";
import type { LeftOut } from "../prepare/prepare.ts";
import type { PrepareSettings } from "../prepare/settings.ts";
import { warn } from "./warn.ts";
import { checkCall } from "./arguments.ts";
import { withoutUndefined } from "../defined.ts";

/**
 * From miniSEED or SAC, the stations and the event to a seismogram for each station: cut around the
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
  checkCall("prepare", [options]);
  const { waveforms, stations, event, orientations, ...settings } = withoutUndefined(options);
  // Loaded here, so that a notebook that starts from SAC files never pays for these readers.
  const { prepareFiles } = await import("../prepare/files/raw-files.ts");
  const { prepared, leftOut, warnings } = prepareFiles(
    { waveforms, stations, event, orientations },
    settings,
  );
  for (const { station, reason } of leftOut) warn(`${station} is left out: ${reason}.`);
  warnings.forEach(warn);
  return { seismograms: prepared.map(({ seismogram }) => seismogram), leftOut };
}

/**
 * Prepares every event of a study into a folder of SAC files, as `aimbat prepare RAW` does. `source`
 * is the folder that `fetchStudy` wrote, or `{ waveforms, stations, events }` for an archive with its
 * metadata and a catalogue, which SAC headers can stand in for. Run again, it does only what has
 * changed. It gives a row for each event.
 * One that fails is named in a warning, and does not stop the others.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { prepareStudy } from "aimbat-ts";
 * import { writeRawEvent } from "aimbat-ts/example/raw";
 *
 * const folder = await Deno.makeTempDir();
 * const { waveforms, stations, event } = writeRawEvent(folder);
 * const rows = await prepareStudy({ waveforms, stations, events: event }, {
 *   phase: "P",
 *   component: "Z",
 *   out: `${folder}/events`,
 * });
 * assert.deepEqual([rows[0].status, rows[0].stations], ["prepared", 29]);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function prepareStudy(
  source: string | StudySource,
  options: StudyPreparation,
): Promise<PreparedEvent[]> {
  checkCall("prepareStudy", [source, options]);
  const { PREPARED_COLUMNS, prepareEvents } = await import("../prepare/files/study.ts");
  await using cell = cellProgress();
  const { rows } = await prepareEvents(checked(source), withoutUndefined(options), {
    progress: cell.show,
    warn,
  });
  for (const { name, status, reason } of rows) {
    if (status === "failed") warn(`${name} failed: ${reason}.`);
  }
  return shownAsTable(rows, PREPARED_COLUMNS, [
    ...["name", "phase", "component", "status", "stations", "stations_left_out", "reason"] as const,
  ]);
}

function checked(source: string | StudySource): StudySource {
  if (typeof source === "string") return { raw: source };
  checkCall(`prepareStudy of ${"raw" in source ? "a fetched folder" : "an archive"}`, [source]);
  return withoutUndefined(source);
}

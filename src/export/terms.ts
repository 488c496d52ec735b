/** Station terms for an export, where they are the exported study's own. */
import { join } from "node:path";
import { parseStationTerms } from "../formats/tables/station-terms.ts";
import { channelId } from "../gather/trace.ts";
import type { StationTerms } from "../measurement/recipe/settings.ts";
import { termIn } from "../measurement/table/corrections.ts";
import { TableReader } from "../study/reading.ts";
import { STATION_COLUMNS } from "../study/model/stations.ts";
import { readText } from "../io/disk.ts";
import { openToRead } from "../study/disk/folder.ts";
import { openCheckedTable } from "./study-folder.ts";
import { rowsIn } from "./table-file.ts";

const CODES = ["network", "station", "location", "channel", "phase"] as const;

/**
 * The whole terms that the file at `path` stands for. A study that was measured with terms solves
 * for what remains, so its own `term_s` is added to those. Any other file's terms are whole already.
 */
export function wholeTerms(path: string, studies: readonly string[]): StationTerms {
  const given = readText(path, parseStationTerms);
  const whole = { ...given };
  for (const out of studies.filter((out) => areOwn(given, out))) {
    using table = openCheckedTable(join(out, "arrivals.csv"), () => {});
    for (const row of rowsIn(table, [...CODES, "station_correction_s"])) {
      if (row.station_correction_s === null) continue;
      whole[`${channelId(row).toUpperCase()} ${row.phase}`] = row.station_correction_s +
        (termIn(given, row, row.phase) ?? 0);
    }
  }
  return whole;
}

/** Most of them are the study's to the last digit, as in its `stations.csv` or an edited copy. */
function areOwn(terms: StationTerms, out: string): boolean {
  const same = new TableReader(openToRead(out), () => {}).rows("stations.csv", STATION_COLUMNS)
    .filter((row) =>
      termIn(terms, { ...row, location: "", channel: "" }, row.phase) === row.term_s
    );
  return same.length > Object.keys(terms).length / 2;
}

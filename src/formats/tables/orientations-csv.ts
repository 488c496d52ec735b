/** `orientations.csv`, as `orient` writes it and as a user may type it. See docs/reference/formats.md. */
import type { Place } from "../../earth/distance.ts";
import { type Orientation, sensorName } from "../../gather/sensors.ts";
import type { SensorOrientation } from "../../orient/table.ts";
import { type Columns, decimal, formatTable, text, whole, yesOrNo } from "./columns.ts";
import { parseStationRows, type TableForm } from "./station-rows.ts";

const COLUMNS: Columns<Omit<SensorOrientation, keyof Place> & Record<keyof Place, number | null>> =
  {
    network: text,
    station: text,
    location: text,
    azimuth_error_deg: decimal(1),
    uncertainty_deg: decimal(1),
    events: whole,
    mirrored: yesOrNo,
    fault: text,
    handedness_known: yesOrNo,
    vertical_reversed: yesOrNo,
    directions: whole,
    outliers: whole,
    latitude: decimal(5),
    longitude: decimal(5),
  };

export const formatOrientations = (rows: readonly SensorOrientation[]): string =>
  formatTable(COLUMNS, rows);

const FORM: TableForm<"error" | "mirrored"> = {
  columns: { error: /^azimutherror(deg|degrees)?$/, mirrored: /^mirrored$/ },
  needed: ["error"],
  fact: "azimuth_error_deg",
  example: ["network,station,location,azimuth_error_deg", "XA,SA05,,-31.5"],
};

/** A row with no azimuth is passed over. */
export function parseOrientations(text: string): Orientation[] {
  const { byName } = parseStationRows(text, FORM, (row): [string, Orientation] | undefined => {
    const azimuthErrorDeg = row.number("error", [-360, 360, " degrees"]);
    if (azimuthErrorDeg === undefined) return undefined;
    const isMirrored = /^(true|yes|1)$/i.test(row.cell("mirrored"));
    if (!isMirrored && !/^(false|no|0|)$/i.test(row.cell("mirrored"))) {
      throw row.badCell("mirrored", "Give true or false.");
    }
    const { channel: _, ...sensor } = row.codes();
    return [sensorName(sensor), { ...sensor, azimuthErrorDeg, isMirrored }];
  });
  return [...byName.values()];
}

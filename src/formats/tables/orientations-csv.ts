/** `orientations.csv`, as `orient` writes it. See docs/reference/formats.md. */
import type { Place } from "../../earth/distance.ts";
import type { SensorOrientation } from "../../orient/table.ts";
import { type Columns, decimal, formatTable, text, whole, yesOrNo } from "./columns.ts";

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

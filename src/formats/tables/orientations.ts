/** The table that `orient` writes, also as a user has typed or edited it. */
import { AimbatError } from "../../errors.ts";
import type { Orientation } from "../../gather/sensors.ts";
import { badLine, quoted } from "../typed-text.ts";
import { CODE_COLUMNS, codesIn, isBlank, parseTypedTable, typedNumber } from "./typed-table.ts";

const COLUMNS = { ...CODE_COLUMNS, error: /^azimutherror(deg|degrees)?$/, mirrored: /^mirrored$/ };

const FORM = "Give a heading network,station,location,azimuth_error_deg and then lines such as " +
  "XA,SA05,,-31.5.";

/** A row with no azimuth is passed over. */
export function parseOrientations(text: string): Orientation[] {
  const table = parseTypedTable(text, COLUMNS, ["station", "error"]);
  if (!table) {
    throw new AimbatError(`no line names the columns station and azimuth_error_deg.\n${FORM}`);
  }
  const { heading, places, rows } = table;
  const found = new Map<string, Orientation & { line: number }>();
  for (const { line, cells } of rows) {
    const refusal = (cause: string, remedy = FORM): AimbatError =>
      badLine(line, `${cause}.\n${remedy}`);
    const cell = (column: keyof typeof COLUMNS): string => cells[places[column] ?? -1] ?? "";
    if (cells.length <= places.error!) {
      throw refusal(`there are ${cells.length} cells, and ${heading.length} in the heading`);
    }
    if (isBlank(cell("error"))) continue;
    const azimuthErrorDeg = typedNumber(cell("error")) ?? NaN;
    if (!(Math.abs(azimuthErrorDeg) <= 360)) {
      throw refusal(`the error is ${quoted(cell("error"))}`, "Give degrees from -360 to 360.");
    }
    const isMirrored = /^(true|yes|1)$/i.test(cell("mirrored"));
    if (!isMirrored && !/^(false|no|0|)$/i.test(cell("mirrored"))) {
      throw refusal(`mirrored is ${quoted(cell("mirrored"))}`, "Give true or false.");
    }
    const { network, station, location } = codesIn(cell);
    if (!/^\S+$/.test(station)) throw refusal(`the station is ${quoted(station)}`);
    const key = [network, station, location].join(".");
    const earlier = found.get(key);
    if (
      earlier && (earlier.azimuthErrorDeg !== azimuthErrorDeg || earlier.isMirrored !== isMirrored)
    ) {
      throw refusal(`${station} has another error than in line ${earlier.line}`, "Keep one.");
    }
    found.set(key, { network, station, location, azimuthErrorDeg, isMirrored, line });
  }
  if (found.size === 0) throw new AimbatError(`it holds no azimuths.\n${FORM}`);
  return [...found.values()].map(({ line: _, ...orientation }) => orientation);
}

/** A table of stations or channels: typed by a user, or the text of an FDSN station service. */
import { AimbatError } from "../../errors.ts";
import type { SensorEntry } from "../../gather/sensors.ts";
import { badLine, quoted } from "../typed-text.ts";
import { CODE_COLUMNS, codesIn, isBlank, parseTypedTable, typedNumber } from "./typed-table.ts";

const COLUMNS = {
  ...CODE_COLUMNS,
  latitude: /^(station)?(lat|latitude|stla)(deg|degrees|n)?$/,
  longitude: /^(station)?(lon|long|longitude|stlo)(deg|degrees|e)?$/,
  elevationM: /^(station)?(ele|elev|elevation|stel|altitude|height)(m|km|meters|metres)?$/,
  azimuthDeg: /^(azimuth|cmpaz)(deg)?$/,
  dipDeg: /^dip(deg)?$/,
  sensitivity: /^(scale|sensitivity)$/,
  inputUnits: /^(scale|input)units$/,
  start: /^start(time|date)?$/,
  end: /^end(time|date)?$/,
};

/** The deepest sea floor and the highest summit bound an elevation. */
const RANGES = {
  latitude: [-90, 90],
  longitude: [-180, 360],
  elevationM: [-11_000, 9_000],
  azimuthDeg: [-360, 360],
  dipDeg: [-90, 90],
} as const;

const FORM = "Give a heading network,station,latitude,longitude,elevation_m and then lines such " +
  "as UW,HOOD,45.32,-121.65,1520.";

export function parseStationTable(text: string): SensorEntry[] {
  const table = (["latitude", "elevationM", "azimuthDeg"] as const).values()
    .map((fact) => parseTypedTable(text, COLUMNS, ["station", fact])).find(Boolean);
  if (!table) {
    throw new AimbatError(`no line names the columns station and latitude or elevation.\n${FORM}`);
  }
  const { heading, places, rows } = table;
  if (rows.length === 0) throw new AimbatError(`it holds no stations.\n${FORM}`);
  const metresPerUnit = /km\W*$/i.test(heading[places.elevationM ?? -1] ?? "") ? 1000 : 1;
  return rows.map(({ line, cells }) => {
    const cell = (column: keyof typeof COLUMNS): string => cells[places[column] ?? -1] ?? "";
    const refusal = (column: keyof typeof COLUMNS, remedy: string): AimbatError =>
      badLine(line, `${heading[places[column]!]} is ${quoted(cell(column))}.\n${remedy}`);
    if (cells.length <= Math.max(...Object.keys(RANGES).map((key) => places[key as Fact] ?? 0))) {
      throw badLine(
        line,
        `there are ${cells.length} cells, and ${heading.length} in the heading.\n${FORM}`,
      );
    }
    const { network, station, location, channel } = codesIn(cell);
    if (!/^\S+$/.test(station)) throw refusal("station", "Give STA or NET.STA.");
    const entry: SensorEntry = { station };
    if (network) entry.network = network;
    if (location || places.location !== undefined && channel) entry.location = location;
    if (channel) entry.channel = channel;
    for (const fact of Object.keys(RANGES) as Fact[]) {
      if (isBlank(cell(fact))) continue;
      // 1,520 is a height in English and another in German, and so is 1.520 among decimal commas.
      const thousands = cells.some((one) => /^-?\d+,\d+$/.test(one))
        ? /^-?[1-9][,.]\d{3}$/
        : undefined;
      if (fact === "elevationM" && metresPerUnit === 1 && thousands?.test(cell(fact))) {
        throw refusal(
          fact,
          "Write it without a separator of thousands, and decimals with a point.",
        );
      }
      const value = (typedNumber(cell(fact)) ?? NaN) * (fact === "elevationM" ? metresPerUnit : 1);
      const [least, most] = RANGES[fact];
      if (!(value >= least && value <= most)) {
        const unit = fact === "elevationM" ? "metres" : "degrees";
        throw refusal(fact, `Give a number of ${unit} from ${least} to ${most}.`);
      }
      entry[fact] = value;
    }
    const [sensitivity, inputUnits] = [typedNumber(cell("sensitivity")), cell("inputUnits")];
    if (sensitivity && inputUnits) Object.assign(entry, { sensitivity, inputUnits });
    for (const date of ["start", "end"] as const) {
      if (isBlank(cell(date))) continue;
      const [, day, clock = "00:00"] = DATE.exec(cell(date).replaceAll("/", "-")) ?? [];
      entry[date] = Date.parse(`${day}T${clock}Z`);
      if (Number.isNaN(entry[date])) throw refusal(date, "Give a date such as 1997-04-15.");
    }
    return entry;
  });
}

type Fact = keyof typeof RANGES;

const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)Z?)?$/i;

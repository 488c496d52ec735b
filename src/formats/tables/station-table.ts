/** A table of stations or channels: typed by a user, or the text of an FDSN station service. */
import { abridged } from "../../abridged.ts";
import { withoutUndefined } from "../../defined.ts";
import { AimbatError, attempt, type Warn } from "../../errors.ts";
import { type SensorEntry, sensorName } from "../../gather/sensors.ts";
import { parseTime } from "../xml/xml.ts";
import { parseStationRows, type StationRow, type TableForm } from "./station-rows.ts";
import { typedNumber } from "./typed-table.ts";

const COLUMNS = {
  latitude: /^(station)?(lat|latitude|stla)(deg|degrees|n)?$/,
  longitude: /^(station)?(lon|long|lng|longitude|stlo)(deg|degrees|e)?$/,
  elevationM: /^(station)?(ele|elev|elevation|stel|alt|altitude|height)(m|masl|km|meters|metres)?$/,
  azimuthDeg: /^(azimuth|cmpaz)(deg)?$/,
  dipDeg: /^dip(deg)?$/,
  sensitivity: /^(scale|sensitivity)$/,
  inputUnits: /^(scale|input)units$/,
  start: /^start(time|date)?$/,
  end: /^end(time|date)?$/,
};

type Column = keyof typeof COLUMNS;

const FORM: TableForm<Column> = {
  columns: COLUMNS,
  needed: ["latitude", "longitude", "elevationM", "azimuthDeg", "dipDeg"],
  fact: "place or direction",
  example: ["network,station,latitude,longitude,elevation_m", "UW,HOOD,45.32,-121.65,1520"],
};

/** The other numbers in FDSN's text, which nobody expects to be read. */
const FDSN_EXTRAS = /^(depth|scalefreq(uency)?|samplerate|sitename|sensor.*)$/i;

export function parseStationTable(text: string, warn: Warn): SensorEntry[] {
  const { byName, unread } = parseStationRows(text, FORM, (row) => {
    const dates = [row.cell("start"), row.cell("end")].filter(Boolean).join(" to ");
    const name = [sensorName(row.codes()), row.codes().channel, dates].filter(Boolean).join(" ");
    return [name, readRow(row)];
  });
  const missed = unread.filter((name) => !FDSN_EXTRAS.test(name));
  if (missed.length > 0) {
    warn(`these columns of the table of stations are not read: ${abridged(missed)}.`);
  }
  return [...byName.values()];
}

function readRow(row: StationRow<Column>): SensorEntry {
  const { network, station, location, channel } = row.codes();
  if (/[?*]|^..$/.test(channel)) {
    throw row.badRow(`the channel is ${channel}`, "Give a whole code such as BHZ, or none.");
  }
  const latitude = row.number("latitude", [-90, 90, " degrees"]);
  const longitude = row.number("longitude", [-180, 360, " degrees"]);
  if ((latitude === undefined) !== (longitude === undefined)) {
    throw row.badRow("half of the place is missing", "Give latitude and longitude, or neither.");
  }
  const [sensitivity, inputUnits] = [typedNumber(row.cell("sensitivity")), row.cell("inputUnits")];
  return withoutUndefined({
    station,
    network: network || undefined,
    // Beside a channel, an empty location is the blank code.
    location: location || (row.heading("location") && channel ? "" : undefined),
    channel: channel || undefined,
    latitude,
    longitude,
    elevationM: elevationIn(row),
    azimuthDeg: row.number("azimuthDeg", [-360, 360, " degrees"]),
    dipDeg: row.number("dipDeg", [-90, 90, " degrees"]),
    ...sensitivity && inputUnits && { sensitivity, inputUnits },
    start: dateIn(row, "start"),
    end: dateIn(row, "end"),
  });
}

function elevationIn(row: StationRow<Column>): number | undefined {
  const metresPerUnit = /km\W*$/i.test(row.heading("elevationM") ?? "") ? 1000 : 1;
  // 1,520 is a height in English and another in German, and so is 1.520 among decimal commas.
  const isAmbiguous = metresPerUnit === 1 && /^-?[1-9][,.]\d{3}$/.test(row.cell("elevationM")) &&
    row.cells.some((cell) => /^-?\d+,\d+$/.test(cell));
  if (isAmbiguous) {
    const remedy = "Write it without a separator of thousands, and decimals with a point.";
    throw row.badCell("elevationM", remedy);
  }
  // The deepest sea floor and the highest summit bound it.
  return row.number("elevationM", [-11_000, 9_000, " metres"], metresPerUnit);
}

function dateIn(row: StationRow<Column>, column: "start" | "end"): number | undefined {
  const time = attempt(() => parseTime(row.cell(column).replaceAll("/", "-"), column));
  if (time instanceof AimbatError) throw row.badCell(column, "Give a date such as 1997-04-15.");
  return time;
}

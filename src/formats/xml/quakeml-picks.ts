/** Measured arrivals as QuakeML 1.2. docs/guides/publishing.md says which column goes where. */
import { abridged } from "../../abridged.ts";
import { MODELS } from "../../earth/travel-time.ts";
import { AimbatError, type Warn } from "../../errors.ts";
import { channelId } from "../../gather/trace.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import type { Delay } from "../../measurement/table/corrections.ts";
import { type Message, message, withOption } from "../../remedies.ts";
import { fixed } from "../tables/csv.ts";
import { bandName, sumCorrections } from "../tables/fmtomo.ts";

const AUTHORITY = "smi:local/aimbat";
/** The schema's limit on a network, station, location or channel code. */
const LONGEST_CODE = 8;
const CODES = ["network", "station", "location", "channel"] as const;
const UTC = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z?$/;

const UNSAFE = /[&<>"\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

/** XML has no way to write a control character. */
const escapeXml = (text: string): string =>
  text.replace(UNSAFE, (sign) => '&<>"'.includes(sign) ? `&#${sign.charCodeAt(0)};` : "\uFFFD");

/** A name as part of a resource id. Different names stay different. */
const inId = (name: string): string =>
  name.replace(/[^\w.-]/gu, (sign) => `(${sign.codePointAt(0)!.toString(16)})`);

const tag = (name: string, inner: string): string => `<${name}>${inner}</${name}>`;
const comment = (text: string): string => tag("comment", tag("text", escapeXml(text)));
const number = (name: string, value: number | null, places: number): string =>
  value === null ? "" : tag(name, fixed(value, places));

/** An element with an id, on lines of its own. Empty children are left out. */
function resource(name: string, id: string, depth: number, children: string[]): string {
  const indent = "  ".repeat(depth);
  const newLine = `\n${indent}  `;
  let text = `<${name} publicID="${id}">`;
  for (const child of children) if (child) text += newLine + child;
  return `${text}\n${indent}</${name}>`;
}

/** The document in pieces. Each item of `quakes` holds an earthquake's rows, of all its phases. */
export function* formatQuakeml(
  quakes: Iterable<readonly Arrival[]>,
  warn: Warn,
  corrections: readonly Delay[] = [],
  elastic = false,
): Generator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n' +
    '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" ' +
    'xmlns="http://quakeml.org/xmlns/bed/1.2">\n' +
    `  <eventParameters publicID="${AUTHORITY}/picks">\n`;
  const [freeId, cut] = [makeIdCounter(), new Set<string>()];
  for (const rows of quakes) {
    const picks = rows.filter((row) => row.selected);
    checkTimes(rows[0], picks);
    for (const row of picks) {
      if (CODES.some((name) => row[name].length > LONGEST_CODE)) cut.add(channelId(row));
    }
    const id = freeId(`${AUTHORITY}/event/${inId(rows[0].event)}`);
    const correction = sumCorrections(picks, corrections, "QuakeML", warn);
    yield `    ${eventElement(id, picks, correction, elastic)}\n`;
  }
  if (cut.size > 0) {
    warn(
      `QuakeML cuts the codes of ${abridged([...cut])} to ${LONGEST_CODE} characters.\n` +
        "The ids of the picks have them whole.",
    );
  }
  yield "  </eventParameters>\n</q:quakeml>\n";
}

/** Numbers an id that comes again. */
function makeIdCounter(): (id: string) => string {
  const uses = new Map<string, number>();
  return (id) => {
    const use = (uses.get(id) ?? 0) + 1;
    uses.set(id, use);
    return use > 1 ? `${id}~${use}` : id;
  };
}

function checkTimes(first: Arrival, picks: readonly Arrival[]): void {
  const refusal = (cause: Message): AimbatError =>
    new AimbatError(message`cannot export event ${first.event} to QuakeML: ${cause}`);
  if (!UTC.test(first.origin_utc ?? "")) {
    throw refusal(
      message`it has no origin time in UTC.\nMeasure it ${withOption("origin")}, or exclude it.`,
    );
  }
  if (first.event_latitude === null || first.event_longitude === null) {
    throw refusal("its place is unknown.\nSet EVLA and EVLO and measure again, or exclude it.");
  }
  if (picks.every((row) => row.arrival_utc === null)) {
    throw refusal("it has no arrival times.\nRun `aimbat measure`, and export its event.aimbat.");
  }
  const untimed = picks.filter((row) => !UTC.test(row.arrival_utc ?? "")).map(channelId);
  if (untimed.length > 0) {
    throw refusal(`no arrival_utc for ${abridged(untimed)}.\nExclude these stations.`);
  }
}

function eventElement(
  id: string,
  picks: readonly Arrival[],
  correction: (row: Arrival) => number | null,
  elastic: boolean,
): string {
  const { event, origin_utc, event_latitude, event_longitude, event_depth_km } = picks[0];
  const freeId = makeIdCounter();
  const paths = picks.map((row) => freeId(`${inId(row.phase)}/${inId(channelId(row))}`));
  const origin = resource("origin", `${id}/origin`, 3, [
    tag("time", tag("value", origin_utc!)),
    tag("latitude", number("value", event_latitude, 5)),
    tag("longitude", number("value", event_longitude! - (event_longitude! > 180 ? 360 : 0), 5)),
    event_depth_km === null ? "" : tag("depth", number("value", event_depth_km * 1000, 0)),
    ...picks.map((row, i) => arrivalElement(row, id, paths[i], correction(row))),
  ]);
  return resource("event", id, 2, [
    tag("preferredOriginID", `${id}/origin`),
    tag("description", tag("text", escapeXml(event)) + tag("type", "earthquake name")),
    ...[...new Set(picks.map(describeMeasurement))].map(comment),
    origin,
    ...picks.map((row, i) => pickElement(row, `${id}/pick/${paths[i]}`, elastic)),
    ...picks.flatMap((row, i) => amplitudeElements(row, id, paths[i])),
  ]);
}

/** What all picks of a measurement share, and QuakeML has no element for. */
function describeMeasurement(row: Arrival): string {
  const onset = row.onset_uncertainty_s;
  return [
    `${row.phase}, ${bandName(row.band_low_hz, row.band_high_hz)}: recipe ${row.recipe_id}`,
    ...row.grade ? [`grade ${row.grade}`] : [],
    ...onset === null ? [] : [`onset uncertainty ${fixed(onset, 5)} s, common to all picks`],
  ].join(", ");
}

function pickElement(row: Arrival, id: string, elastic: boolean): string {
  const codes = CODES.map((name) => `${name}Code="${escapeXml(row[name].slice(0, LONGEST_CODE))}"`);
  return resource("pick", id, 3, [
    tag("time", tag("value", row.arrival_utc!) + number("uncertainty", row.uncertainty_s, 5)),
    `<waveformID ${codes.join(" ")}/>`,
    tag("filterID", `${AUTHORITY}/filter/${inId(bandName(row.band_low_hz, row.band_high_hz))}`),
    tag("methodID", `${AUTHORITY}/${elastic ? `elastic/${row.reference_hz}Hz` : "mccc"}`),
    tag("phaseHint", escapeXml(row.phase)),
    row.flags ? comment(`Flagged: ${row.flags}`) : "",
  ]);
}

/** QuakeML's amplitude holds any quantity that was measured on a waveform, and so t* too. */
function amplitudeElements(row: Arrival, event: string, path: string): string[] {
  const { amplitude_ratio: ratio, log_amplitude_uncertainty: share } = row;
  const ratioError = ratio === null || share === null ? null : ratio * share;
  const quantities = [
    ["tstar", "s", row.tstar_s, row.tstar_uncertainty_s],
    ["amplitude_ratio", "dimensionless", ratio, ratioError],
  ] as const;
  return quantities.flatMap(([type, unit, value, error]) =>
    value === null ? [] : resource("amplitude", `${event}/${type}/${path}`, 3, [
      tag("genericAmplitude", number("value", value, 4) + number("uncertainty", error, 4)),
      tag("type", type),
      tag("unit", unit),
      tag("pickID", `${event}/pick/${path}`),
    ])
  );
}

function arrivalElement(
  row: Arrival,
  event: string,
  path: string,
  correction: number | null,
): string {
  const model = MODELS.find((name) => name === row.prediction);
  return resource("arrival", `${event}/arrival/${path}`, 4, [
    tag("pickID", `${event}/pick/${path}`),
    tag("phase", escapeXml(row.phase)),
    number("timeCorrection", correction, 5),
    number("azimuth", row.azimuth_deg, 4),
    number("distance", row.distance_deg, 4),
    number("timeResidual", row.residual_s === null ? null : row.residual_s - (correction ?? 0), 5),
    model ? tag("earthModelID", `${AUTHORITY}/model/${model}`) : "",
  ]);
}

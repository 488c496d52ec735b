/** What the test centre holds, and how it selects from it. It shares no code with src. */
import { parseXml } from "npm:@rgrove/parse-xml@5.0.0";

export class BadRequest extends Error {}

export function timeOf(text) {
  if (/^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d{1,6})?)?Z?$/.test(text)) return looseTime(text);
  throw new BadRequest(`${text} is not a time`);
}
const looseTime = (text) => Date.parse(text.replace(/(T[\d:.]+)$/, "$1Z"));

export function matches(patterns, code) {
  return patterns.split(",").some((pattern) => {
    const source = pattern.replace(/^--$/, "").replace(/[^\w*?]/g, "\\$&");
    return new RegExp(`^${source.replaceAll("?", ".").replaceAll("*", ".*")}$`).test(code);
  });
}

const kids = (node, name) => node?.children.filter((kid) => kid.name === name) ?? [];
const at = (node, ...path) => path.reduce((n, name) => kids(n, name)[0], node)?.text.trim() ?? "";
const tree = (text) => parseXml(text, { includeOffsets: true }).root;

function inRegion(latitude, longitude, p) {
  const { sin, cos, acos, PI, min } = Math;
  const [a, b, turn] = [latitude, p.latitude ?? 0, longitude - (p.longitude ?? 0)]
    .map((degrees) => degrees * PI / 180);
  const radius = acos(min(1, sin(a) * sin(b) + cos(a) * cos(b) * cos(turn))) * 180 / PI;
  const [west, east] = [+(p.minlongitude ?? -180), +(p.maxlongitude ?? 180)];
  return within(latitude, p.minlatitude, p.maxlatitude) &&
    within(radius, p.minradius, p.maxradius) &&
    (west <= east ? within(longitude, west, east) : longitude >= west || longitude <= east);
}
const within = (value, least, most) =>
  (least === undefined || value >= +least) && (most === undefined || value <= +most);

export function eventsIn(text) {
  return kids(kids(tree(text), "eventParameters")[0], "event").map((event) => {
    const preferred = (name, id) =>
      kids(event, name).find((kid) => kid.attributes.publicID === at(event, id)) ??
        kids(event, name)[0];
    const origin = preferred("origin", "preferredOriginID");
    const value = (name) => parseFloat(at(origin, name, "value"));
    return {
      id: event.attributes.publicID,
      time: looseTime(at(origin, "time", "value")),
      latitude: value("latitude"),
      longitude: value("longitude"),
      depthKm: value("depth") / 1000,
      magnitude: parseFloat(at(preferred("magnitude", "preferredMagnitudeID"), "mag", "value")),
      xml: text.slice(event.start, event.end),
    };
  });
}

export function selectEvents(events, p) {
  const [key, sign] = {
    "time": ["time", -1],
    "time-asc": ["time", 1],
    "magnitude": ["magnitude", -1],
    "magnitude-asc": ["magnitude", 1],
  }[p.orderby ?? "time"];
  return events.filter((e) =>
    p.eventid ? e.id === p.eventid || e.id.split(/[/=]/).at(-1) === p.eventid : (
      within(e.time, p.starttime && timeOf(p.starttime), p.endtime && timeOf(p.endtime)) &&
      within(e.magnitude, p.minmagnitude, p.maxmagnitude) &&
      within(e.depthKm, p.mindepth, p.maxdepth) && inRegion(e.latitude, e.longitude, p)
    )
  ).sort((a, b) => sign * (a[key] - b[key])).slice((p.offset ?? 1) - 1).slice(0, p.limit);
}

export function formatEvents(events) {
  return `<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
<eventParameters publicID="smi:local/answer">
${events.map(({ xml }) => xml).join("\n")}
</eventParameters>
</q:quakeml>
`;
}

export function networksIn(text) {
  return kids(tree(text), "Network").map((network) => ({ text, network }));
}

const span = ({ attributes: { startDate, endDate } }) => [
  startDate ? looseTime(startDate) : -Infinity,
  endDate ? looseTime(endDate) : Infinity,
];

/** Each network with the stations, and each station with the channels, that a line asks for. */
export function selectChannels(networks, lines, p = {}) {
  return networks.map(({ text, network }) => ({
    text,
    network,
    stations: kids(network, "Station").filter((station) =>
      inRegion(+at(station, "Latitude"), +at(station, "Longitude"), p)
    ).map((station) => {
      const asked = lines.filter((line) =>
        matches(line.network, network.attributes.code) &&
        matches(line.station, station.attributes.code)
      );
      const channels = kids(station, "Channel").filter((channel) => {
        const { code, locationCode, restrictedStatus } = channel.attributes;
        const [start, end] = span(channel);
        if (/false/i.test(p.includerestricted) && restrictedStatus === "closed") return false;
        return asked.some((line) =>
          matches(line.channel, code) && matches(line.location, locationCode.trim()) &&
          start <= line.end && end >= line.start
        );
      });
      return { station, channels };
    }).filter(({ channels }) => channels.length),
  })).filter(({ stations }) => stations.length);
}

export const LEVELS = ["network", "station", "channel", "response"];

export function formatStations(found, level) {
  const depth = LEVELS.indexOf(level);
  /** The element's text, with `inner` in place of its children called `name`. */
  const replaced = (text, node, name, inner) => {
    const old = kids(node, name);
    if (!old.length) return text.slice(node.start, node.end);
    return text.slice(node.start, old[0].start) + inner.join("\n") +
      text.slice(old.at(-1).end, node.end);
  };
  const networks = found.map(({ text, network, stations }) => {
    const channelXml = (channel) =>
      text.slice(channel.start, channel.end).replace(/<Stage .*<\/Stage>/s, depth > 2 ? "$&" : "");
    const stationXml = ({ station, channels }) =>
      replaced(text, station, "Channel", depth > 1 ? channels.map(channelXml) : []);
    return replaced(text, network, "Station", depth > 0 ? stations.map(stationXml) : []);
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1" xmlns:iris="http://www.fdsn.org/xml/station/1/iris" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<Source>Test centre</Source><Created>2026-01-01T00:00:00Z</Created>
${networks.join("\n")}
</FDSNStationXML>
`;
}

/** Big-endian miniSEED 2, with blockette 1000. */
export function recordsIn(file) {
  const records = [];
  for (let from = 0; from < file.length;) {
    const view = new DataView(file.buffer, file.byteOffset + from);
    const code = (a, b) => String.fromCharCode(...file.subarray(from + a, from + b)).trim();
    let blockette = view.getUint16(46);
    while (view.getUint16(blockette) !== 1000) blockette = view.getUint16(blockette + 2);
    const length = 2 ** view.getUint8(blockette + 6);
    const clock = file.subarray(from + 24, from + 27);
    const start = Date.UTC(view.getUint16(20), 0, view.getUint16(22), ...clock) +
      view.getUint16(28) / 10;
    const [factor, multiplier] = [32, 34].map((i) => view.getInt16(i))
      .map((value) => value < 0 ? -1 / value : value);
    records.push({
      network: code(18, 20),
      station: code(8, 13),
      location: code(13, 15),
      channel: code(15, 18),
      start,
      end: start + 1000 * view.getUint16(30) / (factor * multiplier),
      bytes: file.subarray(from, from += length),
    });
  }
  return records;
}

/** Whole records, so they overlap the window. */
export function selectRecords(records, lines) {
  return lines.flatMap((line) =>
    records.filter((record) =>
      record.start <= line.end && record.end > line.start &&
      ["station", "channel", "network", "location"].every((key) => matches(line[key], record[key]))
    )
  );
}

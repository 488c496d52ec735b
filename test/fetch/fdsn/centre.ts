/**
 * A data centre on loopback, written from the FDSN web service specifications 1.1, EIDA's routing
 * and authentication, and RFC 7616. It shares no code with src.
 *
 *     await using centre = await startCentre(exampleHoldings({ events: 3 }), { mostLines: 10 });
 *     centre.url; centre.requests; centre.options.fault = …;
 *
 * Holdings: `quakeml` and `stationXml` (lists of texts), and `miniseed` (a list of files' bytes).
 * Options, which may be changed while it runs:
 *
 * - `lacks`: services that it does not have.
 * - `mostLines`, `tooLarge`: the longest bulk request for waveforms, and the status beyond (413).
 * - `mostEvents`: its cap on events, beyond which it answers 400 as USGS does, or `tooLarge`.
 * - `connections`, `perSecond`: it resets the connection beyond these. `delayMs` slows each answer.
 * - `shuffle`: records come in another order.
 * - `users` ({ name: password }), `restricted` (patterns of station codes), `algorithm`, `token`,
 *   `jwt`.
 * - `routes`: [{ network, url, start, end }], which makes `${url}/eidaws/routing/1` a routing service.
 * - `fault(request)`: may return, or resolve to, `{ status, headers, body }`, "reset", "silent",
 *   "cut" (mid-record, with status 200 and a length that agrees) or "dropped" (mid-answer).
 *
 * Each of `requests` has `method`, `path`, `service`, `parameters`, `lines`, `body`, `headers`,
 * `time` and, once answered, `status` (or the fault's name).
 */
import { Buffer } from "node:buffer";
import { createHash, randomUUID } from "node:crypto";
import { createServer } from "node:http";
import {
  BadRequest,
  eventsIn,
  formatEvents,
  formatStations,
  LEVELS,
  matches,
  networksIn,
  recordsIn,
  selectChannels,
  selectEvents,
  selectRecords,
  timeOf,
} from "./holdings.ts";

export { exampleHoldings } from "./example-holdings.ts";

const typed = (type, names) => names.split(" ").map((name) => [name, type]);
const WINDOW = typed("dateTime", "starttime endtime");
const CODES = typed("string", "network station location channel");
const REGION = typed(
  "double",
  "minlatitude maxlatitude minlongitude maxlongitude latitude longitude minradius maxradius",
);
const OUTPUT = [["format", "string"], ["nodata", "int"]];
/** It refuses any other, such as `matchtimeseries` and `includeavailability`. */
const PARAMETERS = {
  event: [
    ...[...WINDOW, ...REGION, ...OUTPUT],
    ...typed("double", "mindepth maxdepth minmagnitude maxmagnitude"),
    ...typed("string", "eventid orderby magnitudetype"),
    ...typed("int", "limit offset"),
    ...typed("boolean", "includeallorigins includeallmagnitudes includearrivals"),
  ],
  station: [
    ...[...WINDOW, ...CODES, ...REGION, ...OUTPUT],
    ["level", "string"],
    ["includerestricted", "boolean"],
  ],
  dataselect: [...WINDOW, ...CODES, ...OUTPUT, ["quality", "string"]],
  routing: [...WINDOW, ...CODES, ...OUTPUT, ...typed("string", "service alternative")],
};
const SHORT = Object.fromEntries(
  ("start:starttime end:endtime net:network sta:station loc:location cha:channel lat:latitude " +
    "lon:longitude minlat:minlatitude maxlat:maxlatitude minlon:minlongitude maxlon:maxlongitude " +
    "minmag:minmagnitude maxmag:maxmagnitude").split(" ").map((pair) => pair.split(":")),
);

function wadl(url, service, methods) {
  const parameters = PARAMETERS[service]
    .map(([name, type]) => `<param name="${name}" style="query" type="xs:${type}"/>`);
  return `<?xml version="1.0"?>
<application xmlns="http://wadl.dev.java.net/2009/02" xmlns:xs="http://www.w3.org/2001/XMLSchema">
<resources base="${url}/fdsnws/${service}/1/">
<resource path="query"><method name="GET" id="query"><request>
${parameters.join("\n")}
</request></method><method name="POST"/></resource>
${methods.map((path) => `<resource path="${path}"><method name="POST"/></resource>`).join("\n")}
</resources></application>`;
}

/** Fills in the request's `parameters` and `lines`. */
function parse(request, search) {
  const pairs = [...search];
  for (const row of request.body.split("\n").map((row) => row.trim()).filter(Boolean)) {
    if (row.includes("=") && !request.lines.length) pairs.push(row.split("="));
    else {
      const [network, station, location, channel, ...times] = row.split(" ");
      if (times.length !== 2) throw new BadRequest(`not a line of six fields: ${row}`);
      const [start, end] = times.map((time, i) => time === "*" ? (i - 0.5) / 0 : timeOf(time));
      if (start > end) throw new BadRequest(`it ends before it starts: ${row}`);
      request.lines.push({ network, station, location, channel, start, end });
    }
  }
  const p = request.parameters;
  for (const [short, value] of pairs) {
    const name = SHORT[short] ?? short;
    const [, type] = PARAMETERS[request.service].find(([known]) => known === name) ?? [];
    const inLines = request.body && [...WINDOW, ...CODES].some(([known]) => known === name);
    if (!type || inLines || name in p) throw new BadRequest(`unexpected parameter ${short}`);
    if (type === "dateTime") timeOf(value);
    if (/double|int/.test(type) && !/^-?\d+(\.\d*)?$/.test(value)) {
      throw new BadRequest(`${name} is not a number`);
    }
    p[name] = value;
  }
  if (request.method === "POST") {
    if (!request.lines.length || request.service === "event") throw new BadRequest("no lines");
  } else if (request.service !== "event") {
    if (request.service === "dataselect" && !(p.starttime && p.endtime)) {
      throw new BadRequest("starttime and endtime are required");
    }
    request.lines.push({
      ...Object.fromEntries(CODES.map(([name]) => [name, p[name] ?? "*"])),
      start: p.starttime ? timeOf(p.starttime) : -Infinity,
      end: p.endtime ? timeOf(p.endtime) : Infinity,
    });
  }
}

const error = (status, words, headers = {}) => ({
  status,
  headers,
  body: `Error ${status}: ${words}\n\nUsage details are available from /\n`,
});
const ok = (type, body) => ({ status: 200, headers: { "Content-Type": type }, body });

export async function startCentre(holdings = {}, options = {}) {
  const events = (holdings.quakeml ?? []).flatMap(eventsIn);
  const networks = (holdings.stationXml ?? []).flatMap(networksIn);
  const records = (holdings.miniseed ?? []).flatMap(recordsIn);
  const [requests, nonces] = [[], new Set()];
  let open = 0;

  function challenge({ method, path, headers }) {
    const { algorithm = "MD5", users = {} } = options;
    const f = Object.fromEntries(
      [...(headers.authorization ?? "").matchAll(/(\w+)=(?:"([^"]*)"|([^\s,]*))/g)]
        .map(([, name, quoted, bare]) => [name, quoted ?? bare]),
    );
    const hash = (text) => createHash(algorithm.replace("-", "")).update(text).digest("hex");
    const key = hash(`${f.username}:FDSN:${users[f.username]}`);
    const due = hash(`${key}:${f.nonce}:${f.nc}:${f.cnonce}:auth:${hash(`${method}:${path}`)}`);
    const known = f.username in users && nonces.delete(f.nonce) && f.opaque === "kept";
    if (known && f.uri === path && f.response === due) return undefined;
    const nonce = randomUUID();
    nonces.add(nonce);
    return error(401, "Unauthorized", {
      "WWW-Authenticate":
        `Digest realm="FDSN", nonce="${nonce}", qop="auth", opaque="kept", algorithm=${algorithm}`,
    });
  }

  /** Each gives undefined where there are no data. */
  const services = {
    event({ parameters: p }) {
      const found = selectEvents(events, p);
      if (Math.max(found.length, p.limit ?? 0) > options.mostEvents) {
        const words = `${found.length} matching events exceeds search limit of`;
        return error(options.tooLarge ?? 400, `${words} ${options.mostEvents}.`);
      }
      if (found.length) return ok("application/xml", formatEvents(found));
    },
    station({ parameters: p, lines }) {
      const { level = "station" } = p;
      if (!LEVELS.includes(level)) throw new BadRequest(`no level ${level}`);
      const found = selectChannels(networks, lines, p);
      if (found.length) return ok("application/xml", formatStations(found, level));
    },
    dataselect({ lines }, signedIn) {
      if (lines.length > options.mostLines) return error(options.tooLarge ?? 413, "Too much data");
      const all = selectRecords(records, lines);
      const found = all.filter(({ station }) =>
        signedIn || !options.restricted?.some((pattern) => matches(pattern, station))
      ).map(({ bytes }) => bytes);
      if (all.length && !found.length) return error(403, "Forbidden");
      const order = (i) => options.shuffle ? Math.sin(1e3 * i) : i;
      const sorted = [...found.keys()].sort((a, b) => order(a) - order(b)).map((i) => found[i]);
      if (found.length) return ok("application/vnd.fdsn.mseed", Buffer.concat(sorted));
    },
    routing({ parameters: { service = "dataselect" }, lines }) {
      const iso = (ms) => Number.isFinite(ms) ? new Date(ms).toISOString().slice(0, -1) : "*";
      const blocks = options.routes.map(({ network, url, ...dates }) => [
        `${url}/fdsnws/${service}/1/query`,
        ...lines.filter((line) => matches(line.network, network)).map((line) => ({
          ...line,
          ...dates,
        })).map((line) =>
          [network, line.station, line.location, line.channel, iso(line.start), iso(line.end)]
            .join(" ")
        ),
      ]).filter((block) => block.length > 1);
      if (blocks.length) return ok("text/plain", blocks.map((b) => b.join("\n") + "\n").join("\n"));
    },
  };

  function answer(request, method, search) {
    const { service } = request;
    const absent = service === "routing" ? !options.routes : options.lacks?.includes(service);
    if (!(service in services) || absent) return error(404, "Not Found");
    const more = service === "dataselect" ? ["queryauth", ...(options.token ? ["auth"] : [])] : [];
    if (method === "version") return ok("text/plain", "1.1.0");
    if (method === "application.wadl") return ok("application/xml", wadl(url, service, more));
    if (!["query", ...more].includes(method)) return error(404, "Not Found");
    if (method === "auth") {
      if (request.body.trim() !== options.token.trim()) return error(400, "Invalid token");
      const [user, password] = [randomUUID(), randomUUID()];
      options.users = { ...options.users, [user]: password };
      return ok("text/plain", `${user}:${password}`);
    }
    try {
      parse(request, search);
      return (method === "queryauth" ? challenge(request) : undefined) ??
        services[service](
          request,
          method === "queryauth" || request.headers.authorization === `Bearer ${options.jwt}`,
        ) ??
        (request.parameters.nodata === "404" ? error(404, "No data") : { status: 204 });
    } catch (cause) {
      if (cause instanceof BadRequest) return error(400, cause.message);
      throw cause;
    }
  }

  const server = createServer(async (incoming, outgoing) => {
    const { method, url: path, headers, socket } = incoming;
    const { pathname, searchParams } = new URL(path, url);
    const [, service, leaf] = /^\/(?:fdsnws|eidaws)\/(\w+)\/1\/(.*)$/.exec(pathname) ?? [];
    const time = performance.now();
    const request = { method, path, service, parameters: {}, lines: [], body: "", headers, time };
    requests.push(request);
    centre.mostOpen = Math.max(centre.mostOpen, ++open);
    const pressed = open > options.connections ||
      requests.filter((other) => other.time > time - 1000).length > options.perSecond;
    request.body = Buffer.concat(await Array.fromAsync(incoming).catch(() => [])).toString();
    const due = answer(request, leaf, searchParams);
    if (options.delayMs) await new Promise((resolve) => setTimeout(resolve, options.delayMs));
    const fault = pressed ? "reset" : await options.fault?.(request);
    const reply = fault?.status ? fault : due;
    request.status = typeof fault === "string" ? fault : reply.status;
    open--;
    if (fault === "silent") return;
    if (fault === "reset") return socket.destroy();
    const whole = Buffer.from(reply.body ?? "");
    const part = whole.subarray(0, Math.max(0, whole.length - 256));
    const body = fault === "cut" ? part : whole;
    outgoing.writeHead(reply.status, { ...reply.headers, "Content-Length": body.length });
    if (fault === "dropped") outgoing.write(part, () => socket.destroy());
    else outgoing.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  const close = () =>
    new Promise((resolve) => {
      server.close(resolve);
      server.closeAllConnections();
    });
  const centre = { url, options, requests, mostOpen: 0, close, [Symbol.asyncDispose]: close };
  return centre;
}

/** A fault that strikes the first `count` requests to `service`. */
export function atFirst(count, fault, service = "dataselect") {
  return (request) => request.service === service && count-- > 0 ? fault : undefined;
}

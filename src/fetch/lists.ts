/** The lists of channels and of events: from the folder if it has them, and else from the centres. */
import * as v from "npm:valibot@1.6.0";
import { join } from "node:path";
import { AimbatError, attempt } from "../errors.ts";
import { overlap, type TimeSpan } from "../gather/utc.ts";
import { readBytes } from "../io/disk.ts";
import { type Centre, serviceUrl } from "./fdsn/centres.ts";
import type { RequestResult } from "./fdsn/outcome.ts";
import { bulkBody, type QueryParameters, queryString, type Selection } from "./fdsn/request.ts";
import { ROUTE, type Route } from "./fdsn/routing.ts";
import { textOf } from "./fdsn/validate-response.ts";
import { type CatalogueEvent, readCatalogue } from "./plan/events.ts";
import type { Question } from "./plan/question.ts";
import { halve } from "./plan/requests.ts";
import {
  type Archive,
  type Channel,
  readChannels,
  readStationCodes,
  stationQueries,
} from "./plan/stations.ts";
import { parseStored } from "./raw-folder.ts";
import type { FetchContext } from "./run.ts";

type ListService = "event" | "station";
type ListAnswer = RequestResult & { status?: number };

/** What was asked before its end had come is not final, and so is asked again. */
function storedAnswer(
  run: FetchContext,
  url: string,
  body: string | undefined,
  end: number,
): ListAnswer | undefined {
  const last = run.folder.earlier.findLast((logged) => logged.url === url && logged.body === body);
  if (!last || run.askAgain || Date.parse(last.time) < end) return undefined;
  if (!last.file) return { outcome: "none" };
  return { outcome: "data", bytes: readBytes(join(run.folder.path, last.file)) };
}

async function ask(
  run: FetchContext,
  centre: Centre,
  service: ListService,
  query: QueryParameters,
  end = -Infinity,
): Promise<ListAnswer> {
  const url = `${serviceUrl(centre, service)}?${queryString(query)}`;
  const known = storedAnswer(run, url, undefined, end);
  if (known) return known;
  const answer = await run.client.query(centre, service, query);
  run.folder.keep(answer, { centre: centre.name }, ["lists", "xml"]);
  return answer;
}

function fail(run: FetchContext, centre: Centre, service: ListService, cause: string): [] {
  run.failures.push({ event: "", channel: "", centre: centre.name, service, cause });
  return [];
}

/** What `read` makes of an answer. A failure is listed, and gives nothing. */
function readItems<T>(
  run: FetchContext,
  [centre, service]: [Centre, ListService],
  answer: ListAnswer,
  read: (text: string) => T[],
): T[] {
  if (answer.outcome === "none") return [];
  if (answer.outcome !== "data") return fail(run, centre, service, answer.cause);
  const items = attempt(() => read(textOf(answer.bytes)));
  if (!(items instanceof AimbatError)) return items;
  return fail(run, centre, service, `its answer cannot be read: ${items.message}`);
}

/** A list that is too long is asked for in halves, by the stations' codes. */
async function listCentreChannels(
  run: FetchContext,
  centre: Centre,
  query: Record<string, string>,
  end: number,
): Promise<Channel[]> {
  const answer = await ask(run, centre, "station", { ...query, level: "channel" }, end);
  if (answer.outcome === "split") {
    let codes = (query.station ?? "*").split(",");
    if (/[*?]/.test(codes.join())) {
      const stations = await ask(run, centre, "station", { ...query, level: "station" }, end);
      codes = readItems(run, [centre, "station"], stations, readStationCodes);
      if (codes.length === 0) return [];
    }
    const parts = halve(codes)
      .map((half) => listCentreChannels(run, centre, { ...query, station: half.join() }, end));
    if (parts.length) return (await Promise.all(parts)).flat();
  }
  const read = (text: string): Channel[] => readChannels(text, centre.name, run.warn);
  return readItems(run, [centre, "station"], answer, read);
}

async function listQuestionChannels(
  run: FetchContext,
  centre: Centre,
  question: Question,
  span: TimeSpan,
): Promise<Channel[]> {
  const lists = stationQueries(question, span)
    .map((query) => listCentreChannels(run, centre, query, span.end));
  return (await Promise.all(lists)).flat();
}

async function listRoutes(
  run: FetchContext,
  router: Centre,
  service: "station" | "dataselect",
  selections: Selection[],
): Promise<Route[]> {
  const [url, body] = [`${router.url}/query`, bulkBody({ service, format: "post" }, selections)];
  const known = storedAnswer(run, url, body, selections[0].end);
  const stored = known?.outcome === "data" && parseStored(v.array(ROUTE), textOf(known.bytes));
  if (stored) return stored;
  const routes = await run.client.route(router, service, selections);
  const bytes = new TextEncoder().encode(JSON.stringify(routes));
  const answer = { outcome: "data", bytes, url, body, time: new Date().toISOString() } as const;
  run.folder.keep(answer, { centre: router.name }, ["lists", "json"]);
  return routes;
}

/** The times for which a route gives a channel to its centre. */
function routedSpans({ centre, selections }: Route, channel: Channel): Archive[] {
  const codes = channel.id.split(".");
  const matches = (patterns: string, i: number): boolean =>
    new RegExp(
      `^(${patterns.replace(/[^\w*,]/g, ".").replace(/\*+/g, ".*").replaceAll(",", "|")})$`,
    ).test(codes[i]);
  return selections.filter((line) =>
    overlap(line, channel) &&
    [line.network, line.station, line.location, line.channel].every(matches)
  ).map(({ start, end }) => ({ centre: centre.name, start, end }));
}

/** Asks each node for the networks that the routing service says it holds. */
async function listRoutedChannels(
  run: FetchContext,
  router: Centre,
  span: TimeSpan,
): Promise<Channel[]> {
  const selections = (run.question.network.length ? run.question.network : ["*"])
    .map((network) => ({ network, station: "*", location: "*", channel: "*", ...span }));
  let listers: Route[], archives: Route[];
  try {
    listers = await listRoutes(run, router, "station", selections);
    archives = await listRoutes(run, router, "dataselect", selections);
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    return fail(run, router, "station", error.message);
  }
  const lists = listers.map(async (route) => {
    const network = [...new Set(route.selections.map(({ network }) => network))];
    return (await listQuestionChannels(run, route.centre, { ...run.question, network }, span))
      .filter((channel) => routedSpans(route, channel).length > 0)
      .map((channel) => ({
        ...channel,
        archives: archives.flatMap((archive) => routedSpans(archive, channel)),
      }));
  });
  return (await Promise.all(lists)).flat();
}

/** The question's channels that ran during `span`, in the order of the centres. */
export async function listChannels(
  run: FetchContext,
  centres: Centre[],
  span: TimeSpan,
): Promise<Channel[]> {
  const lists = centres.map((centre) =>
    centre.routing
      ? listRoutedChannels(run, centre, span)
      : listQuestionChannels(run, centre, run.question, span)
  );
  return (await Promise.all(lists)).flat();
}

const readEvents = (run: FetchContext, centre: Centre, answer: ListAnswer): CatalogueEvent[] =>
  readItems(run, [centre, "event"], answer, (text) => readCatalogue(text, run.warn));

/** No catalogue has more events in an hour than a service will send. */
const SHORTEST_SPAN_MS = 3_600_000;
/** A service that fails on a 64th of the span is not failing for the size of its answer. */
const HALVINGS_ON_ERROR = 6;

/**
 * A service over its cap refuses, and the span is halved. Or it sends some events and says nothing,
 * so the times before and after them are asked for until that brings nothing new.
 */
export async function listEvents(
  run: FetchContext,
  centre: Centre,
  query: QueryParameters,
  { start, end }: TimeSpan,
  halvings = 0,
): Promise<CatalogueEvent[]> {
  const period = { starttime: new Date(start), endtime: new Date(end) };
  const answer = await ask(run, centre, "event", { ...period, ...query }, end);
  // USGS refuses with status 400 and these words.
  const isOverCap = answer.status === 413 ||
    answer.status === 400 && "cause" in answer && /exceed|too many|limit/i.test(answer.cause);
  const mayBeLarge = answer.outcome === "split" && halvings < HALVINGS_ON_ERROR;
  if ((isOverCap || mayBeLarge) && end - start > SHORTEST_SPAN_MS) {
    const middle = 1000 * Math.round((start + end) / 2000);
    return [
      ...await listEvents(run, centre, query, { start, end: middle }, halvings + 1),
      ...await listEvents(run, centre, query, { start: middle, end }, halvings + 1),
    ];
  }
  let entries = readEvents(run, centre, answer);
  if (entries.length === 0) return [];
  const times = entries.map(({ origin }) => origin.time).sort((a, b) => a - b);
  const [first, last] = [Math.ceil(times[0]), Math.floor(times.at(-1)!)];
  const rests = [{ start, end: first }, { start: last, end }];
  for (const rest of rests) {
    const length = rest.end - rest.start;
    // An event at the very end of a span is one that the answer before brought already.
    if (length <= 1 || length >= end - start - 1) continue;
    entries = entries.concat(await listEvents(run, centre, query, rest, halvings));
  }
  return entries;
}

export async function eventsById(
  run: FetchContext,
  centre: Centre,
  ids: string[],
): Promise<CatalogueEvent[]> {
  const lists = [...new Set(ids)].map(async (eventid) => {
    const answer = await ask(run, centre, "event", { eventid });
    if (answer.outcome === "none" || answer.status === 404) {
      return fail(run, centre, "event", `it has no event ${eventid}`);
    }
    return readEvents(run, centre, answer);
  });
  return (await Promise.all(lists)).flat();
}

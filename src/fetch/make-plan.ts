/** The events and channels that a question means, and the windows that follow from them. */
import { AimbatError } from "../errors.ts";
import type { Centre } from "./fdsn/centres.ts";
import {
  type CatalogueEvent,
  eventQuery,
  matchesQuestion,
  nameEvents,
  readCatalogue,
} from "./plan/events.ts";
import type { TimeSpan } from "../gather/utc.ts";
import { type Channel, reusedCodes, stationOf } from "./plan/stations.ts";
import {
  groupByStation,
  isInReach,
  LONGEST_TRAVEL_MS,
  planWindows,
  responseWindows,
  type Window,
} from "./plan/windows.ts";
import { readText } from "../io/disk.ts";
import type { DownloadPart } from "./download.ts";
import { eventsById, listChannels, listEvents } from "./lists.ts";
import type { FetchContext } from "./run.ts";

export interface FetchPlan {
  /** The responses, and then each event. */
  parts: DownloadPart[];
  events: string[];
  stations: string[];
  /** Those to be asked, with a routing service's nodes in its place. */
  centres: string[];
}

/** An empty list is an error, which says whether a centre failed or the question is too narrow. */
function requireSome<T>(items: T[], { failures }: FetchContext, what: string, advice: string): T[] {
  if (items.length) return items;
  throw new AimbatError(
    failures.length ? `the list of ${what} could not be had.` : `no ${what} fit.\n${advice}`,
  );
}

async function listEventsAndChannels(
  run: FetchContext,
  centres: Centre[],
  eventCentre: Centre,
): Promise<[CatalogueEvent[], Channel[]]> {
  const { question } = run;
  const channelsIn = async (span: TimeSpan) =>
    requireSome(
      await listChannels(run, centres, span),
      run,
      "stations",
      `Check the codes and the dates, and that ${centres.map(({ name }) => name).join(" or ")} ` +
        "has the network.",
    );
  const fitting = (entries: CatalogueEvent[]) =>
    requireSome(
      entries.filter((entry) => matchesQuestion(entry, question)),
      run,
      "events",
      "Widen the dates, magnitudes, depths or distances.",
    );
  if (question.events === undefined && question.eventId.length === 0) {
    const span = { start: question.start, end: question.end };
    const channels = await channelsIn(span);
    const entries = await listEvents(run, eventCentre, eventQuery(question, channels), span);
    return [fitting(entries), channels];
  }
  const entries = fitting(
    question.events === undefined
      ? await eventsById(run, eventCentre, question.eventId)
      : readText(question.events, (text) => readCatalogue(text, run.warn), "text"),
  );
  const times = entries.map(({ origin }) => origin.time).sort((a, b) => a - b);
  return [entries, await channelsIn({ start: times[0], end: times.at(-1)! + LONGEST_TRAVEL_MS })];
}

export async function makePlan(
  run: FetchContext,
  centres: Centre[],
  eventCentre: Centre,
): Promise<FetchPlan> {
  const { question, warn } = run;
  const [entries, channels] = await listEventsAndChannels(run, centres, eventCentre);
  reusedCodes(channels).forEach(warn);
  const inReach = entries.filter(({ origin }) => isInReach(origin, channels, question));
  const stations = groupByStation(channels);
  const now = Date.now();
  const parts: Required<DownloadPart>[] = [];

  function* allWindows(): Generator<Window> {
    for (const event of nameEvents(inReach, run.folder.events(warn), warn)) {
      const windows = () => stations.flatMap(planWindows(event.origin, question));
      const wanted = windows();
      if (wanted.some(({ end }) => end > now)) {
        warn(`${event.name} is left for a later run: its waves are still being recorded.`);
      } else if (wanted.length) {
        for (const note of event.origin.notes ?? []) warn(`${event.name}: ${note}`);
        parts.push({ event, windows });
        yield* wanted;
      }
    }
  }
  const responses = responseWindows(allWindows(), channels);
  if (parts.length === 0) {
    throw new AimbatError(
      inReach.length
        ? `${question.phase.join(" or ")} reaches no station from any of the events.\n` +
          "Choose another phase or other distances."
        : "no event was at that distance while a station ran.\nWiden the distances or the dates.",
    );
  }
  return {
    parts: [{ windows: () => responses }, ...parts],
    events: parts.map(({ event }) => event.name),
    stations: [...new Set(responses.map(({ channel }) => stationOf(channel.id)))],
    centres: [
      ...new Set(
        channels.flatMap((channel) => [channel, ...channel.archives ?? []]).map(({ centre }) =>
          centre
        ),
      ),
    ],
  };
}

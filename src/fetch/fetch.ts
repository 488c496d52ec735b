/** From a question to a folder of raw data: the lists, the plan, the requests, and what came of them. */
import { join } from "node:path";
import { counted } from "../counted.ts";
import { AimbatError, UsageError } from "../errors.ts";
import { formatTable, text } from "../formats/tables/columns.ts";
import { remove, writeFile } from "../io/disk.ts";
import { watchInterrupts } from "../io/interrupt.ts";
import type { Message } from "../remedies.ts";
import { duration, type StudyListener } from "../study/progress.ts";
import { Download, type DownloadPart, type LineCounts, serviceOf } from "./download.ts";
import { type Centre, findCentre } from "./fdsn/centres.ts";
import { Client } from "./fdsn/client.ts";
import { readCredentials } from "./fdsn/credentials.ts";
import { type FetchPlan, makePlan } from "./make-plan.ts";
import { parseQuestion, type QuestionOptions } from "./plan/question.ts";
import { estimateBytes, groupIntoRequests } from "./plan/requests.ts";
import type { Window } from "./plan/windows.ts";
import { RawFolder } from "./raw-folder.ts";
import type { Failure, FetchContext } from "./run.ts";

export interface FetchOptions extends QuestionOptions {
  /** The folder to fill. A dry run needs none. */
  out?: string;
  /** Names or URLs of the centres that have the stations, the preferred one first (EarthScope). */
  centre?: string | readonly string[];
  /** The centre that has the catalogue (USGS). */
  eventCentre?: string;
  /** The path of a file that opens restricted data. */
  credentials?: string;
  /** Says how much there is, and writes nothing. */
  dryRun?: boolean;
  /** Asks anew for the lists, and for what the centres had no data for. */
  askAgain?: boolean;
}

export interface Fetched {
  /** The names of the events that the question means, with or without data. */
  events: string[];
  /** `NET.STA`. */
  stations: string[];
  /** What this run has written or, for a dry run, an estimate of what it would. */
  megabytes: number;
  failures: Failure[];
}

interface FetchListener extends StudyListener {
  /** The estimate, before any waveform is asked for. */
  plan(line: string): void;
  note(line: string): void;
}

export const FAILURES = "failures.csv";

const formatMegabytes = (bytes: number): string =>
  `${(bytes / 1e6).toLocaleString("en-US", { maximumFractionDigits: bytes < 1e7 ? 2 : 0 })} MB`;

function estimateDownload(
  download: Download,
  parts: readonly DownloadPart[],
): { bytes: number; requests: number } {
  let [bytes, requests] = [0, 0];
  for (const part of parts) {
    for (const windows of Map.groupBy(download.toAsk(part), ({ centre }) => centre).values()) {
      bytes += estimateBytes(windows, serviceOf(part));
      requests += [...groupIntoRequests(windows, serviceOf(part))].length;
    }
  }
  return { bytes, requests };
}

/** A line for each request that ends. The time left goes by the estimated bytes. */
function reportProgress(all: { bytes: number; requests: number }, listener: StudyListener) {
  const began = performance.now();
  let [ended, bytes] = [0, 0];
  return (part: DownloadPart, request: Window[], { sent, failed }: LineCounts) => {
    ended++;
    bytes += estimateBytes(request, serviceOf(part));
    const toCome = Math.max(0, all.bytes - bytes - 1);
    // A centre's limits, and a second centre, can add requests.
    const total = Math.max(all.requests, ended + Math.sign(toCome));
    const seconds = (performance.now() - began) / 1000 * toCome / bytes;
    listener.progress(
      `[${ended}/${total}] ${part.event?.name ?? "responses"}: ${sent} of ${request.length} ` +
        `from ${request[0].centre}${failed ? `, ${failed} failed` : ""}` +
        (toCome ? ` (about ${duration(seconds)} left)` : ""),
      ended,
      total,
    );
  };
}

function warnOfFailures({ failures, warn }: FetchContext): void {
  const kinds = [...Map.groupBy(failures, (f) => `${f.centre}, ${f.service} service: ${f.cause}`)];
  for (const [cause, rows] of kinds.slice(0, 10)) {
    const channels = new Set(rows.map(({ channel }) => channel).filter(Boolean));
    const others = channels.size > 1 ? ` and ${counted(channels.size - 1, "other channel")}` : "";
    warn(`${cause}${channels.size ? `, for ${[...channels][0]}${others}` : ""}.`);
  }
}

async function runPlan(
  run: FetchContext,
  plan: FetchPlan,
  listener: FetchListener,
): Promise<number> {
  const { folder } = run;
  const download = new Download(run, plan.parts);
  const estimate = estimateDownload(download, plan.parts);
  listener.plan(
    `${counted(plan.events.length, "event")}, ${counted(plan.stations.length, "station")}: ` +
      (estimate.requests
        ? `about ${formatMegabytes(estimate.bytes)} to fetch, in ${
          counted(estimate.requests, "request")
        }.`
        : "nothing is left to ask for."),
  );
  if (folder.readOnly) return estimate.bytes;

  await download.all(plan.centres.map(findCentre), reportProgress(estimate, listener));
  run.failures = run.failures.concat(download.failures());
  let withData = 0;
  for (const part of plan.parts) {
    if (!part.event || !download.answers(part).some(({ found }) => found)) continue;
    folder.keepEvent(part.event);
    withData++;
  }
  listener.note(
    `fetched ${formatMegabytes(download.bytes)}. ${folder.path} has waveforms for ${withData} of ` +
      `${counted(plan.events.length, "event")}.`,
  );
  return download.bytes;
}

function chooseCentres(
  { centre = "EARTHSCOPE", eventCentre = "USGS" }: FetchOptions,
): [Centre[], Centre] {
  const names = [centre].flat();
  if (names.length === 0) throw new UsageError("a centre is given by its name or its URL.");
  const distinct = new Map(names.map(findCentre).map((centre) => [centre.url, centre]));
  return [[...distinct.values()], findCentre(eventCentre)];
}

export async function fetchInto(options: FetchOptions, listener: FetchListener): Promise<Fetched> {
  const { out, dryRun = false, askAgain = false } = options;
  const question = parseQuestion(options);
  if (out === "" || out === undefined && !dryRun) {
    throw new UsageError("no folder is given for the data.\nGive one as out.");
  }
  const [centres, eventCentre] = chooseCentres(options);
  const credentials = readCredentials(options.credentials);
  const said = new Set<string>();
  // Lists overlap, so one bad entry can be met many times.
  const warn = (message: Message): void => {
    const key = JSON.stringify(message);
    if (!said.has(key)) listener.warn(message);
    said.add(key);
  };

  using folder = new RawFolder(out, dryRun);
  const stop = new AbortController();
  using interrupts = watchInterrupts();
  const signal = AbortSignal.any([stop.signal, interrupts.signal]);
  const run: FetchContext = {
    question,
    client: new Client({ credentials, warn: listener.warn, signal }),
    folder,
    askAgain,
    credentials,
    warn,
    failures: [],
  };
  try {
    const plan = await makePlan(run, centres, eventCentre);
    const bytes = await runPlan(run, plan, listener);
    const { events, stations } = plan;
    if (!dryRun && run.failures.length === 0) remove(join(out!, FAILURES));
    return { events, stations, megabytes: bytes / 1e6, failures: run.failures };
  } finally {
    // After an error, such as a full disk, the other requests must not go on.
    stop.abort(new AimbatError("the run has ended."));
    warnOfFailures(run);
    if (!dryRun && run.failures.length) {
      const columns = { event: text, channel: text, centre: text, service: text, cause: text };
      writeFile(
        join(out!, FAILURES),
        formatTable<Record<keyof Failure, string>>(columns, run.failures),
      );
    }
  }
}

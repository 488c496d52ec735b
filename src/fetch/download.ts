/** Makes the bulk requests: at all centres at once, and each within its limits. */
import { AimbatError, attempt } from "../errors.ts";
import { overlap } from "../gather/utc.ts";
import { type Centre, findCentre } from "./fdsn/centres.ts";
import type { ServiceResponse } from "./fdsn/client.ts";
import type { NamedEvent } from "./plan/events.ts";
import {
  type AnsweredLine,
  type BulkService,
  emptyLines,
  groupIntoRequests,
  MOST_LINES,
  requestCodes,
  splitByStation,
  splitRequest,
  stillToAsk,
} from "./plan/requests.ts";
import { toSelection, type Window } from "./plan/windows.ts";
import type { LogEntry } from "./raw-folder.ts";
import type { Failure, FetchContext } from "./run.ts";

/** The waveforms of one event or, with no event, the responses. */
export interface DownloadPart {
  event?: NamedEvent;
  /** They are worked out when needed: a large study has millions. */
  windows(): Window[];
}

/** How many of a request's lines brought data, and how many failed. */
export type LineCounts = { sent: number; failed: number };

export const serviceOf = ({ event }: DownloadPart): BulkService => event ? "dataselect" : "station";

/** After so many requests in a row that failed at their smallest, a service is left for a later run. */
const FAILURES_TO_GIVE_UP = 30;

function parseLines({ body = "", centre, outcome, empty }: LogEntry): AnsweredLine[] {
  const lacking = new Set(empty);
  return body.split("\n").filter((line) => line && !line.includes("=")).map((line, place) => {
    const words = line.split(" ");
    const [start, end] = words.slice(4).map((time) => Date.parse(`${time}Z`));
    const found = outcome === "data" && !lacking.has(place);
    return { codes: words.slice(0, 4).join(" "), centre, start, end, found };
  });
}

export class Download {
  /** Bytes that this run has kept. */
  bytes = 0;
  /** By the event's name, or "" for the responses. */
  #earlier: Map<string, LogEntry[]>;
  #answered = new Map<DownloadPart, LogEntry[]>();
  #failed = new Map<DownloadPart, (AnsweredLine & { failure: Failure })[]>();
  /** What has been learnt of each centre's service. */
  #services = new Map<string, { mostLines: number; failuresInARow: number; cause: string }>();

  constructor(private run: FetchContext, private parts: readonly DownloadPart[]) {
    const bulk = run.folder.earlier.filter(({ body, url }) => body && url.includes("/fdsnws/"));
    this.#earlier = Map.groupBy(bulk, ({ event }) => event ?? "");
    for (const part of parts) {
      this.#answered.set(part, []);
      this.#failed.set(part, []);
    }
  }

  /** What the centres have answered for a part, in this run or an earlier one. */
  answers(part: DownloadPart): AnsweredLine[] {
    const earlier = (this.#earlier.get(part.event?.name ?? "") ?? []).flatMap((logged) => {
      const lines = parseLines(logged);
      return this.#isFinal(logged) ? lines : lines.filter(({ found }) => found);
    });
    return [...earlier, ...this.#answered.get(part)!.flatMap(parseLines)];
  }

  /** Whether an earlier run's "no data" still counts. */
  #isFinal({ event, centre, offered, url }: LogEntry): boolean {
    // A channel that is listed should have a response, so to lack it is a failure.
    if (this.run.askAgain || !event) return false;
    // A centre may say "no data" of restricted data to those who lack the right credentials.
    const held = this.run.credentials?.kindAt(findCentre(centre));
    // Earlier releases did not log what they offered.
    return !held || (offered ? offered === held : url.endsWith("/queryauth"));
  }

  toAsk(part: DownloadPart): Window[] {
    const history = [...this.answers(part), ...this.#failed.get(part)!];
    return stillToAsk(part.windows(), history, serviceOf(part));
  }

  /** What failed at one centre and came from no other, and the responses that waveforms lack. */
  failures(): Failure[] {
    const failed = this.#failedRequests();
    const named = new Set(failed.filter(({ event }) => !event).map(({ channel }) => channel));
    const lacking = new Map(
      this.#lackingResponses().map(({ channel, centre }) => [channel.id, centre]),
    );
    const cause = "it sent no response for waveforms that were fetched";
    for (const [channel, centre] of lacking) {
      if (!named.has(channel)) {
        failed.push({ event: "", channel, centre, service: "station", cause });
      }
    }
    return failed;
  }

  #found(part: DownloadPart): AnsweredLine[] {
    return this.answers(part).filter(({ found }) => found);
  }

  /** The epochs that have waveforms and no response. */
  #lackingResponses(): Window[] {
    const absent = this.parts.filter(({ event }) => !event)
      .flatMap((part) => stillToAsk(part.windows(), this.#found(part), "station"));
    if (absent.length === 0) return [];
    const epochs = Map.groupBy(absent, requestCodes);
    const needed = this.parts.values().filter(({ event }) => event)
      .flatMap((part) => this.#found(part))
      .flatMap((line) => epochs.get(line.codes)?.filter((epoch) => overlap(epoch, line)) ?? []);
    return [...new Set(needed)];
  }

  #failedRequests(): Failure[] {
    return [...this.#failed].filter(([, lines]) => lines.length).flatMap(([part, lines]) => {
      const sent = Map.groupBy(this.#found(part), (a) => a.codes);
      const rows = lines.filter((line) =>
        !sent.get(line.codes)?.some((span) => span.centre !== line.centre && overlap(span, line))
      ).map(({ failure }) => failure);
      return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
    });
  }

  /** Goes round until nothing is left: what one centre lacks falls to the next that lists it. */
  async all(
    centres: readonly Centre[],
    onEnd: (part: DownloadPart, request: Window[], lines: LineCounts) => void,
  ): Promise<void> {
    for (let round = 0, asked = true; asked && round < centres.length; round++) {
      asked = false;
      await Promise.all(centres.flatMap((centre) => {
        const queue = this.#queue(centre);
        return Array.from({ length: centre.connections }, async () => {
          for (const [part, request] of queue) {
            asked = true;
            const lines = { sent: 0, failed: 0 };
            await this.#ask(centre, part, request, lines);
            onEnd(part, request, lines);
          }
        });
      }));
    }
  }

  #service(centre: Centre, part: DownloadPart) {
    const key = `${centre.name} ${serviceOf(part)}`;
    const known = this.#services.get(key) ??
      { mostLines: MOST_LINES, failuresInARow: 0, cause: "" };
    this.#services.set(key, known);
    return known;
  }

  *#queue(centre: Centre): Generator<[DownloadPart, Window[]]> {
    for (const part of this.parts) {
      const windows = this.toAsk(part).filter((window) => window.centre === centre.name);
      const mostLines = () => this.#service(centre, part).mostLines;
      for (const request of groupIntoRequests(windows, serviceOf(part), mostLines)) {
        yield [part, request];
      }
    }
  }

  async #ask(
    centre: Centre,
    part: DownloadPart,
    request: Window[],
    lines: LineCounts,
  ): Promise<void> {
    const [service, known] = [serviceOf(part), this.#service(centre, part)];
    const fail = (cause: string): void => {
      lines.failed += request.length;
      this.#fail(part, request, cause);
    };
    if (known.failuresInARow >= FAILURES_TO_GIVE_UP) return fail(`not asked, as ${known.cause}`);
    const parameters = part.event ? {} : { level: "response" };
    const selections = request.map(toSelection);
    const answer = await this.run.client.bulk(centre, service, parameters, selections);
    const logged = this.#keep(centre, part, request, answer);
    if (logged.cause === undefined) {
      known.failuresInARow = 0;
      lines.sent += logged.empty ? request.length - logged.empty.length : 0;
      return;
    }
    const isLarge = answer.status === 413;
    if (isLarge) known.mostLines = Math.min(known.mostLines, Math.ceil(request.length / 2));
    const isDenied = answer.status === 403 || answer.status === 401 && !logged.withCredentials;
    const isClosed = !logged.withCredentials && request.every(({ channel }) => channel.restricted);
    // One station that is denied, or that the centre cannot make sense of, should cost no other.
    const halves = logged.outcome === "split"
      ? splitRequest(request, isLarge && service === "dataselect")
      : answer.status === 400 || isDenied && !isClosed
      ? splitByStation(request)
      : [];
    for (const half of halves) await this.#ask(centre, part, half, lines);
    if (halves.length) return;
    // That restricted data are refused says nothing of the open data.
    if (!isDenied) known.failuresInARow++;
    known.cause = logged.cause;
    fail(logged.cause);
  }

  #keep(centre: Centre, part: DownloadPart, request: Window[], answer: ServiceResponse): LogEntry {
    const { event } = part;
    let empty: number[] | undefined;
    if (answer.outcome === "data") {
      const { bytes, ...rest } = answer;
      const read = attempt(() => emptyLines(request, bytes, serviceOf(part)));
      if (read instanceof AimbatError) {
        answer = { ...rest, outcome: "split", cause: `its answer cannot be read: ${read.message}` };
      } else empty = read;
      if (event) this.run.folder.keepEvent(event);
    }
    const offered = event && this.run.credentials?.kindAt(centre);
    const logged = this.run.folder.keep(
      answer,
      { centre: centre.name, event: event?.name, offered, empty },
      event ? [`waveforms/${event.name}`, "mseed"] : ["stations", "xml"],
    );
    if (logged.cause === undefined) this.#answered.get(part)!.push(logged);
    this.bytes += logged.bytes ?? 0;
    return logged;
  }

  #fail(part: DownloadPart, request: Window[], cause: string): void {
    const [event, service] = [part.event?.name ?? "", serviceOf(part)];
    for (const window of request) {
      const { channel, centre, start, end } = window;
      const failure = { event, channel: channel.id, centre, service, cause };
      const codes = requestCodes(window);
      this.#failed.get(part)!.push({ codes, centre, start, end, found: false, failure });
    }
  }
}

/** The folder that `fetch` fills, and its log of what was asked, of whom and when. */
import { message } from "../remedies.ts";
import * as v from "npm:valibot@1.6.0";
import { basename, join } from "node:path";
import { AimbatError, attempt, type Warn } from "../errors.ts";
import { listFolder, makeFolder, onDisk, readText, statOf, writeFile } from "../io/disk.ts";
import { folderBusyError, tryLock } from "../io/lock.ts";
import { digest } from "../signal/checksums.ts";
import { VERSION } from "../version.ts";
import type { ServiceResponse } from "./fdsn/client.ts";
import { CREDENTIAL_KINDS } from "./fdsn/credentials.ts";
import { type CatalogueEvent, type NamedEvent, readCatalogue } from "./plan/events.ts";

const LOG = "requests.jsonl";
const FORMAT = { format: "aimbat-fetch", version: 1 };

const FIRST_LINE = v.object({ format: v.literal(FORMAT.format), version: v.optional(v.unknown()) });

/** Each later line of the log. */
const LOG_ENTRY = v.object({
  time: v.string(),
  centre: v.string(),
  url: v.string(),
  /** Of a bulk request. */
  body: v.optional(v.string()),
  /** The name of the event whose waveforms were asked for. */
  event: v.optional(v.string()),
  withCredentials: v.optional(v.boolean()),
  /** What the run held for this centre, whether or not the centre took it. */
  offered: v.optional(v.picklist(CREDENTIAL_KINDS)),
  outcome: v.picklist(["data", "none", "split", "failed"]),
  status: v.optional(v.number()),
  cause: v.optional(v.string()),
  /** Where the answer lies, from the folder. */
  file: v.optional(v.string()),
  bytes: v.optional(v.number()),
  /** The lines of channels in `body`, from 0, that the answer has nothing for. */
  empty: v.optional(v.array(v.number())),
});

export type LogEntry = v.InferOutput<typeof LOG_ENTRY>;

/** Undefined for a text that is damaged, as when a kill has cut it short. */
export function parseStored<T>(schema: v.GenericSchema<unknown, T>, text: string): T | undefined {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return result.success ? result.output : undefined;
}

function readLog(text: string): LogEntry[] {
  const [firstLine, ...lines] = text.split("\n");
  const first = parseStored(FIRST_LINE, firstLine);
  if (!first) throw new AimbatError("it is not a log that fetch wrote.");
  if (first.version !== FORMAT.version) {
    throw new AimbatError(`it is of version ${first.version}.\nInstall a later aimbat-ts.`);
  }
  return lines.flatMap((line) => parseStored(LOG_ENTRY, line) ?? []);
}

export class RawFolder implements Disposable {
  /** The answers of earlier runs that still count: "no data", and those whose file is whole. */
  readonly earlier: LogEntry[] = [];
  readonly #lock: Disposable | undefined;
  readonly path: string;

  /** With `readOnly`, nothing is written, not even the folder, and there need be no path. */
  constructor(path: string | undefined, readonly readOnly: boolean) {
    this.path = path ?? "";
    if (path === undefined) return;
    using lock = new DisposableStack();
    if (!readOnly) {
      makeFolder(path);
      if (!lock.use(tryLock(path))) throw folderBusyError(path);
    }
    const log = join(path, LOG);
    this.earlier = (statOf(log) ? readText(log, readLog, "table") : [])
      .filter(({ outcome, file, bytes }) =>
        outcome === "none" || file && statOf(join(path, file))?.size === bytes
      );
    this.#lock = lock.move();
  }

  [Symbol.dispose](): void {
    this.#lock?.[Symbol.dispose]();
  }

  /**
   * Logs an answer, and writes its bytes into `place`, under a name made from the request. The log
   * comes first: a kill between the two then leaves no file that the log does not explain.
   */
  keep(
    answer: ServiceResponse,
    about: Pick<LogEntry, "centre" | "event" | "offered" | "empty">,
    place: [folder: string, ending: string],
  ): LogEntry {
    const { time, url, body, outcome, status, withCredentials } = answer;
    const logged: LogEntry = { time, ...about, withCredentials, outcome, status, url, body };
    if ("cause" in answer) logged.cause = answer.cause;
    if ("bytes" in answer) {
      logged.file = `${place[0]}/${digest(url, body ?? "")}.${place[1]}`;
      logged.bytes = answer.bytes.length;
    }
    if (this.readOnly) return logged;
    const log = join(this.path, LOG);
    if (!statOf(log)) writeFile(log, JSON.stringify({ ...FORMAT, by: `aimbat-ts ${VERSION}` }));
    // The line's break goes before it, so that a line that was cut short spoils no other.
    const line = `\n${JSON.stringify(logged)}`;
    onDisk(`cannot write ${log}`, () => Deno.writeTextFileSync(log, line, { append: true }));
    if ("bytes" in answer) writeFile(join(this.path, logged.file!), answer.bytes);
    return logged;
  }

  events(warn: Warn): NamedEvent[] {
    const folder = join(this.path, "events");
    const files = this.path && statOf(folder) ? listFolder(folder).map(({ name }) => name) : [];
    return files.filter((file) => /^[^.].*\.xml$/.test(file)).flatMap((file) => {
      const path = join(folder, file);
      const read = (text: string): CatalogueEvent[] =>
        readCatalogue(text, (text) => warn(message`${path}: ${text}`));
      const entries = attempt(() => readText(path, read, "text"));
      if (entries instanceof AimbatError) {
        warn(entries.message);
        return [];
      }
      return entries.slice(0, 1).map((entry) => ({ ...entry, name: basename(file, ".xml") }));
    });
  }

  /** An event's file is never replaced, since a person may have corrected it. */
  keepEvent({ name, quakeml }: NamedEvent): void {
    const path = join(this.path, "events", `${name}.xml`);
    if (!statOf(path)) writeFile(path, quakeml);
  }
}

/** The folder that `fetch` fills, and its log of what was asked, of whom and when. */
import { join } from "node:path";
import { AimbatError } from "../errors.ts";
import type { Answer } from "./fdsn/client.ts";
import { type NamedEntry, readEntries } from "./plan/events.ts";
import type { Warn } from "../formats/input-files.ts";
import { digest } from "../signal/digest.ts";
import { VERSION } from "../version.ts";
import { listFolder, makeFolder, onDisk, readText, statOf, writeFile } from "../io/disk.ts";
import { busyIn, tryLock } from "../io/lock.ts";

const LOG = "requests.jsonl";
const FORMAT = { format: "aimbat-fetch", version: 1 };

/** One line of the log. */
export interface Logged {
  time: string;
  centre: string;
  url: string;
  /** Of a bulk request. */
  body?: string;
  /** The name of the event whose waveforms were asked for. */
  event?: string;
  withCredentials?: boolean;
  outcome: Answer["outcome"];
  status?: number;
  cause?: string;
  /** Where the answer lies, from the folder. */
  file?: string;
  bytes?: number;
  /** The lines of channels in `body`, from 0, that the answer has nothing for. */
  empty?: number[];
}

/** A line that a kill cut short gives nothing. */
function parsed(line: string): (Partial<Logged> & Partial<typeof FORMAT>) | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function readLog(text: string): Logged[] {
  const [first, ...lines] = text.split("\n").map(parsed);
  if (first?.format !== FORMAT.format) throw new AimbatError("it is not a log that fetch wrote.");
  if (first.version !== FORMAT.version) {
    throw new AimbatError(`it is of version ${first.version}.\nInstall a later aimbat-ts.`);
  }
  return lines.filter((line): line is Logged => typeof line?.url === "string");
}

export class RawFolder implements Disposable {
  /** The answers of earlier runs that still count: "no data", and those whose file is whole. */
  readonly earlier: Logged[] = [];
  #lock: Disposable | null = null;
  readonly path: string;

  /** With `readOnly`, nothing is written, not even the folder, and there need be no path. */
  constructor(path: string | undefined, readonly readOnly: boolean) {
    this.path = path ?? "";
    if (path === undefined) return;
    if (!readOnly) {
      makeFolder(path);
      this.#lock = tryLock(path);
      if (!this.#lock) throw busyIn(path);
    }
    try {
      const log = join(path, LOG);
      if (!statOf(log)) return;
      this.earlier = readText(log, readLog, "table").filter(({ outcome, file, bytes }) =>
        outcome === "none" || file && statOf(join(path, file))?.size === bytes
      );
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  [Symbol.dispose](): void {
    this.#lock?.[Symbol.dispose]();
  }

  /**
   * Logs an answer, and writes its bytes into `place`, under a name made from the request. The log
   * comes first: a kill between the two then leaves no file that the log does not explain.
   */
  keep(
    answer: Answer,
    about: Pick<Logged, "centre" | "event" | "withCredentials" | "empty">,
    place: [folder: string, ending: string],
  ): Logged {
    const { time, url, body, outcome, status } = answer;
    const logged: Logged = { time, ...about, outcome, status, url, body };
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

  events(warn: Warn): NamedEntry[] {
    const folder = join(this.path, "events");
    const files = this.path && statOf(folder) ? listFolder(folder).map(({ name }) => name) : [];
    return files.filter((file) => /^[^.].*\.xml$/.test(file)).flatMap((file) => {
      const path = join(folder, file);
      try {
        const entries = readText(
          path,
          (text) => readEntries(text, (m) => warn(`${path}: ${m}`)),
          "text",
        );
        return entries.slice(0, 1).map((entry) => ({ ...entry, name: file.slice(0, -4) }));
      } catch (error) {
        if (!(error instanceof AimbatError)) throw error;
        warn(error.message);
        return [];
      }
    });
  }

  /** An event's file is never replaced, since a person may have corrected it. */
  keepEvent({ name, quakeml }: NamedEntry): void {
    const path = join(this.path, "events", `${name}.xml`);
    if (!statOf(path)) writeFile(path, quakeml);
  }
}

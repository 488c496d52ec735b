/** What the parts of one run of `fetch` share. */
import type { Warn } from "../errors.ts";
import type { Service } from "./fdsn/centres.ts";
import type { Client } from "./fdsn/client.ts";
import type { Credentials } from "./fdsn/credentials.ts";
import type { Question } from "./plan/question.ts";
import type { RawFolder } from "./raw-folder.ts";

/** A row of `failures.csv`. */
export interface Failure {
  /** The event's name. Empty for a list or a response. */
  event: string;
  /** `NET.STA.LOC.CHA`. Empty for a list. */
  channel: string;
  centre: string;
  service: Service;
  cause: string;
}

export interface FetchContext {
  question: Question;
  client: Client;
  folder: RawFolder;
  /** Earlier lists and "no data" do not count. */
  askAgain: boolean;
  credentials?: Credentials;
  warn: Warn;
  failures: Failure[];
}

/** What opens restricted data. It is kept in private fields, so that printing it shows nothing. */

import { AimbatError, attempt, UsageError } from "../../errors.ts";
import { type Centre, findCentre } from "./centres.ts";
import type { Login } from "./digest.ts";
import { readText, statOf } from "../../io/disk.ts";

/** Holds the text of a file of credentials, where a file is awkward. */
const VARIABLE = "AIMBAT_CREDENTIALS";
const TOKEN = /-----BEGIN PGP (?:SIGNED )?MESSAGE-----.*-----END PGP \w+-----\s*/s;
/** Three parts in base64url, of which the first is a JSON object (RFC 7519). */
const JWT = /\beyJ[\w-]+\.[\w-]+\.[\w-]+/;

export const CREDENTIAL_KINDS = ["password", "JWT", "EIDA token"] as const;
export type CredentialKind = typeof CREDENTIAL_KINDS[number];

export class Credentials {
  #logins = new Map<string, Login>();
  #jwts = new Map<string, string>();
  #token: string | undefined;

  /** `text` has lines of `CENTRE USER PASSWORD` or `CENTRE JWT`, or an EIDA token. No error quotes it. */
  constructor(text: string, source: string) {
    this.#token = TOKEN.exec(text)?.[0];
    const lines = text.replace(TOKEN, (token) => token.replace(/[^\n]/g, "")).split(/\r\n?|\n/);
    for (const [index, line] of lines.map((line) => line.trim()).entries()) {
      if (!line || line.startsWith("#")) continue;
      const [, name = "", user, password] = /^(\S+)\s+(\S+)(?:\s+(.+))?$/.exec(line) ?? [];
      const centre = attempt(() => findCentre(name));
      if (!(centre instanceof AimbatError) && password) {
        this.#logins.set(centre.url, { user, password });
      } else if (
        !(centre instanceof AimbatError) && !centre.routing && JWT.exec(user)?.[0] === user
      ) {
        this.#jwts.set(centre.url, user);
      } else if (JWT.test(line) || line === "{" && JWT.test(text)) {
        throw new UsageError(
          `${source} holds a JWT, which is sent only to a centre that you name for it.\n` +
            "Write a line of CENTRE JWT for each centre that holds the data, such as GEOFON.",
        );
      } else {
        throw new UsageError(
          `line ${index + 1} of ${source} is not a centre's name or URL, a user and a password, ` +
            "nor part of a whole EIDA token",
        );
      }
    }
    if (!this.#token && !this.#logins.size && !this.#jwts.size) {
      throw new UsageError(`${source} holds no credentials`);
    }
  }

  /** What is offered to a centre. It may take no EIDA token. */
  kindAt({ url }: Centre): CredentialKind | undefined {
    if (this.#logins.has(url)) return "password";
    if (this.#jwts.has(url)) return "JWT";
    return this.#token ? "EIDA token" : undefined;
  }

  jwtAt({ url }: Centre): string | undefined {
    return this.#jwts.get(url);
  }

  loginAt({ url }: Centre): Login | undefined {
    return this.#logins.get(url);
  }

  eidaToken(): string | undefined {
    return this.#token;
  }
}

/** From `file`, or else from the environment. Undefined if neither is given. */
export function readCredentials(file?: string): Credentials | undefined {
  if (file === undefined) {
    const allowed = Deno.permissions.querySync({ name: "env", variable: VARIABLE });
    const text = allowed.state === "granted" ? Deno.env.get(VARIABLE) : undefined;
    return text?.trim() ? new Credentials(text, VARIABLE) : undefined;
  }
  let text: string;
  try {
    text = readText(file, String);
  } catch {
    // The path is not repeated: a password may have been typed in its place.
    const cause = statOf(file) ? "it cannot be read" : "there is none";
    throw new AimbatError(`credentials must be the path of a file, and at that path ${cause}`);
  }
  return new Credentials(text, file);
}

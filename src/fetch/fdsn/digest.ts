/** HTTP Digest (RFC 7616), which proves a password without sending it. */

import { createHash, randomBytes } from "node:crypto";

export interface Login {
  user: string;
  password: string;
}

const HASHES: Record<string, string> = {
  "MD5": "md5",
  "SHA-256": "sha256",
  "SHA-512-256": "sha512-256",
};

/** The fields of each Digest challenge. Other schemes, such as Basic, are never answered. */
function parseChallenges(header: string): Map<string, string>[] {
  const challenges: Map<string, string>[] = [];
  let fields = new Map<string, string>();
  const part = /([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;
  for (const [, name, quoted, bare] of header.matchAll(part)) {
    const value = quoted?.replace(/\\(.)/g, "$1") ?? bare;
    if (value !== undefined) fields.set(name.toLowerCase(), value);
    else {
      fields = new Map();
      if (name.toLowerCase() === "digest") challenges.push(fields);
    }
  }
  return challenges;
}

const quote = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** The `Authorization` that answers a `WWW-Authenticate`, or undefined if it asks for no Digest. */
export function answerChallenge(
  header: string,
  { user, password }: Login,
  method: string,
  uri: string,
  cnonce: string = randomBytes(16).toString("hex"),
): string | undefined {
  for (const fields of parseChallenges(header)) {
    const { realm = "", nonce, opaque, qop, algorithm = "MD5" } = Object.fromEntries(fields);
    const kind = HASHES[algorithm.toUpperCase().replace(/-SESS$/, "")];
    if (!kind || !nonce || (qop && !qop.split(/\s*,\s*/).includes("auth"))) continue;
    const hash = (...parts: string[]) => createHash(kind).update(parts.join(":")).digest("hex");
    const secret = hash(user, realm, password);
    const key = /-sess$/i.test(algorithm) ? hash(secret, nonce, cnonce) : secret;
    const count = "00000001";
    const response = hash(key, nonce, ...(qop ? [count, cnonce, "auth"] : []), hash(method, uri));
    return "Digest " + [
      /^[ -~]*$/.test(user)
        ? `username=${quote(user)}`
        : `username*=UTF-8''${encodeURIComponent(user)}`,
      ...Object.entries({ realm, nonce, uri, response }).map(([k, v]) => `${k}=${quote(v)}`),
      `algorithm=${algorithm}`,
      ...(opaque === undefined ? [] : [`opaque=${quote(opaque)}`]),
      ...(qop ? ["qop=auth", `nc=${count}`, `cnonce=${quote(cnonce)}`] : []),
    ].join(", ");
  }
}

export type HeaderValue = number | string | boolean;

/** SAC headers by their lower-case names. A header that is unset is absent. */
export type Headers = Readonly<Record<string, HeaderValue | undefined>>;

/** Headers to write. `null` unsets one. */
export type HeaderChanges = Record<string, HeaderValue | null>;

export function numberHeader(headers: Headers, name: string): number | undefined {
  const value = headers[name];
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function textHeader(headers: Headers, name: string): string {
  const value = headers[name];
  return typeof value === "string" ? value : "";
}

const UTF8 = new TextDecoder();

/**
 * A text that was read as a character for each byte. SAC names no encoding, so bytes that spell a
 * letter in UTF-8 are that letter, and any other byte stays as in Latin-1.
 */
export function decodedText(text: string): string {
  return text.replace(/[\xc2-\xf4][\x80-\xbf]{1,3}/g, (run) => {
    const letter = UTF8.decode(Uint8Array.from(run, (byte) => byte.charCodeAt(0)));
    return letter.includes("\uFFFD") ? run : letter;
  });
}

/** The first release stored a trace's id with the bytes of its codes undecoded. */
export const decodedId = (id: string): string => id.replace(/^[^:]*/, decodedText);

export const withDecodedIds = <T>(byId: Readonly<Record<string, T>>): Record<string, T> =>
  Object.fromEntries(Object.entries(byId).map(([id, value]) => [decodedId(id), value]));

/** The most that each may hold. A writer that rounds up leaves 60 s or 1,000 ms, and means it. */
const MOST = { nzhour: 23, nzmin: 59, nzsec: 60, nzmsec: 1000 };
const TIME_HEADERS = ["nzjday", "nzhour", "nzmin", "nzsec", "nzmsec"] as const;

/** Says which header of the reference time holds a value that no date has, if one does. */
export function timeOutOfRange(headers: Headers): string | undefined {
  const year = numberHeader(headers, "nzyear");
  if (year === undefined) return undefined;
  const days = (Date.UTC(year, 12) - Date.UTC(year, 0)) / 86_400_000 || 365;
  for (const name of TIME_HEADERS) {
    const value = numberHeader(headers, name);
    const least = name === "nzjday" ? 1 : 0, most = name === "nzjday" ? days : MOST[name];
    if (value !== undefined && (value < least || value > most)) {
      return `${name.toUpperCase()} is ${value}, which is out of range`;
    }
  }
}

/** Whether NZMSEC holds microseconds, as when a script has copied them from a time. */
export function holdsMicroseconds(headers: Headers): boolean {
  const value = numberHeader(headers, "nzmsec") ?? 0;
  return value > MOST.nzmsec && value < 1e6;
}

/** The reference time in milliseconds since 1970, UTC. Parts that are out of range carry over. */
export function referenceTime(headers: Headers): number | undefined {
  const year = numberHeader(headers, "nzyear"), day = numberHeader(headers, "nzjday");
  if (year === undefined || day === undefined) return undefined;
  const part = (name: string): number => numberHeader(headers, name) ?? 0;
  const ms = part("nzmsec") / (holdsMicroseconds(headers) ? 1000 : 1);
  // Date.UTC takes a two-digit year as 19xx, and so does SAC.
  const time = Date.UTC(year, 0, day, part("nzhour"), part("nzmin"), part("nzsec")) + ms;
  return year >= 0 && year <= 9999 && Number.isFinite(time) ? time : undefined;
}

/**
 * The UTC time from which a file's seconds truly count. SAC and ObsPy form B and O from UTC times
 * with no regard to leap seconds, so that is the first sample's. But a reference time just before
 * it is as good, and serves for a first sample that lies within a leap second.
 */
export function anchorTime(headers: Headers): number | undefined {
  const [reference, b] = [referenceTime(headers), numberHeader(headers, "b") ?? 0];
  return reference === undefined || b >= 0 && b < 2 ? reference : reference + 1000 * b;
}

/** The six headers that hold a reference time, given in milliseconds since 1970. */
export function referenceTimeHeaders(time: number): Record<string, number> {
  const date = new Date(time);
  const nzyear = date.getUTCFullYear();
  return {
    nzyear,
    nzjday: Math.floor((date.getTime() - Date.UTC(nzyear, 0, 1)) / 86_400_000) + 1,
    nzhour: date.getUTCHours(),
    nzmin: date.getUTCMinutes(),
    nzsec: date.getUTCSeconds(),
    nzmsec: date.getUTCMilliseconds(),
  };
}

export function changed(headers: Headers, changes: HeaderChanges): Headers {
  const all = Object.entries({ ...headers, ...changes });
  return Object.fromEntries(all.filter(([, value]) => value !== null)) as Headers;
}

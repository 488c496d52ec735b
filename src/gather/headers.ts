export type HeaderValue = number | string | boolean;

/** SAC headers by their lower-case names. A header that is unset is absent. */
export type Headers = Readonly<Record<string, HeaderValue | undefined>>;

/** Headers to write. `null` unsets one. */
export type HeaderChanges = Record<string, HeaderValue | null>;

export function numberIn(headers: Headers, name: string): number | undefined {
  const value = headers[name];
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function textIn(headers: Headers, name: string): string {
  const value = headers[name];
  return typeof value === "string" ? value : "";
}

/** The reference time in milliseconds since 1970, UTC. */
export function referenceTime(headers: Headers): number | undefined {
  const [year, day] = [numberIn(headers, "nzyear"), numberIn(headers, "nzjday")];
  if (year === undefined || day === undefined) return undefined;
  const part = (name: string): number => numberIn(headers, name) ?? 0;
  // Date.UTC takes a two-digit year as 19xx, and so does SAC.
  const time = Date.UTC(year, 0, day, part("nzhour"), part("nzmin"), part("nzsec"), part("nzmsec"));
  return year >= 0 && year <= 9999 && Number.isFinite(time) ? time : undefined;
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

/**
 * UTC times are kept as JavaScript keeps them: milliseconds since 1970, in days of 86,400 s. The
 * difference of two is then a second short if a leap second lies between them. Steady time is the
 * same count with the leap seconds in it, so that its differences are true.
 */

/** The midnight after each leap second, from Bulletin C of the IERS. None has been negative. */
const MIDNIGHTS = `1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07
  1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01
  2006-01 2009-01 2012-07 2015-07 2017-01`.split(/\s+/).map((month) => Date.parse(month));

const leapsBefore = (utc: number): number => MIDNIGHTS.findLastIndex((end) => end <= utc) + 1;

/** How many leap seconds lie between two UTC times; negative if `to` is the earlier. */
export const leapsBetween = (from: number, to: number): number =>
  leapsBefore(to) - leapsBefore(from);

/** `isSecond60` says that the time was written as 23:59:60, which `utc` has carried into 00:00:00. */
export function utcToContinuous(utc: number, isSecond60 = false): number {
  return utc + 1000 * leapsBefore(isSecond60 ? utc - 1000 : utc);
}

/** A time within a leap second comes out a second early, in 23:59:59. */
export function continuousToUtc(steady: number): number {
  return steady - 1000 * (MIDNIGHTS.findLastIndex((end, i) => end + 1000 * i <= steady) + 1);
}

export const isInLeapSecond = (steady: number): boolean =>
  steady - utcToContinuous(continuousToUtc(steady)) > 500;

/** A whole millisecond of steady time in ISO 8601, with 23:59:60 for a leap second. */
export function continuousToIso(steady: number): string {
  const text = new Date(continuousToUtc(steady)).toISOString();
  return isInLeapSecond(steady) ? text.replace(":59.", ":60.") : text;
}

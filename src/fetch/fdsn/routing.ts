/** The answer of an EIDA routing service (version 1, `format=post`). */

import * as v from "npm:valibot@1.6.0";
import { AimbatError } from "../../errors.ts";
import { plainLocation } from "../../formats/xml/station-xml.ts";
import { parseTime } from "../../formats/xml/xml.ts";
import { findCentre } from "./centres.ts";
import { SELECTION, type Selection } from "./request.ts";

/** Of a stored centre only the address counts, since its name and limits may have changed. */
const CENTRE = v.pipe(
  v.object({ url: v.pipe(v.string(), v.url(), v.regex(/^https?:[^@]+$/)) }),
  v.transform(({ url }) => findCentre(url)),
);

export const ROUTE = v.object({ centre: CENTRE, selections: v.array(SELECTION) });

export type Route = v.InferOutput<typeof ROUTE>;

/** Blocks of a service's URL and then its lines. A line with no times takes those of `asked`. */
export function readRoutes(text: string, asked: readonly Selection[]): Route[] {
  const routes = new Map<string, Route>();
  const earliest = asked.reduce((least, { start }) => Math.min(least, start), Infinity);
  const latest = asked.reduce((most, { end }) => Math.max(most, end), -Infinity);
  const timeOf = (word?: string) => /^\d/.test(word ?? "") ? parseTime(word, "time") : undefined;
  let route: Route | undefined;
  for (const line of text.split("\n").map((line) => line.trim())) {
    if (!line || /^\w+=/.test(line)) continue;
    if (/^https?:\/\//.test(line)) {
      const centre = findCentre(line);
      route = routes.get(centre.url) ?? { centre, selections: [] };
      routes.set(centre.url, route);
      continue;
    }
    const [network, station, location, channel, start, end] = line.split(/\s+/);
    if (!route || !channel) throw new AimbatError("its answer is not a list of routes");
    route.selections.push({
      network,
      station,
      location: plainLocation(location),
      channel,
      start: Math.max(earliest, timeOf(start) ?? earliest),
      end: Math.min(latest, timeOf(end) ?? latest),
    });
  }
  return [...routes.values()].filter(({ selections }) => selections.length);
}
